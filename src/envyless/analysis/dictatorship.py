"""`serial_dictatorship`: one draw of the usual lottery, as a result."""

import random
from collections.abc import Hashable, Iterable, Iterator, Mapping, Set
from itertools import pairwise

import numpy as np

from envyless.analysis.lottery import draws_in_order
from envyless.model.arrays import NOWHERE, Ints
from envyless.model.defaults import build_request
from envyless.model.errors import InfeasibleError, InputError, listing, quote
from envyless.model.instance import Instance, market_of
from envyless.model.market import Market
from envyless.model.request import Request
from envyless.model.result import Result, Solution
from envyless.model.scorecard import Scorecard
from envyless.model.validity import violations
from envyless.model.verdict import IN_GIVEN_ORDER, IN_RANDOM_ORDER

_MOST_ORDERS = 20


def serial_dictatorship(
    instance: Instance, order: Iterable[Hashable] | None = None, *, seed: int | None = None
) -> Result:
    """The allocation in which each agent in turn takes the best house that is left.

    This is the usual lottery of `compare`, with one place each, and it obeys the rules in the same
    way. Nothing is optimised: the result's `fairness` and `efficiency` are "none", its `status` is
    "feasible", its `bound` 0 and `efficient` None.

    Args:
        instance: The problem.
        order: All agents, the first to choose first. Pinned ones may be left out, and a team
            chooses at the turn of its first member. The default is a random order, which depends
            on the seed and the names alone. Either must go class by class if there is a
            `priority`.
        seed: Draws the order, and settles ties between houses. The default is as for `solve`.

    Raises:
        InputError: The order is not valid, or the instance has several places each.
        InfeasibleError: Choosing in turn breaks a rule, though another allocation may not.

    >>> serial_dictatorship(Instance([[2, 1], [2, 0]]), order=[0, 1]).assignment
    {0: 0, 1: 1}
    """
    market, request = market_of(instance), Request(seed=build_request(instance, seed=seed).seed)
    if market.several is not None:
        raise InputError(
            "serial_dictatorship gives one place each, but this instance has several. Give the "
            "Instance a priority with a class for each agent, and use solve."
        )
    if order is None:
        method, turns = IN_RANDOM_ORDER, _random_turns(market, request.seed)
    else:
        method, turns = IN_GIVEN_ORDER, iter([_given_turns(market, order, request.seed)])
    for house_of in draws_in_order(market, request.seed, turns):
        broken = next(iter(violations(market, house_of)), None)
        if broken is None:
            score = Scorecard(market, market.allocation(house_of), request.seed)
            solution = Solution(market, request, score.allocation, has_goal=False)
            return Result(instance, score.metrics, "feasible", 0, None, method, _solution=solution)
    raise InfeasibleError(
        f"Choosing in turn breaks a rule. {broken} Try another order or seed, or use solve, which "
        "looks at all allocations."
    )


def _random_turns(market: Market, seed: int) -> Iterator[Ints]:
    """Each agent's turn in a first order, and in others for when a draw breaks a rule."""
    rng, agents = random.Random(f"{seed}/order"), len(market.agents)
    class_of = market.class_of(seed)
    for _ in range(_MOST_ORDERS):
        turn = np.empty(agents, np.int64)
        turn[market.agents.canonical] = rng.sample(range(agents), agents)
        for team in market.together:  # one member's turn, so that a team is no likelier to be early
            members = market.agents.canonical[np.isin(market.agents.canonical, team.members)]
            turn[members] = turn[members[0]]
        yield turn + agents * class_of


def _given_turns(market: Market, order: object, seed: int) -> Ints:
    """Each agent's position in the argument `order`."""
    if not isinstance(order, Iterable) or isinstance(order, str | Mapping | Set):
        raise InputError(
            f"order: expected a list of people, not {type(order).__name__}. "
            "Give them all, the first to choose first."
        )
    turn = np.full(len(market.agents), -1, np.int64)
    for position, name in enumerate(order):
        agent = market.agents.find(name, "order")
        if turn[agent] >= 0:
            raise InputError(f"order: {quote(name)} appears twice. Give each person one turn.")
        turn[agent] = position
    missing = ((turn < 0) & (market.pinned == NOWHERE)).nonzero()[0]
    if len(missing):
        names = listing(market.agents[agent] for agent in missing)
        raise InputError(f"order: it leaves out {names}. Give each person one turn.")
    class_of = market.class_of(seed)
    choosing = (agent for agent in turn.argsort().tolist() if market.pinned[agent] == NOWHERE)
    for first, second in pairwise(choosing):
        if class_of[first] > class_of[second]:
            raise InputError(
                f"order: {quote(market.agents[first])} comes before "
                f"{quote(market.agents[second])}, who has a higher priority. Change the order, or "
                "leave it or the priority out."
            )
    return turn
