"""The instance as one CSV table, which holds values and seats but no other rule."""

from collections.abc import Iterator
from decimal import Context, Decimal, Inexact
from fractions import Fraction

import numpy as np

from envyless.formats.errors import ReadError
from envyless.formats.grids.grid import grids_of
from envyless.formats.layouts.tables import read_table
from envyless.formats.options import Options
from envyless.formats.sources import Upload
from envyless.formats.text import guard
from envyless.formats.writers.output import csv_bytes
from envyless.model.errors import InputError
from envyless.model.market import Market
from envyless.model.rules.kinds import KINDS

_MATRIX_CELLS = 1_000_000
_MATRIX_COLUMNS = 16_000  # a spreadsheet shows 16,384
_USE_JSON = "Write a .json file, which keeps everything."


def instance_csv(market: Market) -> bytes:
    """A matrix, or pairs if that would be mostly empty. It is read back before it is trusted."""
    if market.several is not None:
        raise InputError(f"A CSV file would lose that people get several places. {_USE_JSON}")
    if market.has_priority_or_opinions:
        lost_part = "opinions" if market.priority is None else "priority"
        raise InputError(f"A CSV file would lose the {lost_part}. {_USE_JSON}")
    if lost := [kind.noun for kind in KINDS if kind.in_force(market)]:
        raise InputError(f"A CSV file would lose these rules: {', '.join(lost)}. {_USE_JSON}")
    distinct, index = np.unique(market.stated.value, return_inverse=True)
    texts = np.array([_decimal(value * market.unit) for value in distinct.tolist()], object)[index]
    agents, houses = (list(map(str, names.all)) for names in (market.agents, market.houses))
    cells = len(agents) * len(houses)
    roomy = len(houses) <= _MATRIX_COLUMNS and cells <= max(_MATRIX_CELLS, 4 * len(texts))
    for layout in [_matrix, _pairs] if roomy else [_pairs]:
        data = csv_bytes(
            layout(market, list(map(guard, agents)), list(map(guard, houses)), texts.tolist())
        )
        try:
            [grid] = grids_of(Upload("", data))
            draft = read_table(grid, None, Options(), [])
        except ReadError:
            continue
        seats = np.ones(len(houses)) if draft.capacity is None else draft.capacity
        if (draft.agents, draft.houses) == (agents, houses) and (seats == market.capacity).all():
            return data
    raise InputError(
        "A CSV file would not give these names back: some are empty, have stray spaces, differ "
        f"only in letter case, or look like a remark or an empty cell. {_USE_JSON}"
    )


def _decimal(value: Fraction) -> str:
    try:
        exact = Context(prec=60, traps=[Inexact]).divide(
            Decimal(value.numerator), value.denominator
        )
    except Inexact:
        raise InputError(f"The value {value} has no exact decimal form. {_USE_JSON}") from None
    return format(exact, "f" if -30 < exact.adjusted() < 30 else "e")


def _matrix(
    market: Market, agents: list[str], houses: list[str], texts: list[str]
) -> Iterator[list[object]]:
    yield ["person \\ score", *houses]
    if (market.capacity != 1).any() or not agents:  # a lone header may not show its separator
        yield ["capacity", *market.capacity.tolist()]
    for agent, name in enumerate(agents):
        row: list[object] = [name, *[""] * len(houses)]
        span = market.stated.span(agent)
        for house, text in zip(market.stated.house[span].tolist(), texts[span], strict=True):
            row[house + 1] = text
        yield row


def _pairs(
    market: Market, agents: list[str], houses: list[str], texts: list[str]
) -> Iterator[list[object]]:
    yield ["person", "place", "score", "capacity"]
    for name, seats in zip(houses, market.capacity.tolist(), strict=True):
        yield ["", name, "", seats]
    for agent, name in enumerate(agents):
        span = market.stated.span(agent)
        listed = zip(market.stated.house[span].tolist(), texts[span], strict=True)
        yield from [[name, houses[house], text, ""] for house, text in listed] or [
            [name, "", "", ""]
        ]
