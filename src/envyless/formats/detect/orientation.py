"""Whether each person has a row or a column."""

from dataclasses import replace

import numpy as np

from envyless.formats.catalog import Catalog, knows
from envyless.formats.detect import thresholds as at
from envyless.formats.detect.evidence import PROOF, SIGN, STRONG, Candidate, because, decide
from envyless.formats.detect.header import preference_frame
from envyless.formats.detect.rows import closing_remark
from envyless.formats.errors import Reading
from envyless.formats.grids.frame import Frame
from envyless.formats.grids.grid import Grid
from envyless.formats.grids.headers import below, title_rows
from envyless.formats.options import Options
from envyless.formats.vocabulary import PERSON_ROLES, Role, role_of


def upright(grid: Grid, known: Catalog | None, options: Options, notes: list[str]) -> Frame:
    """The table with a row for each person."""
    if options.transpose:
        return preference_frame(_flipped(grid, notes), options, known, notes)
    if options.person or options.layout == "pairs":
        return preference_frame(grid, options, known, notes)
    table = below(grid, title_rows(grid), [])
    corner = Frame(table.take(slice(1)), table.take(slice(1, at.ROWS_SAMPLED)))
    columns = Candidate(True, [Reading("a place; each column is a person", {"transpose": True})])
    rows = Candidate(False, [Reading("a person", {"person": corner.spec([0])})])
    rows.clue(SIGN, "that is usual")
    columns.clue(PROOF, "the places run down the side", known and _places_run_down(table, known))
    if options.header != () and role_of(corner.headers[0]) == Role.PLACE:
        columns.clue(SIGN, "the first column is headed like places")
        listed = known and known.share(corner.contents[0].sample) > at.MOST
        columns.clue(SIGN, "the first column names the places", listed)
        rows.clue(STRONG, "a column names people", corner.having(*PERSON_ROLES))
        rows.clue(STRONG, "a place heads a column", knows(known, corner.headers[-1]))
    question = "does each row stand for a place, or for a person?"
    found = decide([columns, rows], lambda answers: table.question(question, answers, 0, 0))
    if not found.value:
        return preference_frame(grid, options, known, notes)
    table = _flipped(grid, notes)
    notes.append(because("Each column is a person", found.why))
    if options.header is None and options.layout != "choices":
        first = int(table.row_numbers[0])
        options = replace(options, header=((first, first),))
    return preference_frame(table, options, known, notes)


def _flipped(grid: Grid, notes: list[str]) -> Grid:
    table = below(grid, title_rows(grid), notes)
    if (end := closing_remark(table)) < table.height:
        notes.append(f"Skipped {table.rows_named(range(end, table.height))}: a remark.")
    return table.take(slice(end)).flipped()


def _places_run_down(grid: Grid, known: Catalog) -> bool:
    if grid.height > len(known.names) + at.EDGE_ROWS:
        return False
    down = grid.take(slice(1, at.ROWS_SAMPLED)).column(0)
    cells = grid.texts.of(np.unique(grid.codes[: at.HEADER_CELLS, 1 : at.ROWS_SAMPLED]))
    numbered = np.isfinite(grid.texts.numbers[grid.codes[1:, 0]]).all()
    distinct = len(set(down)) == len(down)
    return distinct and not numbered and known.share(down) > at.MOST and not known.share(cells)
