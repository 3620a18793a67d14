"""A shortlist of options as the page's cards."""

from collections.abc import Sequence
from typing import NamedTuple

from envyless.analysis import shortlist
from envyless.analysis.comparison import details_of
from envyless.analysis.shortlist import BALANCED, MAIN_GOALS, SERVED, Shortlist
from envyless.model.instance import market_of
from envyless.model.offered import Goal
from envyless.model.request import Request
from envyless.model.result import Result, scorecard_of, solution_of
from envyless.report import words
from envyless.report.comparison_view import ComparisonView
from envyless.report.notices import Notice
from envyless.report.trade_off import TradeOff
from envyless.web.card_names import LETTERS
from envyless.web.cards import Card


class _Label(NamedTuple):
    title: str
    text: str


_LABELS = {
    SERVED: _Label(
        "Everybody on their own list",
        "As many as possible get a place that they listed, and then wishes are met as well as "
        "they can be.",
    ),
    shortlist.DEFAULT: _Label(
        "Wishes first", "The largest sum of values, even if a few pay for it."
    ),
    BALANCED: _Label(
        "Balanced",
        "As many as possible on their own list, with less envy, at a cost of at most 5% of the "
        "sum of values.",
    ),
    shortlist.LEXIMIN: _Label(
        "Worst-off first", "As few people as possible are far down their list."
    ),
    shortlist.RANK_MAXIMAL: _Label(
        "Most first choices", "Then the most second choices, and so on."
    ),
    shortlist.MILDER_ENVY: _Label(
        "Milder envy",
        "As many as possible on their own list, then wishes, then the least total envy.",
    ),
    shortlist.MOST_PLACED: _Label(
        "Most people placed",
        "Fills as many seats as possible, listed or not, with as few envious people as possible.",
    ),
    shortlist.NO_ENVY: _Label(
        "No envy at all",
        "Nobody would rather have another's place. Popular places may stay empty, and people "
        "unplaced.",
    ),
}
_LABELS_WITH_SEVERAL = _LABELS | {
    SERVED: _Label(
        "Own lists first",
        "As many as possible get one place that they listed, then a second, and so on. Then wishes "
        "are met as well as they can be.",
    ),
    BALANCED: _Label(
        "Balanced",
        "Own lists first, with less envy, at a cost of at most {cost} of the sum of values.",
    ),
    shortlist.LEXIMIN: _Label(
        "Worst-off first", "Those whose places are worth least to them get as much as possible."
    ),
    shortlist.MILDER_ENVY: _Label(
        "Milder envy", "Own lists first, then wishes, then the least total envy."
    ),
}
_MOST_ON_THEIR_LIST = _LABELS[SERVED]._replace(title="Most people on their own list")
_STRICT_PRIORITY = _Label(
    "Strict priority", "Those who come first get the best they can, whatever it costs the others."
)
_FEWEST_ENVIOUS = _Label(
    "Fewest envious people",
    "As many people placed as possible, with as few envious as possible, whether or not they "
    "listed their place.",
)


class Menu:
    """A card for each distinct outcome. The first is always that of the default goal."""

    def __init__(self, options: Shortlist, letters: Sequence[str] = LETTERS) -> None:
        self._shortlist, results = options, options.results
        self._market = market_of(options.comparison.instance)
        self._labels = _LABELS if self._market.several is None else _LABELS_WITH_SEVERAL
        self.view = ComparisonView(options.comparison, letters)
        cards: list[Card] = []
        for shown, (goals, result) in zip(self.view.options, options.entries, strict=True):
            first = goals[0]
            if BALANCED in goals:
                balanced = solution_of(results[BALANCED]).request
                line = words.with_caveat(words.goal(balanced, self._market), results[BALANCED])
                shown.goals.insert(0 if first == BALANCED else len(shown.goals), line)
            if first == BALANCED:
                shown.options["min_welfare"] = solution_of(result).request.min_welfare
            also = [
                words.with_caveat(self._label(goal, result).title, results[goal])
                for goal in MAIN_GOALS
                if goal != first and options.position_of.get(goal) == len(cards)
            ]
            cards.append(Card(shown.letter, *self._label(first, result), shown.allocation, also))
        self.cards = dict(zip(LETTERS, cards, strict=False))
        """By the letter of their position, which is part of their address."""
        self._card_of = {goal: cards[k] for goal, k in options.position_of.items()}
        self.suggested = cards[options.suggested]
        self.main = [cards[k] for k in options.main]
        self.more = [card for card in cards if card not in self.main]

    def _label(self, goal: Goal, result: Result) -> _Label:
        """A title promises no more than the card keeps, and says what sets it apart."""
        score = scorecard_of(result)
        suggested = self._shortlist.entries[self._shortlist.suggested].result
        if goal == shortlist.DEFAULT and score.market.priority is not None:
            return _STRICT_PRIORITY
        if self._market.several is not None and goal in self._labels:
            title, text = self._labels[goal]
            balanced = shortlist.balanced_request(self._market) or Request()
            share = balanced.min_welfare or 1
            return _Label(title, text.format(cost=words.percent(1 - float(share))))
        if goal == SERVED and score.on_list + score.without_list < score.people:
            return _MOST_ON_THEIR_LIST
        if goal == shortlist.MOST_PLACED and result.metrics.size <= suggested.metrics.size:
            return _FEWEST_ENVIOUS
        if goal in _LABELS:
            return _LABELS[goal]
        if solution_of(result).request.efficiency_goal.meaning:
            return _Label(words.goal_name(*goal), f"{words.goal(Request(*goal), self._market)}.")
        return _Label(words.goal_name(*goal), "")

    def trades(self, card: Card) -> list[str]:
        """What a card gains and loses against the suggested one; or what that one gives up."""
        if card is not self.suggested:
            phrase = card.against(self.suggested)
            return [f"Against option {self.suggested.letter}: {phrase}."] if phrase else []
        sentences, served = [], self.view.comparison.results.get(SERVED)
        is_somebody_off = self._market.several is None and card.score.on_list < card.score.people
        may_overrule = self._market.priority is not None and self._market.has_rules
        is_most = (
            served and served.efficient and card.result.metrics.served >= served.metrics.served
        )
        if is_most and is_somebody_off and not may_overrule:
            none = "Within the rules, no" if self._market.has_rules else "No"
            sentences.append(f"{none} allocation has more people on their own list.")
        if price := details_of(self.view.comparison).price(card.result.metrics):
            sentences.append(f"Gives up {words.percent(price)} of the largest sum of values.")
        return sentences

    @property
    def missing(self) -> dict[str, list[str]]:
        """The titles of the main goals that have no card, by the cause."""
        titles: dict[str, list[str]] = {}
        for goal in MAIN_GOALS:
            if cause := self.view.comparison.missing.get(goal):
                titles.setdefault(cause, []).append(self._labels[goal].title)
        return titles

    @property
    def trade_off(self) -> TradeOff:
        """The plot of the main cards and those of named goals. More would hide each other."""
        drawn = {*self.main, *(card for goal, card in self._card_of.items() if goal in _LABELS)}
        hidden = {card.letter for card in self.cards.values() if card not in drawn}
        whole = self.view.trade_off()
        return whole._replace(marks=[mark for mark in whole.marks if mark.label not in hidden])

    def advice(self, notice: Notice) -> str:
        """A notice's advice, naming an option of this page where it would name flags."""
        card = self._card_of.get(tuple(notice.options.values()))
        return notice.naming(f"Option {card.letter}") if card else notice.plain
