"""The terminal, the workbook, the report and the notices, with several places each."""

from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

import envyless as el
from envyless.formats import result_object
from envyless.model.by_hand import changed_by_hand
from envyless.model.verdict import BY_HAND
from envyless.report import pages
from envyless.report.comparison_view import ComparisonView
from envyless.report.display import as_text
from envyless.report.frontier_view import frontier_view
from envyless.report.notices import notices
from envyless.report.result_sheets import result_sheets
from envyless.report.result_view import ResultView
from tests.profiles import scale_examples
from tests.several import DAY_TIMETABLE, project_day, result_of
from tests.strategies_several import cases


def facts(result):
    return {notice.kind: notice.fact for notice in notices(result)}


@scale_examples(60)
@given(cases().filter(lambda case: case.allocations), st.data())
def test_any_allocation_is_shown_truly(case, data):
    allocation = data.draw(st.sampled_from(case.allocations))
    result = by_hand(case, allocation)
    view = ResultView(result)
    assert view.summary in as_text(result).replace("\n", " ")
    sheets = {sheet.name: list(sheet.rows) for sheet in result_sheets(view)}
    assert [row[-1] for row in sheets["Allocation"][1:]] == case.envy(allocation)
    assert sum(row.taken for row in view.demand) == sum(map(len, allocation))
    filled = sum(bar.people for bar in view.choices if bar.label != "Left empty")
    assert filled == sum(map(case.load, allocation))
    arrows = view.envy_graph()
    assert len({source for source, _ in arrows}) == result.metrics.envious
    if case.current is not None:
        assert len(result_object(result)["changes"]["moves"]) == case.moves(allocation)
    if "seats" in facts(result):
        assert all("unplaced" in facts(by_hand(case, other)) for other in case.allocations[:20])


def by_hand(case, allocation):
    """A result whose notices solve nothing."""
    return replace(result_of(case.instance(), case.by_name(allocation)), method=BY_HAND)


def test_a_round_with_too_few_seats_says_how_many_are_missing():
    found = facts(el.solve(project_day()))
    assert found["seats"] == 'Round "pm" has 3 seats for 4 people: 1 is missing.'
    assert "a gap in their timetable" in found["unplaced"]


def test_somebody_who_is_absent_needs_no_seat_and_has_no_gap():
    result = el.solve(project_day(forbidden=[("Di", None, "pm")]))
    assert not facts(result).keys() & {"seats", "unplaced"}
    assert ResultView(result).summary.startswith("4 of 4 people got a full timetable")


def test_demand_sets_a_place_against_the_seats_of_all_its_rounds():
    demand = ResultView(result_of(project_day(), DAY_TIMETABLE)).demand
    assert ("Clay", 3, 3, 1, 4) in demand


def test_too_few_seats_in_all_are_counted_too():
    found = facts(el.solve(el.Instance([[2, 1]] * 3, 2, wanted=2)))
    assert found["seats"].endswith("6 places, but they can have only 4 seats: 2 are missing.")


def test_free_scores_point_to_min_welfare_only_where_it_helps():
    instance = el.Instance([[1000, 999, 501, 500], [999, 998, 501, 500]], wanted=2)
    [notice] = notices(el.solve(instance))
    assert notice.advice.startswith("--fairness total-envy --min-welfare 0.99 leaves far less.")
    assert el.solve(instance, **notice.options).metrics.total_envy == 0
    assert not notices(el.solve(el.Instance([[9, 1], [8, 1]], wanted=1)))


def test_changes_tell_what_is_given_up_and_gained():
    current = DAY_TIMETABLE | {"Bo": {"am": "Clay", "pm": "Drama"}, "Cy": ["Judo"], "Di": ["Drama"]}
    del current["Ana"]
    result = result_of(project_day(current=current, allow_worse=True), DAY_TIMETABLE)
    assert ResultView(result).changes.table().rows == [
        ("Bo", "moves", "Clay (am)", "Drama (am), Clay (pm)", ""),
        ("Di", "moves", "Drama", "Clay (am)", "up"),
        ("Bo", "place cancelled", "Drama (pm)", "Drama (am), Clay (pm)", ""),
        ("Cy", "gets a place", "", "Clay (am)", "up"),
        ("Ana", "new", "", "Trip (am, pm)", ""),
    ]
    [cancelled] = result_object(result)["changes"]["cancelled"]
    assert cancelled["from"] == [{"place": "Drama", "rounds": ["pm"]}]


def test_a_change_by_hand_that_breaks_a_rule_can_still_be_shown():
    result = changed_by_hand(result_of(project_day(), DAY_TIMETABLE), [{3: [0, 1, 2, 3]}])
    assert "Changed by hand" in as_text(result)
    assert len(el.check(project_day(), result).violations) > 1


@pytest.mark.parametrize("rules", [{}, {"current": DAY_TIMETABLE}])
def test_the_reports_speak_of_the_draft_and_of_bundles(rules):
    instance = project_day(**rules)
    views = [ResultView(el.solve(instance)), frontier_view(el.frontier(instance))]
    if not rules:
        views.append(ComparisonView(el.compare(instance)))
    for view in views:
        page = pages.report(view)
        assert "whose places together" in page
        assert "usual lottery" not in page
