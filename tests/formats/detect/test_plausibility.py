"""What is neither a place nor a person."""

import pytest

from envyless import EnvylessWarning
from tests.formats.helpers import failure, outcomes, read_text, readings, wishes

SCORES = "Name,A,B,C\nAna,5,3,0\nBo,0,9,7\nCy,4,4,1\n"
SHORT = {"Ana": {"A": 3}, "Bo": {"B": 3, "A": 2}, "Cy": {"C": 3, "B": 2, "A": 1}}


def padded(word, places="ABC"):
    a, b, c = places
    return f"Name,1st,2nd,3rd\nAna,{a},{word},{word}\nBo,{b},{a},{word}\nCy,{c},{b},{a}"


@pytest.mark.parametrize("houses", [None, "A\nB\nC"])
@pytest.mark.parametrize(
    "word", ["0", "-1", "Bitte wählen...", "--- kies ---", "Aucun", "No further choice", "(none)"]
)
def test_known_padding(word, houses):
    assert wishes(read_text(padded(word), houses=houses)) == SHORT


@pytest.mark.parametrize("houses", [None, "A\nB\nC"])
@pytest.mark.filterwarnings("ignore:.* more than once")
def test_unknown_padding_is_asked_about(houses):
    found = outcomes(padded("ei mitään"), questions=1, houses=houses)
    assert wishes(found[0]) == SHORT
    assert [len(instance.houses) for instance in found] == ([3] if houses else [3, 4])


def test_a_word_that_only_ends_many_lists():
    lists = ["A,B", "B,C", "C,A", "A,x", "B,x", "C,x"] * 5
    text = "Name,1st,2nd\n" + "\n".join(f"p{n},{own}" for n, own in enumerate(lists))
    assert '"x" only ever ends a list' in failure(text).problem


def test_a_place_that_everybody_ranks_last_is_a_place():
    text = "Name,1st,2nd,3rd\n" + "".join(f"p{n},A,B,C\nq{n},B,A,C\n" for n in range(20))
    assert read_text(text).houses == ("A", "B", "C")


def test_zero_among_numbered_places():
    assert read_text(padded("0", "123")).houses == ("1", "2", "3")
    assert read_text("Name,1st,2nd\nAna,1,0\nBo,0,2").houses == ("1", "0", "2")
    without, with_it = readings("Name,1st,2nd\nAna,1,0\nBo,2,0\nCy,3,1")
    assert (without["Ana"], with_it["Ana"]) == ({"1": 2}, {"1": 2, "0": 1})


def test_a_place_that_is_called_like_padding():
    assert wishes(read_text("Name,1st\nAna,Egal", houses="Egal\nB")) == {"Ana": {"Egal": 1}}


@pytest.mark.parametrize(
    "label", ["Gesamt:", "Totaal", "Toplam", "Итого", "合计", "Total votes", ""]
)
def test_a_row_of_totals(label):
    assert read_text(f"{SCORES}{label},9,16,8").agents == ("Ana", "Bo", "Cy")


def test_totals_in_choices_in_pairs_and_in_the_middle():
    assert read_text("Name,1st,2nd\nAna,A,B\nBo,B,A\nSumme,2,2").agents == ("Ana", "Bo")
    assert read_text("Name,Room,Score\nAna,A,5\nAna,B,7\nTotal,,12").agents == ("Ana",)
    rows = [f"p{n},{n},{20 * n}" for n in range(1, 13)]
    text = "\n".join(["Name,A,B", *rows[:6], "Total,21,420", *rows[6:], "Total,57,1140"])
    assert len(read_text(text).agents) == 12


def test_a_sum_under_an_unknown_name_is_asked_about():
    assert [len(people) for people in readings(f"{SCORES}Kokku,9,16,8")] == [3, 4]
    text = "Name,A,B,Kokku\nAna,5,3,8\nBo,2,9,11\nCy,4,4,8"
    assert [list(people["Ana"]) for people in readings(text)] == [["A", "B"], ["Kokku", "A", "B"]]
    assert read_text(text.replace("Kokku", "Razem")).houses == ("A", "B")


def test_what_only_sounds_like_a_total():
    assert "Suma" in read_text(f"{SCORES}Suma,2,6,1").agents
    assert "Suma" in read_text("Name,1st,2nd\nAna,A,B\nSuma,B,A").agents
    assert read_text(f"{SCORES}Anzahl,2,1,1").capacities == {"A": 2, "B": 1, "C": 1}


def test_a_total_in_the_houses_file():
    for label in ("Gesamt", "合計", ""):
        houses = f"Room,Seats\nA,1\nB,2\nC,2\n{label},5"
        assert read_text(SCORES, houses=houses).houses == ("A", "B", "C")
    with pytest.warns(EnvylessWarning, match='"Kokku", is the sum of the others'):
        read_text(SCORES, houses="Room,Seats\nA,1\nB,2\nC,2\nKokku,5")


def test_rows_leaves_out_people_but_not_the_seats():
    instance = read_text(f"{SCORES}capacity,1,2,3", rows="2,4")
    assert (instance.agents, instance.capacities["C"]) == (("Ana", "Cy"), 3)


def test_comment_lines():
    text = "# made in May, by hand, by the office\n# Name,1st,2nd\nAna,A,B\n#late, sorry\n// end\n"
    instance = read_text(text + "#7,B,A", houses="# rooms, seats\nA,1\n# closed: C\nB,2")
    assert (instance.agents, instance.houses) == (("Ana", "#7"), ("A", "B"))


def test_a_second_header_in_other_words():
    text = "Name,Choice 1,Choice 2\nAna,A,B\nBo,B,A\nNaam,Keuze 1,Keuze 2\nCy,A,B"
    assert list(readings(text)[0]) == ["Ana", "Bo", "Cy"]


@pytest.mark.parametrize(
    "text",
    [
        "Name,Year group,A,B,C\nAna,2,1,2,3\nBo,2,2,1,3\nCy,1,3,2,1",
        "Name,A,B,C,skill\nAna,1,2,3,0.5\nBo,2,1,3,0.9\nCy,3,2,1,0.1",
        "Name,skill,Town,A,B,C\nAna,7,Aton,1,2,3\nBo,5,Brel,2,1,3\nCy,9,Aton,3,2,1",
        "Name,slots,A,B,C\nAna,2,1,2,3\nBo,1,2,2,3",
        "Name,First choice of meal,A,B,C\nAna,fish,1,2,3\nBo,meat,2,1,3",
    ],
)
def test_other_columns_beside_a_matrix_are_asked_about(text):
    assert failure(text, cells="ranks").readings
    found = [instance.preferences("Ana") for instance in outcomes(text, cells="ranks")]
    assert {"A": 3, "B": 2, "C": 1} in found


def test_an_unread_block_of_other_ratings_gets_a_warning():
    text = "Name,1st,2nd,Maths,Art,Sport\nAna,A,B,5,5,2\nBo,B,A,3,4,4"
    with pytest.warns(EnvylessWarning, match='"Sport" look like preferences too'):
        assert read_text(text).houses == ("A", "B")


def test_teams_may_be_the_people_or_the_places():
    assert read_text("Team,1st\nRed,A\nBlue,A").agents == ("Red", "Blue")
    assert wishes(read_text("Name,Team,Rank\nAna,Red,1\nAna,Blue,2")) == {
        "Ana": {"Red": 2, "Blue": 1}
    }


def test_a_missing_place_is_not_offered_as_padding():
    assert not failure("Name,1st,2nd\nAna,Cafe,A\nBo,A,Cafe", houses="A\nB").readings
