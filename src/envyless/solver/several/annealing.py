"""Local search among the allocations that meet some floors: setting up the kernel and pacing it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from envyless.kernels import bundle_search as search
from envyless.kernels.chains import BREACH, LONGEST, WORK, Options, Seating, seat_all
from envyless.kernels.lottery import stream
from envyless.kernels.waiting import clock
from envyless.model.arrays import Flags, Ints, starts
from envyless.model.goals import Criterion, Measure
from envyless.model.metrics import measured
from envyless.solver.mip.builder import UNBOUNDED
from envyless.solver.several.budget import Budget
from envyless.solver.several.class_floors import as_limits, is_followed
from envyless.solver.several.evenness import with_shares_fixed
from envyless.solver.several.opening import with_runs_chosen
from envyless.solver.several.problem import Problem, stacked
from envyless.solver.several.stages import STAYS, Floor, Stage, Totals, is_implied

_KIND = {
    Criterion.PLACED: search.LOAD,
    Criterion.SERVED: search.LISTED,
    Criterion.WELFARE: search.VALUE,
    Criterion.LEVELS: search.VALUE,
    Criterion.RANKS: search.TIER,
    Criterion.STAYS: search.STAYS,
}
_MEASURES = {Measure.COUNT: search.COUNT, Measure.SUM: search.SUM, Measure.MAX: search.MAX}
_BATCH, _FEWEST_BATCHES = 10**7, 20  # a unit of work is about a nanosecond
_HOT, _COLD = 0.1, 0.001  # the share of the steps uphill that are taken, at the start and the end


@dataclass(frozen=True)
class Aim:
    """What a search is to improve, and what it must keep."""

    weights: Mapping[Stage, float] = field(default_factory=dict)
    measure: Measure | None = None
    evenness: float = 0.0
    good_enough: float = -math.inf
    """The cost that ends the search: the measure, or the weighted change in the stages, negated."""
    floors: Mapping[Stage, int] = field(default_factory=dict)
    priced: Stage | None = None
    """A stage whose floor the search may cross on its way."""
    most_envy: Mapping[Measure, int] = field(default_factory=dict)
    may_break_rules: bool = False
    """Whether the search may break limits and minimums on its way."""
    fills: bool = False
    """Whether most parties have all that they can get, and the search is for the others."""
    hot: float = _HOT


def anneal(
    problem: Problem, start: Flags, forced: Flags, aim: Aim, work: float, budget: Budget
) -> Flags:
    """The best valid allocation that a search from `start` passes. Else `start` itself.

    `start` keeps the seats and is made of bundles, but may break other rules. The `forced` pairs
    stay as they are.
    """
    if budget.is_spent():
        return start
    if problem.opened:
        problem = with_runs_chosen(problem, start)
    problem, aim = _without_classes(problem, start, aim)
    options, values = _options(problem, start, forced), problem.values()
    if not len(options.movable):
        return start
    now = _empty_seating(problem, options, seed=int(work))
    seat_all(values, options, now, *(np.ascontiguousarray(axis) for axis in start.nonzero()))
    stages, envy = _stages(problem, start, aim), _envy(problem, start, aim)
    dials = np.zeros(6)
    dials[[search.TEMPERATURE, search.PENALTY, search.REACH]] = 0.05, 1.0, 1.0
    dials[search.PRICE] = 1 / max(int(problem.value.max()), 1)
    dials[search.BEST_COST] = math.inf
    best = problem.bundles(start)
    # The kernel's cost of a measure has up to a half for the total envy.
    good_enough = aim.good_enough + (0.5 if aim.measure else 0.0)
    walk = search.Walk(aim.may_break_rules, aim.fills, aim.evenness, good_enough, dials, best)
    search.keep_start(stages, envy, walk, now)

    now.counts[WORK] = 0
    batch = int(min(_BATCH, work / _FEWEST_BATCHES)) + 1
    began, seconds = clock(), budget.seconds
    while (progress := now.counts[WORK] / work) < 1 and dials[search.BEST_COST] > good_enough:
        if budget.is_spent():
            break
        # If the work will not fit into the time, the clock takes over the cooling.
        by_clock = ((clock() - began) / seconds - 0.25) / 0.75
        if by_clock > progress:
            progress = by_clock
            budget.note_cut()
        acceptance = aim.hot * (_COLD / aim.hot) ** progress
        until = now.counts[WORK] + batch
        search.anneal(values, options, stages, envy, walk, now, until, acceptance)
    return problem.taken(best) if dials[search.BEST_COST] < math.inf else start


def _without_classes(problem: Problem, start: Flags, aim: Aim) -> tuple[Problem, Aim]:
    """The floors of classes and of opinions become limits, and weights count for everybody."""
    floors = {stage: least for stage, least in aim.floors.items() if is_followed(stage)}
    others = {stage: least for stage, least in aim.floors.items() if stage not in floors}
    if others:
        limits = stacked([problem.limits, *as_limits(problem, start, others)])
        problem = replace(problem, limits=limits)
    weights: dict[Stage, float] = {}
    for stage, weight in aim.weights.items():
        if is_followed(for_all := stage._replace(in_class=None)):
            weights.setdefault(for_all, weight)
    return problem, replace(aim, floors=floors, weights=weights)


def _options(problem: Problem, start: Flags, forced: Flags) -> Options:
    forced = forced & start
    is_choice = problem.allowed & ~forced
    is_choice &= (forced @ problem.load < problem.room)[:, None]
    party, run = is_choice.nonzero()
    is_listed = problem.party_value[party, run] > 0
    choice_start = starts(is_choice.sum(axis=1))
    limits, by_pair = problem.limits, problem.limits_by_pair
    if problem.evened:
        limits = with_shares_fixed(problem, start)
        by_pair = limits.matrix.tocsc()
    return Options(
        allowed=problem.allowed.ravel(),
        forced=forced.ravel(),
        choice_start=choice_start,
        listed_end=choice_start[:-1] + np.bincount(party[is_listed], minlength=problem.parties),
        choice=run[np.lexsort((~is_listed, party))].astype(np.int32),
        movable=np.unique(party),
        room=problem.room,
        clash=problem.clash.ravel(),
        seats=problem.seats,
        minimum=problem.minimum,
        section=problem.section,
        limit_start=by_pair.indptr.astype(np.int64),
        limit=by_pair.indices.astype(np.int32),
        coefficient=by_pair.data,
        least=limits.least,
        most=limits.most,
    )


def _zeros(length: int) -> Ints:
    return np.zeros(length, np.int64)


def _empty_seating(problem: Problem, options: Options, seed: int) -> Seating:
    bundles = problem.bundles(np.zeros_like(problem.allowed))
    occupant_start = starts(problem.seats)
    counts = _zeros(WORK + 1)
    counts[BREACH] = np.maximum(options.least, 0).sum()
    return Seating(
        bundles=bundles,
        seat=_zeros(len(bundles.run)),
        occupant_start=occupant_start,
        occupant_end=occupant_start.copy(),
        occupant=_zeros(occupant_start[-1]),
        occupancy=_zeros(problem.runs),
        activity=_zeros(len(options.least)),
        changed=_zeros(LONGEST),
        before=problem.bundles(np.zeros((LONGEST, problem.runs), bool)),
        waiting=_zeros(LONGEST),
        vacated=_zeros(LONGEST),
        counts=counts,
        random=stream(seed),
    )


def _stages(problem: Problem, start: Flags, aim: Aim) -> search.Stages:
    floors, priced, totals = dict(aim.floors), aim.priced, Totals(problem, start)
    if problem.least_stays:
        floors[STAYS] = max(floors.get(STAYS, 0), problem.least_stays)
        if priced is None and totals.of(STAYS) < floors[STAYS]:
            priced = STAYS
    given = [Floor(stage, least, least) for stage, least in floors.items()]
    floors = {stage: least for stage, least, _ in given if not is_implied(stage, least, given)}
    stages = list({**floors, **aim.weights})[::-1]  # the last floor is the likeliest to be missed
    return search.Stages(
        kind=np.array([_KIND[stage.criterion] for stage in stages], np.int64),
        level=np.array([stage.level for stage in stages], np.int64),
        floor=np.array([floors.get(stage, 0) for stage in stages], np.int64),
        weight=np.array([aim.weights.get(stage, 0.0) for stage in stages], np.float64),
        priced=-1 if priced is None else stages.index(priced),
        tier=problem.tier.ravel(),
        held=problem.held.ravel(),
        held_count=problem.holds,
        total=np.array([totals.of(stage) for stage in stages], np.int64),
        new_total=_zeros(len(stages)),
    )


def _envy(problem: Problem, start: Flags, aim: Aim) -> search.Envy:
    is_tracked = aim.measure is not None or bool(aim.most_envy)
    own, envy = problem.envy(start) if is_tracked else (_zeros(0), _zeros(0))
    scale = 1.0
    if envy.any():
        scale = float(envy.max() if aim.measure is Measure.MAX else np.median(envy[envy > 0]))
    return search.Envy(
        is_tracked=is_tracked,
        minimised=search.NO_MEASURE if aim.measure is None else _MEASURES[aim.measure],
        scale=scale,
        most=np.array([aim.most_envy.get(measure, UNBOUNDED) for measure in _MEASURES]),
        measures=np.array([measured(envy, measure) for measure in _MEASURES]),
        own=own,
        envy=envy,
        new_envy=_zeros(len(own)),
        old_worths=_zeros(len(own)),
        new_worths=_zeros(len(own)),
    )
