"""An amendment leaves people where the coordinator put them by hand."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

from envyless.formats.draft import Draft
from envyless.formats.options import Options
from envyless.formats.rounds.rules import pairs_of
from envyless.model.by_hand import PLACED_BY_HAND, UNPLACED_BY_HAND
from envyless.model.errors import InputError, listing, silenced, warn
from envyless.model.notes import Note, Offer
from envyless.model.rules.quota import Quota

MAY_MOVE = "by-hand-may-move"
"""The word of ``--assume`` that treats them like everybody else."""


def keep_placed_by_hand(draft: Draft, options: Options, notes: list[str]) -> None:
    """Add rules that hold the people of `draft.by_hand`, without those whom today's rules move."""
    marked, draft.by_hand = draft.by_hand, []
    if draft.current is None or MAY_MOVE in options.assume:
        return
    keep = _keep_by_pins if draft.has_several else _keep_by_quotas
    overruled = keep(draft, marked, options)
    if draft.by_hand:
        notes.append(
            Note(
                f"Kept where they were put by hand: {listing(draft.by_hand, 12)}.",
                f"To let them move, add --assume {MAY_MOVE}.",
                Offer("let them move", {"assume": MAY_MOVE}),
            )
        )
    if overruled:
        warn(
            f"The change by hand for {listing(overruled, 12)} no longer fits the places and "
            "rules, so it is not kept."
        )


def _keep_by_quotas(draft: Draft, marked: list[Any], options: Options) -> list[Any]:
    """With one place each, pins would take these people out of every figure.

    Returns those who cannot be kept.
    """
    assert draft.current is not None
    fixed, kept_in, overruled = dict(draft.pinned), defaultdict(list), []
    for name in marked:
        house = draft.current[name]
        if house is None:
            can_stay = name not in fixed and not options.everybody
        else:
            can_stay = fixed.get(name, house) == house and _can_pin(draft, fixed | {name: house})
        if not can_stay:
            overruled.append(name)
            continue
        draft.by_hand.append(name)
        kept_in[house].append(name)
        if house is not None:
            fixed[name] = house
    for house, names in kept_in.items():
        if house is None:
            draft.quotas[UNPLACED_BY_HAND] = Quota(names, most=0)
        else:
            draft.quotas[f"{PLACED_BY_HAND}{house}"] = Quota(names, [house], least=len(names))
    return overruled


def _keep_by_pins(draft: Draft, marked: list[Any], options: Options) -> list[Any]:
    """With several places each, pin all their seats, and let them have no further place.

    Returns those who cannot be kept.
    """
    assert draft.current is not None
    overruled = []
    for name in marked:
        seats, pinned = draft.current[name], draft.pinned.get(name, [])
        pins = [*pinned, *(seat for seat in seats if seat not in pinned)]
        if not _can_pin(draft, draft.pinned | {name: pins}) or (options.everybody and not pins):
            overruled.append(name)
            continue
        draft.by_hand.append(name)
        draft.pinned[name] = pins
        draft.given_pins += [(name, place) for place, _ in pairs_of(pinned)]
        most = len({place for place, _ in pairs_of(pins)})
        draft.quotas[f"{PLACED_BY_HAND}{name}"] = Quota([name], most=most)
    return overruled


def _can_pin(draft: Draft, pins: dict[Any, Any]) -> bool:
    try:
        with silenced():
            replace(draft, pinned=pins).instance()
    except InputError:
        return False
    return True
