"""Maximise efficiency, then minimise envy, under rules that can keep a wanted seat empty."""

from envyless.model.goals import Measure
from envyless.model.market import Market
from envyless.model.request import Request
from envyless.solver.conflicts import conflict
from envyless.solver.core.answer import Answer, BestEfficiency, MostGain
from envyless.solver.core.deadline import Deadline
from envyless.solver.core.presolve import presolve
from envyless.solver.core.problem import Problem
from envyless.solver.core.shared import Searched, SharedWork
from envyless.solver.core.target import PLACED, EfficiencyTarget
from envyless.solver.infeasible import (
    check_floor,
    check_required,
    envied_minimums,
    none_in_time,
)
from envyless.solver.plain import asked
from envyless.solver.polynomial.envy_free import open_houses
from envyless.solver.polynomial.fillers import placed
from envyless.solver.polynomial.leftovers import fill
from envyless.solver.search.efficiency import best_efficiency
from envyless.solver.search.incumbent import Incumbent
from envyless.solver.search.least_envy import least_envy_at
from envyless.solver.search.narrowing import flows_meeting, narrowed
from envyless.solver.search.starts import every_seat_taken
from envyless.solver.search.tie_breaks import concluded


def least_envy(
    market: Market, problem: Problem, request: Request, deadline: Deadline, shared: SharedWork
) -> Answer:
    best = _most_efficient(market, problem, request, deadline, 0.75, shared)
    target = asked(market, request, best.target, best.proved)
    start = best._replace(target=target, maximal=best.proved and target is best.target)
    answer = every_seat_taken(problem, target, request.measure) or least_envy_at(
        problem, request.measure, start, deadline, shared.starts
    )
    efficient = _efficient(problem, best, answer, request.measure)
    proved = best.proved and efficient is not None
    has_later_stages = len(request.efficiency_goal.stages) > 1 or problem.has_priority_or_opinions
    if not proved and has_later_stages:
        answer = answer._replace(bound=0)  # a better first stage need not reach the later floors
    return answer._replace(
        efficient=efficient,
        proved=answer.proved and (proved or request.min_size is not None),
        settled=answer.settled and proved,
        gap=None if request.has_floor else best.gap,
        borrowed=answer.borrowed or best.borrowed,
    )


def envy_free(
    market: Market, problem: Problem, request: Request, deadline: Deadline, shared: SharedWork
) -> Answer:
    best = _most_efficient(market, problem, request, deadline, 0.3, shared)
    wanted = asked(market, request, best.target, best.proved)
    free = best_efficiency(problem, request.efficiency_goal, deadline.share(0.9), envy_free=True)
    if free.house_of is None:
        if _only_caps_and_minimums(market):
            raise envied_minimums(market, problem, free.proved)
        if free.proved:
            raise conflict(market, request.seed, deadline, envy_free=True)
        raise none_in_time(envy_free=True)
    if request.has_floor:
        free = _placing_enough(problem, request, wanted, free, deadline)
        assert free.house_of is not None
        check_floor(market, problem, request, wanted, free.house_of, free.proved)
    presolved = presolve(problem, free.target, open_houses(problem)[1])
    face = flows_meeting(presolved)
    incumbent = Incumbent(narrowed(presolved, face), MostGain.NO_ENVY, -free.target.floor)
    incumbent.repeatable = free.repeatable
    incumbent.offer(free.house_of)
    # The tie-breaks are exact or nothing, so they get no time after an unproved efficiency.
    answer = concluded(incumbent, face, free.proved, deadline.share(1.0 if free.proved else 0.0))
    proved = free.proved and answer.proved and (best.proved or request.min_welfare is None)
    efficient = _efficient(problem, best, answer, request.measure)
    return answer._replace(efficient=efficient, proved=proved)


def _placing_enough(
    problem: Problem,
    request: Request,
    wanted: EfficiencyTarget,
    free: BestEfficiency,
    deadline: Deadline,
) -> BestEfficiency:
    """The best without envy that places as many as `min_welfare` asks for, or else `free`.

    `free` is the best without envy of all. One with less welfare can place more agents.
    """
    assert free.house_of is not None
    least = wanted.floor_of(PLACED)
    if request.min_welfare is None or least is None or placed(free.house_of) >= least:
        return free
    other = best_efficiency(problem, request.efficiency_goal, deadline.share(0.9), True, least)
    if other.house_of is not None and wanted.met(problem, other.house_of):
        return other
    return free._replace(proved=free.proved and other.proved)


def _most_efficient(
    market: Market,
    problem: Problem,
    request: Request,
    deadline: Deadline,
    part: float,
    shared: SharedWork,
) -> BestEfficiency:
    """The best found in a part of the time, or in all of it if it takes that to find any.

    An earlier solve's answer stands if it is proved, or if it had nearly as much time.
    """
    goal, seconds = request.efficiency_goal, deadline.remaining * part
    earlier = shared.searched.get(goal.name)
    if earlier and earlier.best.proved:
        return earlier.best
    if earlier and 2 * earlier.seconds >= seconds:
        return earlier.best._replace(borrowed=True)
    if _only_caps_and_minimums(market):
        check_required(market, problem)
    best = best_efficiency(problem, goal, deadline.share(part), starts=shared.starts)
    if best.house_of is None and not best.proved:
        best = best_efficiency(problem, goal, deadline.share())
    if best.house_of is None and best.proved:
        raise conflict(market, request.seed, deadline, envy_free=False)
    if best.house_of is None:
        raise none_in_time(envy_free=False)
    shared.searched[goal.name] = Searched(best, seconds)
    return best


def _only_caps_and_minimums(market: Market) -> bool:
    """Whether only the minimums that pins open can conflict, for which there are exact words."""
    return len(market.rules) == len(market.groups)


def _efficient(
    problem: Problem, best: BestEfficiency, answer: Answer, measure: Measure
) -> bool | None:
    """None if the best is not proved, or if the answer shows that proof to be false."""
    surplus = best.target.surplus(problem, fill(problem, answer.house_of, measure, answer.spare))
    if surplus < 0:
        return False
    if surplus == 0 and best.proved:
        return True
    return None
