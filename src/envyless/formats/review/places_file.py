"""Checks of a places file for columns and rows that may have been meant to take effect."""

from dataclasses import replace
from functools import partial

import numpy as np

from envyless.formats.cell_words import CROSSES, TICKS, is_blank
from envyless.formats.detect import thresholds as at
from envyless.formats.doubts import Assumption, settle
from envyless.formats.grids.frame import Frame
from envyless.formats.grids.grid import Grid
from envyless.formats.options import Options
from envyless.formats.rules.limit_headers import bound_in, limits_runs
from envyless.formats.rules.places import Places, whole_numbers
from envyless.formats.rules.words import Word
from envyless.formats.text import key, letters
from envyless.formats.vocabulary import Role, describes_a_place, phrase
from envyless.model.arrays import Flags, Ints
from envyless.model.errors import listing, warn

_YES, _NO = TICKS | {"1"}, CROSSES | {"0"}


def reviewed_places(places: Places, caps: Grid | None, options: Options) -> Places:
    """`places` once the user has said what its doubtful columns and rows mean.

    `caps` is the table of the groups' caps, if there is one.
    """
    places = _with_unused_numbers(places, _numbered_groups(places, caps), options)
    places = _with_cancellations(places, options)
    return _with_hidden_rows(places, options)


def review_ignored_columns(places: Places, ignored: list[int], options: Options) -> None:
    """Point out the `ignored` columns that look like rules, which only other files can set."""
    frame = places.frame
    varying = [c for c in ignored if frame.headers[c] and len(set(frame.body.column(c))) > 1]
    conditions = [column for column in varying if is_about_who(frame.headers[column])]
    bounds = [c for c in ignored if bound_in(frame.headers[c]) and frame.contents[c].filled]
    if conditions := sorted({*conditions, *bounds}):
        warn(
            f"{frame.body.title}: no rule comes from {frame.describe(conditions)}.",
            "To say who may have a place, give the people a column of the same name, or write "
            'conditions such as "Year>=7" under the header "Who".',
        )
    if runs := [column for column in ignored if limits_runs(frame.headers[column])]:
        warn(f"{frame.body.title}: {frame.describe(runs)} sets no limit.", "It needs --rounds.")
    if options.capacity_column:  # the user has chosen among the columns of counts
        return
    counts = [c for c in _unknown_columns(places) if c in varying and _holds_counts(frame, c)]
    for column in _unless_a_block(frame, counts):
        _meaning(frame, column, [], options)


def is_about_who(header: str) -> bool:
    """Whether a header such as "Min year" may say whom a place is for."""
    return (
        Word.ELIGIBILITY.said_by(header) or Word.OPEN_TO.said_by(header) or bool(bound_in(header))
    )


def _unknown_columns(places: Places) -> list[int]:
    frame = places.frame
    unknown = [column for column in places.others if _is_unknown(frame, column)]
    return [column for column in unknown if frame.body.column(column) not in places.catalog.ids]


def _holds_counts(frame: Frame, column: int) -> bool:
    """Whether a column has only whole numbers that could count people."""
    codes = frame.body.codes[:, column]
    values = frame.body.texts.numbers[codes[codes > 0]]
    return bool(((values >= 0) & (values % 1 == 0)).all() and 1 < values.max() <= at.ROOM_NUMBER)


def _with_cancellations(places: Places, options: Options) -> Places:
    """Ask about each unused column in which a word such as "cancelled" marks some places."""
    frame = places.frame
    for column in places.others:
        cells = frame.body.column(column)
        words = set(filter(Word.CANCELLED.said_by, frame.contents[column].sample))
        if not words or cells in places.catalog.ids:
            continue
        marked = np.array([cell in words for cell in cells], bool)
        if not _seats(places, options)[marked].any():
            continue
        word = f"closed-by-{_word_for(frame, column)}"
        closing = Assumption(word, f"it closes {listing(_names(places, marked), 3)}")
        if _meaning(frame, column, [closing], options) == word:
            places = _closing(_using(places, column, "On offer or not"), marked, options)
    return places


def _seats(places: Places, options: Options) -> Ints:
    if places.capacity is not None:
        return places.capacity
    each = 1 if options.capacity is None else options.capacity
    return np.full(places.frame.body.height, each, np.int64)


def _numbered_groups(places: Places, caps: Grid | None) -> list[int]:
    """The column that gives each place's group by its number, if no header names the groups."""
    frame = places.frame
    if caps is None or frame.having(Role.GROUP):
        return []
    groups = {"", *caps.column(0)}
    return [c for c in _unknown_columns(places) if groups.issuperset(frame.body.column(c))][:1]


def _with_unused_numbers(places: Places, groups: list[int], options: Options) -> Places:
    """Ask about unused columns that could give minimums, or say which places are on offer."""
    frame, seats = places.frame, _seats(places, options)
    unknown = [column for column in _unknown_columns(places) if column not in groups]
    ticks = {c: yes for c in unknown if (yes := _yes_or_no(frame, c)) is not None}
    for column in _unless_a_block(frame, list(ticks)):
        places = _with_ticks(places, column, ticks[column], options)
    counts = [column for column in unknown if _could_be_minimums(frame, column, seats)]
    if places.minimum is None:
        for column in _unless_a_block(frame, counts):
            places = _with_minimums(places, column, options)
    return places


def _unless_a_block(frame: Frame, columns: list[int]) -> list[int]:
    """The columns to ask about. Many of a kind, such as one for each day, get a warning instead."""
    if len(columns) < at.BLOCK_COLUMNS:
        return columns
    warn(
        f"{frame.body.title}: {frame.describe(columns)} were not used. To close a place, give it 0 "
        'seats. For the fewest people that it needs, head a column "minimum". If each of them '
        "is a round, name them in --rounds."
    )
    return []


def _with_ticks(places: Places, column: int, yes: Flags, options: Options) -> Places:
    name = _word_for(places.frame, column)
    closed = {f"closed-unless-{name}": ~yes, f"closed-if-{name}": yes}
    closings = [
        Assumption(word, f"it closes {listing(_names(places, rows), 3)}")
        for word, rows in closed.items()
    ]
    answer = _meaning(places.frame, column, closings, options)
    if answer not in closed:
        return places
    return _closing(_using(places, column, "On offer or not"), closed[answer], options)


def _with_minimums(places: Places, column: int, options: Options) -> Places:
    frame = places.frame
    if places.minimum is not None:  # an earlier column gave them
        return places
    word = f"minimum-in-{_word_for(frame, column)}"
    minimums = Assumption(word, "it is the fewest people that each place needs")
    if _meaning(frame, column, [minimums], options) != word:
        return places
    least = whole_numbers(frame.body, column, "people", 0)
    least[_seats(places, options) == 0] = 0
    return _using(replace(places, minimum=least), column, "Minimums")


def _meaning(frame: Frame, column: int, meanings: list[Assumption], options: Options) -> str:
    """The word of the meaning that the user gives to an unused column, or of ignoring it."""
    question = f"{frame.describe([column])} would not be used. Does it matter for the allocation?"
    if not meanings:
        question += " If so, give the limit that it sets in a --groups or --quotas file."
    return settle(
        options,
        question,
        partial(frame.body.error, column=column),
        [Assumption(f"ignore-{_word_for(frame, column)}", "no"), *meanings],
    )


def _word_for(frame: Frame, column: int) -> str:
    """A column in a word of --assume: its header, which stays when it moves, or else its letter."""
    words = phrase(key(frame.headers[column]))
    if words and [phrase(key(header)) for header in frame.headers].count(words) == 1:
        return words.replace(" ", "-")
    return letters(int(frame.body.column_numbers[column]))


def _is_unknown(frame: Frame, column: int) -> bool:
    """Whether a column is filled, and neither its header nor its look says what it is for."""
    if not frame.contents[column].filled or describes_a_place(frame.headers[column]):
        return False
    if is_about_who(frame.headers[column]) or limits_runs(frame.headers[column]):
        return False
    if frame.body.height > at.PATTERN_ROWS and frame.counts_rows(column):
        return False
    return frame.roles[column] in (None, Role.OTHER)


def _yes_or_no(frame: Frame, column: int) -> Flags | None:
    """Which rows say yes, if some do and all the others say no or nothing."""
    cells = [key(text) for text in frame.body.column(column)]
    if not all(cell in _YES or cell in _NO or is_blank(cell) for cell in cells):
        return None
    yes = np.array([cell in _YES for cell in cells], bool)
    return yes if yes.any() and not yes.all() else None


def _could_be_minimums(frame: Frame, column: int, seats: Ints) -> bool:
    """Whether a column has whole numbers, some above 1, and none above the seats of its place."""
    codes = frame.body.codes[:, column]
    values = np.where(codes == 0, 0, frame.body.texts.numbers[codes])
    fits = (values >= 0) & (values % 1 == 0) & ((values <= seats) | (seats == 0))
    return bool(fits.all() and values.max() > 1)


def _with_hidden_rows(places: Places, options: Options) -> Places:
    body = places.frame.body
    hidden = np.isin(body.row_numbers, body.hidden_rows)
    if not hidden.any():
        return places
    closed = Assumption("hidden-places-closed", "no: they have no seats")
    answer = settle(
        options,
        f"the sheet hides or filters out {listing(_names(places, hidden))}. Are such places on "
        "offer?",
        partial(body.error, row=int(hidden.argmax())),
        [Assumption("hidden-places-count", "yes"), closed],
    )
    return _closing(places, hidden, options) if answer == closed.word else places


def _names(places: Places, rows: Flags) -> list[str]:
    return [places.catalog.names[row] for row in rows.nonzero()[0].tolist()]


def _using(places: Places, column: int, purpose: str) -> Places:
    """`places` with a column no longer among the unused ones, and a note of its `purpose`."""
    others = [other for other in places.others if other != column]
    account = f"{places.account} {purpose}: {places.frame.describe([column])}."
    return replace(places, others=others, account=account)


def _closing(places: Places, closed: Flags, options: Options) -> Places:
    """`places` with no seats in the `closed` rows. They stay, so that nobody's ranks change."""
    names = _names(places, closed)
    return replace(
        places,
        capacity=np.where(closed, 0, _seats(places, options)),
        minimum=None if places.minimum is None else np.where(closed, 0, places.minimum),
        must_open=[name for name in places.must_open if name not in names],
        account=f"{places.account} Closed, with no seats: {listing(names, 12)}.",
    )
