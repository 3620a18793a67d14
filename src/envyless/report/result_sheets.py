"""The sheets of a result's workbook."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from envyless.formats.options import RULE_KEYWORDS
from envyless.formats.writers.results import RULE_OPTIONS_LABEL, allocation_rows
from envyless.formats.writers.tables import Sheet, carried_cells, with_carried
from envyless.model.notes import facts
from envyless.model.result import solution_of
from envyless.model.verdict import verdict
from envyless.report import words
from envyless.report.result_view import ResultView
from envyless.report.view import NO_PLACE, today

_LONGEST_CELL = 30_000  # a workbook refuses a cell of over 32,767 characters


def result_sheets(view: ResultView) -> Iterator[Sheet]:
    """Allocation is always first, for programs that read the first sheet."""
    market = view.score.market
    yield Sheet("Allocation", allocation_rows(view.result, view.provenance.carried))
    if view.changes is not None:
        table = view.changes.table(carried=view.provenance.carried)
        own = [column.lower() for column in view.changes.table(0).columns]
        yield Sheet("Changes", [with_carried(own, view.provenance.carried), *table.rows])
    yield Sheet("Places", _places(view))
    if market.groups or view.provenance.group_houses:
        yield Sheet("Groups", _groups(view))
    if view.priority is not None:
        counts = view.priority.counts
        header = [column.lower() for column in counts[0]]
        yield Sheet("Priority", [header, *(list(row.values()) for row in counts)])
    yield Sheet("Summary", _summary(view), wrapped=True)


def _people(view: ResultView, agents: list[int]) -> list[list[str]]:
    """The end of a row for each agent, or of one empty row if there are none."""
    market = view.score.market
    rows = [[str(market.agents[i]), *carried_cells(view.provenance.carried, i)] for i in agents]
    return rows or [["", *carried_cells(view.provenance.carried, None)]]


def _places(view: ResultView) -> Iterator[list[Any]]:
    """Each place with its people below one another; last, the unplaced."""
    market = view.score.market
    yield with_carried(["place", "seats", "taken", "person"], view.provenance.carried)
    places = zip(
        view.run_names, market.capacity.tolist(), view.score.allocation.occupants, strict=True
    )
    for name, seats, agents in places:
        yield from ([name, seats, len(agents), *end] for end in _people(view, agents))
    if unplaced := view.score.allocation.unplaced:
        yield from ([NO_PLACE, "", "", *end] for end in _people(view, unplaced))
    empty_cells = carried_cells(view.provenance.carried, None)
    yield from ([NO_PLACE, "", "", name, *empty_cells] for name in view.non_respondents)


def _groups(view: ResultView) -> Iterator[list[Any]]:
    """Each group with its people, place by place."""
    market = view.score.market
    yield with_carried(["group", "cap", "taken", "place", "person"], view.provenance.carried)
    position, caps = market.houses.position, {group.name: group.cap for group in market.groups}
    groups = {
        name: market.runs.of(np.array([position[h] for h in houses], np.int32)).tolist()
        for name, houses in view.provenance.group_houses
    }
    groups |= {group.name: group.houses.tolist() for group in market.groups}
    for name, houses in groups.items():
        used = [h for h in sorted(set(houses)) if view.score.allocation.occupants[h]]
        start = [
            str(name),
            caps.get(name, ""),
            sum(len(view.score.allocation.occupants[h]) for h in used),
        ]
        for h in used:
            place = view.run_names[h]
            yield from (
                [*start, place, *end] for end in _people(view, view.score.allocation.occupants[h])
            )
        if not used:
            yield [*start, "", *_people(view, [])[0]]


def _summary(view: ResultView) -> Iterator[list[Any]]:
    result = view.result
    market, metrics, request = view.score.market, result.metrics, solution_of(result).request
    share = request.min_welfare
    rows: dict[str, Any] = {
        "Date": today(),
        "Goal": f"{view.goal}.",
        "Changes": None if view.changes is None else view.changes.summary(),
        "Outcome": view.summary,
        "People": len(market.agents),
        "Further people, who did not answer": len(view.non_respondents) or None,
        "Places": len(market.houses),
        "Rounds": len(market.runs.rounds) or None,
        "Seats": int(market.capacity.sum()),
        "Pinned people, who are in none of the figures below": view.score.pinned or None,
        "People placed": metrics.size,
        "People with all their places": None if market.several is None else view.score.complete,
        "People in a place that they value": metrics.served,
        "The next rows count": view.choices_caption or None,
        **{bar.label: bar.people for bar in view.choices},
        "Sum of values": metrics.utilitarian,
        "Lowest value above 0": metrics.minimum,
        "Envious people": metrics.envious,
        "Total envy": metrics.total_envy,
        "Largest envy of one person": metrics.max_envy,
        "Envious by more than one place": None if market.several is None else result.beyond_one,
        words.OPINIONS: None if market.opinions is None else words.opinions_of(view.score),
        "Lost to a later class": view.priority and view.priority.overruling,
        "What the priority cost": None if view.priority is None else view.priority.cost or None,
        "Fairness": result.fairness,
        "Efficiency": result.efficiency,
        "Fewest people to place": request.min_size,
        "Least share of the best sum of values": None if share is None else float(share),
        "Lottery seed": str(result.seed),
        "Status": result.status,
        f"Lower bound on the {request.fairness_goal.noun}": result.bound,
        "Method": result.method,
        "What is proved": verdict(result),
        RULE_OPTIONS_LABEL: ", ".join(_list_rule_options(view)) or None,
    }
    yield ["item", "value"]
    yield from (["Warning", warning] for warning in facts(view.warnings))
    yield from ([label, value] for label, value in rows.items() if value is not None)
    for notice in view.notices:
        yield ["Notice", f"{notice.fact} {notice.plain}".strip()]
        yield from (["Without a place", detail[:_LONGEST_CELL]] for detail in notice.details)
    yield from (["Rule", sentence] for sentence in view.rules())
    yield from (["How the input was read", note] for note in facts(view.notes))


def _list_rule_options(view: ResultView) -> list[str]:
    given = {*view.provenance.files, *view.provenance.options}
    return [keyword.replace("_", "-") for keyword in RULE_KEYWORDS if keyword in given]
