"""Headers of any shape, and tables without one."""

import pytest

from envyless import InputError
from tests.formats.helpers import failure, outcomes, read_text, wishes


@pytest.mark.parametrize("header", ["1:2", "1,2", [1, 2]])
def test_several_header_rows_are_joined(header):
    instance = read_text(",North,,South\nwer,1,2,1\nAna,50,70,90", header=header)
    assert wishes(instance) == {"Ana": {"South 1": 90, "North 2": 70, "North 1": 50}}


@pytest.mark.parametrize("option", [{"header": "1:x"}, {"rows": "-2"}, {"rows": 2.5}])
def test_bad_row_numbers(option):
    with pytest.raises(InputError, match=f"^{next(iter(option))}: "):
        read_text("name,A\nAna,5", **option)


def test_repeated_and_empty_headers_are_no_obstacle():
    instance = read_text(
        "x,A,A,,B\nAna,5,6,7,8", header=1, person=1, columns="2:5", layout="matrix"
    )
    assert instance.houses == ("A (column B)", "A (column C)", "column D", "B")


def test_captions_tell_two_series_of_choices_apart():
    text = ",Morning,,Evening,\nName,Choice 1,Choice 2,Choice 1,Choice 2\nAna,A,B,X,Y"
    *alone, by_round = outcomes(text)
    assert [found.houses for found in alone] == [("A", "B"), ("X", "Y")]
    assert list(by_round._market.runs.rounds.all) == ["Morning", "Evening"]


@pytest.mark.parametrize("text", [" A B\nAna 50 70\nBo 90 20", '"A"\t"B"\n"Ana"\t50\t70'])
def test_a_header_without_a_corner(text):
    assert read_text(text).preferences("Ana") == {"B": 70, "A": 50}


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Ana,50,,70\nBo,90,,90", {}),
        ("Ana,Bo\n50,90\n,\n70,90", {"transpose": True}),
        ("50,90\n\n70,90", {"transpose": True, "person": "none", "layout": "matrix"}),
        ("P,50,90\nP,,\nP,70,90", {"transpose": True, "person": "none", "layout": "matrix"}),
    ],
)
def test_an_empty_place_keeps_its_number(text, options):
    instance = read_text(text, header=0, cells="scores", **options)
    assert next(iter(wishes(instance).values())) == {"3": 70, "1": 50}
    named = read_text(text, header=0, cells="scores", houses="A\nB\nC", **options)
    assert next(iter(wishes(named).values())) == {"C": 70, "A": 50}


def test_a_first_row_with_one_number_is_no_title():
    instance = read_text(",7,\n5,,9\n9,5,7", header=0, person="none", cells="scores")
    assert len(instance.agents) == 3


def test_rows_that_do_not_exist():
    assert "names no row" in str(failure("name,A\nAna,5", rows="7:9"))


def test_numbered_choices_beside_a_column_of_words():
    text = "Individu,Préférence 1,Préférence 2,Genre\nIndividu 1,4,1,H\nIndividu 2,3,1,F"
    assert read_text(text).preferences("Individu 1") == {"4": 2, "1": 1}
