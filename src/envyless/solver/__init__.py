"""From an instance and a request to a result. Numba is loaded by the first solve, not before."""

from fractions import Fraction
from importlib import import_module

from envyless.model.allocation import Allocation
from envyless.model.defaults import build_request
from envyless.model.instance import Instance, market_of
from envyless.model.market import Market
from envyless.model.request import Request
from envyless.model.result import Result
from envyless.solver.core.monitor import Monitor, Progress
from envyless.solver.core.shared import SharedWork
lazy from envyless.kernels.jit import compile_all
lazy from envyless.solver.dispatch import route
lazy from envyless.solver.polynomial.envy_free import over_demanded
lazy from envyless.solver.several.solve import drafted

__all__ = [
    "Monitor",
    "Progress",
    "SharedWork",
    "closed_sets",
    "draft",
    "import_methods",
    "load_kernels",
    "run",
    "solve",
]


def solve(
    instance: Instance,
    fairness: str | None = None,
    efficiency: str | None = None,
    *,
    min_size: int | None = None,
    min_welfare: float | Fraction | None = None,
    time_limit: float | None = 60,
    seed: int | None = None,
) -> Result:
    """The allocation with the least envy among the efficient ones.

    Objectives, in order: efficiency, the envy measure, welfare, the fewest moves. Leftover agents
    then take leftover seats where that worsens none of them. Then come the least total envy, the
    fewest envious, and a lottery. The problems extend those of Hosseini, Kumar and Roy
    (arXiv:2407.04664). With seats, forbidden pairs and pins alone they are polynomial, except for
    "size" and "egalitarian" with seats to spare, `min_size` and `min_welfare`. Those, and most
    other rules, are solved by an exact search that `time_limit` may cut.

    If `instance` amends saved work, the default goal and seed are those of that work.

    Args:
        instance: The problem.
        fairness: "envious" (fewest envious agents; the default), "total-envy", "max-envy", or
            "envy-free", which turns the order round: the most efficient allocation without envy.
        efficiency: "utilitarian" (largest sum of values; the default), "served" (most agents with a
            positive value, then the largest sum), "rank-maximal" (most first choices, then most
            second, and so on), "leximin" (the sorted values are lexicographically largest),
            "pareto", "egalitarian" (most agents with a positive value, then the highest minimum
            among them) or "size" (most agents placed).
        min_size: With "size": at least this many placed, instead of the most.
        min_welfare: With "utilitarian" or "served": at least this share of the largest sum.
        time_limit: Seconds for the whole solve, or None. Polynomial steps always finish.
        seed: Draws the lottery that settles the remaining ties. The default is 0, or for
            ``priority="lottery"`` a fresh one, which `Result.seed` gives.

    Raises:
        InputError: An option is not valid.
        InfeasibleError: No allocation obeys the rules and reaches `min_size` or `min_welfare`.

    >>> from envyless import Instance
    >>> result = solve(Instance([[7, 0], [3, 5], [6, 6]]), "total-envy", "size")
    >>> result.metrics.size, result.metrics.total_envy, result.status
    (2, 7, 'optimal')
    """
    goal = {"fairness": fairness, "efficiency": efficiency}
    floors = {"min_size": min_size, "min_welfare": min_welfare}
    return run(
        instance, build_request(instance, **goal, **floors, time_limit=time_limit, seed=seed)
    )


def run(
    instance: Instance,
    request: Request,
    monitor: Monitor | None = None,
    shared: SharedWork | None = None,
) -> Result:
    """`solve`, for callers that show progress or offer a way to stop.

    `shared` is for several solves of one instance with one seed.
    """
    market_of(instance)
    return route(instance, request, monitor, shared or SharedWork())


def draft(market: Market, seed: int) -> Allocation:
    """With several places each: one pick each in turn, with the order reversed each time.

    The first order is drawn from the seed. Pins come first, and then holds. Teams and upper limits
    are kept, but minimums, lower limits, even sizes and promises to holders may be broken.
    """
    return drafted(market, seed)


def import_methods(market: Market | None = None) -> None:
    """Import the methods now, so that this counts against no shared time limit."""
    import_module("envyless.solver.ruled")
    if market is not None and market.several is not None:
        import_module("envyless.solver.several.solve")


def load_kernels(in_another_process: bool = False) -> None:
    """Compile or load every kernel now, rather than when a solve finds that it pays."""
    import_methods()
    compile_all(in_another_process)


def closed_sets(instance: Instance) -> list[tuple[list[int], list[int]]]:
    """Why houses stay empty without envy: (agents, houses) by position, in order of closing.

    Of the houses not closed earlier, these agents like those houses best and no others as much,
    and they outnumber the seats. This holds whatever the rules are.
    """
    return over_demanded(market_of(instance))
