import pytest

import envyless as el
from envyless.analysis import explain_allocation
from envyless.model.request import Request
from envyless.report.explanation_view import ExplanationView
from tests.analysis.helpers import as_positions, context

BOTH = {"Ana": {"Attic": 3, "Den": 2}, "Bo": {"Attic": 3}}
ALONE = {"Ana": {"Attic": 3, "Den": 2}}


@pytest.mark.parametrize(
    ("instance", "goal", "answer"),
    [
        (
            el.Instance(BOTH),
            (),
            'It is full. To make room, "Bo" would move to "Den", and give up their 1st choice for '
            "a place that they did not list. With that exchange, the sum of values would fall "
            "from 5 to 3.",
        ),
        (
            el.Instance(BOTH, only_listed=True),
            (),
            '"Bo" would be left without a place, and give up',
        ),
        (
            el.Instance(BOTH),
            ["envy-free"],
            '2 people ("Ana" and "Bo") like it best, and there is only 1 seat',
        ),
        (el.Instance(BOTH, pinned={"Bo": "Attic"}), (), 'It is filled by pinning "Bo".'),
        (el.Instance(BOTH, pinned={"Ana": "Den"}), (), "The pin fixes their place."),
        (el.Instance(ALONE, forbidden=[("Ana", "Attic")]), (), 'It is forbidden to "Ana".'),
        (el.Instance(ALONE, {"Attic": 0, "Den": 1}), (), "It has no seats."),
        (
            el.Instance(BOTH, 2, groups={"Top": (["Attic"], 1)}),
            (),
            'takes at most 1 person. The limit is reached in "Attic", with "Bo".',
        ),
        (
            el.Instance(ALONE, 2, minimums={"Attic": 2}),
            (),
            '"Attic" must be empty or hold at least 2, and with "Ana"',
        ),
    ],
)
def test_each_kind_of_reason(instance, goal, answer):
    explanation = el.explain(el.solve(instance, *goal), "Ana")
    question, text = ExplanationView(explanation).reasons[0]
    assert question == 'Why not "Attic" (1st choice)?'
    assert answer in text


def test_free_scores_are_given_as_values():
    scores = el.Instance({"Ana": {"Attic": 3, "Den": 2}, "Bo": {"Attic": 4}})
    view = ExplanationView(el.explain(el.solve(scores), "Ana"))
    assert view.envy == '1 person has a place that "Ana" values above their own.'
    assert view.reasons[0] == (
        'Why not "Attic" (1st choice, value 3)?',
        'It is full. To make room, "Bo" would move to "Den" and lose 4, while "Ana" would gain 1. '
        "With that exchange, the sum of values would fall from 6 to 3.",
    )


def test_a_tie_is_put_down_to_the_lottery():
    result = el.solve(el.Instance([[1], [1]]))
    loser = next(agent for agent, house in result.assignment.items() if house is None)
    text = str(el.explain(result, loser))
    assert text.startswith(f"{loser} has no place. No seat is free in any place.\n1 person has a")
    assert text.endswith("the lottery settled a tie.")


def test_a_free_seat_says_what_taking_it_would_do():
    instance = el.Instance([[3, 2, 0], [3, 0, 1], [0, 1, 0]], only_listed=True)
    found = explain_allocation(
        context(instance, as_positions([1, 2, None]), Request("total-envy")), 0
    )
    assert ExplanationView(found).reasons[0][1] == (
        "It has a free seat. If 0 took it, the sum of values would rise from 3 to 4, and total "
        "envy would rise from 1 to 2."
    )
