"""Pins, bans and the current allocation of a draft with several places each."""

from collections import Counter
from typing import Any

from envyless.formats.catalog import Catalog
from envyless.formats.draft import Draft
from envyless.formats.grids.grid import Grid
from envyless.formats.rounds.names import Rounds
from envyless.formats.rounds.seat_tables import Entry, by_name, read_entries
from envyless.formats.rules.attributes import Attribute
from envyless.formats.rules.placements import Listing
from envyless.formats.rules.roster import Roster
from envyless.formats.rules.rule_file import RuleFile
from envyless.formats.rules.words import Word
from envyless.formats.text import shown
from envyless.model.arrays import NOWHERE
from envyless.model.by_name import seat_in_words
from envyless.model.errors import count, listing, quote, warn
from envyless.model.market import Market
from envyless.model.runs import ANY_ROUND, Run

_ONE_BY_ONE = 8  # more people with a rule of one kind get a summary


def rounds_of(draft: Draft) -> Rounds | None:
    return None if draft.rounds is None else Rounds(draft.rounds)


def read_seats(
    file: RuleFile, source: Listing, draft: Draft, people: Roster, houses: Catalog
) -> dict[int, list[Any]]:
    """Each named person's pins or holds, by the person's position and as `Instance` takes them."""
    rounds = rounds_of(draft)
    entries = read_entries(file, source, people, houses, rounds)
    offered = _offered(draft)
    for person, own in entries.items():
        house_in: dict[int, int] = {}
        for entry in (entry for entry in own if entry.round != ANY_ROUND):
            assert draft.rounds is not None
            place, name = houses.names[entry.house], draft.rounds[entry.round]
            if house_in.setdefault(entry.round, entry.house) != entry.house:
                who = shown(people.names[person])
                problem = f"{who} has two places in round {shown(name)}. Keep one."
                raise file.error(problem, entry.row, entry.column)
            if file.option == "pinned" and offered is not None and (place, name) not in offered:
                problem = f"{shown(place)} does not run in round {shown(name)}. Correct the pin."
                raise file.error(problem, entry.row, entry.column)
    seats = {person: by_name(own, houses, rounds) for person, own in entries.items()}
    if file.option == "pinned":
        _say_back(file, people, entries, houses, rounds, "gets")
    return seats


def _offered(draft: Draft) -> set[tuple[Any, Any]] | None:
    """Each house with each round in which it runs. None stands for all."""
    if draft.runs is None:
        return None
    return {(run.house, name) for run in draft.runs for name in run.rounds}


def pairs_of(places: list[Any]) -> list[tuple[Any, Any]]:
    """The place and the round, or None, of each of one person's seats."""
    pairs = []
    for seat in places:
        if isinstance(seat, dict):
            pairs += [(place, name) for name, place in seat.items()]
        else:
            pairs.append((seat, None))
    return pairs


def keep_cancelled_runs(draft: Draft, notes: list[str]) -> None:
    """Keep each run that somebody holds and that is no longer offered, with no seats."""
    if (offered := _offered(draft)) is None or draft.runs is None or draft.current is None:
        return
    running = {house for house, _ in offered}
    held = {pair: None for places in draft.current.values() for pair in pairs_of(places)}
    gone = [(h, k) for h, k in held if k is not None and h in running and (h, k) not in offered]
    draft.runs += [Run(house, [name], 0, 0) for house, name in gone]
    if gone:
        runs = listing((f"{house} in round {name}" for house, name in gone), 12)
        notes.append(f"Cancelled, because no longer on offer then: {runs}.")


def read_bans(file: RuleFile, grid: Grid, draft: Draft, people: Roster) -> None:
    """Add the forbidden places, in one round or in all, and the absences."""
    houses, rounds = Catalog(draft.houses, "the list of places"), rounds_of(draft)
    entries = read_entries(file, grid, people, houses, rounds)
    offered, before, idle = _offered(draft), len(draft.bans), set()
    for person, own in entries.items():
        for name in people.present([person] if own else []):
            for house, round_, _, _ in own:
                place = None if house == NOWHERE else draft.houses[house]
                if round_ == ANY_ROUND or draft.rounds is None:
                    draft.bans.append((name, place))
                    continue
                when = draft.rounds[round_]
                draft.bans.append((name, place, when))
                if place is not None and offered is not None and (place, when) not in offered:
                    idle.add(f"{place} in round {when}")
    added = set(draft.bans[before:])
    absences = sum(ban[1] is None for ban in added)
    file.notes.append(
        f"Read {count(len(added) - absences, 'forbidden pair')} and {count(absences, 'absence')} "
        f"from {grid.title}."
    )
    _say_back(file, people, entries, houses, rounds, "does not get")
    if idle:
        warn(f"{grid.title} forbids {listing(sorted(idle))}, which is not on offer anyway.")


def warn_of_unread_absences(listed: list[Attribute]) -> None:
    """A column "Absent" of the people file would otherwise be ignored in silence."""
    for column in listed:
        if Word.ABSENT.said_by(column.header) and any(column.cells):
            warn(
                f"{column.file.title}: {shown(column.header)} makes nobody absent.",
                "For people who are away in a round, use --forbidden.",
            )


def _say_back(
    file: RuleFile,
    people: Roster,
    entries: dict[int, list[Entry]],
    houses: Catalog,
    rounds: Rounds | None,
    verb: str,
) -> None:
    def in_words(house: int, round_: int) -> str:
        place = "any place" if house == NOWHERE else shown(houses.names[house])
        if rounds is None:
            return place
        return f"{place} in {'any round' if round_ == ANY_ROUND else _round(rounds, round_)}"

    sentences = []
    for person, own in entries.items():
        seats = [in_words(*pair) for pair in dict.fromkeys(entry[:2] for entry in own)]
        if seats:
            joined = (" and " if verb == "gets" else " or ").join(seats[:12])
            sentences.append(f"{shown(people.names[person])} {verb} {joined}.")
    if len(sentences) > _ONE_BY_ONE:
        sentences = [f"{file.title} is about {len(sentences):,} people. The first: {sentences[0]}"]
    file.notes += sentences


def _round(rounds: Rounds, position: int) -> str:
    return f"round {shown(rounds.names[position])}"


def lapsed_and_crowded(market: Market) -> tuple[list[str], dict[int, int]]:
    """A note on the holds that lapse, and the number of holders of each run that has too many."""
    assert market.several is not None
    current, held = market.several.current or (), set(market.several.held or ())
    lapsed = [
        f"{quote(market.agents[seat.agent])} had {seat_in_words(market, seat)}"
        for seat in current
        if seat not in held
    ]
    notes = []
    if lapsed:
        more = f"; and {len(lapsed) - _ONE_BY_ONE:,} more" if len(lapsed) > _ONE_BY_ONE else ""
        notes.append(
            "Some places have no seats now or are not allowed, so those people may get another: "
            f"{'; '.join(lapsed[:_ONE_BY_ONE])}{more}."
        )
    runs = [market.runs.at(seat.house, seat.round) for seat in held]
    holders = Counter(int(own[0]) for own in runs if len(own) == 1)
    return notes, {run: n for run, n in sorted(holders.items()) if n > market.capacity[run]}
