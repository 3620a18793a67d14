"""A chosen option, with the changes that were made to it by hand.

The changes are part of a page's address, so a download is always of the allocation that its page
shows.
"""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import takewhile

import numpy as np

from envyless.model.allocation import Allocation
from envyless.model.arrays import NOWHERE
from envyless.model.by_hand import changed_by_hand
from envyless.model.errors import InputError, quote
from envyless.model.goals import Criterion, Measure, objectives
from envyless.model.instance import Instance, market_of
from envyless.model.market import Market
from envyless.model.metrics import stages_of
from envyless.model.result import Result, scorecard_of, solution_of, with_solution
from envyless.model.validity import violations
from envyless.report import words
from envyless.report.differences import difference, stage_difference
from envyless.report.result_view import ResultView
from envyless.report.view import Table
from envyless.web.cards import Card
from envyless.web.steps import Mover, Step, code_of, position_of, runs_in, step_of, steps_in

MOST_STEPS = 300  # with more, the address would be too long for the server


class Choice:
    def __init__(self, card: Card, steps: list[Step]) -> None:
        if len(steps) > MOST_STEPS:
            raise InputError(
                f"At most {MOST_STEPS} changes can be made by hand. Use “Amend this allocation” "
                "to go on from here."
            )
        self.card, self.steps = card, steps
        self.instance, self.request = card.result.instance, solution_of(card.result).request
        self.market, solved = card.score.market, card.score.allocation
        self._allocation, self.history = solved, list[str]()
        for step in steps:
            self.history.append("; ".join(self._said(step)) + ".")
            self._allocation = self._allocation.after(step)
        self.changed = bool(steps) and not self._allocation.same_as(solved)
        self.broken = list[str]()
        if self.changed:
            self.broken += violations(self.view.score.market, self._allocation)

    @classmethod
    def of(cls, card: Card, result: Result) -> Choice:
        """The option with the changes by hand that `result` has."""
        changes = solution_of(result).by_hand
        return cls(card, list(changes.steps) if changes else [])

    @classmethod
    def parse(cls, card: Card, text: str) -> Choice:
        """The inverse of `code`."""
        return cls(card, steps_in(text, card.score.market))

    def code(self) -> str:
        """The steps as text for an address."""
        return code_of(self.steps)

    def query(self) -> str:
        return f"?hand={self.code()}" if self.steps else ""

    def undone(self, steps: int) -> Choice:
        return Choice(self.card, self.steps[: max(len(self.steps) - steps, 0)])

    def for_card(self, card: Card) -> Choice:
        """The same changes to another card with the same allocation, as far as its places allow."""
        if card is self.card:
            return self
        return Choice(card, _Positions(self.market, card.score.market).steps(self.steps))

    def result_in(self, instance: Instance) -> Result:
        """The allocation as a result of an instance that has the fingerprint of the option's.

        That instance may list people and places in another order, and know more about them.
        """
        if instance is self.instance:
            return self.view.result
        solution, market = solution_of(self.card.result), market_of(instance)
        positions = _Positions(self.market, market)
        prices, gap = None, None
        if market.unit == self.market.unit:
            gap = solution.efficiency_gap
            if solution.prices is not None:
                prices = solution.prices[np.argsort(list(positions.run.values()))]
        solved = with_solution(
            replace(self.card.result, instance=instance),
            market=market,
            allocation=positions.allocation(solution.allocation),
            prices=prices,
            efficiency_gap=gap,
        )
        return changed_by_hand(solved, positions.steps(self.steps))

    def mover(self, when: str, instead: str) -> Mover:
        return Mover(self.market, self._allocation, when, instead)

    def then(self, step: Step) -> Choice:
        """With one more change."""
        return Choice(self.card, [*self.steps, step])

    def agent(self, person: str) -> int:
        return position_of(self.instance.agents, person)

    @cached_property
    def view(self) -> ResultView:
        if not self.changed:
            return self.card.view
        return ResultView(changed_by_hand(self.card.result, self.steps))

    def require_valid(self) -> None:
        for broken in self.broken:
            raise InputError(
                f"This allocation breaks a rule. {broken} Undo the change, or change the rule."
            )

    @property
    def table(self) -> Table:
        """The figures of the option, and those after the changes."""
        rows = []
        then, now = _figures(self.card.result), _figures(self.view.result)
        for name, amount in now.items():
            gap = round(amount - then[name], 9)
            change = f"{'+' if gap > 0 else '-'}{words.number(abs(gap))}" if gap else ""
            rows.append((name, words.number(then[name]), words.number(amount), change))
        return Table(("Figure", f"Option {self.card.letter}", "Now", "Change"), rows)

    @property
    def distance(self) -> str:
        """The most important figure of the goal in which it differs from the option."""
        solution, card = solution_of(self.card.result), self.card
        if not solution.has_goal:
            return f"Option {card.letter} has no goal to measure the changes by."
        goal, best = solution.request, "the best" if card.view.proved else "the best found"
        stages = stages_of(self.market, goal.efficiency_goal)
        stages = tuple(stage for stage in stages if stage is not goal.lowered_stage)
        order: tuple[Criterion | Measure, ...] = objectives(stages, goal.measure)
        if goal.fairness_goal.forbids_envy:
            order = (goal.measure, *order)
        for objective in order:
            compared = stage_difference if objective in stages else difference
            if found := compared(objective, self.view.score, card.score):
                return (
                    f"Distance from {best}: {found.noun} is {words.number(found.first)}, "
                    f"where option {card.letter} has {words.number(found.second)}."
                )
        return f"In every figure of the goal, this is as good as {best}, option {card.letter}."

    def _said(self, step: Step) -> Iterator[str]:
        for agent, seats in step.items():
            origin, target = set(self._allocation.bundles[agent]), set(runs_in(seats))
            if origin != target:
                origin, target = origin - target, target - origin
            person = quote(self.market.agents[agent])
            yield f"{person} from {self._places(origin)} to {self._places(target)}"

    def _places(self, runs: Iterable[int]) -> str:
        return " and ".join(map(self.market.names.run, sorted(runs))) or "no place"


class _Positions:
    """For the agents and the runs of one market: the position in another of each that it has."""

    def __init__(self, old: Market, new: Market) -> None:
        self._new = new
        self.agent = _matched(list(map(str, old.agents.all)), list(map(str, new.agents.all)))
        self.run = _matched(_run_keys(old), _run_keys(new))

    def steps(self, steps: Sequence[Step]) -> list[Step]:
        """The steps up to the first that needs a run which the other market lacks."""

        def is_possible(step: Step) -> bool:
            return all(run in self.run for seats in step.values() for run in runs_in(seats))

        return list(map(self._step, takewhile(is_possible, steps)))

    def allocation(self, old: Allocation) -> Allocation:
        agents, runs = len(self._new.agents), len(self._new.runs)
        empty = Allocation(np.full(agents, NOWHERE, np.int32), runs)
        if old.is_several:
            empty = Allocation.of_bundles([()] * agents, runs)
        return empty.after(self._step(dict(enumerate(map(list, old.bundles)))))

    def _step(self, step: Step) -> Step:
        bundles: dict[int, Iterable[int]] = {
            self.agent[agent]: [self.run[run] for run in runs_in(seats)]
            for agent, seats in step.items()
        }
        return step_of(self._new, bundles)


def _matched(old: Sequence[Hashable], new: Sequence[Hashable]) -> dict[int, int]:
    position = {name: k for k, name in enumerate(new)}
    return {k: position[name] for k, name in enumerate(old) if name in position}


def _run_keys(market: Market) -> list[Hashable]:
    runs = market.runs
    return [
        (str(market.houses[house]), frozenset(map(str, runs.rounds_of(run))))
        for run, house in enumerate(runs.house.tolist())
    ]


def _figures(result: Result) -> dict[str, float]:
    score, metrics = scorecard_of(result), result.metrics
    counts = {
        "On own list": score.on_list,
        "First choice": score.first_choices,
        "No place": score.unplaced,
    }
    if score.market.several is not None:
        counts = {
            words.COMPLETE: score.complete,
            words.LISTED_PLACES: score.listed_places,
            "First choice": score.first_choices,
        }
    return {
        **counts,
        "Sum of values": metrics.utilitarian,
        "Envious people": metrics.envious,
        "Total envy": metrics.total_envy,
    }
