"""The matrix layout: a row for each person, a column for each place."""

import re
from collections import Counter

import numpy as np

from envyless.formats.catalog import Catalog, knows
from envyless.formats.detect.plan import Plan
from envyless.formats.detect.questions import grid_item
from envyless.formats.draft import Draft
from envyless.formats.errors import Reading
from envyless.formats.grids.frame import Frame
from envyless.formats.layouts.cells import Cells, set_values
from envyless.formats.layouts.spelling import by_number
from envyless.formats.options import Options
from envyless.formats.rules.places import whole_numbers
from envyless.formats.text import shown, whole_ids
from envyless.formats.vocabulary import Role, phrase
from envyless.model.arrays import Ints
from envyless.model.errors import silenced, warn

_OWN_SCALE = re.compile(r"best|high|most|point|scale|star|least|worst|\bto [0-9]")
_EDGE = 5


def stated_meaning(frame: Frame) -> str | None:
    r"""What a corner cell such as "person \ score" says that the cells are."""
    found = re.fullmatch(r"person ?\\ ?(score|rank)s?", frame.headers[0].casefold())
    return f"{found[1]}s" if found else None


def read_matrix(
    frame: Frame,
    agents: list[str],
    plan: Plan,
    known: Catalog | None,
    options: Options,
    notes: list[str],
) -> Draft:
    columns, body = plan.columns, frame.body
    _check_lengths(frame, columns, options)
    question, places, houses = _places(frame, columns, known, options, notes)
    agent, index = body.codes[:, columns].nonzero()
    draft = Draft(agents, places, agent, houses[index], index)
    if _ticked_by_name(frame, columns):
        draft.raw = np.ones_like(index)
        notes.append("Every ticked place is worth 1, and others 0.")
        return draft
    words = phrase(question)  # "Rank the rooms (5 is best)" leaves the matter open
    hint = "ranks" if re.search(r"\brank\b", words) and not _OWN_SCALE.search(words) else None
    cells = Cells(body, agent, np.array(columns, np.int64)[index])
    notes += set_values(draft, cells, stated_meaning(frame) or plan.cells or hint, options)
    for row in (i for i, name in enumerate(agents[:_EDGE]) if name.casefold() == "max"):
        own = draft.agent == row
        if own.any() and not own.all() and draft.raw[own].min() > draft.raw[~own].max():
            warn('"Max" was read as a person. If that row holds the seats, call it "capacity".')
    return draft


def _ticked_by_name(frame: Frame, columns: list[int]) -> bool:
    """Whether each cell repeats the place of its column, as SurveyMonkey's ticked boxes do."""
    filled = [column for column in columns if frame.contents[column].filled]
    for column in filled:
        content, header = frame.contents[column], frame.headers[column]
        if content.graded or content.sample not in ([header], list(grid_item(header) or ())[1:]):
            return False
    return bool(filled)


def set_facts(
    draft: Draft,
    facts: Frame,
    roles: list[Role],
    columns: list[int],
    known: Catalog | None,
    options: Options,
    notes: list[str],
) -> None:
    """Take capacities and minimums from the rows that `facts_about_places` found."""
    with silenced():
        houses = _places(facts, columns, known, options, [])[2]
    across = facts.body.flipped().take(np.array(columns, np.int64))
    for row, role in enumerate(roles):
        where = f"{facts.body.rows_named([row])} ({shown(next(filter(None, facts.body.row(row))))})"
        if role == Role.CAPACITY and draft.capacity is None:
            draft.capacity = np.ones(len(draft.houses), np.int64)
            draft.capacity[houses] = whole_numbers(across, row, "seats", None)
            notes.append(f"The seats are from {where}.")
        elif role == Role.MINIMUM and draft.minimum is None:
            draft.minimum = np.zeros(len(draft.houses), np.int64)
            draft.minimum[houses] = whole_numbers(across, row, "people", 0)
            notes.append(f"The minimums are from {where}.")
        else:
            notes.append(f"Skipped {where}, which is not a person.")


def _check_lengths(frame: Frame, columns: list[int], options: Options) -> None:
    """A row that is too long or too short may have its values under the wrong places."""
    body = frame.body
    unheaded = [c for c in columns if frame.headed and not frame.headers[c] and not options.columns]
    for column in unheaded:
        rest = [c for c in columns if c not in unheaded]
        answers = [_only(frame, rest, f"ignore {frame.describe(unheaded)}")] if rest else []
        answers.append(_only(frame, columns, "it is a place, named by its letter"))
        sparse = frame.contents[column].filled <= body.height * 0.5  # more likely a slip
        raise body.error(
            "this cell is in a column without a header. Name the place in the header, or remove "
            "the extra cell. A name or a decimal with a comma in it needs quotation marks.",
            int(body.codes[:, column].argmax()) if body.height else None,
            column,
            [] if sparse else answers,
        )
    if body.lengths is None or not columns:
        return
    written = body.column_numbers[columns] <= body.lengths[:, None]
    short = written.any(axis=1) & ~written.all(axis=1)
    inner_gaps = (written & (body.codes[:, columns] == 0))[short].any()
    if short.any() and not inner_gaps and not options.columns:
        row = int(short.argmax())
        raise body.error(
            f"this row has cells for {written[row].sum()} of the {len(columns)} places. Give it "
            "one for each, empty or 0 where a place is not wanted.",
            row,
            readings=[
                _only(frame, columns, "the missing cells are those of the last places"),
                Reading("the cells name places, best first", {"layout": "choices"}),
            ],
        )


def _only(frame: Frame, columns: list[int], label: str) -> Reading:
    return Reading(label, {"layout": "matrix", "columns": frame.spec(columns)})


def _places(
    frame: Frame, columns: list[int], known: Catalog | None, options: Options, notes: list[str]
) -> tuple[str, list[str], Ints]:
    """The question that the headers share, if any; all places; and the place of each column."""
    if frame.headed:
        question, names = _headers(frame, columns, known, options)
        every = names
    elif known and known.listed == len(columns):
        notes.append(f"The columns are the places in the order of {known.source}.")
        return "", list(known.names), np.arange(len(columns))
    else:
        question, (names, every) = "", _numbers(frame, columns)
        if known and known.listed == len(every):
            notes.append(f"The columns, even empty ones, are the places in {known.source}.")
            return "", list(known.names), np.array(names, np.int64) - 1
        notes.append("There is no header, so the places are named 1, 2, ... in their order.")
    if known is None:
        return question, every, _positions(frame, columns, names, Catalog(every, "the header"))
    labels = None if known.share(names) else by_number(known, names, notes)
    notes += known.respellings(names)
    houses = _positions(frame, columns, names, labels or known)
    return question, list(known.names), houses


def _numbers(frame: Frame, columns: list[int]) -> tuple[list[str], list[str]]:
    """The numbers of places without a header, and all numbers: an empty column is a place too."""
    body = frame.body
    written = body.column_numbers
    if not columns or columns != sorted(columns):
        names = [str(n) for n in range(1, len(columns) + 1)]
        return names, names
    start = written[columns[0] - 1] if columns[0] else body.margins[1]
    span = np.arange(start + 1, written[columns[-1]] + 1)
    span = np.setdiff1d(span, np.delete(written, columns))
    numbers = span.searchsorted(written[columns]) + 1
    return list(map(str, numbers.tolist())), [str(n) for n in range(1, len(span) + 1)]


def _headers(
    frame: Frame, columns: list[int], known: Catalog | None, options: Options
) -> tuple[str, list[str]]:
    """The question that the headers share, if any, and the name of each column's place."""
    headers, question = [frame.headers[column] for column in columns], ""
    items = [item for header in headers if (item := grid_item(header))]
    whole = stated_meaning(frame) or any(knows(known, header) for header in headers)
    if not whole and len(items) == len(headers) and len({asked for asked, _ in items}) == 1:
        question, headers = items[0][0], [name for _, name in items]
    names = list(whole_ids(headers))
    if options.columns and not known:  # the user has said that each column is a place
        uses = Counter(names)
        for index, (name, column) in enumerate(zip(names, columns, strict=True)):
            if not name:
                names[index] = frame.label(column)
            elif uses[name] > 1:
                names[index] = f"{name} ({frame.label(column)})"
    return question, names


def _positions(frame: Frame, columns: list[int], names: list[str], known: Catalog) -> Ints:
    column_of: dict[int, int] = {}
    for column, name in zip(columns, names, strict=True):
        house = known.find(name) if knows(known, name) else known.admit(name)
        if house is None and names.count(name) == 1:
            rest = [c for c, text in zip(columns, names, strict=True) if knows(known, text)]
            others = frame.describe([c for c in columns if c not in rest])
            answers = [_only(frame, rest, f"ignore {others}")] if rest else []
            raise frame.error(known.unknown(name), column, answers)
        if house is None or column_of.setdefault(house, column) != column:
            last = max(c for c, text in zip(columns, names, strict=True) if text == name)
            answer = _only(frame, columns, "they are different places, told apart by their letters")
            raise frame.error(
                f"{shown(name)} heads two columns. Remove or rename one.", last, [answer]
            )
    return np.array(list(column_of), np.int64)
