import envyless as el
from envyless.report.result_view import ResultView

LISTS = {"Ana": ["Attic", "Den"], "Bo": ["Attic"], "Cleo": [], "Dev": ["Den", "Loft"]}
SEATS = {"Attic": 1, "Den": 1, "Loft": 2}


def view():
    instance = el.Instance.from_rankings(LISTS, None, SEATS, pinned={"Dev": "Loft"})
    return ResultView(el.solve(instance))


def test_people_show_their_choice_and_pins():
    assert view().people().rows == [
        ("Ana", "Den", "2nd", "1", "1"),
        ("Bo", "Attic", "1st", "2", "0"),
        ("Cleo", "Loft", "not listed", "0", "0"),
        ("Dev", "Loft", "2nd, pinned", "", ""),
    ]
    assert view().people(3).left_out == 1


def test_figures_leave_out_the_pinned():
    assert [bar[:2] for bar in view().choices] == [
        ("1st choice", 1),
        ("2nd choice", 1),
        ("Not listed", 1),
    ]
    assert view().summary == (
        "3 of 3 people got a place, and 1 got their first choice. 1 person envies somebody else. "
        "The figures leave out 1 person with a pinned place."
    )


def test_demand_starts_with_the_most_wanted():
    assert view().demand == [("Attic", 1, 1, 2, 2), ("Den", 1, 1, 1, 2), ("Loft", 2, 2, 0, 1)]


def test_the_envy_graph_is_for_small_cases():
    assert view().envy_graph() == [("Ana (Den)", "Bo (Attic)")]
    assert ResultView(el.solve(el.Instance([[1]] * 41))).envy_graph() is None


def test_late_choices_share_a_bar():
    same_lists = el.Instance.from_rankings([list(range(14))] * 15)
    bars = ResultView(el.solve(same_lists)).choices
    assert [bar[:2] for bar in bars[-3:]] == [
        ("9th choice", 1),
        ("10th or later", 5),
        ("No place", 1),
    ]


def test_a_bound_of_zero_is_not_stated():
    quotas = {"few": el.Quota(range(0, 60, 2), [0, 1], most=5)}
    values = [[(agent * 7 + house * 3) % 5 for house in range(8)] for agent in range(60)]
    instance = el.Instance(values, 9, minimums=6, quotas=quotas, together=[(0, 1)])
    result = el.solve(instance, time_limit=0)
    assert result.bound == 0 < result.metrics.envious
    assert "Not proved optimal" in str(result)
    assert "cannot go below" not in str(result)
