"""`generate`: a random market by name."""

from envyless.model.errors import InputError, listing
from envyless.model.instance import Instance
from envyless.model.request import one_of
from envyless.study.options import chance, check_size, side, whole
lazy from envyless.study import markets

VALUATIONS = ("binary", "borda", "uniform")
KINDS = (*VALUATIONS, "ranked", "dense")
DENSITY, CHOICES = 0.5, 5


def generate(
    kind: str,
    agents: int,
    houses: int | None = None,
    *,
    density: float | None = None,
    choices: int | None = None,
    seed: int = 0,
) -> Instance:
    """A random market with one seat per house. `write` puts it in a file.

    Args:
        kind: In "binary", "borda" and "uniform", the markets of Hosseini, Kumar and Roy
            (arXiv:2407.04664), an agent lists each house with chance `density`. A listed house is
            worth 1; or K, K - 1, ... in random order, with K the length of the longest list; or
            a draw from 1..100. In "ranked", everybody ranks `choices` houses, and some houses
            are far more popular than others. In "dense", everybody scores every house 0..100,
            half by a quality that all agree on and half by taste.
        agents: How many agents. They are named 0, 1, ..., as are the houses.
        houses: How many houses. The default is as many as agents.
        density: For "binary", "borda" and "uniform". The default is 0.5.
        choices: For "ranked". The default is 5, or all houses if there are fewer.
        seed: The same arguments and seed give the same market.

    Raises:
        InputError: An option is not valid, or does not go with `kind`.

    >>> generate("borda", 5, 8, density=0.3, seed=1)
    <Instance: 5 agents, 8 houses, 8 seats>
    """
    one_of("kind", kind, KINDS)
    n = side("agents", agents)
    m = n if houses is None else side("houses", houses)
    seed = whole("seed", seed, least=0)
    _only_for("density", density, kind, VALUATIONS)
    _only_for("choices", choices, kind, ("ranked",))
    if kind == "dense":
        check_size(n, m)
        return Instance(markets.dense(n, m, seed))
    if kind == "ranked":
        k = min(CHOICES, m) if choices is None else whole("choices", choices)
        check_size(n, min(k, m))
        return Instance(markets.ranked(n, m, k, seed))
    density = DENSITY if density is None else chance("density", density)
    check_size(n, m * density)
    return Instance(markets.random_graph(n, m, density, kind, seed))


def _only_for(option: str, given: object, kind: str, kinds: tuple[str, ...]) -> None:
    if given is not None and kind not in kinds:
        raise InputError(
            f'{option} goes with {listing(kinds)} markets, not "{kind}". '
            f"Change the kind, or leave {option} out."
        )
