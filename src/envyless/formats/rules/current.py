"""The current allocation: who holds what, who has gone, and which places were cancelled."""

from collections.abc import Collection
from typing import Any

import numpy as np

from envyless.formats.catalog import OpenCatalog
from envyless.formats.draft import Draft
from envyless.formats.errors import ReadError
from envyless.formats.rounds.rules import lapsed_and_crowded, pairs_of, read_seats
from envyless.formats.rules.cancelled import PlaceList, slips_for
from envyless.formats.rules.own_results import (
    ask_about_renamed_places,
    find_marked_people,
    is_own_result,
)
from envyless.formats.rules.placements import Listing, one_place_each
from envyless.formats.rules.roster import Roster
from envyless.formats.rules.rule_file import RuleFile
from envyless.formats.text import shown
from envyless.formats.writers.results import BY_HAND_HEADER, DEPARTED_HEADER, NO_ANSWER_HEADER
from envyless.model.errors import count, listing
from envyless.model.market import Market
from envyless.model.notes import Note


def read_current(
    file: RuleFile,
    source: Listing,
    draft: Draft,
    people: Roster,
    places: PlaceList | None,
    withdrawn: Collection[Any] = (),
) -> list[Any]:
    """Set `draft.current` and `draft.gone`. `places` are those of a houses file.

    Returns the names in `draft.gone` who stay, and are to become agents. None of `withdrawn` does.
    """
    houses = places or OpenCatalog(draft.houses, "the list of places")
    given: dict[int, Any]
    if draft.has_several:
        given = read_seats(file, source, draft, people, houses)
    else:
        house_of = one_place_each(file, source, people, houses, draft.capacity)
        names: list[Any] = [*houses.names, None]  # NOWHERE is the last
        given = {person: names[house] for person, house in house_of.items()}
    for person in find_marked_people(file, source, people, DEPARTED_HEADER):
        del given[person]
        if person >= people.listed:
            draft.departed.append(people.names[person])
    position = {name: k for k, name in enumerate(houses.names)}
    held = [position[name] for own in given.values() for name in _places(own)]
    is_ours = is_own_result(file, source)
    for indices, listed, what in (
        (given if is_ours else (), people.listed, "people"),  # else perhaps no holder answered
        (held, houses.listed, "places"),
    ):
        if indices and min(indices) >= listed:
            raise ReadError(
                f"none of its {what} is in the other files. Give --current the allocation that "
                "is to be changed, with the names as they are there.",
                source.file,
            )
    draft.current = {people.names[i]: own for i, own in given.items() if i < people.listed}
    draft.gone = [(people.names[i], own) for i, own in given.items() if i >= people.listed]
    by_hand = find_marked_people(file, source, people, BY_HAND_HEADER)
    draft.by_hand = [people.names[i] for i in by_hand if i < people.listed and i in given]
    holders = [name for name, own in draft.gone if _places(own) and name not in withdrawn]
    if is_ours:  # whoever had answered, and is no longer in the preferences, has left
        marked = find_marked_people(file, source, people, NO_ANSWER_HEADER)
        silent = {people.names[person] for person in marked}
        holders = [name for name in holders if name in silent]
    staying = _ask_who_stays(file, holders, draft)
    cancelled = houses.names[houses.listed :]
    for name in cancelled:
        if people.fits_in_full(name) and not name.isdecimal():
            raise file.error(
                f"{shown(name)} is a person, but stands where a place should. Give each person a "
                "row, with their place."
            )
    if places is None:  # a place that only those who have gone knew of was not cancelled
        holds = [*draft.current.values(), *(own for name, own in draft.gone if name in staying)]
        needed = {name for own in holds for name in _places(own)}
        cancelled = [name for name in cancelled if name in needed]
        _ask_about_misspelt_places(file, cancelled, draft)
    else:
        places.warn_of_unheld()
    held_names = {houses.names[house] for house in held}
    ask_about_renamed_places(file, source, held_names, cancelled, houses.names[: houses.listed])
    draft.cancel(cancelled)
    holder_count = sum(bool(_places(own)) for own in given.values())
    file.notes.append(
        f"Read the current allocation from {source.title}: "
        f"{count(holder_count, 'person has', 'people have')} a place."
    )
    if cancelled:
        why = f"not in {places.source}" if places else "no longer in the preferences"
        file.notes.append(f"Cancelled, because {why}: {listing(cancelled, 12)}.")
    if draft.gone and draft.details and not draft.details.person:
        file.ask(
            "people are named by their rows, so removing a row renames those below it. Add a "
            "column with each person's name from the current allocation, unless no row has moved.",
            {"rows unmoved": "everybody who is left is in the same row as before"},
        )
    return staying


def _ask_who_stays(file: RuleFile, holders: list[Any], draft: Draft) -> list[Any]:
    """Return the `holders`, who did not answer, if they keep their places."""
    if not holders:
        return []
    names, has = listing(holders), "has" if len(holders) == 1 else "have"
    answers = {
        "silent gone": f"{names} {has} gone, so others may get the seats",
        "silent stay": f"{names} {'keeps' if len(holders) == 1 else 'keep'} the seats",
    }
    problem = (
        f"{names} {has} a place now, but did not answer. Do they stay? If only some do, remove the "
        'others from this file, or mark them "withdrawn" in --people.'
    )
    if not draft.current:
        problem += " None of its people is in the preferences, so check that the names agree."
    return holders if file.ask(problem, answers) else []


def _places(own: Any) -> list[Any]:
    """The places of one person: of a name, of None, or of a list of seats."""
    if isinstance(own, list):
        return [place for place, _ in pairs_of(own)]
    return [] if own is None else [own]


def _respelt(own: Any, meant: dict[Any, Any]) -> Any:
    if isinstance(own, list):
        return [_respelt(seat, meant) for seat in own]
    if isinstance(own, dict):
        return {name: meant.get(place, place) for name, place in own.items()}
    return meant.get(own, own)


def _ask_about_misspelt_places(file: RuleFile, cancelled: list[Any], draft: Draft) -> None:
    """A place that seems cancelled may be another one, misspelt. Then it leaves `cancelled`."""
    houses = {str(house): house for house in draft.houses}
    meant = {name: houses[near] for name in cancelled for near in slips_for(name, houses)[:1]}
    if not meant or draft.current is None:
        return
    pairs = "; ".join(f"{shown(name)} and {shown(near)}" for name, near in meant.items())
    answers = {
        "places differ": f"cancelled: {listing(meant)}",
        "places same": f"these are the same places: {pairs}",
    }
    problem = f"a place is nearly one in the preferences: {pairs}. Is that one place?"
    if file.ask(problem, answers):
        draft.current = {name: _respelt(own, meant) for name, own in draft.current.items()}
        cancelled[:] = [name for name in cancelled if name not in meant]


def change_notes(market: Market) -> list[str]:
    """What a change starts from, and what stands in its way."""
    if not market.is_change:
        return []
    notes = []
    if market.gone:
        notes.append(f"Gone since then: {listing((name for name, _ in market.gone), 12)}.")
    if market.newcomers:
        notes.append(
            f"New since then: {listing((market.agents[i] for i in market.newcomers), 12)}."
        )
    find = _lapsed_and_crowded if market.several is None else lapsed_and_crowded
    on_lapsed, holders = find(market)
    notes += on_lapsed
    if len(crowded := np.array(list(holders), np.int64)):
        h, others = crowded[0], crowded[1:]
        note = (
            f"{market.names.place(h)} has {count(market.capacity[h], 'seat')} now, but "
            f"{holders[h]:,} people hold it."
        )
        if len(others):
            note += f" There are too many in {market.names.places(others)} too."
        if market.allow_worse:
            notes.append(f"{note} Somebody must move, and that may be down their list.")
        else:
            hint = "Add --allow-worse if they may get a place that they like less."
            notes.append(Note(f"{note} Somebody must move.", hint))
    return notes


def _lapsed_and_crowded(market: Market) -> tuple[list[str], dict[int, int]]:
    """A note on the holds that lapse, and the number of holders of each house with too many."""
    assert market.current is not None
    assert market.held is not None
    notes = []
    if len(lapsed := (market.current != market.held).nonzero()[0]):
        notes.append(
            f"The place of {market.names.people(lapsed)} has no seats now or is not allowed, so "
            "they are placed as if they were new."
        )
    holders = market.occupancy(market.held)
    return notes, {h: holders[h] for h in np.flatnonzero(holders > market.capacity).tolist()}
