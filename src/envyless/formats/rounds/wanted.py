"""``--wanted``: how many places each person gets."""

from typing import Any

import numpy as np

from envyless.formats.cell_words import is_blank
from envyless.formats.draft import Draft
from envyless.formats.grids.frame import Frame
from envyless.formats.options import Options
from envyless.formats.rounds.rules import pairs_of
from envyless.formats.rules.attributes import Attribute, attribute_called
from envyless.formats.rules.words import Word
from envyless.formats.text import key, shown
from envyless.model.errors import InputError, count, listing, suggestion, warn

ANY = "any"


def wanted_columns(frame: Frame, options: Options) -> list[int]:
    """The column of a table of preferences that ``--wanted`` names, if it is there."""
    if not isinstance(options.wanted, str) or options.wanted == ANY:
        return []
    column = frame.column_called(options.wanted)
    return [] if column is None else [column]


def set_wanted(
    draft: Draft, options: Options, attributes: list[Attribute], notes: list[str]
) -> None:
    """Set `draft.wanted`, and say it back. `attributes` are the columns about the people."""
    wanted = options.wanted
    if wanted is None and options.rounds is None:
        return
    if wanted is None or wanted == ANY:
        draft.wanted = _most(draft)
        draft.only_listed |= wanted == ANY
    elif isinstance(wanted, int):
        if wanted > _most(draft):
            raise InputError(f"--wanted {wanted} is too many: {_too_many(draft)}")
        draft.wanted = wanted
    else:
        draft.wanted = _from_column(_column(wanted, draft, attributes), draft, notes)
        return
    if wanted == ANY:
        notes.append("Each person gets any number of the places that they listed.")
    elif draft.rounds is not None and draft.wanted == len(draft.rounds):
        notes.append("Each person gets a place in every round, and no place twice.")
    elif draft.rounds is not None:
        notes.append(f"Each person gets places for {count(draft.wanted, 'round')}, none twice.")
    else:
        notes.append(f"Each person gets up to {count(draft.wanted, 'place')}.")


def _most(draft: Draft) -> int:
    return max(len(draft.houses), 1) if draft.rounds is None else len(draft.rounds)


def _too_many(draft: Draft) -> str:
    most = _most(draft)
    if draft.rounds is None:
        return f"nobody gets a place twice, and the files have {count(most, 'place')}. Lower it."
    return f"a person has one place at a time, in {count(most, 'round')}. Lower it, or add rounds."


def _column(spec: str, draft: Draft, attributes: list[Attribute]) -> Attribute:
    if found := attribute_called(spec, draft, attributes):
        return found
    hint = suggestion(spec, [attribute.header for attribute in attributes])
    raise InputError(
        f"--wanted: there is no column {shown(spec)} in the preferences or in --people.{hint} "
        'Give a number, a column about the people, or "any".'
    )


def _from_column(column: Attribute, draft: Draft, notes: list[str]) -> list[int]:
    most, numbers, empty, unlimited = _most(draft), [], [], []
    usual = 1 if draft.rounds is None else most
    for agent, cell in enumerate(map(key, column.cells)):
        if Word.ALL.said_by(cell):
            numbers.append(most)
            if draft.rounds is None or cell == ANY:
                unlimited.append(agent)
        elif not cell or (is_blank(cell) and cell != "none"):
            numbers.append(usual)
            empty.append(draft.agents[agent])
        elif not (cell.isascii() and cell.isdecimal() and len(cell) < 10):
            problem = f'{shown(cell)} is no number of places. Write a whole number, or "any".'
            raise column.error(problem, agent)
        elif int(cell) > most:
            person = shown(draft.agents[agent])
            raise column.error(f"{person} wants {cell} places, but {_too_many(draft)}", agent)
        else:
            numbers.append(int(cell))
    for agent, own in _collect_own_places(draft, unlimited).items():
        if not draft.only_listed:
            draft.bans += [(draft.agents[agent], h) for h in draft.houses if h not in own]
        if draft.rounds is None:
            numbers[agent] = min(most, len(own))
    unit = "place" if draft.rounds is None else "round"
    if empty:
        warn(f"{shown(column.header)} is empty for {listing(empty)}: read as {count(usual, unit)}.")
    notes.append(
        f"{shown(column.header)} says how many {unit}s each person gets: "
        f"{min(numbers, default=0)} to {max(numbers, default=0)}."
    )
    return numbers


def _collect_own_places(draft: Draft, agents: list[int]) -> dict[int, set[Any]]:
    """Return the houses that each of `agents` lists, holds or is pinned to."""
    own = {}
    for agent in agents:
        name = draft.agents[agent]
        seats = [*draft.pinned.get(name, ()), *(draft.current or {}).get(name, ())]
        own[agent] = {house for house, _ in pairs_of(seats)}
    is_selected = np.isin(draft.agent, agents) & (draft.raw > 0)
    for agent, house in zip(draft.agent[is_selected], draft.house[is_selected], strict=True):
        own[int(agent)].add(draft.houses[house])
    return own
