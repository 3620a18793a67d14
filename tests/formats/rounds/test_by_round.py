"""Preferences that differ from round to round."""

import pytest

from envyless.model.errors import EnvylessWarning
from tests.formats.helpers import failure, read_text
from tests.formats.rounds.state import FORM, bans, values, wanted

MEANT = {
    "Ana": {"Art Mon": 2, "Judo Mon": 1, "Zoo Tue": 2, "Art Tue": 1},
    "Bo": {"Judo Mon": 2, "Art Mon": 1, "Art Tue": 2},
}
HOUSES = "Place,Seats\nArt,2\nJudo,2\nZoo,2"
CELLS = "\nAna,Art,Judo,Zoo,Art\nBo,Judo,Art,Art,"
BLOCKS = "Name,Mon choice 1,Mon choice 2,Tue choice 1,Tue choice 2" + CELLS
ROWS = "Name,Day,Choice 1,Choice 2\nAna,Mon,Art,Judo\nBo,Mon,Judo,Art\nBo,Tue,Art,\nAna,Tue,Zoo,Art"
PAIRS = (
    "Name,Day,Place,Rank\nAna,Mon,Art,1\nAna,Mon,Judo,2\nAna,Tue,Zoo,1\nAna,Tue,Art,2\n"
    "Bo,Mon,Judo,1\nBo,Mon,Art,2\nBo,Tue,Art,1"
)
TABLES = [
    BLOCKS,
    "Name,Mon_1,Mon_2,Tue_1,Tue_2" + CELLS,
    "Name,First choice (Mon),Second choice (Mon),First choice (Tue),Second choice (Tue)" + CELLS,
    "Name,Mon [1st choice],Mon [2nd choice],Tue [1st choice],Tue [2nd choice]" + CELLS,
    "Name,1st choice Mon,1st choice Tue,2nd choice Mon,2nd choice Tue\n"
    "Ana,Art,Zoo,Judo,Art\nBo,Judo,Art,Art,",
    "Name,Ranking Mon,Ranking Tue\nAna,Art;Judo;,Zoo;Art;\nBo,Judo;Art;,Art;",
    "Name,Rank Mon [Art],Rank Mon [Judo],Rank Tue [Zoo],Rank Tue [Art]\nAna,1,2,1,2\nBo,2,1,,1",
    ROWS,
    PAIRS,
]


@pytest.mark.parametrize("houses", [None, HOUSES])
@pytest.mark.parametrize("table", TABLES)
def test_every_layout_offers_rounds_and_gives_the_same_values(table, houses):
    offered = [reading.options for reading in failure(table, houses=houses).readings]
    assert {"rounds": "Mon,Tue"} in offered
    assert values(read_text(table, houses=houses, rounds="Mon,Tue")) == MEANT


def test_other_spellings_of_the_rounds_and_given_columns():
    table = BLOCKS.replace("Mon", "Monday").replace("Tue", "Dienstag")
    assert values(read_text(table, rounds="Mon,Tue")) == MEANT
    assert values(read_text(table, rounds="Mon,Tue", columns="B:E")) == MEANT
    first = values(read_text(table, rounds="Mon,Tue", columns="B,D"))
    assert first["Ana"] == {"Art Mon": 1, "Zoo Tue": 1}


def test_blocks_without_the_names_of_the_rounds():
    table = "Name,Choice 1,Choice 2,Choice 1,Choice 2" + CELLS
    assert {"rounds": "2"} in [reading.options for reading in failure(table).readings]
    assert "Are they those, in order?" in str(failure(table, rounds="Mon,Tue"))
    assert values(read_text(table, rounds="Mon,Tue", assume="blocks-in-order")) == MEANT
    assert "there are 2 blocks" in str(failure(table, rounds=3))


@pytest.mark.parametrize(
    "header",
    [
        "1st round 1st choice,1st round 2nd choice,2nd round 1st choice,2nd round 2nd choice",
        "First round: choice 1,First round: choice 2,Second round: choice 1,Second round: choice 2",
        "1. Runde 1. Wahl,1. Runde 2. Wahl,2. Runde 1. Wahl,2. Runde 2. Wahl",
        "2. Round 1 choice 1,3. Round 1 choice 2,4. Round 2 choice 1,5. Round 2 choice 2",
        "Choice 1 round 1,Choice 2 round 1,Choice 1 round 2,Choice 2 round 2",
        "R1C1,R1C2,R2C1,R2C2",
    ],
)
def test_the_number_of_the_round_is_not_that_of_the_choice(header):
    found = values(read_text(f"Name,{header}{CELLS}", houses=HOUSES, rounds=2))
    assert found["Ana"] == {"Art 1": 2, "Judo 1": 1, "Zoo 2": 2, "Art 2": 1}


def test_answers_about_columns_work_on_blocks():
    table = BLOCKS.replace("2\n", "2,Avoid\n").replace("Art\n", "Art,Judo\n") + ",Zoo"
    error = failure(table, rounds="Mon,Tue")
    found = [read_text(table, rounds="Mon,Tue", **r.options) for r in error.readings]
    assert MEANT in map(values, found)


def test_people_without_names():
    table = "Mon choice 1,Mon choice 2,Tue choice 1,Tue choice 2\nArt,Judo,Zoo,Art\nJudo,Art,Art,"
    found = read_text(table, rounds="Mon,Tue", person="none")
    assert values(found) == {"Row 2": MEANT["Ana"], "Row 3": MEANT["Bo"]}


def test_one_ranking_holds_in_every_round():
    found = values(read_text(FORM, rounds=2))["Ana"]
    assert found == {"Art 1": 3, "Art 2": 3, "Judo 1": 2, "Judo 2": 2, "Zoo 1": 1, "Zoo 2": 1}


def test_days_that_are_the_places_are_no_rounds():
    poll = "Name,Mon AM,Mon PM,Tue AM,Tue PM\nAna,yes,no,yes,no\nBo,no,yes,yes,yes"
    assert len(read_text(poll).houses) == 4
    grid = "Name,Rank [Mon yoga],Rank [Mon gym],Rank [Tue yoga]\nAna,1,2,3\nBo,3,1,2"
    assert len(read_text(grid).houses) == 3
    assert read_text("Name,Day,Rank\nAna,Mon,1\nAna,Tue,2\nBo,Tue,1\nBo,Mon,2").houses == (
        "Mon",
        "Tue",
    )


def test_a_long_run_is_worth_its_best_rank():
    houses = "Place,Days\nArt,Mon+Tue\nJudo,Mon\nZoo,Tue"
    found = values(read_text(BLOCKS, houses=houses, rounds="Mon,Tue"))
    assert found["Bo"] == {"Art Mon+Tue": 2, "Judo Mon": 2}


def test_an_error_points_at_the_cell_of_its_block():
    error = failure(BLOCKS.replace("Zoo", "Zooo"), houses=HOUSES, rounds="Mon,Tue")
    assert 'cell D2: "Zooo" is not in houses.csv' in str(error)
    assert 'cell B4: "Wed" is no round' in str(
        failure(ROWS.replace("Bo,Tue", "Bo,Wed"), rounds="Mon,Tue")
    )
    assert '"Tue" is no round' in str(failure(BLOCKS, rounds="Mon,Wed"))


def test_a_second_answer():
    table = BLOCKS + "\nAna,Zoo,,Judo,"
    assert "in rows 2 and 4" in str(failure(table, rounds="Mon,Tue"))
    found = values(read_text(table, rounds="Mon,Tue", keep_last=True))
    assert found == {"Ana": {"Zoo Mon": 2, "Judo Tue": 2}, "Bo": MEANT["Bo"]}


def test_wishes_that_count_for_nothing_are_pointed_out():
    with pytest.warns(EnvylessWarning, match='cannot be met: "Art in round Tue"'):
        read_text(BLOCKS, houses="Place,Day\nArt,Mon\nJudo,Mon\nZoo,Tue", rounds="Mon,Tue")
    with pytest.warns(EnvylessWarning, match='nothing for round "Tue": "Bo"'):
        read_text(ROWS.replace("Bo,Tue,Art,\n", ""), rounds="Mon,Tue")
    with pytest.warns(EnvylessWarning, match='"Absent on" may be about rounds'):
        read_text("Name,Choice 1,Absent on\nAna,Art,Mon\nBo,Judo,", rounds="Mon,Tue")


def test_short_headers_may_count_ranks():
    with pytest.warns(EnvylessWarning, match="nothing is read by round"):
        found = read_text("Name,R1,R2\nAna,Art,Judo\nBo,Judo,Art", rounds=2)
    assert values(found)["Ana"] == {"Art 1": 2, "Art 2": 2, "Judo 1": 1, "Judo 2": 1}


@pytest.mark.filterwarnings("ignore:The team of")
def test_teams_wanted_and_conflicts_in_blocks():
    table = (
        "Name,Size,N,Mon [Art],Mon [Judo],Tue [Art],Tue [Judo]\n"
        "Ana,2,1,5,conflict,3,7\nBo,1,2,4,6,8,0"
    )
    found = read_text(
        table,
        rounds="Mon,Tue",
        together_column="Size",
        wanted="N",
        cells="scores",
        scores="conflict=forbidden",
    )
    first, second, _ = found.agents
    assert (
        values(found)[first] == values(found)[second] == {"Art Mon": 5, "Art Tue": 3, "Judo Tue": 7}
    )
    assert bans(found) == {first: {"Judo Mon"}, second: {"Judo Mon"}}
    assert wanted(found) == [1, 1, 2]
