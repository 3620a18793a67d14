"""One person's outcome and its reasons, in sentences."""

from typing import Any

import numpy as np

from envyless.analysis.context import knows_classes
from envyless.analysis.explanation import Explanation, Reason, details_of
from envyless.analysis.obstacles import Constraint
from envyless.model.arrays import NOWHERE
from envyless.model.errors import count, listing, quote
from envyless.model.instance import provenance_of
from envyless.model.scorecard import Scorecard
from envyless.report import words
from envyless.report.bundle_explanation import BundleWording
from envyless.report.differences import effect
from envyless.report.unplaced_view import why_unplaced
from envyless.report.view import Table


class ExplanationView:
    """An explanation in sentences. They speak of choices for rankings, and else of values too."""

    def __init__(self, explanation: Explanation) -> None:
        self.explanation, self._who = explanation, quote(explanation.agent)
        context, self._obstacles, _ = details_of(explanation)
        self._score, self._goal, self._market = context.score, context.goal, context.score.market
        self._labels = provenance_of(context.instance).priority_labels
        self._is_ranking = self._market.choice_of_value is not None
        self._bundles = None if self._market.several is None else BundleWording(explanation)

    @property
    def outcome(self) -> str:
        """What the person got; or what keeps them out of every place."""
        if self._bundles is not None:
            return self._bundles.outcome()
        found = self.explanation
        if found.house is None:
            agent = self._market.agents.position[found.agent]
            return f"{self._who} has no place. {why_unplaced(self._score, agent)}"
        has = f"{self._who} {'is pinned to' if found.pinned else 'has'} {quote(found.house)}"
        if found.choice is None:
            return f"{has}, which they did not list."
        if self._is_ranking:
            return f"{has}, their {words.ordinal(found.choice)} choice."
        choice, value = words.ordinal(found.choice), words.number(found.value)
        return f"{has}, their {choice} choice (value {value})."

    @property
    def priority(self) -> str:
        """Where the person stands in the order of priority. Empty if that is not known."""
        market, agent = self._market, self._market.agents.position[self.explanation.agent]
        if market.priority is None or not knows_classes(self._score):
            return ""
        position, classes = int(self._score.class_of[agent]), int(self._score.class_of.max()) + 1
        if market.priority.is_lottery:
            return f"They were drawn {words.ordinal(position + 1)} of {classes:,} in the lottery."
        sentence = f"They are in priority class {position + 1:,} of {classes:,}"
        return f"{sentence} ({self._labels[position]})." if self._labels else f"{sentence}."

    @property
    def envy(self) -> str:
        if self._bundles is not None:
            return self._bundles.envy()
        found = self.explanation
        if found.pinned:
            return "A pinned person is in none of the figures, envy included."
        if found.envied:
            others = words.people(len(found.envied), "has", "have")
            if found.house is None:
                return f"{others} a place that {self._who} listed."
            verb = "ranked" if self._is_ranking else "values"
            return f"{others} a place that {self._who} {verb} above their own."
        if found.reasons:
            return "They envy nobody."
        if found.choice:
            return "They envy nobody, and there is no place that they like better."
        return "They gave no preferences, so they envy nobody."

    @property
    def envied(self) -> Table:
        """Whom the person envies, the most envied first."""
        if self._bundles is not None:
            return self._bundles.envied()
        rows = [
            (str(other), str(self._house_of(other)), words.number(amount))
            for other, amount in self.explanation.envied.items()
        ]
        return Table(("Envied", "Place", "By"), rows, texts=2)

    @property
    def reasons(self) -> list[tuple[str, str]]:
        """A question and its answer for each place that the person likes better."""
        if self._bundles is not None:
            return self._bundles.reasons()
        return [(self._question(one), self._answer(one)) for one in self.explanation.reasons]

    @property
    def answers(self) -> list[str]:
        """The text for each `Reason`."""
        if self._bundles is not None:
            return self._bundles.answers()
        return [answer for _, answer in self.reasons]

    def _question(self, reason: Reason) -> str:
        which = f"{words.ordinal(reason.choice)} choice"
        if not self._is_ranking:
            which += f", value {words.number(reason.value)}"
        return f"Why not {quote(reason.house)} ({which})?"

    def _answer(self, reason: Reason) -> str:
        match reason.kind:
            case "pinned":
                return "The pin fixes their place."
            case "forbidden":
                return f"It is forbidden to {self._who}."
            case "no-seats" if reason.agents:
                return f"It is filled by pinning {listing(reason.agents)}."
            case "no-seats":
                return "It has no seats."
            case "closed":
                return self._closed(reason)
            case "taken":
                return f"{self._taken(reason)} {self._effect(reason, 'With that exchange')}".strip()
            case "free":
                return (
                    f"It has a free seat. {self._effect(reason, f'If {self._who} took it')}".strip()
                )
        return self._rule(reason)

    def _rule(self, reason: Reason) -> str:
        """A rule in its own words, and how it stands."""
        market, house = self._market, self._market.houses.position[reason.house]
        obstacle = self._obstacles[house]
        rule, houses = obstacle.rule, obstacle.houses
        full = self._score.allocation.occupancy[house] == market.capacity[house]
        if rule is None:
            change = f"without {self._who}"
            if obstacle.entering:
                change = "with one more person" if full else f"with {self._who}"
            sentence = (
                f"{market.names.place(houses[0])} must be empty or hold at least "
                f"{obstacle.limit}, and {change} it would hold fewer."
            )
        else:
            sentence = rule.describe(market.names)
            if obstacle.constraint is Constraint.OPEN and houses:
                sentence += f" Open now: {market.names.places(np.array(houses))}."
            elif reason.agents and houses:
                where = market.names.places(np.array(houses))
                sentence += f" The limit is reached in {where}, with {listing(reason.agents)}."
        if full:
            return f"It is full, and every exchange with one person in it breaks a rule. {sentence}"
        return f"It has a free seat, but {self._who} would break a rule by taking it. {sentence}"

    def _closed(self, reason: Reason) -> str:
        wish = "it" if len(reason.houses) == 1 else f"one of {listing(reason.houses)}"
        return (
            f"Nobody can have it without envy. Of the places not ruled out before, "
            f"{words.people(len(reason.agents))} ({listing(reason.agents)}) like {wish} best, and "
            f"there {'is' if reason.limit == 1 else 'are'} only {count(reason.limit or 0, 'seat')} "
            "for them. Whoever was left out would envy."
        )

    def _taken(self, reason: Reason) -> str:
        (_, (other, house)), loss = (reason.moves or {}).items(), reason.loss or 0
        way = "be left without a place" if house is None else f"move to {quote(house)}"
        if self._is_ranking:
            agent = self._market.agents.position[other]
            way += f", and give up {_choice_held(self._score, agent)}"
            if house is not None:
                way += f" for {_choice_held(self._after(reason), agent)}"
            return f"It is full. To make room, {quote(other)} would {way}."
        cost = "lose nothing"
        if loss:
            cost = f"{'lose' if loss > 0 else 'gain'} {words.number(abs(loss))}"
        gain = words.number(reason.value - self.explanation.value)
        return (
            f"It is full. To make room, {quote(other)} would {way} and {cost}, while {self._who} "
            f"would gain {gain}."
        )

    def _after(self, reason: Reason) -> Scorecard:
        """The scorecard once the moves of a reason are made."""
        agents, houses = self._market.agents.position, self._market.houses.position
        moves = {
            agents[agent]: NOWHERE if house is None else houses[house]
            for agent, house in (reason.moves or {}).items()
        }
        return self._score.after(moves)

    def _effect(self, reason: Reason, condition: str) -> str:
        """What the moves do to the measures of the goal."""
        if reason.after is None:
            return ""
        return effect(self._score, self._after(reason), self._goal, condition)

    def _house_of(self, agent: Any) -> Any:
        house_of, market = self._score.allocation.house_of, self._market
        return market.houses[house_of[market.agents.position[agent]]]


def _choice_held(score: Scorecard, agent: int) -> str:
    rows, span = score.market.stated, score.market.stated.span(agent)
    own = rows.value[span][rows.house[span] == score.allocation.house_of[agent]]
    return words.worth(score.market, int(own[0])) if len(own) else "a place that they did not list"
