"""The outcome of a check, in sentences."""

from envyless.analysis.audit import Check, details_of
from envyless.analysis.draw import Draw, Redraw
from envyless.analysis.optimality import Optimality
from envyless.model.errors import count
from envyless.model.goals import Criterion, Measure
from envyless.model.metrics import stages_of
from envyless.model.result import scorecard_of
from envyless.model.scorecard import Scorecard
from envyless.report import words
from envyless.report.differences import stage_difference
from envyless.report.view import Table, opening_of

_WHY_NOT_DRAWN = {
    Draw.GIVEN_ORDER: "people chose in a given order, which the result does not record",
    Draw.NO_SEED: "the allocation states no seed. Check the saved work, or give the seed",
    Draw.OTHER_GOAL: "it was solved for another goal or seed",
    Draw.OTHER_PROBLEM: "it was solved for other values, seats or rules",
    Draw.OTHER_VERSION: "it was made with another version of envyless or of its solvers",
    Draw.NOT_REPEATABLE: "its search was cut short, or began from the result of another goal",
    Draw.OUT_OF_TIME: "the time limit did not suffice to repeat it",
}


class CheckView:
    def __init__(self, check: Check) -> None:
        self.check, self.ok = check, check.ok
        self.headline, self.notes, self.warnings = opening_of(check.instance)
        self.faults = [*check.violations, *check.false_claims]
        self._details = details_of(check)

    @property
    def verdict(self) -> str:
        if self.check.violations:
            return f"Rejected: the allocation breaks the rules in {count(len(self.faults), 'way')}."
        if self.faults:
            return "Rejected: the allocation obeys the rules, but what it states is not true."
        if not self.ok:
            return "Rejected: the allocation obeys the rules, but it is not the one that was drawn."
        return "The allocation obeys every rule."

    @property
    def table(self) -> Table | None:
        """The allocation's metrics and, unless it is optimal itself, those of the optimum."""
        if self._details is None:
            return None
        optimum, columns = self.check.optimum, {"Checked": self._details.optimality.score}
        if optimum is not None and not self.check.optimal:
            name = "Optimum" if optimum.status == "optimal" else "Best found"
            columns[f"{name} for the goal"] = scorecard_of(optimum)
        scores = columns.values()
        rows = [
            (figures[0][0], *(amount for _, amount in figures))
            for figures in zip(*map(words.figures, scores), strict=True)
        ]
        first_choices = (words.number(score.first_choices) for score in scores)
        rows.insert(2, ("People with their first choice", *first_choices))
        return Table(("", *columns), rows)

    @property
    def remarks(self) -> list[str]:
        if self._details is None:
            return []
        check, optimality = self.check, self._details.optimality
        remarks = [f"Goal: {words.goal(optimality.goal, optimality.score.market)}."]
        if not self._details.is_order_known:
            return [
                *remarks,
                "Whether it is optimal depends on the lottery's order, and it states no seed. "
                "Check the saved work, or give the seed with --seed.",
            ]
        if check.optimal:
            remarks.append("It is optimal for this goal.")
        elif check.optimal is False:
            remarks.append(f"It is not optimal: {_distance(optimality)}.")
        elif optimality.is_ahead:
            remarks.append("It is better than the best that was found here, so nothing is proved.")
        else:
            remarks.append("Nothing better was found, but the time ran out before a proof.")
        market = optimality.score.market
        if self._details.goal_is_assumed and not check.optimal:
            flags = "--fairness, --efficiency, --min-welfare or --min-size"
            if market.has_priority_or_opinions:
                flags = "--fairness or --efficiency"
            remarks.append(
                "The default goal was assumed, since the allocation states none. For "
                f"another, add {flags}, as for solve."
            )
        if market.has_lottery:
            remarks.append(
                f"The lottery's order is the one that seed {optimality.goal.seed} draws."
            )
        if check.certified:
            remarks.append("Its prices prove that no allocation has a larger sum of values.")
        return [*remarks, _about_the_draw(self._details.redraw, optimality)]


def _about_the_draw(redraw: Redraw, optimality: Optimality) -> str:
    seed = optimality.goal.seed
    if redraw.outcome is Draw.SAME:
        return f"The draw was repeated with seed {seed}, and gives this very allocation."
    if redraw.elsewhere is not None:
        who = optimality.score.market.names.people(redraw.elsewhere)
        return f"The draw was repeated with seed {seed}, and places {who} differently."
    if redraw.outcome is Draw.CHANGED_BY_HAND:
        return "It differs from the draw: it says itself that it was changed by hand."
    return f"The draw was not checked: {_WHY_NOT_DRAWN[redraw.outcome]}."


def _distance(optimality: Optimality) -> str:
    """The first objective in which an allocation falls short, and by how much."""
    score, goal = optimality.score, optimality.goal
    forbids_envy = goal.fairness_goal.forbids_envy
    if forbids_envy and score.metrics.envious:
        return f"{words.people(score.metrics.envious, 'is', 'are')} envious"
    if optimality.improvement is not None and not forbids_envy:
        better = Scorecard(score.market, optimality.improvement).outcome.value > score.outcome.value
        return f"{score.market.names.people(better)} could be better off, and nobody worse off"
    objectives: tuple[Criterion | Measure, ...] = stages_of(score.market, goal.efficiency_goal)
    if forbids_envy:
        objectives += (Criterion.WELFARE,)
    elif optimality.is_efficient_enough:
        objectives = (goal.measure,)
    if optimality.optimum is not None and (optimality.is_efficient_enough or not goal.has_floor):
        for objective in objectives:
            if found := stage_difference(objective, score, scorecard_of(optimality.optimum)):
                return _shortfall(*found)
    return "it is less efficient than the goal demands"


def _shortfall(noun: str, has: float, could: float) -> str:
    if has < could:
        return (
            f"{noun} is {words.number(has)}, which is {words.percent(1 - has / could)} short of "
            f"the {words.number(could)} that is possible"
        )
    return f"{noun} is {words.number(has)}, where {words.number(could)} is possible"
