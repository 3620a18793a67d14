"""The least envy at a given efficiency, when it is open which seats stay empty."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from envyless.kernels.waiting import clock
from envyless.model.arrays import Indices, Ints
from envyless.model.goals import Measure
from envyless.solver.core.answer import Answer, BestEfficiency, NoAllocation
from envyless.solver.core.deadline import Deadline
from envyless.solver.core.presolve import presolve, usable_seats
from envyless.solver.core.problem import Problem
from envyless.solver.polynomial.separable import envy_bound, on_seats
from envyless.solver.search.annealing import can_anneal, emptied
from envyless.solver.search.incumbent import Incumbent
from envyless.solver.search.narrowing import flows_meeting, narrowed
from envyless.solver.search.open_houses import with_houses_settled
from envyless.solver.search.portfolio import run_portfolio
from envyless.solver.search.starts import other_cells
from envyless.solver.search.tie_breaks import concluded


def least_envy_at(
    problem: Problem,
    measure: Measure,
    start: BestEfficiency,
    deadline: Deadline,
    others: Sequence[Indices] = (),
) -> Answer:
    """The best allocation that meets the target of `start`, which can be met.

    Without rules, the caller has found that no envy-free allocation meets it. `others` are
    the allocations of other solves, to start from.
    """
    target = start.target
    presolved, face = presolve(problem, target, problem.capacity), None
    if problem.has_rules:
        presolved = narrowed(presolved, face := flows_meeting(presolved))
    repeatable = True
    flow_could_be_exact = problem.may_close.any() and can_anneal(presolved)
    if start.maximal and start.house_of is not None and flow_could_be_exact:
        settled = with_houses_settled(presolved, start.house_of, deadline.share(0.5))
        repeatable = settled is not None
        if settled is not None:
            problem, presolved = settled, presolve(settled, target, settled.capacity)
            presolved = narrowed(presolved, face := flows_meeting(presolved))
    incumbent = Incumbent(presolved, measure, 0)
    incumbent.repeatable = start.repeatable
    incumbent.raise_lower_bound(0 if problem.has_rules else 1)
    incumbent.offer(start.house_of)
    if face is not None and presolved.least.any():
        sure = replace(problem, rows=presolved.rows)
        bound, house_of = envy_bound(sure, face, presolved.least, measure)
        incumbent.raise_lower_bound(bound)
        incumbent.offer(house_of)
    began = clock()
    _offer_best_on(incumbent, measure, usable_seats(problem, target, problem.capacity), None)
    polishing = clock() - began
    for house_of in other_cells(problem, target, measure):
        incumbent.offer(house_of)
    borrowed = not incumbent.finished and incumbent.borrow(others)
    if deadline.remaining > polishing:
        if target.any_seat_counts(problem):
            _offer_best_on(incumbent, measure, emptied(incumbent), None)
        _polish(incumbent, measure)
    before = incumbent.house_of
    run_portfolio(incumbent, deadline.share(less=2 * polishing))
    if incumbent.house_of is not before:
        _polish(incumbent, measure)
    answer = concluded(incumbent, face, start.maximal, deadline)
    return answer._replace(settled=answer.settled and repeatable, borrowed=borrowed)


def _polish(incumbent: Incumbent, measure: Measure) -> None:
    """Offer the best allocation on the seats that the best so far takes."""
    seats = incumbent.occupancy()
    quota = np.where(seats, incumbent.presolved.problem.minimum, 0)
    _offer_best_on(incumbent, measure, seats, quota)


def _offer_best_on(incumbent: Incumbent, measure: Measure, seats: Ints, quota: Ints | None) -> None:
    problem, target = incumbent.presolved.problem, incumbent.presolved.target
    with suppress(NoAllocation):
        incumbent.offer(on_seats(problem, target, measure, seats, quota))
