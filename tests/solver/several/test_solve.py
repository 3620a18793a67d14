"""Several places each beyond the exhaustive search: lotteries, cuts, conflicts, known optima."""

import json
import random
from collections import Counter

import numpy as np
import pytest

import envyless as el
from benchmarks.timetables import MARKETS, konsti, school
from envyless import solver
from envyless.model.goals import Criterion
from envyless.model.instance import market_of
from envyless.model.metrics import attained
from envyless.model.request import Request
from envyless.model.result import is_repeatable, solution_of
from envyless.model.rules.conflict import ConflictError
from envyless.model.validity import violations
from envyless.model.verdict import efficiency_gap_of
from envyless.solver import Monitor
from envyless.solver.several import efficiency, search
from envyless.study.markets import dense, ranked

WISHES = {name: ["Clay", "Judo", "Chess"] for name in ("Ana", "Bo", "Cy", "Di")}


def made_up_day(order):
    """One project day with many ties and rules, with all its parts in a random order."""

    def shuffled(items):
        items = list(items)
        order.shuffle(items)
        return items

    rng, places = random.Random(1), [f"Place {h}" for h in range(6)]
    wishes = {f"P{i}": rng.sample(places, 3) for i in range(24)}
    quotas = {
        "sport": el.Quota(houses=shuffled(places[:2]), most=1, per="person"),
        "young": el.Quota(shuffled(list(wishes)[:10]), [places[2]], most=2, per="round"),
    }
    return el.Instance.from_rankings(
        dict(shuffled(wishes.items())),
        houses=shuffled(places),
        capacities=5,
        rounds=shuffled(["am", "pm"]),
        together=shuffled([shuffled(["P0", "P1"]), shuffled(["P2", "P3", "P4"])]),
        apart=shuffled([shuffled(["P5", "P6"]), shuffled(["P7", "P8"])]),
        quotas=dict(shuffled(quotas.items())),
        forbidden=shuffled([("P9", None, "am"), ("P10", places[0])]),
        pinned={"P11": [places[3]]},
    )


@pytest.mark.parametrize("goal", [("envious", "served"), ("max-envy", "leximin")])
def test_the_draw_does_not_depend_on_the_order_of_the_input(goal):
    first, *others = (el.solve(made_up_day(random.Random(k)), *goal, seed=5) for k in range(3))
    assert is_repeatable(first)
    assert [other.timetable for other in others] == [first.timetable] * 2


def test_identical_people_have_equal_chances():
    instance = el.Instance([[3, 2, 1]] * 3, [1, 2, 3], wanted=2)
    draws = (el.solve(instance, seed=seed).assignment for seed in range(36))
    winners = Counter(agent for draw in draws for agent, houses in draw.items() if 0 in houses)
    assert min(winners[agent] for agent in range(3)) >= 6


def test_the_runs_of_a_house_are_filled_evenly():
    result = el.solve(el.Instance([[3, 2, 1]] * 12, 12, rounds=3))
    assert solution_of(result).allocation.occupancy.tolist() == [4] * 9


def test_no_time_gives_full_timetables_and_claims_nothing():
    result = el.solve(school(60, 8, 4, 3), "envious", "served", time_limit=0)
    assert {len(houses) for houses in result.assignment.values()} == {3}
    assert (result.status, result.efficient, result.bound) == ("feasible", None, 0)
    assert not is_repeatable(result)


def test_a_stop_keeps_the_best_so_far():
    monitor, seen = Monitor(), []

    def stop_at_the_envy(progress):
        seen.append(progress)
        if progress.stage == "envy":
            monitor.stop.set()

    monitor.report = stop_at_the_envy
    instance = el.Instance(dense(100, 20, seed=1), 22, wanted=4)
    result = solver.run(instance, Request("total-envy", min_welfare=0.99, time_limit=None), monitor)
    first = next(progress for progress in seen if progress.stage == "envy")
    assert result.metrics.total_envy <= first.best
    assert result.metrics.utilitarian >= 0.99 * el.solve(instance).metrics.utilitarian
    assert result.status == "feasible"


def test_an_optimum_for_which_the_clock_cut_any_step_is_not_repeatable(monkeypatch):
    monkeypatch.setattr(search, "even_out", lambda _, budget: budget.share(0).is_spent())
    result = el.solve(school(30, 6, 3, 2))
    assert result.status == "optimal"
    assert not solution_of(result).settled


@pytest.mark.parametrize("goal", ["utilitarian", "served", "rank-maximal", "leximin"])
def test_a_cut_stage_reports_a_true_gap(monkeypatch, goal):
    """The search is stopped when a relaxation first has a bound above the incumbent."""
    instance, monitor = el.Instance(ranked(60, 12, 4, seed=2), 11, wanted=2), Monitor()
    best = solution_of(el.solve(instance, "envious", goal))
    solve_relaxation, maximise, faces = efficiency.Relaxation.solve, efficiency.Face.maximise, []

    def solve_and_stop(self, *arguments):
        solve_relaxation(self, *arguments)
        if -self.bound >= faces[-1]._reached + 1:
            self.point = None
            monitor.stop.set()

    def remember(face, *arguments):
        faces.append(face)
        maximise(face, *arguments)

    monkeypatch.setattr(efficiency.Relaxation, "solve", solve_and_stop)
    monkeypatch.setattr(efficiency.Face, "maximise", remember)
    monkeypatch.setattr(search, "anneal", lambda *_: None)
    result = solver.run(instance, Request("envious", goal), monitor)
    gap = solution_of(result).efficiency_gap

    def figure(solution):
        numbers = attained(solution.market, solution.allocation, gap.criterion)
        if gap.criterion is Criterion.LEVELS:
            return sum(value >= gap.level for value in numbers)
        return numbers[gap.level - 1]

    assert (result.status, result.efficient) == ("feasible", None)
    assert gap.reached == figure(solution_of(result)) <= figure(best) <= gap.bound
    assert f"is {gap.reached:,} and cannot go above {gap.bound:,}," in str(result)
    assert efficiency_gap_of(result).bound == gap.bound


def conflict(**rules):
    with pytest.raises(ConflictError) as error:
        el.solve(el.Instance.from_rankings(WISHES, capacities=3, rounds=["am", "pm"], **rules))
    return [(rule.sentence, rule.person, rule.place) for rule in error.value.rules]


def test_a_conflict_names_its_pins_and_bans_with_their_rounds():
    pinned = {"Ana": {"am": "Clay"}, "Cy": ["Judo"]}
    forbidden = [("Bo", None, "am"), ("Di", "Chess")]
    assert conflict(together=[("Ana", "Bo")], pinned=pinned, forbidden=forbidden) == [
        ('The team of "Ana" and "Bo" stays together.', None, None),
        ('"Ana" is pinned to "Clay" in round "am".', "Ana", "Clay"),
        ('"Bo" may not have "Clay" in round "am".', "Bo", "Clay"),
    ]


def test_a_conflict_names_the_holders_and_minimums_at_fault():
    current = {"Ana": ["Clay", "Judo"], "Bo": ["Chess"]}
    quotas = {"One": el.Quota(houses=["Clay", "Judo"], most=1, per="person")}
    sentences = [sentence for sentence, _, _ in conflict(current=current, quotas=quotas)]
    assert sentences[1:] == ['The change leaves "Ana" no worse off.']
    alone = {"Alone": el.Quota(houses=["Clay"], most=1)}
    rules = conflict(pinned={"Ana": {"pm": "Clay"}}, minimums={"Clay": 2}, quotas=alone)
    assert ('"Clay" in round "pm" is empty or holds at least 2.', None, "Clay") in rules


def test_the_draft_reverses_the_order_of_picks():
    market = market_of(el.Instance([[6, 5, 4, 3, 2, 1]] * 3, wanted=2))
    draws = {tuple(solver.draft(market, seed).bundles) for seed in range(20)}
    assert {tuple(sorted(draw)) for draw in draws} == {((0, 5), (1, 4), (2, 3))}
    assert len(draws) > 3


def test_the_draft_keeps_pins_teams_and_upper_limits():
    market = market_of(made_up_day(random.Random(0)))
    assert not list(violations(market, solver.draft(market, 0)))


@pytest.mark.parametrize("values", [np.zeros((0, 2)), np.zeros((2, 2))])
@pytest.mark.parametrize("seats", [0, 1])
def test_nobody_or_nothing_to_choose(values, seats):
    result = el.solve(el.Instance(values, seats, rounds=2), "max-envy", "leximin")
    assert result.status == "optimal"
    assert result.metrics.size == len(values) * seats


@pytest.mark.parametrize("name", [*list(MARKETS)[:2], "konsti"])
@pytest.mark.slow
def test_optima_that_were_computed_independently(data, name):
    expected = json.loads((data / "expected-several.json").read_text())[name]
    instance = konsti(data) if name == "konsti" else MARKETS[name]()
    result = el.solve(instance, "envious", "served", time_limit=None)
    listed = attained(market_of(instance), solution_of(result).allocation, Criterion.SERVED)
    assert [n for n in listed if n] == expected["with at least 1, 2, ... listed"]
    assert result.metrics.utilitarian == expected["utilitarian"]
    assert (result.metrics.envious, result.status) == (expected["least"]["envious"], "optimal")
