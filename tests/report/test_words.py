import pytest

from envyless.model.request import Request
from envyless.report import words


def test_ordinals():
    shown = [words.ordinal(k) for k in (1, 2, 3, 4, 11, 12, 13, 21, 102, 111)]
    assert " ".join(shown) == "1st 2nd 3rd 4th 11th 12th 13th 21st 102nd 111th"


@pytest.mark.parametrize(
    ("asked", "text"),
    [
        (Request(), "Largest sum of values, then fewest envious people"),
        (Request("envy-free", "size"), "No envy, then most people placed"),
        (Request("total-envy", "size", 1), "At least 1 person placed, then least total envy"),
        (
            Request(min_welfare=0.95),
            "At least 95% of the largest sum of values, then fewest envious people",
        ),
    ],
)
def test_goals(asked, text):
    assert words.goal(asked) == text


def test_numbers_keep_what_matters():
    assert [words.number(x) for x in (10**18 + 1, 0.1, 1e3)] == [f"{10**18 + 1:,}", "0.1", "1,000"]
    assert [words.percent(x) for x in (0, 1e-9, 1 - 1e-9)] == ["0%", "<0.1%", ">99.9%"]
