"""The objectives that follow the named measure of envy, in a hard problem."""

from contextlib import suppress
from dataclasses import replace

from envyless.model.arrays import Indices
from envyless.model.goals import LAST_MEASURES, TIE_BREAKS, Measure
from envyless.solver.core.answer import Answer, NoAllocation
from envyless.solver.core.deadline import Deadline
from envyless.solver.core.pooling import pooled
from envyless.solver.core.problem import Problem
from envyless.solver.core.target import WELFARE, EfficiencyTarget, Stage, Weights, attained, stays
from envyless.solver.faces.criteria import maximised
from envyless.solver.faces.flows import FlowFace
from envyless.solver.polynomial.fillers import as_many_as_fit, placed
from envyless.solver.polynomial.leftovers import fill
from envyless.solver.polynomial.separable import on_seats
from envyless.solver.search.incumbent import Incumbent
from envyless.solver.search.prover import Prover

_SHARE = 0.25  # of the whole time limit: nobody should wait long for a result that is proved
_SECONDS_PER_ENTRY = 4e-5  # about what the last measures take under rules
_GRACE = 0.8  # seconds after the limit that go unnoticed


def concluded(
    incumbent: Incumbent, face: FlowFace | None, maximal: bool, deadline: Deadline
) -> Answer:
    """The incumbent's answer after the tie-breaks, which are exact if its cost is proved.

    `face` holds all allocations that meet the target. `maximal`: none gains more than its floor.
    """
    incumbent = incumbent.fork()  # a job that overran its time may still be writing to it
    problem, target = incumbent.presolved.problem, incumbent.presolved.target
    welfare_is_fixed = maximal and target.counts_all_welfare
    settled = incumbent.proved and (
        _flow_settles(incumbent, face)
        or _break_ties(incumbent, welfare_is_fixed, deadline.capped(_SHARE))
    )
    assert incumbent.house_of is not None
    measure = incumbent.objective if isinstance(incumbent.objective, Measure) else Measure.COUNT
    house_of = fill(problem, incumbent.house_of, measure, None)
    if settled or len(problem.rows.house) * _SECONDS_PER_ENTRY < deadline.remaining + _GRACE:
        house_of = _least_envy_on_its_seats(problem, target, maximal, measure, house_of)
    incumbent.offer(house_of)  # which would show a false proof
    bound = incumbent.bound if incumbent.for_envy else None
    method = "occupancy search and exact model"
    return Answer(house_of, method, proved=incumbent.proved, bound=bound, settled=settled)


def _flow_settles(incumbent: Incumbent, face: FlowFace | None) -> bool:
    """The flow's best allocation for the tie-breaks is the best of all, if it costs no more."""
    if face is None:
        return False
    trial = incumbent.fork()
    trial.forget()
    trial.offer(maximised(incumbent.presolved.problem, face, TIE_BREAKS).house_of)
    if trial.cost == incumbent.cost:
        incumbent.adopt(trial)
    return trial.cost == incumbent.cost


def _break_ties(incumbent: Incumbent, welfare_is_fixed: bool, deadline: Deadline) -> bool:
    """Raise the welfare, then the stays, to the most that the cost allows. Was that finished?

    An allocation that depends on timing is put aside, and one as good is found afresh.
    """
    problem, winner = incumbent.presolved.problem, incumbent.fork()
    ties = [] if welfare_is_fixed else [WELFARE]
    if problem.held is not None:
        ties.append(stays(problem))
    if incumbent.repeatable and not ties:
        return True
    if not deadline.remaining:
        return False
    if not incumbent.repeatable:
        winner.forget()
    parts = [*pooled(incumbent.presolved), incumbent.presolved]
    provers = [Prover(part, incumbent.objective, deadline) for part in parts]
    finished = list[bool]()

    def most_gain(prover: Prover, done: list[Stage], weights: Weights) -> bool:
        if not (incumbent.presolved.is_tiny or prover.relaxation):
            prover.relax(None)
        return prover.most_gain(winner, incumbent.cost, done, weights)

    def tick() -> None:
        for prover in provers:
            prover.watch(None)
        deadline.report("welfare", deadline.amount(max(winner.ties, incumbent.ties)[0]), None)

    def job() -> None:
        done: list[Stage] = []
        for weights in ties or [stays(problem)]:  # without holders, any allocation will do
            if not any(most_gain(prover, done, weights) for prover in provers):
                return
            if winner.house_of is None:
                break
            done.append(Stage(weights, weights.total(problem, winner.house_of)))
        finished.append(True)

    deadline.side_by_side([job], tick)
    winner = winner.fork()
    if not finished:
        incumbent.offer(winner.house_of)
        return False
    if winner.cost != incumbent.cost or winner.ties < incumbent.ties:
        incumbent.offer(winner.house_of)
        incumbent.drop_claims()
        return False
    incumbent.adopt(winner)
    return True


def _least_envy_on_its_seats(
    problem: Problem, target: EfficiencyTarget, maximal: bool, measure: Measure, house_of: Indices
) -> Indices:
    """With the occupancy fixed, envy is separable, so the last measures are assignments too."""

    def merit(of: Indices) -> tuple[int, ...]:
        totals = problem.totals(of)
        ties = (floor for _, floor in attained(problem, TIE_BREAKS, of).stages)
        last = (-totals.envy(other) for other in LAST_MEASURES)
        return -totals.envy(measure), *ties, placed(of), *last

    if not problem.totals(house_of).envious:
        return house_of
    seats, same = problem.occupancy(house_of), problem
    if problem.has_rules:
        same = replace(problem, minimum=seats, required=seats)
    goals = [target]
    if target.weights is WELFARE and not maximal:  # then the envy comes before more welfare
        goals.append(target._replace(stages=target.stages[:-1]))
    for goal in goals:
        with suppress(NoAllocation):
            found = on_seats(same, goal, measure, seats, completely=True)
            if not (problem.has_rules or problem.only_listed):
                found = as_many_as_fit(problem, found, seats - problem.occupancy(found))
            if problem.obeys(found) and target.met(problem, found):
                house_of = max(house_of, found, key=merit)
    return house_of
