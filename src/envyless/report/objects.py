"""What ``--json`` prints for a comparison, a frontier, an explanation, letters and a check."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from envyless.analysis import Check, Comparison, Explanation, Frontier, Reason
from envyless.analysis.comparison import details_of
from envyless.formats import result_object
from envyless.formats.exact_json import FORMAT
from envyless.formats.writers.results import json_name
from envyless.model.instance import market_of
from envyless.model.metrics import Metrics
from envyless.report.explanation_view import ExplanationView
from envyless.report.letters_view import LettersView


def comparison_object(comparison: Comparison) -> dict[str, Any]:
    details = details_of(comparison)

    def baseline(metrics: Metrics | None, **more: int) -> dict[str, Any] | None:
        if metrics is None:
            return None
        return {"metrics": asdict(metrics), "price": details.price(metrics), **more}

    winners: list[int | None] = [None] * (len(comparison.options) - len(details.beaten_by))
    winners += details.beaten_by
    option_of = {goal: k for k, option in enumerate(comparison.options) for goal in option.goals}
    return {
        "format": FORMAT,
        "goals": [
            {
                "fairness": result.fairness,
                "efficiency": result.efficiency,
                "status": result.status,
                "bound": result.bound,
                "efficient": result.efficient,
                "metrics": asdict(result.metrics),
                "option": option_of[goal],
            }
            for goal, result in comparison.results.items()
        ],
        "missing": [
            {"fairness": fairness, "efficiency": efficiency, "reason": reason}
            for (fairness, efficiency), reason in comparison.missing.items()
        ],
        "options": [
            {"price": option.price, "beaten_by": winner, "result": result_object(option.result)}
            for option, winner in zip(comparison.options, winners, strict=True)
        ],
        "lottery": baseline(comparison.lottery, draws=details.drawn.draws if details.drawn else 0),
        "own": baseline(comparison.own),
    }


def frontier_object(frontier: Frontier) -> dict[str, Any]:
    is_change = market_of(frontier.instance).is_change
    points = [
        ({"max_moves": point.max_moves} if is_change else {})
        | point._asdict()
        | {"result": result_object(point.result)}
        for point in frontier.points
    ]
    return {
        "format": FORMAT,
        "fairness": frontier.fairness,
        "complete": frontier.complete,
        **({"impossible": frontier.impossible} if is_change else {}),
        "points": points,
    }


def explanation_object(explanation: Explanation) -> dict[str, Any]:
    answers = ExplanationView(explanation).answers
    return {
        "format": FORMAT,
        "agent": json_name(explanation.agent),
        "house": json_name(explanation.house),
        "value": explanation.value,
        "choice": explanation.choice,
        "pinned": explanation.pinned,
        "envy": explanation.envy,
        "envied": {str(agent): amount for agent, amount in explanation.envied.items()},
        "reasons": list(map(_reason_object, explanation.reasons, answers, strict=True)),
    }


def letters_object(view: LettersView) -> dict[str, Any]:
    return {"format": FORMAT, "letters": {letter.person: letter.text for letter in view}}


def check_object(check: Check) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "ok": check.ok,
        "violations": check.violations,
        "false_claims": check.false_claims,
        "metrics": check.metrics and asdict(check.metrics),
        "certified": check.certified,
        "optimal": check.optimal,
        "draw": check.draw,
        "optimum": check.optimum and result_object(check.optimum),
    }


def _reason_object(reason: Reason, text: str) -> dict[str, Any]:
    members = reason._asdict()
    if rounds := members.pop("rounds"):
        members["rounds"] = list(map(json_name, rounds))
    return members | {
        "house": json_name(reason.house),
        "agents": list(map(json_name, reason.agents)),
        "houses": list(map(json_name, reason.houses)),
        "group": json_name(reason.group),
        "moves": reason.moves and _by_name(reason.moves),
        "after": reason.after and asdict(reason.after),
        "text": text,
    }


def _by_name(places: Mapping[Any, Any]) -> dict[str, Any]:
    """Places by agent, or by agent and round."""
    return {
        str(name): _by_name(place) if isinstance(place, dict) else json_name(place)
        for name, place in places.items()
    }
