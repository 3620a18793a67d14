"""From a grid of preferences to a draft: orientation, header, people, layout, values."""

from dataclasses import dataclass, field, replace

import numpy as np

from envyless.formats.catalog import Catalog
from envyless.formats.details import Details
from envyless.formats.detect import rows as odd_rows
from envyless.formats.detect import thresholds as at
from envyless.formats.detect.evidence import because
from envyless.formats.detect.layout import plan_of
from envyless.formats.detect.orientation import upright
from envyless.formats.detect.people import identifiers, person_columns
from envyless.formats.detect.plan import Plan
from envyless.formats.draft import Draft
from envyless.formats.errors import ReadError
from envyless.formats.grids.excerpts import excerpt
from envyless.formats.grids.frame import Frame
from envyless.formats.grids.grid import Grid
from envyless.formats.grids.headers import is_own_table
from envyless.formats.layouts.choices import read_choices
from envyless.formats.layouts.identity import ask_about_codes, told_apart, warn_of_namesakes
from envyless.formats.layouts.joined_columns import with_joined_columns
from envyless.formats.layouts.matrix import read_matrix, set_facts, stated_meaning
from envyless.formats.layouts.pairs import capacity_columns, read_pairs
from envyless.formats.layouts.people import People, one_row_each, people_of
from envyless.formats.options import Options
from envyless.formats.review.checks import review
from envyless.formats.review.finished import FinishedReading
from envyless.formats.rounds.answers import ByRound, answers_by_round, by_round, fold_rounds
from envyless.formats.rounds.names import Rounds
from envyless.formats.rounds.wanted import wanted_columns
from envyless.formats.rules.priority import priority_columns
from envyless.formats.text import key
from envyless.formats.vocabulary import Role
from envyless.model.errors import listing

_LAYOUTS = {
    "matrix": "a matrix, with a {row} for each person and a {column} for each place",
    "choices": "choices, with a {row} for each person",
    "pairs": "pairs, with a {row} for each person and place",
}
_USED = {"matrix": "Places", "choices": "Choices", "pairs": "Place and value"}
ACCOUNT_NOTES = 2
"""How many of a table's notes come first, and give its layout and its columns."""


@dataclass
class _Progress:
    """How far the reading of a table has come, for the message if it fails."""

    read_as: dict[str, object] = field(default_factory=dict)
    """The options that stand for the points that are settled."""
    confirmed: bool = False
    """Whether the places file bears out the layout, so that an error is only a slip in a cell."""


def read_table(
    grid: Grid,
    known: Catalog | None,
    options: Options,
    notes: list[str],
    has_conditions: bool = False,
) -> Draft:
    """The preferences in a grid. An error has an excerpt of it, and says how it was being read.

    `has_conditions` says that the places file may refer to the grid's other columns.
    """
    progress = _Progress()
    for_rules = has_conditions or bool(options.quotas or options.together_column)
    try:
        return _read_table(grid, known, options, notes, progress, for_rules)
    except ReadError as error:
        if error.readings or not progress.confirmed:
            error.excerpt = excerpt(grid, error, progress.read_as)
        raise


def _read_table(
    grid: Grid,
    known: Catalog | None,
    options: Options,
    notes: list[str],
    progress: _Progress,
    for_rules: bool,
) -> Draft:
    """Settle one point after another, and record each in `progress`."""
    read_as = progress.read_as
    later: list[str] = []
    frame = _without_blanks(upright(grid, known, options, later), options, later)
    read_as["transpose"] = frame.body.transposed
    read_as["header"] = _header_option(frame, options)
    whole = frame.body
    # A table that envyless wrote: every column is a place, and every row but the seats a person.
    literal = stated_meaning(frame) is not None and not (options.columns or options.person)
    frame = odd_rows.without_extras(frame, later)
    given_columns = options.columns
    frame, options, joins = with_joined_columns(frame, options)
    later += [f"Read {frame.describe(join)} together, as one place." for join in joins]
    if not (literal or is_own_table(frame.headers)) and options.rows is None:
        frame = odd_rows.without_totals(frame, later)
    roles = odd_rows.facts_about_places(frame) if options.layout in (None, "matrix") else {}
    if literal or options.rows is not None:
        roles = {row: role for row, role in roles.items() if role in (Role.CAPACITY, Role.MINIMUM)}
    is_fact = np.isin(np.arange(frame.body.height), list(roles))
    chosen = _chosen_rows(frame.body, options, is_fact, later)
    answers = frame.take(chosen & ~is_fact)
    table = ByRound(answers, [0], options)
    if literal:
        person, plan, why = [0], Plan("matrix", list(frame.columns[1:])), ""
        reserved = []
    else:
        person = person_columns(answers, known, options)
        read_as["person"] = frame.spec(person) or "none"
        table = by_round(answers, person, known, options, later)
        answers, person, options = table.frame, table.person, table.options
        reserved = wanted_columns(answers, options) + priority_columns(answers, options)
        if table.column is not None:
            reserved.append(table.column)
        plan, why = plan_of(answers, [*reserved, *person], known, options)
    read_as["layout"] = plan.layout
    read_as["columns"] = given_columns or answers.spec(plan.columns)
    progress.confirmed = _names_known_places(answers, plan, known)
    if roles and table.blocks:
        raise frame.body.error(
            "this row is about the places, not a person. With a block for each round, give the "
            "seats in a --houses file, and remove the row.",
            min(roles),
        )
    if roles and plan.layout != "matrix":
        answers, roles = frame.take(chosen), {}
    if not literal and options.rows is None:
        answers = odd_rows.checked_rows(answers, person, plan, whole, later)
    used = person + plan.columns + [column for join in joins for column in join]
    used += reserved
    ids = identifiers(answers, used) if person else []
    people = people_of(answers, person, whole)
    if options.person is None:
        people, deciding = told_apart(people, ids, later)
        used += deciding
        if person and not ids:
            ask_about_codes(people, sorted(set(answers.having(None)) - set(used)))
    else:
        warn_of_namesakes(people, ids)
    if table.column is None:
        draft = _read(answers, people, plan, known, options, later)
    else:
        rounds = Rounds(options.rounds or ())
        each = answers_by_round(people, table.column, rounds)
        draft = _read(answers, each.people, plan, known, options, later)
        draft.only_listed, draft.left_out = (
            options.only_listed,
            draft.left_out // (table.blocks or 1),
        )
        fold_rounds(draft, each, people.names, rounds)
    if roles:
        facts = frame.take(is_fact)
        set_facts(draft, facts, list(roles.values()), plan.columns, known, options, later)
    draft.left_out += int(np.count_nonzero(~chosen & ~is_fact))
    if plan.layout == "pairs":
        used += capacity_columns(answers, person, plan.columns)
    if not (literal or is_own_table(frame.headers)):
        unused = _unused_columns(answers, used, options)
        review(FinishedReading(people, plan, draft, unused, known, options))
    notes += [*_account(answers, plan, why, person, set(used), for_rules), *later]
    return draft


def _names_known_places(frame: Frame, plan: Plan, known: Catalog | None) -> bool:
    if known is None:
        return False
    if plan.layout == "matrix":
        return known.share([frame.headers[column] for column in plan.columns]) >= at.MOST
    return any(frame.names_places(column, known) for column in plan.columns)


def _header_option(frame: Frame, options: Options) -> str:
    if options.header:
        return ",".join(f"{a}:{b}" if a < b else str(a) for a, b in options.header)
    return str(frame.head.row_numbers[0]) if frame.headed else "0"


def _unused_columns(frame: Frame, used: list[int], options: Options) -> list[int]:
    """The filled columns that are neither `used` nor copied to the outputs."""
    taken = set(used)
    if options.carry:
        taken.update(frame.find(options.carry, "carry"))
    return [c for c in frame.columns if c not in taken and frame.contents[c].filled]


def _read(
    frame: Frame,
    people: People,
    plan: Plan,
    known: Catalog | None,
    options: Options,
    notes: list[str],
) -> Draft:
    taken = set(plan.columns)
    others = [column for column in frame.columns if column not in taken]
    if plan.layout == "pairs":
        draft = read_pairs(frame, people, plan.columns, known, options, notes)
        draft.details = Details(frame, people.of_row, others, people.columns)
        return draft
    rows, agents, replaced = one_row_each(frame, people, plan.columns, options, notes)
    if plan.layout == "choices":
        draft = read_choices(rows, agents, plan.columns, known, options, notes)
    else:
        draft = read_matrix(rows, agents, plan, known, options, notes)
    draft.left_out = replaced
    draft.details = Details(rows, np.arange(len(agents)), others, people.columns)
    return draft


def _without_blanks(frame: Frame, options: Options, notes: list[str]) -> Frame:
    """The table with the words of --blank erased."""
    body, words = frame.body, (options.blank or frozenset()) - {"none"}
    if not words:
        return frame
    codes = [code for code, text in enumerate(body.texts.all) if code and key(text) in words]
    if codes:
        notes.append(f"Read {listing(body.texts[code] for code in codes)} as empty.")
    erased = np.where(np.isin(body.codes, codes), 0, body.codes)
    return replace(frame, body=replace(body, codes=erased, lengths=None))


def _chosen_rows(body: Grid, options: Options, is_fact: np.ndarray, notes: list[str]) -> np.ndarray:
    if options.rows is None:
        return np.ones(body.height, bool)
    chosen = body.rows_in(options.rows)
    if not chosen.any():
        raise body.error("--rows names no row below the header. Give the rows' numbers, as 2:40.")
    if len(skipped := (~chosen & ~is_fact).nonzero()[0]):
        notes.append(f"Skipped {body.rows_named(skipped)}, as asked.")
    return chosen


def _account(
    frame: Frame, plan: Plan, why: str, person: list[int], used: set[int], for_rules: bool
) -> list[str]:
    """The layout and the reason for it, and what became of each column."""
    row, column = frame.body.line, frame.body.flipped().line
    layout = _LAYOUTS[plan.layout].format(row=row, column=column)
    who = frame.describe(person) or f"no {column}, so they are named by their {row}s"
    ignored = [c for c in frame.columns if c not in used]
    headless = "" if frame.headed else ", and no header"
    columns = f"People: {who}. {_USED[plan.layout]}: {frame.describe(plan.columns) or 'none'}."
    if ignored and for_rules:
        columns += f" Other columns, which rules may use: {frame.describe(ignored)}."
    elif ignored:
        columns += f" Ignored: {frame.describe(ignored)}."
    return [
        because(f"Read {frame.body.title} as {layout}{headless}", why),
        columns,
    ]
