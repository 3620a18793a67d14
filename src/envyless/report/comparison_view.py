"""The goals side by side, as a coordinator reads them."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from string import ascii_uppercase
from typing import NamedTuple

from envyless.analysis.comparison import Comparison, Option, details_of
from envyless.analysis.lottery import Lottery
from envyless.model.errors import count
from envyless.model.goals import EFFICIENCY, FAIRNESS, LEAST_ENVY, MOST_SERVED, Efficiency
from envyless.model.instance import market_of
from envyless.model.metrics import Metrics
from envyless.model.offered import Goal, goals_of
from envyless.model.scorecard import Scorecard
from envyless.report import words
from envyless.report.result_view import ResultView
from envyless.report.trade_off import Marker, TradeOff
from envyless.report.view import Table, opening_of

_LETTERS = [*ascii_uppercase, *(f"A{letter}" for letter in ascii_uppercase)]


class OptionView(NamedTuple):
    letter: str
    goals: list[str]
    """In words: the goal of `options`, and the others that lead to this outcome."""
    options: dict[str, object]
    """The keywords of `solve` that give it."""
    proved: bool
    """Whether it is proved optimal for the goal in `options`."""
    allocation: ResultView

    @property
    def setting(self) -> str:
        return words.setting(self.options)


class ComparisonView:
    def __init__(self, comparison: Comparison, letters: Sequence[str] = _LETTERS) -> None:
        """`letters` name the options, in their order."""
        self.comparison, self._letters = comparison, letters
        self.headline, self.notes, self.warnings = opening_of(comparison.instance)
        self._market, self._details = market_of(comparison.instance), details_of(comparison)
        shown = len(comparison.options) - len(self._details.beaten_by)
        self.options = list(
            map(self._option_view, letters, comparison.options[:shown], strict=False)
        )
        """The options that no other beats on every figure, and the default."""
        self._folded = list(zip(comparison.options[shown:], self._details.beaten_by, strict=True))

    def _option_view(self, letter: str, option: Option) -> OptionView:
        result = option.result
        keywords: dict[str, object] = {"fairness": result.fairness, "efficiency": result.efficiency}
        if result.seed or market_of(result.instance).has_lottery:
            keywords["seed"] = result.seed
        proved = result.status == "optimal"
        return OptionView(letter, self._goals(option.goals), keywords, proved, ResultView(result))

    @property
    def table(self) -> Table:
        """A row for each of `options`, then for the lottery and one's own allocation."""
        rows = [
            self._row(view.letter if view.proved else f"{view.letter}*", view.allocation.score)
            for view in self.options
        ]
        if self._details.drawn is not None:
            rows.append(self._row(words.baseline(self._market).capitalize(), self._details.drawn))
        if self._details.own is not None:
            rows.append(self._row("Yours", self._details.own))
        return Table(list(rows[0]), [list(row.values()) for row in rows])

    def _row(self, name: str, figures: Scorecard | Lottery) -> dict[str, str]:
        """The cells of one allocation, or of the lottery's means, by column."""
        show = words.mean if isinstance(figures, Lottery) else words.number
        of, labels = figures.metrics, words.SHORT_METRICS
        row = {
            "Option": name,
            labels["served"]: show(of.served),
            "First choice": show(figures.first_choices),
            labels["envious"]: show(of.envious),
            labels["size"]: show(of.size),
            labels["utilitarian"]: show(of.utilitarian),
            "Given up": words.percent(self._details.price(of)),
        }
        if self._market.several is not None:  # nearly everybody has one place, and a listed one
            counts = {words.LISTED_PLACES: figures.listed_places, "All places": figures.complete}
            del row[labels["served"]], row[labels["size"]]
            row = {"Option": name} | {label: show(n) for label, n in counts.items()} | row
        if isinstance(figures, Scorecard):
            label, lowest = words.lowest(figures)
            row[label] = lowest
        elif self._market.choice_of_value is None:
            row[words.METRICS["minimum"]] = show(of.minimum)
        else:
            row[words.LOWEST_CHOICE] = show(figures.lowest_choice)
        row[labels["total_envy"]], row[labels["max_envy"]] = show(of.total_envy), show(of.max_envy)
        if self._market.is_change:
            row["Moves"] = show(figures.moves)
        return row

    @property
    def summary(self) -> str:
        """What the default gives, what the lottery gives, and what two other wishes cost."""
        comparison, first = self.comparison, self.comparison.options[0].result
        envious = words.people(first.metrics.envious) if first.metrics.envious else "nobody"
        sentences = [
            f"Option {self._letters[0]}, the default, has a sum of values of "
            f"{words.number(first.metrics.utilitarian)} and leaves {envious} envious."
        ]
        if drawn := comparison.lottery:
            sentences.append(
                f"The usual {words.baseline(self._market)} averages "
                f"{words.mean(drawn.utilitarian)}, with {words.mean(drawn.envious)} envious."
            )
        letter, option = self._richest(lambda of: of.served)
        if more := option.result.metrics.served - first.metrics.served:
            cost = f"gives up {words.percent(option.price)}" if option.price else "keeps all"
            sentences.append(
                f"Option {letter} gives {more:,} more a place from their list, "
                f"and {cost} of the sum."
            )
        letter, option = self._richest(lambda of: not of.envious)
        if first.metrics.envious and not option.result.metrics.envious:
            everybody = self.options[0].allocation.score.people
            sentences.append(
                f"No envy at all, option {letter}, gives up {words.percent(option.price)} "
                f"of the sum, and {option.result.metrics.served:,} of {words.people(everybody)} "
                "get a place from their list."
            )
        return " ".join(sentences)

    def _richest(self, merit: Callable[[Metrics], int]) -> tuple[str, Option]:
        """The option with the largest sum of values among those that are best in one respect."""
        shown = zip(self._letters, self.comparison.options[: len(self.options)], strict=False)
        return max(shown, key=lambda o: (merit(o[1].result.metrics), -o[1].price))

    @property
    def remarks(self) -> list[str]:
        remarks = [
            f"{words.sentence_case(goal.phrase)}: {goal.meaning}."
            for goal in EFFICIENCY.values()
            if goal.meaning and goal is not MOST_SERVED and self._explains(goal)
        ]
        remarks += [*self._about_the_price(), self._about_lottery]
        if not all(view.proved for view in self.options):
            remarks.append("* The best found in time. A longer time limit may improve it.")
        rows = [tuple(row[1:]) for row in self.table.rows[: len(self.options)]]
        if len(set(rows)) < len(rows):
            what = "their later choices or values"
            if self._market.priority is not None:
                what += ", or in which priority class gets them"
            remarks.append(f"Options with the same figures differ in {what}.")
        by_winner: dict[int, list[Goal]] = {}
        for option, winner in self._folded:
            by_winner.setdefault(winner, []).extend(option.goals)
        for winner, goals in sorted(by_winner.items()):
            remarks.append(
                f"Left out, since option {self._letters[winner]} is as good in every column and "
                f"better in one: {'; '.join(_phrases(goals))}."
            )
        by_cause: dict[str, list[Goal]] = {}
        for goal, cause in self.comparison.missing.items():
            if self._has_every_goal or goal in self._offered:
                by_cause.setdefault(cause, []).append(goal)
        for cause, goals in by_cause.items():
            in_one_line = " ".join(line.strip() for line in cause.splitlines())
            remarks.append(f"No result for: {'; '.join(_phrases(goals))}. {in_one_line}")
        return remarks

    @cached_property
    def _offered(self) -> tuple[Goal, ...]:
        return goals_of(self._market)

    @property
    def _has_every_goal(self) -> bool:
        """Whether only a rule can take a goal away. Otherwise those not offered go unmentioned."""
        return self._market.several is None and not self._market.has_priority_or_opinions

    def _explains(self, efficiency: Efficiency) -> bool:
        return self._has_every_goal or any(efficiency.name in g for g in self._offered)

    def _about_the_price(self) -> Iterator[str]:
        if self._market.priority is None:
            yield "Given up: the price of fairness, as a share of the largest sum of values."
        else:
            yield (
                "Every goal is met in order of priority. The figures are totals over everybody, "
                "so a higher one need not be better for those who come first."
            )
            yield "Given up: as a share of the largest sum of values found without the priority."
        if self._market.opinions is not None:
            yield "In every goal, the places' opinions come before the envy."

    @property
    def _about_lottery(self) -> str:
        market, drawn = self._market, self._details.drawn
        if drawn is None:
            return f"No {words.baseline(market)} is shown: no draw obeyed all the rules."
        who = "people" if not market.is_change else "whoever has a place keeps it, and the others"
        sentences = [f"Lottery: {who} choose in a random order, each the best place left."]
        if market.several is not None:
            sentences = [
                "Draft: people take turns in a random order, which is reversed each time, and each "
                "picks the best place left."
            ]
            if market.is_change:
                sentences.append("Whoever has a place keeps it.")
        if market.priority is not None and not market.priority.is_lottery:
            sentences.append("Earlier priority classes choose first.")
        if market.together:
            sentences.append("A team chooses as one.")
        return " ".join([*sentences, f"The figures are means over {count(drawn.draws, 'draw')}."])

    def _goals(self, goals: Sequence[Goal]) -> list[str]:
        """The first goal in full, and what the others put first."""
        if not goals:
            return []
        results = self.comparison.results
        firsts: dict[str, Goal] = {}
        for goal in goals:  # the proved ones come first
            firsts.setdefault(words.goal_phrases(*goal)[0], goal)
        also = [words.with_caveat(phrase, results[goal]) for phrase, goal in firsts.items()][1:]
        name = words.goal_name(*goals[0])
        if self._market.priority is not None:
            first, then = words.goal_phrases(*goals[0])
            name = words.sentence_case(f"{first}, in order of priority, then {then}")
        lines = [words.with_caveat(name, results[goals[0]])]
        if also:
            lines.append(f"Also: {'; '.join(also)}")
        return lines

    @property
    def picture(self) -> tuple[str, TradeOff, str]:
        return self.trade_off().picture

    def trade_off(self, fairness: str = "envious") -> TradeOff:
        marker, comparison = Marker(fairness), self.comparison
        marks = [
            marker.solved(v.letter, v.allocation.result.metrics, v.proved) for v in self.options
        ]
        # Options may share a point, and one that is not proved must not hide one that is.
        proved = {(mark.envy, mark.welfare) for mark in marks if mark.kind == "proved"}
        marks = [m._replace(kind="proved") if (m.envy, m.welfare) in proved else m for m in marks]
        marks += marker.lottery(comparison.lottery, self._market)
        marks += marker.own("Yours", comparison.own)
        return TradeOff(marker.measure, marks)


def _phrases(goals: Iterable[Goal]) -> list[str]:
    """Goals in words, with one phrase for those that put the same thing first.

    >>> _phrases([("envious", "size"), ("total-envy", "size")])
    ['Most people placed, then fewest envious people or least total envy']
    """
    after: dict[str, list[str]] = {}
    for goal in goals:
        first, then = words.goal_phrases(*goal)
        after.setdefault(first, []).append(then)
    measures = {FAIRNESS[name].phrase for name in LEAST_ENVY}
    phrases = []
    for phrase, later in after.items():
        text = " or ".join(later)
        if set(later) == measures:
            text = "least envy by any measure"
        elif len(later) > 2:
            text = f"{later[0]}, or one of {len(later) - 1} other aims"
        phrases.append(words.sentence_case(f"{phrase}, then {text}"))
    return phrases
