"""The work as the bytes of a file, in the format that docs/work.md describes."""

import base64
from typing import Any

from envyless.formats.work.envelope import wrap
from envyless.formats.work.record import Label, Work
from envyless.formats.work.stored_instance import instance_member
from envyless.formats.work.stored_provenance import provenance_object
from envyless.formats.writers.results import result_object
from envyless.model.arrays import NOWHERE
from envyless.model.by_hand import as_solved
from envyless.model.goals import EfficiencyGap
from envyless.model.instance import market_of, provenance_of
from envyless.model.market import Market
from envyless.model.result import Result, solution_of


def work_bytes(work: Work) -> bytes:
    inputs = work.inputs
    members: dict[str, Any] = {
        "files": {
            role: {"name": file.name, "base64": base64.b64encode(file.data).decode()}
            for role, file in inputs.files.items()
        },
        "options": inputs.options,
        "search": inputs.search,
        "handouts": inputs.handouts,
        "instance": None,
        "provenance": None,
        "chosen": None if work.result is None else _chosen_object(work.result, work.label),
    }
    if work.instance is not None:
        market = market_of(work.instance)
        members["instance"] = instance_member(market)
        members["provenance"] = provenance_object(provenance_of(work.instance), market)
    return wrap(members)


def _chosen_object(result: Result, label: Label) -> dict[str, Any]:
    solved, changes = as_solved(result), solution_of(result).by_hand
    solution = solution_of(solved)
    market = solution.market
    gap = solution.efficiency_gap
    return {
        **label._asdict(),
        "result": result_object(solved),
        "settled": solution.settled,
        "efficiency_gap": gap and _gap(gap),
        "by_hand": [
            {str(market.agents[agent]): _by_name(market, seats) for agent, seats in step.items()}
            for step in (changes.steps if changes else ())
        ],
    }


def _gap(gap: EfficiencyGap) -> list[str | int]:
    stored: list[str | int] = [gap.criterion.name.lower(), gap.reached, gap.bound]
    if gap.level != 1 or gap.in_class is not None:
        stored.append(gap.level)
    if gap.in_class is not None:
        stored.append(gap.in_class)
    return stored


def _by_name(market: Market, seats: Any) -> object:
    """One agent's part of a change by hand."""
    if market.several is not None:
        return [run_key(market, run) for run in seats]
    return None if seats == NOWHERE else str(market.houses[seats])


def run_key(market: Market, run: int) -> tuple[str, ...]:
    """A run as saved work names it: its house, and its first round if there are rounds."""
    house = market.houses[market.runs.house[run]]
    return tuple(map(str, [house, *market.runs.rounds_of(run)[:1]]))
