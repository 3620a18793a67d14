"""From the rows of a places file to places and their runs. A place may have several rows."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

import numpy as np

from envyless.formats import limits
from envyless.formats.catalog import Catalog
from envyless.formats.draft import Draft
from envyless.formats.grids.frame import Frame
from envyless.formats.grids.grid import Texts
from envyless.formats.rounds.clock import add_clashes
from envyless.formats.rules.places import Places
from envyless.formats.text import key, shown
from envyless.formats.vocabulary import Role
from envyless.model.errors import count, listing, warn
from envyless.model.market import Market
from envyless.model.provenance import InputColumn
from envyless.model.runs import Run


def one_row_each(places: Places) -> Places:
    """`places` with the rows of each place as one. Cells that differ are joined by semicolons."""
    rows = list(_rows_by_place(places).values())
    if len(rows) == places.frame.body.height:
        return places
    body, first = places.frame.body, np.array([own[0] for own in rows])
    code_of = {text: code for code, text in enumerate(body.texts.all)}
    codes = body.codes[first]
    for column in places.frame.columns:
        cells = body.column(column)
        for place, own in enumerate(rows):
            codes[place, column] = code_of.setdefault(_joined(cells, own), len(code_of))
    merged = replace(body.take(first), texts=Texts(list(code_of)), codes=codes)
    catalog, capacity, minimum = places.catalog, places.capacity, places.minimum
    ids = [[column[row] for row in first] for column in catalog.ids]
    return replace(
        places,
        frame=Frame(places.frame.head, merged),
        catalog=Catalog([catalog.names[row] for row in first], catalog.source, ids),
        capacity=None if capacity is None else np.array([capacity[own].max() for own in rows]),
        minimum=None if minimum is None else np.array([minimum[own].min() for own in rows]),
        must_open=list(dict.fromkeys(places.must_open)),
    )


def _rows_by_place(places: Places) -> dict[str, list[int]]:
    rows = defaultdict(list)
    for row, name in enumerate(places.catalog.names):
        rows[name].append(row)
    return rows


def _joined(cells: list[str], rows: list[int]) -> str:
    distinct = {key(cells[row]): cells[row] for row in reversed(rows) if cells[row]}
    return "; ".join(sorted(distinct.values(), key=[cells[row] for row in rows].index))


def add_runs(draft: Draft, places: Places | None, notes: list[str]) -> None:
    """Give a draft that has its seats the runs of the rows of `places`, or their clashes."""
    if places is not None and places.schedule.clock is not None:
        add_clashes(draft, places.frame, list(places.catalog.names), places.schedule.clock, notes)
    if draft.rounds is None:
        return
    if places is None:
        limits.within(len(draft.houses) * len(draft.rounds), limits.NAMES, "runs", "--rounds")
        draft.runs = [Run(house, [name]) for name in draft.rounds for house in draft.houses]
        notes.append("Every place runs in every round.")
        return
    assert draft.capacity is not None
    usual_seats = dict(zip(draft.houses, draft.capacity.tolist(), strict=True))
    draft.runs, parallel = [], []
    for house, rows in _rows_by_place(places).items():
        for rounds, groups in _groups(places, rows, usual_seats[house]).items():
            seats = sum(own for own, _ in groups)
            least = min((own for has_seats, own in groups if has_seats), default=0)
            minimum = None if places.minimum is None and not least else least
            draft.runs.append(Run(house, [draft.rounds[k] for k in rounds], seats, minimum))
            if len(groups) > 1:
                parallel.append(house)
    limits.within(len(draft.runs), limits.NAMES, "runs", places.frame.body.file)
    if parallel:
        notes.append(
            f"Several rows for one round are parallel groups, whose seats add up: "
            f"{listing(dict.fromkeys(parallel), 12)}."
        )
    _report_runs(draft, places, notes)


def _groups(
    places: Places, rows: list[int], usual_seats: int
) -> dict[tuple[int, ...], list[tuple[int, int]]]:
    """The runs of one place by their rounds, each with the seats and minimum of its groups."""
    assert places.schedule.offerings is not None
    groups, run_in = defaultdict(list), dict[int, tuple[int, ...]]()
    for row in rows:
        row_seats = usual_seats if places.capacity is None else int(places.capacity[row])
        row_minimum = 0 if places.minimum is None else int(places.minimum[row])
        for rounds, seats, minimum in places.schedule.offerings[row]:
            if any(run_in.setdefault(k, rounds) != rounds for k in rounds):
                raise places.frame.body.error(
                    f"{shown(places.catalog.names[row])} has a long run and another one at the "
                    "same time. Give one of them a name of its own.",
                    row,
                )
            if seats is None or not row_seats:  # a row that is closed has no seats in any round
                seats = row_seats
            groups[rounds].append((seats, row_minimum if minimum is None else minimum))
    return groups


def _report_runs(draft: Draft, places: Places, notes: list[str]) -> None:
    assert draft.runs is not None
    assert draft.rounds is not None
    frame = places.frame
    used = {name for run in draft.runs for name in run.rounds}
    if empty := [name for name in draft.rounds if name not in used]:
        raise frame.body.error(
            f"no place runs in the round {listing(empty)}. Add some, or correct --rounds."
        )
    if long := [run.house for run in draft.runs if len(run.rounds) > 1]:
        notes.append(f"These last more than one round: {listing(dict.fromkeys(long), 12)}.")
    running, rows_of = {run.house for run in draft.runs}, _rows_by_place(places)
    if idle := [name for name in rows_of if name not in running]:
        warn(f"{frame.body.title} gives no round for {listing(idle)}, so nobody can get there.")
    has_caps = draft.group_tables is not None and draft.group_tables.caps is not None
    for column in frame.having(Role.GROUP) if has_caps else ():
        cells = frame.body.column(column)
        shared = [n for n, rows in rows_of.items() if len({key(cells[r]) for r in rows} - {""}) > 1]
        if shared:
            warn(
                f"{frame.body.title}: the rows of {listing(shared)} differ in "
                f"{frame.describe([column])}. Each of those groups counts all runs of the place."
            )


def add_closed_runs(draft: Draft) -> None:
    """Give each place that has no run one without seats, so that nobody's ranks change."""
    if draft.runs is None or draft.rounds is None:
        return
    running = {run.house for run in draft.runs}
    idle = [house for house in draft.houses if house not in running]
    draft.runs += [Run(house, [name], 0, 0) for house in idle for name in draft.rounds]


def runs_note(market: Market) -> str:
    """The rounds with their runs and seats, said back."""
    runs = market.runs
    parts = [
        f"{shown(name)} with {count(int((market.capacity[own] > 0).sum()), 'place')} and "
        f"{count(sum(market.capacity[own].tolist()), 'seat')}"
        for name, own in zip(runs.rounds.all[:12], runs.by_round, strict=False)
    ]
    if len(runs.rounds) > len(parts):
        parts.append(f"{len(runs.rounds) - len(parts):,} more")
    return f"The rounds: {'; '.join(parts)}."


def run_columns(
    places: Places | None, columns: tuple[InputColumn, ...], market: Market
) -> tuple[InputColumn, ...]:
    """The `columns` of the places that are no seats or rounds, with a cell for each run."""
    if places is None or places.schedule.offerings is None:
        return ()
    frame, runs, schedule = places.frame, market.runs, places.schedule
    rows_of: dict[tuple[Any, int], list[int]] = defaultdict(list)
    for row, offerings in enumerate(places.schedule.offerings):
        for offering in offerings:
            rows_of[places.catalog.names[row], offering.rounds[0]].append(row)
    first = runs.during.argmax(axis=1).tolist()
    rows = [rows_of[market.houses[h], k] for h, k in zip(runs.house, first, strict=True)]
    cells = list(map(frame.body.column, frame.columns))
    found = []
    for column in columns:
        position = frame.headers.index(column.header)
        if position in places.others:
            found.append(column._replace(cells=[_joined(cells[position], own) for own in rows]))
    for header, family in schedule.details.items():
        by_run = zip(first, rows, strict=True)
        texts = [_joined(cells[family[k]], own) if k in family else "" for k, own in by_run]
        found.append(InputColumn(header, texts))
    return tuple(found)
