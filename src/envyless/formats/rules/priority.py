"""``--priority``: classes of people from one of their columns, or the lottery."""

from collections.abc import Callable, Hashable, Mapping
from functools import partial
from math import isnan
from typing import Any

from envyless.formats.cell_words import CROSSES, TICKS, is_blank
from envyless.formats.draft import Draft
from envyless.formats.errors import Reading
from envyless.formats.grids.frame import Frame
from envyless.formats.numerals import TWO_WAYS, number
from envyless.formats.option_values import Priority
from envyless.formats.options import Options
from envyless.formats.rules.attributes import Attribute, attribute_called
from envyless.formats.text import key, shown
from envyless.formats.timestamps import TIMESTAMP, parse_timestamp
from envyless.model.errors import InputError, count, listing, suggestion, warn

_MARKS = ("point", "comma")
_NAMED_CLASSES = 6


def priority_columns(frame: Frame, options: Options) -> list[int]:
    """The column of a table of preferences that ``--priority`` names, if it is there."""
    if not isinstance(options.priority, Priority):
        return []
    column = frame.column_called(options.priority.column)
    return [] if column is None else [column]


def has_order(cell: str) -> bool:
    """Whether a cell is a number or a date, so that ``:high`` and ``:low`` apply."""
    return not isnan(number(cell.removesuffix("%").strip())) or bool(TIMESTAMP.fullmatch(cell))


def set_priority(
    draft: Draft, options: Options, attributes: list[Attribute], notes: list[str]
) -> None:
    """Set `draft.priority` and its labels, and say it back."""
    priority = options.priority
    if priority is None:
        return
    if not isinstance(priority, Priority):
        draft.priority = priority
        notes.append("A lottery puts everybody in an order, and whoever is earlier goes first.")
        return
    column = attribute_called(priority.column, draft, attributes)
    if column is None:
        headers = list(dict.fromkeys(attribute.header for attribute in attributes))
        hint = suggestion(priority.column, headers)
        raise InputError(
            f"--priority: there is no column {shown(priority.column)} in the preferences or in "
            f"--people.{hint or ' Add it to one of them.'}"
        )
    header, cells = column.header, _cells(column, draft, attributes)
    listed = set(map(key, priority.values))
    filled = {c: k for k, c in enumerate(cells) if not is_blank(c) or key(c) in listed}
    if cells and not filled:
        raise column.error(f"{shown(header)} is empty for everybody, so it gives no priority.", 0)
    if priority.values:
        rank_of, labels = _as_listed(column, priority.values, filled)
        last, order = "the others", ", then ".join(map(shown, priority.values))
    else:
        rank_of, labels = _in_order(column, priority.high_first, filled, options)
        last, order = f"no {header}", "the highest" if priority.high_first else "the lowest"
    classes: list[list[Any]] = [[] for _ in range(len(labels) + 1)]
    for name, cell in zip(draft.agents, cells, strict=True):
        classes[rank_of.get(cell, -1)].append(name)
    found = [(label, own) for label, own in zip([*labels, last], classes, strict=True) if own]
    draft.priority, draft.priority_header = [own for _, own in found] or None, header
    draft.priority_labels = [label for label, _ in found]
    sizes = [f"{len(own):,}" for _, own in found]
    summary = count(len(found), "class", "classes")
    if 0 < len(found) <= _NAMED_CLASSES:
        summary += f", of size {', '.join(sizes)}"
    notes.append(f"{shown(header)} gives the priority. First comes {order}. That makes {summary}.")
    if empty := [name for name, c in zip(draft.agents, cells, strict=True) if c not in filled]:
        warn(f"{shown(header)} is empty for {listing(empty, 12)}, so they are in the last class.")
    if len(found) == 1:
        warn(f"Everybody is in the same class by {shown(header)}, so nobody goes first.")


def _cells(column: Attribute, draft: Draft, attributes: list[Attribute]) -> list[str]:
    """Each agent's cell. Where both files have the column, the people file's filled cells count."""
    cells = [""] * len(draft.agents)
    for attribute in attributes:
        if key(attribute.header) == key(column.header):
            _refuse_two_values(attribute, draft)
            cells = [old or new for old, new in zip(cells, attribute.cells, strict=True)]
    return cells


def _refuse_two_values(column: Attribute, draft: Draft) -> None:
    """With several rows for each person, those that are filled must agree."""
    if draft.details is None or column.frame is not draft.details.frame:
        return
    seen: dict[int, str] = {}
    cells = column.frame.body.column(column.column)
    for row, (agent, cell) in enumerate(zip(draft.details.agent_of.tolist(), cells, strict=True)):
        if agent >= 0 and cell and key(seen.setdefault(agent, cell)) != key(cell):
            raise column.file.error(
                f"another row gives {shown(draft.agents[agent])} {shown(seen[agent])} as "
                f"{shown(column.header)}. A person has one priority: make the rows agree.",
                row,
                column.column,
            )


def _as_listed(
    column: Attribute, values: tuple[str, ...], filled: Mapping[str, int]
) -> tuple[dict[str, int], list[str]]:
    """The class of each cell that is one of the `values`, and the label of each class."""
    header, position = shown(column.header), {key(value): k for k, value in enumerate(values)}
    rank_of = {cell: position[key(cell)] for cell in filled if key(cell) in position}
    others = [cell for cell in filled if cell not in rank_of]
    if unused := [value for k, value in enumerate(values) if k not in rank_of.values()]:
        problem = f"{header} is {listing(unused)} for nobody.{suggestion(unused[0], others)}"
        if filled and not rank_of:
            raise InputError(f"--priority: {problem} It has {listing(others, 12)}.")
        warn(problem)
    if unexpected := [cell for cell in others if key(cell) not in CROSSES | {"0"}]:
        warn(
            f"Those whose {header} is {listing(unexpected, 12)} are in the last class.",
            "To give them a class of their own, list their value in --priority.",
        )
    return rank_of, [f"{column.header} = {value}" for value in values]


def _in_order(
    column: Attribute, high_first: bool, filled: Mapping[str, int], options: Options
) -> tuple[dict[str, int], list[str]]:
    """The class of each number or date, and the label of each class."""
    if any(map(TIMESTAMP.fullmatch, filled)):
        rank_of = _ranks_of_dates(column, filled, options)
    else:
        rank_of = _ranks_of_numbers(column, filled, options)
    last = max(rank_of.values(), default=-1)
    if high_first:
        rank_of = {cell: last - rank for cell, rank in rank_of.items()}
    spelling = {rank: cell for cell, rank in sorted(rank_of.items(), reverse=True)}
    return rank_of, [f"{column.header} {spelling[rank]}" for rank in range(last + 1)]


def _ranks(filled: Mapping[str, int], value_of: Callable[[str], Any]) -> dict[str, int]:
    """Each cell's position among the distinct values, the lowest first."""
    values = {cell: value_of(cell) for cell in filled}
    position: dict[Hashable, int] = {v: k for k, v in enumerate(sorted(set(values.values())))}
    return {cell: position[value] for cell, value in values.items()}


def _ranks_of_numbers(
    column: Attribute, filled: Mapping[str, int], options: Options
) -> dict[str, int]:
    def value_of(cell: str, mark: str | None = options.decimal) -> float:
        return number(cell.removesuffix("%").strip(), mark)

    for cell, agent in filled.items():
        if isnan(value_of(cell)):
            raise column.error(_no_order(column.header, cell, filled), agent)
    if len({cell.endswith("%") for cell in filled}) > 1:
        agent = next(agent for cell, agent in filled.items() if not cell.endswith("%"))
        raise column.error("other cells are in percent, and this is not. Write them alike.", agent)
    if options.decimal is None and (doubtful := list(filter(TWO_WAYS.fullmatch, filled))):
        possible = [mark for mark in ".," if not any(isnan(value_of(c, mark)) for c in filled)]
        orders = [_ranks(filled, partial(value_of, mark=mark)) for mark in possible]
        if len(orders) == 2 and orders[0] != orders[1]:
            raise column.frame.body.question(
                f"is the mark in {shown(doubtful[0])} for decimals, or for thousands?",
                [Reading(f"decimals have a {word}", {"decimal": word}) for word in _MARKS],
                column=column.column,
            )
        if orders:
            return orders[0]
    return _ranks(filled, value_of)


def _no_order(header: str, cell: str, filled: Mapping[str, int]) -> str:
    problem = f"{shown(cell)} is no number and no date, so {shown(header)} has no order."
    words = sorted(filled, key=lambda text: (key(text) not in TICKS, key(text)))
    if any(not isnan(number(text)) for text in words):
        return f"{problem} Correct it, or empty the cell for the last class."
    example = f"{header}={','.join(words[:3])}"
    return f"{problem} List its values, the first class first, as in --priority {shown(example)}."


def _ranks_of_dates(
    column: Attribute, filled: Mapping[str, int], options: Options
) -> dict[str, int]:
    """Dates in order. Whether the day or the month comes first is a question if it matters."""
    orders = []
    for day_first in (True, False):
        moments = {cell: parse_timestamp(cell, day_first) for cell in filled}
        if all(moments.values()):
            orders.append(_ranks(filled, moments.__getitem__))
    if not orders:
        wrong = [cell for cell in filled if not parse_timestamp(cell, True)]
        wrong = [cell for cell in wrong if not parse_timestamp(cell, False)] or wrong
        problem = f"{shown(wrong[0])} is no date like the others. Write them all as in 2025-09-30."
        raise column.error(problem, filled[wrong[0]])
    if orders[0] == orders[-1]:
        return orders[0]
    answers = {"day first": "the day, as in 30/9/2025", "month first": "the month, as in 9/30/2025"}
    problem = f"which comes first in the dates of {shown(column.header)}, the day or the month?"
    return orders[column.file.ask(problem, answers, column=column.column)]
