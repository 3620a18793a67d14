"""A hard problem on two cores: the search finds, the relaxation and the exact solver prove.

The *opening* does a fixed amount of work, so it ends in the same allocation every time. After it
the two lanes share what they find, which depends on timing; only the optimal cost is taken from
that. The tie-breaks then pick the allocation from repeatable inputs alone.
"""

from collections.abc import Callable
from itertools import count

from envyless.model.goals import Measure
from envyless.solver.core.answer import MostGain
from envyless.solver.core.deadline import Deadline
from envyless.solver.core.pooling import pooled
from envyless.solver.core.presolve import shortened
from envyless.solver.core.target import WELFARE
from envyless.solver.mip.lp_bound import LpBound
from envyless.solver.search.annealing import anneal, anneal_again, can_anneal, emptied, first_seats
from envyless.solver.search.cores import CoreSearch
from envyless.solver.search.incumbent import Incumbent
from envyless.solver.search.neighbourhoods import NeighbourhoodSearch
from envyless.solver.search.prover import Prover
from envyless.solver.search.thresholds import refute_thresholds

# Work is counted in arcs looked at, of which a core does about 10**8 a second.
_OPENING_PER_ENTRY, _OPENING_MOST = 5 * 10**4, 3 * 10**8
_OPENING_CORES = 3
_NEARLY_PROVED = 8  # steps of the cost, within which a second exact solver beats more search


def run_portfolio(incumbent: Incumbent, deadline: Deadline) -> None:
    """Improve the allocation and the bound until they meet or the time is up."""
    if not incumbent.finished and deadline.remaining:
        _Portfolio(incumbent, deadline).run()


class _Portfolio:
    def __init__(self, incumbent: Incumbent, deadline: Deadline) -> None:
        self.incumbent, self.deadline = incumbent, deadline
        parts = shortened(incumbent.presolved) if incumbent.for_envy else []
        parts += [*pooled(incumbent.presolved), incumbent.presolved]
        self.provers = [
            Prover(part, incumbent.objective, deadline, incumbent.later) for part in parts
        ]
        """The quickest first. The last has the whole problem."""
        entries = len(self.provers[0].presolved.rows.house)
        self.work = min(_OPENING_PER_ENTRY * entries, _OPENING_MOST)
        self.annealing = can_anneal(incumbent.presolved)
        self.cores: CoreSearch | None = None

    def run(self) -> None:
        incumbent = self.incumbent
        if incumbent.presolved.is_tiny:
            self._lanes([incumbent], lambda: self.provers[-1].prove(incumbent))
            return
        if incumbent.objective is MostGain.ANY_ENVY and self.provers[0].has_model:
            self._open_by_cores()
        if self.annealing and not (self._over or self.cores):
            self._open_by_annealing()
        if self._over:
            return
        opening = incumbent.fork()
        self._lanes([incumbent], self._prove, lambda: self._search(1, may_prove=True))
        if incumbent.cost < opening.cost:
            incumbent.repeatable = False
        elif incumbent.proved:
            incumbent.adopt(opening)

    @property
    def _over(self) -> bool:
        return self.incumbent.finished or not self.deadline.remaining

    def _lanes(self, incumbents: list[Incumbent], *jobs: Callable[[], None]) -> None:
        def tick() -> None:
            for prover in self.provers:
                prover.watch(self.incumbent)
            if self.cores and self._over:
                self.cores.interrupt()
            self.incumbent.report(self.deadline, incumbents)

        self.deadline.side_by_side(jobs, tick)

    def _open_by_cores(self) -> None:
        """One lane searches the smallest cores, while the other finds the relaxation's bound."""
        incumbent, prover = self.incumbent, self.provers[0]
        one, two = incumbent.fork(), incumbent.fork()

        def bound() -> None:
            prover.relax(two, work=0)

        def search() -> None:
            model = prover.model
            guide: LpBound | None
            if incumbent.later:
                guide = LpBound(model.linear, model.steering)
                guide.by_simplex(self.deadline, True, model.place.tie_break(WELFARE))
            else:
                prover.relax(one, work=0)
                guide = prover.relaxation
            if guide and guide.at_vertex:
                self.cores = CoreSearch(model, guide, self.deadline)
                self.cores.run(one, _OPENING_CORES)

        if incumbent.later:
            self._lanes([one, two], search, bound)
        else:
            self._lanes([one], search)
        incumbent.join(one)
        incumbent.join(two)

    def _open_by_annealing(self) -> None:
        one, two, work = self.incumbent.fork(), self.incumbent.fork(), self.work

        def from_best() -> None:
            anneal(one, self.deadline, first_seats(one), work, seed=0)

        def from_relaxation() -> None:
            seats = self.provers[0].relax(two, work)
            anneal(two, self.deadline, emptied(two) if seats is None else seats, work // 2, seed=1)

        self._lanes([one, two], from_best, from_relaxation)
        self.incumbent.join(one)
        self.incumbent.join(two)

    def _prove(self) -> None:
        if self.incumbent.objective is Measure.MAX and self.provers[-1].has_model:
            refute_thresholds(self.incumbent, self.deadline.share(0.5))
        for prover in self.provers:
            if not self._over:
                prover.relax(self.incumbent)
                prover.round_off(self.incumbent)
                prover.prove(self.incumbent)
        self._search(2, may_prove=False)

    def _search(self, lane: int, may_prove: bool) -> None:
        incumbent, whole = self.incumbent, self.provers[-1]
        if may_prove and self.cores:
            self.cores.run(incumbent)
            if not self.cores.gave_up:
                self.provers[0].prove_at_once(incumbent)
        if not self.annealing:
            models = [prover.model_for for prover in self.provers if prover.has_model]
            if models:
                NeighbourhoodSearch(incumbent, models, lane).run(self.deadline)
            return
        for run in count(1):
            if self._over:
                return
            before = incumbent.cost
            anneal_again(incumbent, self.deadline, self.work, run, seed=(lane << 20) + run)
            near = before == incumbent.cost <= incumbent.bound + _NEARLY_PROVED * incumbent.step
            if may_prove and near and len(self.provers) == 1:
                whole.prove_at_once(incumbent)
                may_prove = False
