"""Places with a start and an end on the clock. Nobody gets two that overlap."""

import re
from collections import defaultdict
from datetime import date
from typing import NamedTuple

from envyless.formats.cell_words import is_blank
from envyless.formats.draft import Draft
from envyless.formats.errors import ReadError, Reading
from envyless.formats.grids.frame import Frame
from envyless.formats.rounds.names import heads_rounds, weekday_in
from envyless.formats.text import key, shown
from envyless.formats.vocabulary import phrase
from envyless.model.errors import count, listing, warn
from envyless.model.rules.quota import SAME_TIME, Quota

TIMES_UNUSED = "times-unused"
"""The word of ``--assume`` under which the rounds or times of a places file set no rule."""

_DAY = 24 * 60
_START = re.compile(
    r"(?:starts?|begins?|beginn|anfang|debut|inicio|from|von|van)(?: ?(?:time|at|zeit|tijd))?"
    r"|time(?: ?slot)?s?|when|(?:uhr)?zeit|tijd|heure|horaire|hora(?:rio)?"
)
_END = re.compile(r"(?:ends?|finish|ende?|einde?|fin|until|to|bis|tot)(?: ?(?:time|at|zeit|tijd))?")
_LENGTH = re.compile(r"(?:duration|length|dauer|duur|duree|duracion|minutes|mins|hours)(?: .*)?")
_DATE_HEADER = re.compile("dates?|datum|fecha")
_ISO_DATE = re.compile(r"([0-9]{4})[-/.]([0-9]{1,2})[-/.]([0-9]{1,2})T?")
_OTHER_DATE = re.compile(r"[0-9]{1,2}([./-])[0-9]{1,2}\1[0-9]{2,4}")
_TIME = re.compile(
    r"(?<![0-9])([0-9]{1,2})(?:[:.h]([0-9]{2})(?::[0-9]{2}(?:\.[0-9]+)?)?)? ?([ap])?(?:\.?m\b\.?)?"
    r"(?:Z|\+[0-9]{2}:?[0-9]{2})?",
    re.IGNORECASE,
)
_OFFSET = re.compile(r"(?<=[0-9])(?:Z|\+[0-9]{2}:?[0-9]{2})")
_FILLERS = {"to", "bis", "tot", "a", "and", "und", "uhr", "uur", "h", "at", "from", "von"}
_EXAMPLE = 'Write it as in "14:30", "Mon 14:30" or "2025-06-02 14:30".'


class Clock(NamedTuple):
    """The columns that say when a place is. `start` may hold both ends, as in "9:00-10:30"."""

    start: int
    end: int | None
    length: int | None
    day: int | None

    @property
    def columns(self) -> list[int]:
        return sorted(column for column in self if column is not None)


class When(NamedTuple):
    """What a cell says: some days, and up to two times in minutes after midnight."""

    days: list[int | str]
    """A weekday from 0, the ordinal of an ISO date, or the text of any other date."""
    times: list[int]


def when_in(cell: str) -> When | None:
    """The days and times in a cell, or None if it has anything else.

    >>> when_in("Mon/Wed 11-1 pm"), when_in("14:30:00"), when_in("soon")
    (When(days=[0, 2], times=[660, 780]), When(days=[], times=[870]), None)
    """
    try:
        dates: list[int | str] = [date(*map(int, d)).toordinal() for d in _ISO_DATE.findall(cell)]
    except ValueError:
        return None
    cell = _ISO_DATE.sub(" ", cell[:100])
    dates += [re.sub(r"\b0", "", found[0]) for found in _OTHER_DATE.finditer(cell)]
    cell = _OTHER_DATE.sub(" ", cell)
    clocks = _TIME.findall(cell)
    words = [word for word in phrase(_TIME.sub(" ", cell)).split() if word not in _FILLERS]
    weekdays: list[int | str] = [day for day in map(weekday_in, words) if day is not None]
    if len(weekdays) < len(words) or len(clocks) > 2:
        return None
    times = []
    for hours, minutes, half in clocks:
        if int(hours) > 24 or int(minutes or 0) > 59:
            return None
        hour = int(hours) % 12 + (12 if half.lower() == "p" else 0) if half else int(hours)
        times.append(hour * 60 + int(minutes or 0))
    shares_half = len(clocks) == 2 and not clocks[0][2] and clocks[1][2]
    if shares_half and times[0] + _DAY // 2 < times[1]:  # "2-3 pm"
        times[0] += _DAY // 2
    return When(dates or weekdays, times)


def clock_in(frame: Frame, columns: list[int], by_header: bool = False) -> Clock | None:
    """The columns of times among these, if a header announces them and the cells have some.

    With `by_header` the header is enough, so that cells which cannot be read become errors.
    """

    def headed(pattern: re.Pattern[str]) -> list[int]:
        return [c for c in columns if pattern.fullmatch(phrase(frame.headers[c]))]

    def has_times(column: int) -> bool:
        sample = frame.contents[column].sample
        if by_header:
            return bool(sample)
        return any(found and found.times for found in map(when_in, sample))

    starts = [column for column in headed(_START) if has_times(column)]
    ends = [column for column in headed(_END) if has_times(column)]
    if not starts or (frame.contents[starts[0]].numbers == 1 and not ends):
        return None
    days = headed(_DATE_HEADER) or [c for c in columns if heads_rounds(frame.headers[c], False)]
    days = [column for column in days if column != starts[0]]
    lengths = [] if ends else headed(_LENGTH)
    return Clock(starts[0], *(next(iter(found), None) for found in (ends, lengths, days)))


def has_ends(frame: Frame, clock: Clock) -> bool:
    if clock.end is not None or clock.length is not None:
        return True
    found = map(when_in, frame.contents[clock.start].sample)
    return any(when and len(when.times) == 2 for when in found)


def intervals(frame: Frame, clock: Clock) -> list[list[tuple[int, int]]]:
    """For each row, the start and the end of each time that it meets, in minutes on one scale."""
    body, other_days = frame.body, dict[str, int]()
    offset_by_days: dict[tuple[int | str, ...], str] = {}

    def cell(row: int, column: int | None) -> When:
        text = "" if column is None else body.cell(row, column)
        if is_blank(text):
            return When([], [])
        found = when_in(text)
        if column == clock.day and (found is None or found.times):
            if re.search("[,;/+&]|[a-z] ?[-\u2013] ?[A-Z]", text):
                raise body.error(
                    f'{shown(text)} is no day. Write it as in "Mon, Wed".', row, column
                )
            return When([key(text)], [])
        is_range = column == clock.day and re.search("[a-z] ?[-\u2013]", text)
        has_both_ends = clock.end is not None and found is not None and len(found.times) > 1
        if found is None or is_range or has_both_ends:
            raise body.error(f"{shown(text)} is no time. {_EXAMPLE}", row, column)
        for offset in _OFFSET.findall(text):
            digits = offset.replace("Z", "+0000").replace(":", "")
            if offset_by_days.setdefault(tuple(found.days), digits) != digits:
                problem = f"{shown(text)} is in another time zone than others of its day. Use one."
                raise body.error(problem, row, column)
        return found

    def midnight(day: int | str) -> int:
        if isinstance(day, str):  # far apart, since their order is not known
            return -2 * _DAY * other_days.setdefault(day, len(other_days) + 1)
        return day * _DAY

    rows: list[list[tuple[int, int]]] = []
    kinds = set()  # no day, a weekday or a date
    for row in range(body.height):
        start, end = cell(row, clock.start), cell(row, clock.end)
        if start.days and end.days and not start.times and not end.times:  # whole days
            start, end = When(start.days, [0]), When(end.days, [_DAY])
        if not start.times:
            rows.append([])
            continue
        days = start.days or cell(row, clock.day).days
        kinds.add((bool(days), any(day in range(7) for day in days)))
        if len(kinds) > 1:
            problem = "this row gives its day in another way than those above. Make them alike."
            raise body.error(problem, row, clock.start)
        length = _minutes(frame, clock, row, When(days, start.times), end)
        begins = [midnight(day) + start.times[0] for day in days or [0]]
        rows.append([(begin, begin + length) for begin in begins])
    return rows


def _minutes(frame: Frame, clock: Clock, row: int, start: When, end: When) -> int:
    """How long the place of a row lasts."""
    body, until = frame.body, end.times or start.times[1:]
    if not until and clock.length is not None:
        return _length(frame, row, clock.length)
    if not until:
        problem = "this place has a start but no end. Fill in the end."
        raise body.error(problem, row, clock.start if clock.end is None else clock.end)
    length = until[0] - start.times[0]
    first, last = [*start.days, 0][0], [*end.days, *start.days, 0][0]
    if isinstance(first, int) and isinstance(last, int):
        length += (last - first) * _DAY
    elif first != last:
        problem = 'the order of such dates is not certain. Write them as in "2025-06-02".'
        raise body.error(problem, row, clock.end)
    if length < 0 and not end.days and start.times[0] >= 17 * 60:  # it goes on after midnight
        length += _DAY
    if length <= 0:
        problem = "this place does not end after it starts. Write times from 0:00 to 24:00."
        raise body.error(problem, row, clock.start if clock.end is None else clock.end)
    return length


def _length(frame: Frame, row: int, column: int) -> int:
    text, header = frame.body.cell(row, column), phrase(frame.headers[column])
    if found := re.fullmatch("([0-9]{1,2}):([0-9]{2})(?::00)?", text):
        return int(found[1]) * 60 + int(found[2])
    found = re.fullmatch(r"([0-9]{1,4}(?:[.,][0-9]{1,2})?) ?(m|h|)[a-z]*", text.casefold())
    unit = re.search(r"\b(m)in|\b(h)(?:ours?|rs?)?\b", header)
    if not found or not (found[2] or unit):
        problem = f'{shown(text)} is no length of time. Write it as in "90 min" or "1:30".'
        raise frame.body.error(problem, row, column)
    in_hours = found[2] == "h" or (not found[2] and unit is not None and unit[2])
    return round(float(found[1].replace(",", ".")) * (60 if in_hours else 1))


def overlapping_sets(rows: list[list[tuple[int, int]]]) -> list[list[int]]:
    """Each largest set of rows that meet at one moment. One may start as another ends.

    >>> overlapping_sets([[(9, 11)], [(10, 12)], [(11, 13)], [(13, 14)]])
    [[0, 1], [1, 2]]
    """
    starting, ending = defaultdict(list), defaultdict(list)
    for row, times in enumerate(rows):
        for start, end in times:
            if start < end:
                starting[start].append(row)
                ending[end].append(row)
    sets: dict[tuple[int, ...], None] = {}
    running, has_grown = list[int](), False
    for moment in sorted({*starting, *ending}):
        if ending[moment] and has_grown:
            sets[tuple(sorted(set(running)))], has_grown = None, False
        for row in ending[moment]:
            running.remove(row)
        running += starting[moment]
        has_grown = has_grown or bool(starting[moment])
    return [list(found) for found in sets if len(found) > 1]


def add_clashes(
    draft: Draft, frame: Frame, names: list[str], clock: Clock, notes: list[str]
) -> None:
    """Add a quota per person for each largest set of places that overlap."""
    try:
        times = intervals(frame, clock)
    except ReadError as error:
        error.readings.append(Reading("the times set no rule", {"assume": TIMES_UNUSED}))
        raise
    if timeless := [name for name, own in zip(names, times, strict=True) if not own]:
        warn(f"{frame.body.title} gives no time for {listing(timeless)}, so nothing clashes there.")
    sets = overlapping_sets(times)
    for number, rows in enumerate(sets, 1):
        houses = [names[row] for row in rows]
        draft.quotas[f"{SAME_TIME} ({number})"] = Quota(houses=houses, most=1, per="person")
    if not sets:
        notes.append(f"By {frame.describe(clock.columns)}, no two places overlap.")
        return
    notes.append(
        f"Nobody gets two places that overlap by {frame.describe(clock.columns)}. That makes "
        f"{count(len(sets), 'set')} of places, such as {listing(names[row] for row in sets[0])}."
    )
