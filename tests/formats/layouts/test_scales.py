"""Costs, ranks that skip numbers, and choices that carry their own values."""

import itertools

import pytest
from hypothesis import given
from hypothesis import strategies as st

import envyless as el
from tests.formats.helpers import failure, read_text, readings, state, wishes
from tests.profiles import scale_examples

COSTS = st.lists(st.integers(-(10**9), 10**9), min_size=3, max_size=3)


@scale_examples(25)
@given(st.lists(COSTS, min_size=3, max_size=3))
def test_the_largest_sum_is_the_least_cost(cents):
    rows = [f"p{i}," + ",".join(f"{c / 100:.2f}" for c in row) for i, row in enumerate(cents)]
    text = "\n".join(["Name,A,B,C", *rows])
    instance = read_text(
        text, layout="matrix", columns="A:C", person="Name", cells="costs", rows="2:4"
    )
    given_places = el.solve(instance).assignment.values()
    paid = sum(row["ABC".index(place)] for row, place in zip(cents, given_places, strict=True))
    every = itertools.permutations(range(3))
    assert paid == min(sum(cents[i][h] for i, h in enumerate(order)) for order in every)


def test_a_cost_of_zero_is_best_and_an_empty_cell_is_not_listed():
    instance = read_text("Name,A,B,C\nAna,0,n/a,4\nBo,,2,no", cells="costs", scores="no=forbidden")
    assert wishes(instance) == {"Ana": {"A": 5, "C": 1}, "Bo": {"B": 3}}
    assert state(instance)["forbidden"] == [(1, 2)]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Name,1st,2nd\nAna,A,B", {}),
        ("Name,A,B\nAna,1st,2nd", {}),
        ("Name,A,B\nAna,1,2", {"scores": "5,3"}),
        ("Name,Place\nAna,A\nAna,B", {"layout": "pairs"}),
    ],
)
def test_costs_need_numbers(text, options):
    with pytest.raises(el.InputError, match="costs"):
        read_text(text, cells="costs", **options)


def test_skipped_ranks_take_a_scale():
    text = "Name,A,B,C\nAna,1,3,3\nBo,3,1,"
    moved, kept = readings(text, cells="ranks", scores="9,5,2")
    assert (moved["Bo"], kept["Bo"]) == ({"B": 9, "A": 5}, {"B": 9, "A": 2})


@pytest.mark.parametrize(
    "rows", ["Ana,1,1,3\nBo,3,1,1", "Ana,1,2,99\nBo,99,1,99", "Ana,1,3,\nBo,1,2,3"]
)
def test_ties_fillers_and_one_slip_are_no_question(rows):
    assert read_text(f"Name,A,B,C\n{rows}", cells="ranks").agents == ("Ana", "Bo")


@pytest.mark.parametrize("form", ["{}:{}", "{}: {}", "{}={}", "{} ({})"])
@pytest.mark.parametrize("between", [";", ","])
def test_choices_with_values(form, between):
    cells = [form.format(*pair) for pair in [("Den", 9), ("Loft", 4), ("Loft", 8), ("Den", 6)]]
    header = "Name,Preferences" if between == ";" else "Name,Choice 1,Choice 2"
    text = f"{header}\nAna,{between.join(cells[:2])}\nBo,{between.join(cells[2:])}"
    found = readings(text, separator="comma", layout="choices")[1]
    assert found == {"Ana": {"Den": 9, "Loft": 4}, "Bo": {"Loft": 8, "Den": 6}}


@pytest.mark.parametrize(
    ("one", "other"), [("Mon 9:00", "Mon 9:30"), ("Den (12)", "Loft (8)"), ("Room: 1", "Room: 2")]
)
def test_numbers_that_belong_to_the_name(one, other):
    assert read_text(f"Name,1st,2nd\nAna,{one},{other}\nBo,{other},{one}").houses == (one, other)


def test_one_mark_among_the_numbers():
    text = "Name,A,B,C\nAna,40,X,7\nBo,X,20,9\nCy,30,8,X"
    assert [reading.options for reading in failure(text).readings] == [
        {"scores": "X=forbidden"},
        {"scores": "X=0"},
    ]
