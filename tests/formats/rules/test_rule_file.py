"""Rule files as schools write them: each does what was meant, or asks. All people are made up."""

import csv
import io
import warnings

import pytest
from hypothesis import given
from hypothesis import strategies as st

from envyless import EnvylessWarning
from envyless.formats import AmbiguousError, Upload
from envyless.formats.errors import with_answer
from tests.formats.helpers import SILENT_GONE, failure, outcomes, read_text, state, workbook
from tests.profiles import scale_examples

pytestmark = pytest.mark.filterwarnings("ignore::envyless.EnvylessWarning")

PREFS = """Name,Student ID,Email,Class,Modules,Choice 1,Choice 2
Ana Berg,101,ana@example.org,7a,ML; Stats,Attic,Den
Bo Li,102,bo@example.org,7a,ML,Attic,Den
Cy Müller,103,cy@example.org,7b,Stats,Den,Loft
Di Okafor,104,di@example.org,7b,,Loft,Den
Ed Roth,105,ed@example.org,7c,Art,Loft,Den
"""
PLACES = "Room,Seats,Supervisor\nAttic,4,Dr Maria Lopez\nDen,4,Dr Maria Lopez\nLoft,4,Dr Chen"
QUOTA = "Who,Where,Most\n"


def rules(option, content, **more):
    """The rules that a file gives, each as a short text with people's first names."""
    more = with_answer(more, {"assume": SILENT_GONE}) if option == "current" else more
    found = state(read_text(PREFS, houses=PLACES, **{option: content}, **more))
    people, places = [name.split()[0] for name in found["agents"]], found["houses"]

    def short(names):
        return " ".join(name.split()[0] for name in names) if names is not None else "all"

    if option in ("together", "apart"):
        return sorted(map(short, found[option]))
    if option == "quotas":
        limits = found["quotas"].values()
        return sorted(f"{short(who)}: {most} in {' '.join(at)}" for who, at, _, most in limits)
    if option == "groups":
        return sorted(
            f"{cap} in {short(places[h] for h in at)}" for at, cap in found[option].values()
        )
    pairs = found[option] if option == "forbidden" else enumerate(found[option])
    return sorted(f"{people[i]} {places[h]}" for i, h in pairs if h >= 0)


def readings(option, content, **more):
    """The rules, or the rules that each answer leads to."""
    try:
        return [rules(option, content, **more)]
    except AmbiguousError as question:
        answers = [with_answer(more, reading.options) for reading in question.readings]
    return [rules(option, content, **answer) for answer in answers]


PLAIN = [
    ("apart", "Name,Label\nAna,A; B\nBo,A\nCy,B", ["Ana Bo", "Ana Cy"]),
    ("apart", "Name,Label 1,Label 2\nAna,A,B\nBo,A,\nCy,B,", ["Ana Bo", "Ana Cy"]),
    (
        "apart",
        'Name,Nicht mit,Grund\n"Berg, Ana","Li, Bo",Streit\nCy Mueller,Di,',
        ["Ana Bo", "Cy Di"],
    ),
    ("apart", "Name,Label\nAna,7a\nBo,7a\nCy,7b\nDi,7b\nEd,0", ["Ana Bo", "Cy Di"]),
    (
        "together",
        "Name,Team\nAna,Team 1\nBo,Team 1\nCy,Team 2\nDi,Team 2\nEd,",
        ["Ana Bo", "Cy Di"],
    ),
    ("together", "Name,Team\nAna,Cats\nBo,Cats\nCy,Bats\nDi,Bats\nEd,-", ["Ana Bo", "Cy Di"]),
    ("together", "Team 1,Ana,Bo\nTeam 2,Cy,Di", ["Ana Bo", "Cy Di"]),
    ("together", "Ana,Berg,Reds\nBo,Li,Reds", ["Ana Bo"]),
    (
        "together",
        "Nom,Prénom,Équipe\nBerg,Ana,1\nLi,Bo,1\nNom,Prénom,Équipe\nRoth,Ed,1",
        ["Ana Bo Ed"],
    ),
    ("together", "Ana Berg,Bo Li\nCy Müller,Di Okafor,Ed Roth", ["Ana Bo", "Cy Di Ed"]),
    ("pinned", "Pupil 1,Pupil 2,Room,Note\nAna,Bo,Den,twins", ["Ana Den", "Bo Den"]),
    ("pinned", "Email,Room\nana@example.org,Den", ["Ana Den"]),
    ("pinned", "Ana Berg,Den\nBo Li,Loft", ["Ana Den", "Bo Loft"]),
    ("forbidden", "Attic,Ana,Bo\nDen,Cy", ["Ana Attic", "Bo Attic", "Cy Den"]),
    (
        "forbidden",
        "Name,Not in\nAna,Attic; Den\nBo; Cy,Loft",
        ["Ana Attic", "Ana Den", "Bo Loft", "Cy Loft"],
    ),
    ("forbidden", "Name,Choice 1,Choice 2\nAna,Attic,Den", ["Ana Attic", "Ana Den"]),
    ("current", "Name,Room\nAna,Den\nBo,Loft\nCy,", ["Ana Den", "Bo Loft"]),
    ("current", "Attic,Den\nAna Berg,Cy Muller\nBo Li,", ["Ana Attic", "Bo Attic", "Cy Den"]),
    ("current", 'Name,Room\n"Smith, Ana",Loft\n"Li, Bo",Den', ["Bo Den"]),
    ("current", "Name,Student ID,Room\nAna Berg,99,Den\nDi Smith,104,Loft", ["Di Loft"]),
    (
        "current",
        "Name,Email,Room\nAna Berg,old@example.org,Den\nBo Li,bo@example.org,Den",
        ["Bo Den"],
    ),
    ("quotas", "Who,Where,Max %\nClass=7a,Loft,50", ["Ana Bo: 2 in Loft"]),
    ("quotas", "Wer,Wo,Höchstens in Prozent\nClass=7a or Class=7c,Den,75", ["Ana Bo Ed: 3 in Den"]),
    ("quotas", QUOTA + "Modules has ML,Den,1", ["Ana Bo: 1 in Den"]),
    ("quotas", QUOTA + "Modules lacks ML,Den,0", ["Cy Di Ed: 0 in Den"]),
    ("quotas", QUOTA + "Modules has ML and Stats,Den,0", ["Ana: 0 in Den"]),
    ("quotas", QUOTA + "Modules has Stats or Art and Class!=7a,Den,0", ["Cy Ed: 0 in Den"]),
    (
        "groups",
        "Supervisor,Max\nDr Maria Lopez,1\nDr Chen,3\nDr Cho,2",
        ["1 in Attic Den", "3 in Loft"],
    ),
]

# The file, what it says as written, and what was probably meant.
DOUBTFUL = [
    ("apart", "Name,Conflicts\nAna,Bo; Cy", ["Ana Bo Cy"], ["Ana Bo", "Ana Cy"]),
    ("apart", "Pupil,Keep away from\nAna,Bo\n,Cy", ["Ana Bo"], ["Ana Bo", "Ana Cy"]),
    ("together", "Name,Team\nAna,A\nBo,A\nCy,tbd\nDi,tbd", ["Ana Bo", "Cy Di"], ["Ana Bo"]),
    ("together", "Name,Team\nAna,A\nBo,ditto\nCy,B\nDi,ditto", ["Bo Di"], ["Ana Bo", "Cy Di"]),
    ("together", "Name,Team\nAna,Red team\nBo,Red\nCy,B\nDi,B", ["Cy Di"], ["Ana Bo", "Cy Di"]),
    ("together", "Name,With,Note\nAna,Bo,cancelled\nCy,Di,", ["Ana Bo", "Cy Di"], ["Cy Di"]),
    ("pinned", "Name,Room,Withdrawn\nAna,Den,\nBo,Den,x", ["Ana Den", "Bo Den"], ["Ana Den"]),
    (
        "groups",
        "Supervisor,Max\nML,1\nDr Chen,3\nDr Oak,2",
        ["3 in Loft"],
        ["1 in Attic Den", "3 in Loft"],
    ),
    ("groups", "Supervisor,Max\nMia,1\nDr Chen,3", ["3 in Loft"], ["1 in Attic Den", "3 in Loft"]),
    ("apart", "Name,Label\nAna,0\nBo,0\nCy,1\nDi,1", ["Cy Di"], ["Ana Bo", "Cy Di"]),
    ("apart", "Name,Apart from\nAna,Bo; Cy", ["Ana Bo Cy"], ["Ana Bo", "Ana Cy"]),
    ("apart", "Name 1,Name 2,Rule\nAna,Bo,together\nCy,Di,apart", ["Ana Bo", "Cy Di"], ["Cy Di"]),
    ("together", "Team,Name\nReds,Ana\n,Cy\nBlues,Di\nBlues,Ed", ["Di Ed"], ["Ana Cy", "Di Ed"]),
    ("together", "Name,Team\nAna,Reds\nCy,Red\nDi,B\nEd,B", ["Di Ed"], ["Ana Cy", "Di Ed"]),
    ("together", "Name,Team\nAna,Team 1\nCy,1\nDi,2\nEd,2", ["Di Ed"], ["Ana Cy", "Di Ed"]),
    ("together", "Team 1,Team 2\nAna,Cy\nBo,Di", ["Ana Cy", "Bo Di"], ["Ana Bo", "Cy Di"]),
    ("together", "Name,Team\nAna,Ed Roth\nBo,Ed Roth", ["Ana Bo"], ["Ana Bo Ed"]),
    ("together", "Name,Friend,Not with\nAna,Bo,Cy", ["Ana Bo Cy"], ["Ana Bo"]),
    ("pinned", "Name,Room,Confirmed\nAna,Den,yes\nBo,Den,no", ["Ana Den", "Bo Den"], ["Ana Den"]),
    ("pinned", "Name,Partner,Room\nAna,Bo,Den", ["Ana Den"], ["Ana Den", "Bo Den"]),
    ("forbidden", "Place,Name\nAttic,Ana\n,Bo", ["Ana Attic"], ["Ana Attic", "Bo Attic"]),
    (
        "current",
        "Room,Name\nDen,Ana\n,Bo\nLoft,Cy",
        ["Ana Den", "Cy Loft"],
        ["Ana Den", "Bo Den", "Cy Loft"],
    ),
    ("current", "Name,Old room,New room\nAna,Den,Attic", ["Ana Den"], ["Ana Attic"]),
    (
        "current",
        "Name,Class,Room\nAna Berg,9z,Den\nBo Li,7a,Den",
        ["Ana Den", "Bo Den"],
        ["Bo Den"],
    ),
    (
        "current",
        "Name,Email,Room\nZed Berg,ana@example.org,Den\nBo Li,,Den",
        ["Bo Den"],
        ["Ana Den", "Bo Den"],
    ),
    ("quotas", QUOTA + "Class=7a and Class=7c,Den,0", [": 0 in Den"], ["Ana Bo Ed: 0 in Den"]),
    ("quotas", QUOTA + "Modules!=ML,Den,0", ["Ana Cy Di Ed: 0 in Den"], ["Cy Di Ed: 0 in Den"]),
    (
        "quotas",
        QUOTA + "Class=7c,Attic,1\n,Den,1",
        ["Ed: 1 in Attic", "all: 1 in Den"],
        ["Ed: 1 in Attic", "Ed: 1 in Den"],
    ),
    ("quotas", "Who,Where,Least,Most,Class\n,Den,,1,7a", ["all: 1 in Den"], ["Ana Bo: 1 in Den"]),
    (
        "groups",
        "Supervisor,Max\nLopez,1\nDr Chen,3",
        ["3 in Loft"],
        ["1 in Attic Den", "3 in Loft"],
    ),
]


@pytest.mark.parametrize(("option", "content", "meant"), PLAIN)
def test_a_plain_file_is_read_without_a_question(option, content, meant):
    assert rules(option, content) == meant


@pytest.mark.parametrize(("option", "content", "written", "meant"), DOUBTFUL)
def test_a_doubtful_file_is_asked_about(option, content, written, meant):
    assert readings(option, content) == [written, meant]
    assert rules(option, content, assume="as-written") == written


@pytest.mark.parametrize(
    ("option", "content", "message"),
    [
        ("together", "Ana,Bo\nCy", 'row 2: nobody else is in a team with "Cy Müller"'),
        ("apart", "Pupil A,Pupil B,Agreed by\nAna,Bo,Mrs X", 'no rule comes from "Agreed by"'),
        ("forbidden", "Name,Place\nBo,\nAna,Den", "row 2: no place is given"),
        ("pinned", "Name,Room,Key\nAna,Den,K7", 'no rule comes from "Key"'),
        ("groups", "Dr Maria Lopez,1\nDr Chen,3\nDr Oak,2", 'no place belongs to "Dr Oak"'),
        ("people", "Name,Year,\nAna,7,x", "column C without a header"),
    ],
)
def test_what_has_no_effect_gets_a_warning(option, content, message):
    with pytest.warns(EnvylessWarning, match=message):
        read_text(PREFS, houses=PLACES, **{option: content})


@pytest.mark.parametrize(
    ("option", "content", "message"),
    [
        ("quotas", QUOTA + "Modules lacks ML or Art,Den,0", "could mean one of these or all"),
        ("quotas", "Who,Max per room\nClass=7a,1", 'write "each room"'),
        ("quotas", "Who,Where,Least,Most,Term\n,Den,,1,spring", 'not clear what "Term" says'),
        ("quotas", QUOTA + "Class=7a,any,1", 'write "each" instead'),
        ("forbidden", "Name,Allowed\nAna,Den", "the opposite of --forbidden"),
        ("forbidden", "Name,Attic,Den\nAna,x,", "this layout cannot be read"),
        ("together", "Name,Team,Room\nAna,1,Den\nBo,1,Den", '"Room" has places'),
        ("pinned", "Name,Room\nNa Berg,Den", '"Na Berg" is not in the list of people'),
    ],
)
def test_what_cannot_be_guessed_stops_the_reading(option, content, message):
    assert message in str(failure(PREFS, houses=PLACES, **{option: content}))


@pytest.mark.parametrize(
    ("option", "content", "literal"),
    [
        ("apart", "Name,Label\nAna,A; B\nBo,A\nCy,A", ["Bo Cy"]),
        ("quotas", "Who,Where,Max %\nClass=7a,Loft,50", ["Ana Bo: 50 in Loft"]),
    ],
)
def test_as_written_warns_where_it_overrules_the_likely_meaning(option, content, literal):
    with pytest.warns(EnvylessWarning, match="leave out --assume as-written"):
        assert rules(option, content, assume="as-written") == literal


def test_a_value_written_once_in_the_houses_or_people_file():
    places = "Supervisor,Room,Seats\nOak,Attic,4\n,Den,4\nElm,Loft,4"
    found = state(read_text(PREFS, houses=places, groups="Oak,1\nElm,2", assume="houses-fill-a"))
    assert found["groups"] == {"Oak": ([0, 1], 1), "Elm": ([2], 2)}
    people = "Year,Name\n7,Ana\n,Bo\n8,Cy\n,Di\n,Ed"
    expected = [["Ana: 1 in Den"], ["Ana Bo: 1 in Den"]]
    assert readings("quotas", QUOTA + "Year=7,Den,1", people=people) == expected


def test_a_misspelt_value_of_a_quota():
    people = "Name,Gender\nAna,Female\nBo,Male\nCy,Femal\nDi,Female\nEd,Male"
    expected = [["Ana Di: 1 in Den"], ["Ana Cy Di: 1 in Den"]]
    assert readings("quotas", QUOTA + "Gender=Female,Den,1", people=people) == expected
    assert rules("quotas", QUOTA + "Gender=Male,Den,1", people=people) == ["Bo Ed: 1 in Den"]


def test_merged_cells_need_no_question():
    import openpyxl

    rows = [
        ["Teams 2026"],
        ["Team", "Name"],
        ["Reds", "Ana"],
        [None, "Bo"],
        ["B", "Cy"],
        [None, "Di"],
    ]
    book = openpyxl.load_workbook(io.BytesIO(workbook({"Sheet": rows}).data))
    for cells in ("A1:B1", "A3:A4", "A5:A6"):
        book.active.merge_cells(cells)
    book.save(saved := io.BytesIO())
    assert rules("together", Upload("teams.xlsx", saved.getvalue())) == ["Ana Bo", "Cy Di"]


@scale_examples(120)
@given(
    case=st.sampled_from(PLAIN + DOUBTFUL),
    separator=st.sampled_from(",;\t"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    letters=st.sampled_from([str, str.upper, str.lower]),
    title=st.sampled_from(
        [[], [["Project week 2026"]], [["Rules"], [], ["Last changed in May"], []]]
    ),
    empty_rows=st.booleans(),
)
def test_the_way_of_saving_changes_nothing(case, separator, encoding, letters, title, empty_rows):
    option, content, *expected = case
    rows = [list(map(letters, row)) for row in csv.reader(io.StringIO(content))]
    width = max(map(len, rows))
    if empty_rows:
        rows = [line for row in rows for line in (row, [])]
    saved = io.StringIO()
    padded = (row + [""] * (width - len(row)) for row in [*title, *rows])
    csv.writer(saved, delimiter=separator).writerows(padded)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", EnvylessWarning)
        assert readings(option, saved.getvalue().encode(encoding)) == expected


@pytest.mark.parametrize(
    ("header", "cells", "message"),
    [("Not with", ("Bo", "Ana"), "keep people apart"), ("Team", ("yes", "yes"), "Is that a label")],
)
def test_a_column_that_hardly_gives_teams(header, cells, message):
    table = f"Name,{header},Choice 1,Choice 2\nAna,{cells[0]},Den,Loft\nBo,{cells[1]},Loft,Den"
    assert message in failure(table, together_column="B").problem


def test_everybody_asks_about_those_who_have_withdrawn():
    options = {"people": "Name,Status\nAna,\nYan Ash,\nZed Oak,withdrawn", "everybody": True}
    found = outcomes(PREFS, capacity=4, **options)
    assert [list(one.agents[5:]) for one in found] == [["Yan Ash", "Zed Oak"], ["Yan Ash"]]
