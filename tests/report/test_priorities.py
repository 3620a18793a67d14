"""The analysis and the outputs with a priority, opinions and quotas on open places."""

import io
import random
import re
from collections import Counter
from dataclasses import replace

import openpyxl
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import envyless as el
from envyless.analysis import alternatives
from envyless.analysis.context import AllocationContext
from envyless.analysis.explanation import explain_allocation
from envyless.analysis.letters import Letters
from envyless.analysis.lottery import draws, lottery
from envyless.analysis.shortlisting import ShortlistSearch
from envyless.model.evaluate import allocation_of
from envyless.model.instance import market_of
from envyless.model.offered import goals_of, refusal
from envyless.model.request import Request
from envyless.model.scorecard import Scorecard
from envyless.report import objects
from envyless.report.handouts import HandoutOptions
from envyless.report.letters_view import LettersView
from envyless.report.outputs import result_bytes
from envyless.report.result_view import ResultView
from envyless.solver import Monitor
from envyless.web.menu import Menu
from tests import strategies_several
from tests.analysis.helpers import as_positions
from tests.oracle import classes_of
from tests.profiles import scale_examples
from tests.report.handouts.helpers import described, words_of
from tests.strategies import random_case, with_priorities

GOALS = ("utilitarian", "served", "rank-maximal", "leximin")
NOT_OPENED = "Not everything on offer can go ahead"
BY_PRIORITY = re.compile("higher priority|drawn before you")


def department(**more):
    """Ana goes first, which leaves Bo with nothing. Only one of Lab and Loft can open."""
    values = {
        "Ana": {"Attic": 3, "Den": 2},
        "Bo": {"Attic": 3},
        "Cy": {"Lab": 3},
        "Di": {"Loft": 2},
    }
    rules = {
        "priority": [["Ana", "Cy"]],
        "opinions": {"Lab": {"Cy": 77}},
        "quotas": {"Dr Weber": el.Quota(houses=["Lab", "Loft"], most=1, count="open")},
        "only_listed": True,
    }
    instance = el.Instance(values, **rules | more)
    return described(instance, priority_labels=("Grade 1.3", "Grade 2.7"))


def feasible_case(seed):
    rng = random.Random(seed)
    while True:
        case = random_case(rng, rng.choice([False, False, True, "all"]), agents=4)
        with_priorities(rng, case, open_quotas=rng.random() < 0.7)
        if case.values and case.scores:
            return case, rng


def letters_for(instance, seating, seed, language="en"):
    context = AllocationContext(instance, Scorecard(market_of(instance), seating, seed), None)
    return LettersView(Letters(context), HandoutOptions(language=language))


def class_by_agent(case, agents):
    classes = classes_of(case.priority, range(agents), case.seed)
    return {agent: k for k, members in enumerate(classes) for agent in members}


def test_each_class_has_a_row_and_the_cost_is_given():
    view = ResultView(el.solve(department()))
    assert view.priority.table.columns == [
        "Priority",
        "People",
        "1st",
        "No place",
        "1st without priority",
    ]
    assert view.priority.table.rows == [
        ["Grade 1.3", "2", "2", "0", "1"],
        ["Grade 2.7", "2", "0", "2", "1"],
    ]
    assert "the sum of values is 8 rather than 6" in view.priority.cost
    assert view.priority.cost.endswith("So the priority costs 25% of the sum.")
    for text in (view.goal, view.verdict, " ".join(view.rules())):
        assert "priority" in text
        assert "opinions" in text
    book = openpyxl.load_workbook(io.BytesIO(result_bytes(view, ".xlsx")))
    assert list(book["Priority"].values)[1] == ("Grade 1.3", 2, 2, 0, 1)
    assert ("Sum of the places' opinions", 77) in book["Summary"].values


def test_the_advice_on_a_strict_priority_says_which_class_pays():
    [notice] = ResultView(el.solve(department())).notices
    assert notice.advice.startswith("--efficiency served gives 1 more a place from their list.")
    assert notice.advice.endswith("for priority class 1, the sum goes from 6 to 5.")


@pytest.mark.parametrize("given", [{"priority": [[0]]}, {"opinions": {0: {1: 2}}}])
def test_an_instance_is_not_written_to_a_table_that_would_lose_them(given, tmp_path):
    with pytest.raises(el.InputError, match=f"would lose the {next(iter(given))}"):
        el.write(el.Instance([[1], [1]], **given), tmp_path / "instance.csv")


def test_a_class_for_each_person_is_shown_in_five_bands():
    instance = el.Instance([[2, 1]] * 20, [8, 12], priority="lottery")
    rows = ResultView(el.solve(instance)).priority.table.rows
    assert [row[:4] for row in rows[1:3]] == [
        ["Drawn 5th to 8th", "4", "4", "0"],
        ["Drawn 9th to 12th", "4", "0", "4"],
    ]
    assert len(rows) == 5


def test_only_the_organisers_see_grades_and_opinions(tmp_path):
    result = el.solve(department())
    assert "Grade 1.3" in words_of(result_bytes(result, ".html").decode())
    published = words_of(result_bytes(result, ".html", publish=True).decode())
    assert not re.search("(?i)grade|priority|opinion|77|Weber|proved", published)
    assert not re.search("(?i)grade|opinion|77|Weber", str(el.explain(result)))
    el.write(result, tmp_path / "work.envyless")
    opened = ResultView(el.load(tmp_path / "work.envyless"))
    assert opened.priority.table == ResultView(result).priority.table


@pytest.mark.parametrize(
    ("language", "priority", "closed"),
    [
        ("en", "It went to somebody with a higher priority.", NOT_OPENED),
        ("de", "höherer Priorität", "nicht alle Angebote"),
        ("nl", "hogere prioriteit", "Niet het hele aanbod"),
        ("fr", "prioritaire", "ne peuvent pas ouvrir"),
        ("es", "mayor prioridad", "No se pueden abrir"),
    ],
)
def test_letters_give_both_reasons_in_each_language(language, priority, closed):
    letters = LettersView(el.explain(el.solve(department())), HandoutOptions(language=language))
    assert priority in letters.letter(1).text
    assert closed in letters.letter(3).text


def test_explain_and_check_name_the_class_that_decides():
    instance = department()
    result = el.solve(instance)
    text = " ".join(str(el.explain(result, "Bo")).split())
    assert "They are in priority class 2 of 2 (Grade 2.7)." in text
    assert "for priority class 1 would fall from 6 to 5" in text
    [reason] = el.explain(result, "Di").reasons
    assert (reason.kind, reason.group, reason.houses) == ("quota", "Dr Weber", ("Lab",))
    found = el.check(instance, {"Ana": "Den", "Bo": "Attic", "Cy": "Lab"})
    assert "priority class 1 is 5" in " ".join(str(found).split())


def test_the_comparison_measures_against_no_priority_and_hides_no_better_option_for_a_class():
    comparison = el.compare(department())
    assert [option.price for option in comparison.options] == [0.25, 0]
    assert not any(
        option["beaten_by"] for option in objects.comparison_object(comparison)["options"]
    )
    assert not re.search("No result for|egalitarian|envy-free", str(comparison))
    with pytest.raises(el.InputError, match="Use compare"):
        el.frontier(department())


def test_a_table_is_explained_without_guessing_the_order_of_the_lottery():
    instance = el.Instance([[1], [1]], priority="lottery")
    for house_of in ([0, None], [None, 0]):
        letters = letters_for(instance, as_positions(house_of), None)
        assert not any(BY_PRIORITY.search(letter.text) for letter in letters)


def test_the_usual_lottery_goes_class_by_class_and_opens_no_more_than_is_allowed():
    market = market_of(department())
    assert lottery(market, 0).draws == 200
    assert {tuple(house_of.tolist()) for house_of in draws(market, 0, 20)} == {(0, -1, 2, -1)}


def test_letters_and_reasons_are_true_of_any_allocation():
    seen = Counter()
    for seed in range(160):
        case, rng = feasible_case(seed)
        instance, allocation = case.instance(), rng.choice(list(case.scores))
        class_of = class_by_agent(case, len(allocation))
        letters = letters_for(instance, as_positions(allocation), case.seed)
        for agent, letter in enumerate(letters):
            for house, answer in re.findall(r"Why not (\d+), .*\n(.*)", letter.text):
                moved = (*allocation[:agent], int(house), *allocation[agent + 1 :])
                inside = [i for i, own in enumerate(allocation) if own == int(house)]
                if BY_PRIORITY.search(answer):
                    seen["priority"] += 1
                    assert len(inside) == case.capacities[int(house)]
                    assert max(map(class_of.get, inside)) < class_of[agent]
                if NOT_OPENED in answer:
                    seen["closed"] += 1
                    assert not inside
                    assert any(opens_too_many(quota, moved) for quota in case.quotas.values())
                if "There is still room" in answer:
                    seen["free"] += 1
                    assert case.obeys(moved)
    assert min(seen[kind] for kind in ("priority", "closed", "free")) >= 5


def opens_too_many(quota, allocation):
    if quota.count != "open" or quota.most is None:
        return False
    opened = {
        h for h in allocation if h is not None and (quota.houses is None or h in quota.houses)
    }
    return len(opened) > quota.most


@scale_examples(40)
@given(strategies_several.cases(always=("priority", "open")), st.randoms(use_true_random=False))
def test_letters_and_reasons_are_true_with_several_places(case, rng):
    assume(case.allocations)
    instance, allocation = case.instance(), rng.choice(case.allocations)
    seats = allocation_of(market_of(instance), case.by_name(allocation))
    outcomes = letters_for(instance, seats, case.seed)._outcomes
    class_of = class_by_agent(case, len(case.values))
    for agent in case.agents:
        for missed in outcomes.of(agent).missed:
            inside = seats.occupants[missed.run]
            if missed.by_priority:
                assert max(map(class_of.get, inside)) < class_of[agent]
            if missed.why.name == "NOT_OPENED":
                assert not inside
        context = AllocationContext(
            instance, Scorecard(market_of(instance), seats, case.seed), None
        )
        for reason in explain_allocation(context, agent).reasons:
            if reason.moves:
                el.evaluate(instance, case.by_name(allocation) | reason.moves)  # or it raises


def go_through_every_output(instance, efficiency, seed):
    market, result = market_of(instance), el.solve(instance, efficiency=efficiency, seed=seed)
    view = ResultView(result)
    assert result_bytes(view, ".xlsx")
    for notice in view.notices:
        assert refusal(market, Request(**notice.options)) is None
    if view.priority is not None:
        assert sum(row["People"] for row in view.priority.counts) == view.score.people
    for agent in instance.agents:
        assert str(el.explain(result, agent))
    found = el.check(instance, result)
    assert (found.ok, found.optimal, found.draw) == (True, True, "same"), str(found)
    options = ShortlistSearch(instance, Request(seed=seed), Monitor(), lambda _: None).run()
    assert set(options.comparison.results) <= set(goals_of(market))
    menu = Menu(options)
    assert str(options.comparison)
    for card in menu.cards.values():
        assert all(sentence.endswith(".") for sentence in menu.trades(card))
    return result


@pytest.mark.parametrize("seed", range(4))
def test_every_output_with_one_place_each(seed):
    case, rng = feasible_case(seed)
    instance, efficiency = case.instance(), rng.choice(GOALS)
    result = go_through_every_output(instance, efficiency, case.seed)
    other = rng.choice(list(case.scores))
    ours, best = case.score(other), case.score(tuple(result.assignment.values()))
    is_optimal = (ours.efficiency(efficiency), ours.envious) == (
        best.efficiency(efficiency),
        best.envious,
    )
    found = el.check(instance, list(other), efficiency=efficiency, seed=case.seed)
    assert found.optimal is is_optimal
    assert "less efficient than the goal demands" not in " ".join(str(found).split())


def test_every_output_with_several_places():
    result = go_through_every_output(department(wanted=2), "utilitarian", 0)
    assert ResultView(result).priority.table.rows[0][:4] == ["Grade 1.3", "2", "2", "1"]
    assert NOT_OPENED in " ".join(str(el.explain(result)).split())


def test_a_cut_trial_that_is_worse_than_the_result_is_not_shown_as_its_cost(monkeypatch):
    values = {"Ana": {"Attic": 3, "Den": 2}, "Bo": {"Attic": 3}}
    result = el.solve(el.Instance(values, priority=[["Ana"]]))
    assert alternatives.Alternatives(result).without_priority.metrics.utilitarian == 5
    poor = el.solve(el.Instance(values, forbidden=[("Ana", "Attic"), ("Bo", "Attic")]))
    monkeypatch.setattr(alternatives, "_solved", lambda *_: replace(poor, efficient=None))
    assert alternatives.Alternatives(result).without_priority is None
