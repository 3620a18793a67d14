"""Stored results that were solved before version 0.4, when holds were weaker.

A holder could then be moved to any house of equal value, also to an unlisted one, and `only_listed`
ended a hold on an unlisted house. Such a result is checked and explained under those rules.
"""

from dataclasses import replace

from envyless.model.current import with_current, with_held_seats
from envyless.model.instance import Instance, fingerprint_of, instance_of, market_of, provenance_of
from envyless.model.rules.kinds import with_rules


def select_hold_rules(instance: Instance, fingerprint: str | None) -> Instance:
    """Return `instance` with the former hold rules if that gives it the stored `fingerprint`."""
    if fingerprint is None or not market_of(instance).is_change:
        return instance
    if fingerprint == fingerprint_of(instance):
        return instance
    former = set_hold_rules(instance, protects_unlisted_holds=False)
    return former if fingerprint == fingerprint_of(former) else instance


def set_hold_rules(instance: Instance, protects_unlisted_holds: bool) -> Instance:
    """Return `instance` with the current hold rules, or for False with the former ones."""
    market = market_of(instance)
    if not market.is_change or market.protects_unlisted_holds == protects_unlisted_holds:
        return instance
    allow_worse, max_moves = market.allow_worse, market.max_moves
    market = replace(market, protects_unlisted_holds=protects_unlisted_holds)
    if market.current is not None:
        market = with_current(market, market.current)
    elif market.several is not None:
        market = with_held_seats(market, market.several.current or ())
    market = with_rules(market, allow_worse=allow_worse, max_moves=max_moves)
    return instance_of(market, provenance_of(instance))
