"""Random markets, written in every layout with the clutter of real files. All is made up."""

import csv
import io
from typing import NamedTuple

PEOPLE = [
    "Ana",
    "Bo",
    "Cy",
    "Dee",
    "Eli",
    "Fay",
    "Gus",
    "Hal",
    "Ivy",
    "Jo",
    "Kai",
    "Lea",
    "Mo",
    "Nia",
    "Oz",
    "Pia",
    "Quin",
    "Ray",
    "Sam",
    "Tess",
]
PLACES = {
    "words": ["Attic", "Den", "Loft", "Porch", "Studio", "Cellar", "Annex"],
    "codes": [f"P{n}" for n in range(1, 8)],
    "numbers": ["11", "12", "14", "21", "23", "31", "32"],
    "dotted": ["1.12", "2.03", "1.05", "3.01", "2.14", "1.07", "3.11"],
    "times": [f"2031-05-05 {hour}:00" for hour in range(10, 17)],
}
CHOICE_HEADERS = [
    ["Choice 1", "Choice 2", "Choice 3"],
    ["First choice", "Second choice", "Third choice"],
    ["Erstwunsch", "Zweitwunsch", "Drittwunsch"],
    ["第一志愿", "第二志愿", "第三志愿"],
    ["1", "2", "3"],
]
LAYOUTS = ["choices", "bare", "one cell", "scores", "ranks", "grid", "ticks", "turned", "pairs"]
TOTALS = ["Total", "Summe", "Totaal", "Итого", "合計", "Kokku"]  # the reader does not know the last
PADDING = ["", "", "0", "-", "n/a", "-- select --", "keine", "Please select", "-1"]


class Sample(NamedTuple):
    text: str
    options: dict
    people: list  # a name and {place: value} for each


def sample(rng, layout):
    style = "words" if layout == "bare" else rng.choice(["words", *PLACES])
    places = PLACES[style][: rng.randint(4, 7)]
    names = rng.sample(PEOPLE, rng.randint(4, 14))
    lists = [rng.sample(places, 3 if n == 0 else rng.randint(2, 3)) for n in range(len(names))]
    values = [{place: 3 - k for k, place in enumerate(own)} for own in lists]
    if layout in ("scores", "turned") or (layout == "pairs" and rng.random() < 0.5):
        values = [{place: rng.randrange(10, 100, 10) for place in own} for own in lists]
    elif layout == "ticks":
        values = [dict.fromkeys(own, 1) for own in lists]
    header, answers = _answers(rng, layout, places, lists, values)
    about = {} if layout in ("bare", "turned") else _about(rng, names, layout)
    if about.keys() & {"Email", "Student ID"} and rng.random() < 0.5:
        names[-1] = names[0]
    before = rng.sample(list(about), rng.randint(0, len(about)))
    left = [column for column in before if column in ("Timestamp", "Email", "Student ID")]
    middle, right = [c for c in before if c not in left], [c for c in about if c not in before]
    corner = "Room" if layout == "turned" else rng.choice(["Name", "Student", "Naam"])
    rows = [[*left, corner, *middle, *header, *right]]
    for n, name in enumerate(names):
        own = [[about[column][n] for column in part] for part in (left, middle, right)]
        rows += [[*own[0], name, *own[1], *cells, *own[2]] for cells in answers[n]]
    if layout in ("scores", "ticks") and rng.random() < 0.4:
        sums = [sum(own.get(place, 0) for own in values) for place in places]
        rows.append([*[""] * len(left), rng.choice(TOTALS), *[""] * len(middle), *sums])
        rows[-1] += [""] * len(right)
    if layout == "turned":
        rows = [list(column) for column in zip(*rows, strict=True)]
    options = {"houses": "Room,Seats\n" + "".join(f"{place},2\n" for place in places)}
    text = _text(rng, rows[layout == "bare" :])
    return Sample(
        text, options if rng.random() < 0.3 else {}, list(zip(names, values, strict=True))
    )


def _answers(rng, layout, places, lists, values):
    """The headers of the preferences, and each person's rows under them."""
    if layout in ("choices", "bare"):
        padding = rng.choice(PADDING)
        return rng.choice(CHOICE_HEADERS), [[[*own, padding][:3]] for own in lists]
    if layout == "one cell":
        mark = rng.choice([";", ", ", ",", " > "])
        return [rng.choice(["Ranking", "Rank the rooms"])], [[[mark.join(own)]] for own in lists]
    if layout == "pairs":
        scored = max(values[0].values()) > 3
        rows = [[[p, v if scored else 4 - v] for p, v in own.items()] for own in values]
        return [rng.choice(["Room", "Project"]), "Score" if scored else "Rank"], rows
    nothing = rng.choice(["", "", "0", "-"])
    if layout == "ticks":
        yes, no = rng.choice([("x", ""), ("Yes", "No"), ("1", "0")])
        return places, [[[yes if p in own else no for p in places]] for own in lists]
    if layout in ("ranks", "grid"):
        rows = [[[own.index(p) + 1 if p in own else nothing for p in places]] for own in lists]
        return [f"Rank the rooms [{p}]" for p in places] if layout == "grid" else places, rows
    rows = [[own.get(place, nothing) for place in places] for own in values]
    if layout == "scores" and rng.random() < 0.3:
        rows = [[*row, sum(own.values())] for row, own in zip(rows, values, strict=True)]
        return [*places, rng.choice(TOTALS)], [[row] for row in rows]
    return places, [[row] for row in rows]


def _about(rng, names, layout):
    """Some columns about the people."""
    count = range(len(names))
    columns = {
        "Timestamp": [f"2031-03-01 09:{10 + n}:07" for n in count],
        "Email": [f"p{n}@example.org" for n in count],
        "Student ID": rng.sample(range(100_000, 999_999), len(names)),
        "Comments": [rng.choice(["", "", "Thanks!", "quiet, please"]) for _ in count],
        "Age": [rng.randint(18, 30) for _ in count],
        "Team": [rng.randint(1, 3) for _ in count],
        "Partner": [rng.choice(["", *names]) for _ in count],
        "Size": [rng.randint(1, 3) for _ in count],
        "Home town": [rng.choice(["Aton", "Brel", "Cusk"]) for _ in count],
    }
    if layout in ("choices", "grid", "one cell", "pairs"):  # elsewhere it could be a place
        columns["Shoe"] = [rng.randint(36, 46) for _ in count]
    return {name: columns[name] for name in rng.sample(list(columns), rng.randint(0, 3))}


def _text(rng, rows):
    if rng.random() < 0.2:
        rows.insert(rng.randint(2, len(rows)), ["# the next ones came late"])
    if rng.random() < 0.2:
        rows.insert(rng.randint(1, len(rows)), [])
    if rng.random() < 0.3:
        rows = [["Room choices for the spring term"], *[[]] * rng.randint(0, 1), *rows]
    if rng.random() < 0.15:
        rows = [*rows, [], ["Exported by the office today"]]
    text = io.StringIO()
    csv.writer(text, delimiter=rng.choice(",;\t")).writerows(rows)
    return text.getvalue()
