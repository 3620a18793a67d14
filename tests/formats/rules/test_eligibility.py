"""Whom a place is for, as the places file says it. All people are made up."""

import pytest

import envyless as el
from envyless.model.instance import provenance_of
from envyless.model.rules.selection import Condition
from tests.formats.helpers import failure, outcomes, read_text, state

PREFS = (
    "Name,Year,Class,Choice 1,Choice 2\nAna,5,5a,Canoe,Clay\nBo,7,7a,Canoe,Clay\n"
    "Cy,9,9b,Clay,Canoe\nDi,10,10a,Canoe,Clay"
)


def houses(headers, cells):
    return f"Workshop,Seats,{headers}\nCanoe,4,{cells}\nClay,4,{',' * headers.count(',')}"


def barred(instance):
    """Who may not have Canoe. Nobody is kept out of Clay."""
    quotas = list(state(instance)["quotas"].values())
    assert all(quota[1:] == (["Canoe"], 0, 0) for quota in quotas)
    return sorted({name for quota in quotas for name in quota[0]})


@pytest.mark.parametrize(
    ("headers", "cells", "expected"),
    [
        ("Year", "7-9", "Ana Di"),
        ("Years", "7 to 9", "Ana Di"),
        ("Year", "7+", "Ana"),
        ("Year", "under 9", "Cy Di"),
        ("Class", "7\u20139", "Ana Di"),
        ("Min year,Max year", "7,9", "Ana Di"),
        ("Minimum year,Maximum year", "7,9", "Ana Di"),
        ("Year from,Year to", "0,9", "Di"),
        ("Who", "Year>=7 and Class!=9b", "Ana Cy"),
        ("Open to", "Class=5a or 9b", "Bo Di"),
    ],
)
def test_a_place_is_only_for_some(headers, cells, expected):
    instance = read_text(PREFS, houses=houses(headers, cells))
    assert barred(instance) == expected.split()
    assert state(instance)["capacity"] == [4, 4]
    assert state(instance)["minimum"] == [0, 0]


def test_it_is_said_back_and_kept_as_data():
    instance = read_text(PREFS, houses=houses("Min year", "7"))
    assert '"Canoe" is only for people with Year 7 and up.' in instance.notes
    conditions = provenance_of(instance).quota_conditions
    assert conditions == {"Year<7 in Canoe": (Condition("Year", "<", ("7",)),)}


@pytest.mark.filterwarnings("ignore::envyless.EnvylessWarning")
@pytest.mark.parametrize(
    ("header", "cell", "expected"),
    [("Year", '"7, 8, 10"', "Ana Cy"), ("Class", "7a/9b", "Ana Di"), ("Who", "Ana; Bo", "Cy Di")],
)
def test_plain_values_may_only_describe_a_place(header, cell, expected):
    found = list(map(barred, outcomes(PREFS, houses=houses(header, cell))))
    assert found == [[], expected.split()]


def test_a_column_with_another_header_is_a_question():
    prefs = PREFS.replace("Year", "Which year are you in?")
    assert '"Which year are you in?"' in failure(prefs, houses=houses("Min year", "7")).problem


@pytest.mark.parametrize(
    ("header", "cell", "problem"),
    [
        ("Year", "9-7", "backwards"),
        ("Min year", "seven", "is no number"),
        ("Who", "Yaer>=7", 'Did you mean "Year"'),
        ("Who", "Year>=7 and each Class", "does not say whom"),
    ],
)
def test_an_unclear_cell_stops_the_reading(header, cell, problem):
    error = failure(PREFS, houses=houses(header, cell))
    assert (problem in error.problem, error.row, error.column) == (True, 2, 3)
    assert list(map(barred, outcomes(PREFS, houses=houses(header, cell)))) == [[]]


def test_a_class_whose_number_is_no_year_stops_the_reading():
    assert '"Q1"' in failure(PREFS.replace("10a", "Q1"), houses=houses("Class", "7-9")).problem


def test_somebody_without_a_value_is_kept_out_and_named():
    with pytest.warns(el.EnvylessWarning, match='"Year" is empty for "Cy"'):
        instance = read_text(PREFS.replace("Cy,9", "Cy,"), houses=houses("Min year", "7"))
    assert barred(instance) == ["Ana", "Cy"]


def test_as_written_keeps_the_column_a_remark():
    with pytest.warns(el.EnvylessWarning, match="keeps nobody out"):
        assert barred(read_text(PREFS, houses=houses("Year", "7-9"), assume="as-written")) == []


def test_the_runs_of_a_place_must_agree():
    rows = "Workshop,Round,Seats,Year\nCanoe,1,4,5-7\nCanoe,2,4,9-10\nClay,1,4,\nClay,2,4,"
    assert "differ in whom it is for" in failure(PREFS, houses=rows, rounds=2).problem
