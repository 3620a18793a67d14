import re
import shlex

import pytest

import envyless as el
from envyless import EnvylessWarning
from tests.formats.helpers import failure, outcomes, read_text, state, upload, wishes


def prefs(headers, *rows):
    return f"{headers},Choice 1,Choice 2\n" + "".join(f"{row},Attic,Den\n" for row in rows)


def offered(message):
    return shlex.split(re.search(r"add --together-column (.*)\.$", str(message))[1])[0]


@pytest.mark.parametrize(
    "content",
    [
        prefs("Name,Team", "Ana,Reds", "Bo,reds", "Cy,-", "Dev,-"),
        prefs("Nom,Équipe", "Ana,1", "Bo,1", "Cy,2", "Dev,"),
        prefs("Name,Partner", "Ana,bo", "Bo,Ana", "Cy,Ana", "Dev,none"),
        prefs("Name,Wunschpartner", "Ana,Bo", "Bo,Ana", "Cy,", "Dev,"),
        prefs("Name,Friend 1,Friend 2", "Ana,Cy,Bo", "Bo,Ana,", "Cy,Dev,", "Dev,,"),
        prefs("Name,Team members", "Ana,Ana; Bo", "Bo,Ana; Bo", "Cy,", "Dev,Dev"),
    ],
)
def test_a_column_is_offered_and_then_used(content):
    unused = read_text(content, capacity=2)
    assert state(unused)["together"] == []
    [note] = [note for note in unused.notes if "--together-column" in note]
    for how in ({"together_column": offered(note)}, {"together": upload(content)}):
        assert state(read_text(content, capacity=2, **how))["together"] == [["Ana", "Bo"]]
    assert note not in read_text(content, together_column="none").notes


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [("Class", "7a", "7a"), ("Team", "yes", "yes"), ("Team", "a", "b"), ("Size", "M", "XL")],
)
def test_what_makes_no_teams_is_not_offered(header, first, second):
    notes = read_text(prefs(f"Name,{header}", f"Ana,{first}", f"Bo,{second}")).notes
    assert "--together-column" not in " ".join(notes)


def test_wishes_that_do_not_count_are_listed():
    content = prefs("Name,Partner", "Ana,Bo", "Bo,Ana", "Cy,Ana", "Dev,Ivo")
    with pytest.warns(EnvylessWarning, match='nobody who has answered.*: "Dev" for "Ivo"'):
        notes = read_text(content, capacity=2, together_column="Partner").notes
    assert 'These wishes are not mutual, and do not count: "Cy" for "Ana".' in notes


def test_labels_may_come_from_the_people_file():
    people = "Name,Family\nAna,Roy\nBo,Roy\nCy,Ott"
    content = prefs("Name", "Ana", "Bo", "Cy")
    instance = read_text(content, capacity=2, people=people, together_column="family")
    assert state(instance)["together"] == [["Ana", "Bo"]]


@pytest.mark.parametrize(
    ("content", "team", "single"),
    [
        (prefs("Team,Size", "Reds,2", "Solo,1"), ["Reds (1)", "Reds (2)"], "Solo"),
        (prefs("Team,Members", "Reds,2", "Solo,1"), ["Reds (1)", "Reds (2)"], "Solo"),
        (prefs("Name,Group size", "Ana,2", "Cy,"), ["Ana (1)", "Ana (2)"], "Cy"),
        (prefs("Team,Size,Members", 'Reds,2,"Ana, Bo"', "Solo,1,Cy"), ["Ana", "Bo"], "Cy"),
        (prefs("Team name,Member 1,Member 2", "Reds,Ana,Bo", "Solo,Cy,"), ["Ana", "Bo"], "Cy"),
        (prefs("Name,Other members", "Ana,Bo", "Cy,"), ["Ana", "Bo"], "Cy"),
        (prefs("Name,Team members", "Ana,Ana and Bo", "Cy,Cy"), ["Ana", "Bo"], "Cy"),
    ],
)
def test_a_row_may_stand_for_a_team(content, team, single):
    with pytest.warns(EnvylessWarning, match="Each row takes one seat") as caught:
        assert len(read_text(content).agents) == 2
    instance = read_text(content, capacity=2, together_column=offered(caught[0].message))
    assert wishes(instance) == {name: {"Attic": 2, "Den": 1} for name in (*team, single)}
    assert el.solve(instance).assignment == dict.fromkeys(team, "Attic") | {single: "Den"}


def test_members_have_all_that_their_row_has():
    content = "Team,Size,Year,Attic,Den\nSolo,1,8,10,60\nReds,2,9,no,30"
    options = {"scores": "no=forbidden", "quotas": "who,most\nYear=9,2", "carry": "Year"}
    instance = read_text(content, capacity=2, together_column="Size", **options)
    assert state(instance)["forbidden"] == [(1, 0), (2, 0)]
    assert state(instance)["quotas"]["Year=9 in all places"][0] == ["Reds (1)", "Reds (2)"]
    assert list(instance._provenance.carried[0].cells) == ["8", "9", "9"]


@pytest.mark.parametrize(
    ("content", "column", "message"),
    [
        (prefs("Team,Size", "Reds,2", "Blues,0"), "Size", 'B3: "0" is not the size of a team'),
        (prefs("Team,Size", "Reds,1e99", "Blues,1"), "Size", "B2: "),
        (
            prefs("Team,Members", "Reds,Ana; Bo", "Blues,Cy; bo"),
            "Members",
            'B3: "bo" is in the row',
        ),
        (prefs("Name,Team", "Ana,1", "Bo,1"), "Teem", 'Did you mean "Team"?'),
    ],
)
def test_bad_columns(content, column, message):
    assert message in str(failure(content, together_column=column))


def test_a_first_name_is_the_one_who_names_back():
    rows = "Ana Berg,Finn", "Finn Roth,Ana", "Cy Lang,Finn", "Finn Kern,Cy"
    content = prefs("Name,Who would you like to be with?", *rows)
    assert state(read_text(content, capacity=2, together_column="B"))["together"] == [
        ["Ana Berg", "Finn Roth"],
        ["Cy Lang", "Finn Kern"],
    ]


def test_a_wish_needs_no_class_where_the_class_is_part_of_the_name():
    content = prefs("First name,Last name,Class,Friend", "Ana,Berg,5a,Bo Li", "Bo,Li,5b,Ana Berg")
    instance = read_text(content, capacity=2, person="A,B,C", together_column="Friend")
    assert state(instance)["together"] == [["Ana Berg 5a", "Bo Li 5b"]]


def test_a_wish_that_fits_two_who_name_back_does_not_count():
    content = prefs("Name,Friend", "Ana Berg,Finn", "Finn Roth,Ana", "Finn Kern,Ana")
    with pytest.warns(EnvylessWarning, match='fit several people.*"Ana Berg" for "Finn"'):
        assert not state(read_text(content, capacity=2, together_column="Friend"))["together"]


@pytest.mark.filterwarnings("ignore:These wishes name nobody")
@pytest.mark.parametrize(
    ("header", "cells", "teams"),
    [
        ("Friend", ["Bo Lii", "Ana", ""], [[], [["Ana Berg", "Bo Li"]]]),
        ("Team", ["Ana Berg", "Ana Berg", ""], [[], [["Ana Berg", "Bo Li"]]]),
        ("Team", ["Reds", "Red", "-"], [[], [["Ana Berg", "Bo Li"]]]),
        ("Team", ["0", "0", "-"], [[], [["Ana Berg", "Bo Li"]]]),
    ],
)
@pytest.mark.filterwarnings("ignore:Nobody else has the same")
def test_a_doubtful_column_is_asked_about(header, cells, teams):
    rows = map(",".join, zip(["Ana Berg", "Bo Li", "Cy Ott"], cells, strict=True))
    found = outcomes(prefs(f"Name,{header}", *rows), capacity=2, together_column=header)
    assert [state(instance)["together"] for instance in found] == teams
