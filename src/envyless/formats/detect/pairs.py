"""Whether a table has a row for each person and place, and in which columns."""

from collections.abc import Iterator

from envyless.formats.catalog import knows
from envyless.formats.detect import thresholds as at
from envyless.formats.detect.evidence import PROOF, SIGN, STRONG, Candidate
from envyless.formats.detect.plan import Plan, Table
from envyless.formats.layouts.lists import list_mark
from envyless.formats.layouts.people import AS_PAIRS
from envyless.formats.vocabulary import Owner, Role, owner_of


def pairs(table: Table) -> Iterator[Candidate[Plan]]:
    frame, forced = table.frame, table.options.layout == "pairs"
    contents = frame.contents
    repeated = _people_repeat(table)
    values = [c for c in frame.having(Role.SCORE, Role.RANK) if _holds_values(table, c)]
    claimed = {*values, *frame.having(Role.CAPACITY, Role.MINIMUM)}
    rest = [column for column in table.free if column not in claimed]
    places = [column for column in rest if frame.roles[column] == Role.PLACE]
    if len(places) > 1:
        known_places = [c for c in places if frame.names_places(c, table.known)]
        if known_places or not forced:
            places = known_places
    if values and not places and len(rest) != 1:
        places = _numbered_places(table)
    if values and (places or len(rest) == 1) and (repeated or forced or set(rest) <= set(places)):
        for value in values:
            found = table.candidate(Plan("pairs", [(places or rest)[0], value]))
            yield found.clue(PROOF, "the headers name a place and a value")
    elif len(rest) == 1:
        one_each = list_mark(contents[rest[0]].sample, table.known) is None
        of_places = places or not (frame.headed or contents[rest[0]].graded)
        if forced or (repeated and one_each and of_places):
            yield table.candidate(Plan("pairs", rest)).clue(2 * STRONG, "people have several rows")
        elif repeated and one_each and not (frame.headed or table.options.keep_last):
            yield Candidate(Plan("pairs", rest), [AS_PAIRS]).clue(SIGN, "people have several rows")
    elif len(rest) == 2:
        yield from _place_and_value(table, rest, places, repeated)


def _people_repeat(table: Table) -> bool:
    frame = table.frame
    if not table.person:
        return False
    return frame.contents[table.person[-1]].distinct <= frame.body.height * at.RECURRING


def _holds_values(table: Table, column: int) -> bool:
    content = table.frame.contents[column]
    if column in table.person or (table.options.columns and column not in table.free):
        return False
    words = table.frame.roles[column] == Role.SCORE and content.distinct <= at.SCALE_WORDS
    scored = words and bool(table.options.words or not table.frame.having(Role.RANK))
    return content.graded > at.MOST or not content.filled or scored


def _numbered_places(table: Table) -> list[int]:
    """A column such as "submission #" or "Date", which is the place if nothing else can be."""
    frame = table.frame
    found = [
        column
        for column in frame.having(Role.ID, Role.TIME)
        if column not in table.person
        and owner_of(frame.headers[column]) != Owner.PERSON
        and frame.contents[column].filled
    ]
    shared = [c for c in found if 1 < frame.contents[c].distinct < frame.contents[c].filled]
    numbers = [c for c in found if owner_of(frame.headers[c]) and not frame.counts_rows(c)]
    found = shared or (numbers if len(table.free) == 0 else [])
    return found if len(found) == 1 else []


def _place_and_value(
    table: Table, two: list[int], places: list[int], repeated: bool
) -> Iterator[Candidate[Plan]]:
    """Two columns beside the names, with no header that says which is the value."""
    frame, options = table.frame, table.options
    contents = frame.contents
    place, value = sorted(two, key=lambda column: contents[column].graded > at.MOST)
    found = table.candidate(Plan("pairs", [place, value]))
    if options.layout == "pairs":
        yield found
        return
    if contents[value].graded <= at.MOST or knows(table.known, frame.headers[place]):
        return
    worded = contents[place].filled and not contents[place].graded
    likely = repeated or places or not frame.headed or frame.names_places(place, table.known)
    if (worded and likely) or (repeated and places == [place]):
        yield found.clue(2 * STRONG, "each row has one place and one value")
    elif repeated and frame.body.height > at.PATTERN_ROWS and not options.keep_last:
        yield Candidate(found.value, [AS_PAIRS]).clue(SIGN, "people have several rows")
