"""Names of places that look like numbers."""

import pytest

from envyless import EnvylessWarning
from envyless.formats import limits
from envyless.formats.grids import files
from tests.formats.helpers import failure, read_text, readings, wishes


@pytest.mark.parametrize(
    "places",
    [
        ("1.12", "2.03", "1.10"),
        ("0.12", "0.03", "1.05"),
        ('"1,12"', '"2,03"', '"1,05"'),
        ("5/5/2031 9:00", "5/5/2031 10:00", "6/5/2031 9:00"),
    ],
)
def test_under_choices(places):
    a, b, c = places
    instance = read_text(f"Name,1st choice,2nd choice\nAna,{a},{b}\nBo,{b},{c}\nCy,{c},{a}")
    assert instance.houses == tuple(place.strip('"') for place in places)


def test_a_place_is_never_called_first_choice_unasked():
    text = "Name,First choice,Second choice\nAna,1.5,2.5\nBo,2.5,1.25"
    assert readings(text)[0]["Ana"] == {"1.5": 2, "2.5": 1}


def test_times_without_a_header_and_in_pairs():
    early, late = "2031-05-05 09:00", "2031-05-05 10:00"
    expected = {"Ana": {early: 2, late: 1}, "Bo": {late: 2}}
    assert wishes(read_text(f"Ana,{early},{late}\nBo,{late}")) == expected
    pairs = f"Name,Time,Rank\nAna,{early},1\nAna,{late},2\nBo,{late},1"
    assert wishes(read_text(pairs)) == expected
    assert (
        wishes(read_text(pairs.replace(":00", ":00:00"), houses=f"{early},1\n{late},1")) == expected
    )


def test_two_numbers_in_one_cell():
    rows = "\nAna;7,8\nBo;7,9\nCy;8,7"
    assert read_text(f"Name;Ranking{rows}").preferences("Cy") == {"8": 2, "7": 1}
    assert readings(f"Nimi;Toiveet{rows}")[0]["Cy"] == {"8": 2, "7": 1}
    assert wishes(read_text("Name;Attic\nAna;7,5\nBo;2,5\nCy;1,25"))["Ana"] == {"Attic": 7.5}


@pytest.mark.parametrize(
    "houses", ["Code,Title,Seats\n2,Lab B,1\n1,Lab A,1", "Room,Seats\nLab 2,1\nLab 1,1"]
)
def test_by_id_or_by_the_number_in_the_name(houses):
    instance = read_text("Name,Ranking\nAna,2;1", houses=houses)
    assert list(instance.preferences("Ana")) == list(instance.houses)


@pytest.mark.parametrize(("rows", "first"), [("Ana,2,1\nBo,1,3", 1), ("Ana,1,0\nBo,0,2", 0)])
def test_by_position_with_a_warning(rows, first):
    with pytest.warns(EnvylessWarning, match=f"by their order, counted from {first}"):
        instance = read_text(f"Name,1st,2nd\n{rows}", houses="A\nB\nC")
    assert instance.preferences("Ana") == {"B": 2, "A": 1}


def test_numbers_that_fit_no_place():
    assert '"4" is not in' in str(failure("Name,1st,2nd\nAna,4,1", houses="A\nB\nC"))
    assert '"X" is not in' in str(failure("Name,X,Y\nAna,2,1", houses="A\nB\nC"))


def test_too_many_people_are_refused_before_the_grid_is_built(monkeypatch):
    monkeypatch.setattr(limits, "NAMES", 3)
    pairs = "Name,Room,Score\n" + "".join(f"p{n // 2},r{n % 2},50\n" for n in range(6))
    assert len(read_text(pairs).agents) == 3
    monkeypatch.delattr(files, "text_grid")
    assert "more than 3 people" in str(failure(pairs + "p3,r0,50\n"))


def test_when_a_form_was_begun_and_sent_is_no_choice():
    rows = "1.3.2031 10:00,1.3.2031 10:05,Ana,A\n1.3.2031 10:05,1.3.2031 10:09,Bo,B"
    assert read_text(f"Alku,Loppu,Nimi,1st\n{rows}").agents == ("Ana", "Bo")
