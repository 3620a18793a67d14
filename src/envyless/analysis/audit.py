"""`check`: whether an allocation obeys the rules, says the truth, and is the best."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass, field, replace
from fractions import Fraction
from typing import NamedTuple

from envyless.analysis.allocations import AnyAllocation, as_allocation
from envyless.analysis.budget import Budget
from envyless.analysis.draw import Draw, Redraw, redraw
from envyless.analysis.optimality import Optimality
from envyless.analysis.prices import price_faults
from envyless.formats.allocations import ClaimedAllocation
from envyless.model.display import Displayed
from envyless.model.errors import quote
from envyless.model.former_holds import select_hold_rules
from envyless.model.instance import Instance, market_of, provenance_of
from envyless.model.metrics import Metrics
from envyless.model.request import Request
from envyless.model.result import Result
from envyless.model.scorecard import Scorecard
from envyless.model.validity import violations
from envyless.model.verdict import IN_RANDOM_ORDER
from envyless.solver import Monitor


class CheckDetails(NamedTuple):
    """What the views need of a check besides its public fields: see `details_of`."""

    optimality: Optimality
    goal_is_assumed: bool
    """Whether the goal is the default, because none was stated or asked for."""
    redraw: Redraw
    is_order_known: bool
    """False for a lottery priority without a seed. Optimality cannot be judged then."""


@dataclass(frozen=True, eq=False, repr=False)
class Check(Displayed):
    """What `check` returns. It is true if nothing is wrong, and prints as a short report."""

    instance: Instance
    violations: tuple[str, ...]
    """The broken rules, a sentence each. If there are any, nothing else was looked at."""
    false_claims: tuple[str, ...] = ()
    """Where the stated metrics, prices, status or bound are not true."""
    metrics: Metrics | None = None
    certified: bool | None = None
    """Whether the stated prices prove the largest welfare; None if there are none."""
    optimum: Result | None = None
    """The best allocation found for the goal; None if the time did not suffice to find any."""
    optimal: bool | None = None
    """Whether none is better in efficiency and envy; None if that is not known.

    It takes enough time to tell and, for a lottery priority, the seed.
    """
    _details: CheckDetails | None = field(kw_only=True, default=None)

    @property
    def draw(self) -> str:
        """Whether its seed draws this very allocation: "same", "differs" or "unknown".

        It is unknown without a seed, after a cut search, and for a result of another version.
        """
        return "unknown" if self._details is None else self._details.redraw.outcome.word

    @property
    def ok(self) -> bool:
        """No rule is broken, no claim is false, and the draw differs only by recorded changes.

        It need not be optimal.
        """
        if self._details is not None and self._details.redraw.outcome is Draw.DIFFERS:
            return False
        return not (self.violations or self.false_claims)

    def __bool__(self) -> bool:
        return self.ok

    def __repr__(self) -> str:
        faults = f"{len(self.violations)} broken rules, {len(self.false_claims)} false claims"
        return f"<Check: {'ok' if self.ok else faults}, optimal {self.optimal}, draw {self.draw}>"


def details_of(found: Check) -> CheckDetails | None:
    """None if the allocation breaks a rule."""
    return found._details


def check(
    instance: Instance,
    allocation: AnyAllocation,
    fairness: str | None = None,
    efficiency: str | None = None,
    *,
    min_size: int | None = None,
    min_welfare: float | Fraction | None = None,
    time_limit: float | None = 60,
    seed: int | None = None,
) -> Check:
    """Check anybody's allocation against the rules, its own claims, the optimum and the draw.

    Rules, metrics and prices are checked from the definitions, in linear time and without the
    solver. Only the distance from the optimum and the draw take a solve.

    Args:
        instance: The problem.
        allocation: ``{agent: house or None}``, a `Result`, or the path of a CSV, xlsx or JSON file.
        fairness, efficiency, min_size, min_welfare: The goal to measure it against. The default
            is the goal that it states, or else that of `solve`.
        time_limit: Seconds for finding the optimum, or None.
        seed: For a table or a mapping, which states none: the seed to repeat the draw with.

    >>> from envyless import Instance
    >>> found = check(Instance([[2, 1], [2, 0]]), {0: 0, 1: 1})
    >>> found.ok, found.optimal, found.metrics.utilitarian, found.optimum.metrics.utilitarian
    (True, False, 2, 3)
    """
    goal = {"fairness": fairness, "efficiency": efficiency}
    floors = {"min_size": min_size, "min_welfare": min_welfare}
    return run_check(instance, allocation, None, **goal, **floors, time_limit=time_limit, seed=seed)


def run_check(
    instance: Instance, allocation: AnyAllocation, monitor: Monitor | None, **asked: object
) -> Check:
    """`check`. `asked` has fields of `Request`, where None leaves the goal as it is stated."""
    given = as_allocation(instance, allocation)
    instance = select_hold_rules(instance, given.fingerprint)
    market, stated = market_of(instance), given.goal
    changes = {k: v for k, v in asked.items() if v is not None or k == "time_limit"}
    if "efficiency" in changes:
        changes = {"min_size": None, "min_welfare": None} | changes
    inherited = provenance_of(instance).inheritance.request
    default = stated or Request(**{"seed": _seed_of_draw(given), **inherited})
    goal = replace(default, **changes)  # type: ignore[arg-type]
    if broken := tuple(violations(market, given.allocation)):
        return Check(instance, broken)

    score = Scorecard(market, given.allocation, goal.seed)
    claims = list(_misstated(given.metrics or {}, score.metrics))
    certified = None
    if given.prices is not None:
        faults = list(price_faults(market, given.house_of, given.prices))
        claims, certified = claims + faults, not faults

    optimality = Optimality(score, goal, Budget(instance, goal, monitor))
    if given.is_for(goal if market.has_lottery else replace(goal, seed=given.seed or 0)):
        claims += optimality.overstated(given)
    is_assumed = stated is None and changes.keys() <= {"time_limit", "seed"}
    drawn = redraw(instance, given, goal, optimality.optimum, "seed" in changes)
    has_seed = given.seed is not None or "seed" in changes or "seed" in inherited
    is_order_known = has_seed or not market.has_lottery
    return Check(
        instance,
        violations=(),
        false_claims=tuple(claims),
        metrics=score.metrics,
        certified=certified,
        optimum=optimality.optimum if is_order_known else None,
        optimal=optimality.optimal if is_order_known else None,
        _details=CheckDetails(optimality, is_assumed, drawn, is_order_known),
    )


def _seed_of_draw(given: ClaimedAllocation) -> int:
    """The seed of a serial dictatorship, which states one but no goal. Otherwise the default."""
    if given.method == IN_RANDOM_ORDER and given.seed is not None:
        return given.seed
    return Request.seed


def _misstated(stated: dict[str, float], metrics: Metrics) -> Iterator[str]:
    for name, amount in asdict(metrics).items():
        if stated.get(name, amount) != amount:
            yield f"It states that {quote(name)} is {stated[name]}, but it is {amount}."
