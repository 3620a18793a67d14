"""3,000 letters in each format and language: ``python -m benchmarks.letters``.

The peer for the workbook is the least that any writer does: the finished texts, put into a sheet.
"""

import random
import sys
from functools import partial

import envyless as el
from benchmarks.table import Table, machine, timed
from benchmarks.timetables import school as timetable_school
from envyless.formats import Upload
from envyless.formats.writers.tables import Sheet, workbook
from envyless.report.handouts import LETTER_SUFFIXES, HandoutOptions, letters_bytes
from envyless.report.handouts.options import LANGUAGES
from envyless.report.letters_view import LettersView

PEOPLE, PLACES, SECONDS = 3000, 150, 3


def school():
    """Made up: five choices each, skewed towards a few places, of which some have an age limit."""
    rng, places = random.Random(0), [f"Workshop {k}" for k in range(PLACES)]
    form = ["First name,Surname,Year,Class," + ",".join(f"Choice {k}" for k in range(1, 6))]
    for i in range(PEOPLE):
        drawn = rng.choices(places, [1 / (k + 5) for k in range(PLACES)], k=40)
        year, choices = rng.randint(5, 10), list(dict.fromkeys(drawn))[:5]
        form.append(
            f"Given{i},Family{i % 997},{year},{year}{rng.choice('abc')},{','.join(choices)}"
        )
    files = {
        "source": form,
        "houses": ["Workshop,Seats,Room", *(f"{p},21,B{k}" for k, p in enumerate(places))],
        "quotas": ["who,where,most", *(f"Year<7,{place},0" for place in places[::10])],
    }
    uploads = {
        role: Upload(f"{role}.csv", "\n".join(rows).encode()) for role, rows in files.items()
    }
    return el.read(**uploads)


def main():
    print(machine())
    letters = el.explain(el.solve(school(), time_limit=10))
    title = f"Seconds for {PEOPLE:,} letters, which must be under {SECONDS}"
    table = Table(title, "Language", *LETTER_SUFFIXES, ".xlsx over its peer")
    for language in LANGUAGES:
        options = HandoutOptions("Class", "Project week", language=language)
        seconds = {
            suffix: timed(partial(letters_bytes, letters, suffix, options), 2)[0]
            for suffix in LETTER_SUFFIXES
        }
        rows = list(LettersView(letters, options).rows())
        peer, _ = timed(partial(workbook, [Sheet("Letters", rows)]), 2)
        cells = [f"{value:.2f}" for value in (*seconds.values(), seconds[".xlsx"] / peer)]
        table.row(language, *cells, met=max(seconds.values()) < SECONDS)
    timetables = el.explain(el.solve(timetable_school(PEOPLE, PLACES, 6, 3), time_limit=10))
    seconds = {s: timed(partial(letters_bytes, timetables, s), 2)[0] for s in LETTER_SUFFIXES}
    cells = [f"{value:.2f}" for value in seconds.values()]
    table.row("en, 3 rounds", *cells, "", met=max(seconds.values()) < SECONDS)
    return int(Table.missed > 0)


if __name__ == "__main__":
    sys.exit(main())
