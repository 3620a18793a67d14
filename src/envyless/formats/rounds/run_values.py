"""Values that were stated for each round, as those of houses and of runs."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from envyless.model.errors import listing, warn
from envyless.model.runs import Run
lazy from envyless.formats.draft import Draft


def with_values_of_runs(draft: Draft) -> Draft:
    """A draft with the same values that has one entry for each agent and house.

    A house is worth its best value in any round. A run replaces that with the best value in the
    run's own rounds, which is 0 where the agent did not list the house for them.
    """
    assert draft.round is not None
    stated = _by_house(draft)
    best: dict[tuple[int, int], int] = {}  # the entry of each agent and house
    for entry, pair in enumerate(zip(draft.agent.tolist(), draft.house.tolist(), strict=True)):
        if draft.raw[entry] >= draft.raw[best.setdefault(pair, entry)]:
            best[pair] = entry
    runs = [_with_values(run, stated[run.house]) for run in draft.runs or ()]
    kept = np.array(sorted(best.values()), np.int64)
    agent, house, raw = draft.agent[kept], draft.house[kept], draft.raw[kept]
    return replace(draft, agent=agent, house=house, raw=raw, round=None, runs=runs)


def _by_house(draft: Draft) -> dict[Any, dict[Any, dict[Any, Any]]]:
    """``{house: {agent: {round: value}}}``, by name."""
    assert draft.round is not None
    rounds: Sequence[Any] = draft.rounds or ()
    stated: dict[Any, dict[Any, dict[Any, Any]]] = defaultdict(lambda: defaultdict(dict))
    entries = (part.tolist() for part in (draft.agent, draft.house, draft.round, draft.raw))
    for agent, house, round_, value in zip(*entries, strict=True):
        if value > 0:
            stated[draft.houses[house]][draft.agents[agent]][rounds[round_]] = value
    return stated


def _with_values(run: Run, stated: dict[Any, dict[Any, Any]]) -> Run:
    values = {}
    for agent, by_round in stated.items():
        value = max(by_round.get(name, 0) for name in run.rounds)
        if value != max(by_round.values()):
            values[agent] = value
    return replace(run, values=values)


def warn_of_wishes_without_run(draft: Draft) -> None:
    """A place that somebody lists for a round in which it does not run counts for nothing there."""
    if draft.round is None:
        return
    offered = {(run.house, name) for run in draft.runs or () for name in run.rounds}
    missing: dict[str, list[Any]] = defaultdict(list)
    for house, people in _by_house(draft).items():
        for agent, by_round in people.items():
            for name in by_round:
                if (house, name) not in offered:
                    missing[f"{house} in round {name}"].append(agent)
    if missing:
        who = dict.fromkeys(agent for agents in missing.values() for agent in agents)
        warn(
            f"Some wishes are for a round in which the place does not run, and cannot be met: "
            f"{listing(missing)}. They are those of {listing(who)}."
        )
