"""Checks of the columns that were not read."""

from collections.abc import Iterator
from itertools import groupby

import numpy as np

from envyless.formats.detect import thresholds as at
from envyless.formats.detect.numbers import are_rankings, values_of
from envyless.formats.detect.questions import asked_choice
from envyless.formats.doubts import Assumption
from envyless.formats.review.finished import Doubt, FinishedReading
from envyless.formats.text import shown
from envyless.formats.vocabulary import Role
from envyless.model.errors import warn


def larger_block_unused(reading: FinishedReading) -> Iterator[Doubt]:
    """The wishes use little of the table: more of its cells are in a block that was not read."""
    frame, plan, options = reading.frame, reading.plan, reading.options
    if options.columns or plan.cells:
        return
    used = reading.cells_in(plan.columns)
    asked = plan.layout == "choices" and reading.headers_ask_for_choices
    for layout, block in _unused_blocks(reading):
        names = [frame.headers[column] for column in block]
        if layout == "choices":
            names = [text for column in block for text in frame.contents[column].sample]
        if reading.known and not reading.known.share(names):
            continue
        alike = reading.share_of_places(names) > at.MOST or are_rankings(values_of(frame, block))
        larger = len(block) > len(plan.columns) or reading.cells_in(block) * at.MOST > used
        strong_plan = len(plan.columns) > 1 and (asked or plan.layout != "choices")
        if larger and (alike or not strong_plan) and not options.layout:
            yield Doubt(
                f"more of the table is in {frame.describe(block)}, which would not be read. "
                "Which columns hold the preferences?",
                Assumption("other-block-unused", frame.describe(plan.columns)),
                [reading.with_columns(layout, block, frame.describe(block))],
            )
        elif layout == "matrix" and (larger or (alike and len(block) == len(plan.columns))):
            warn(
                f"{frame.body.title}: {frame.describe(block)} look like preferences too, but were "
                "not read.",
                f"To read them instead, add --layout matrix --columns {frame.spec(block)!r}.",
            )


def _unused_blocks(reading: FinishedReading) -> Iterator[tuple[str, list[int]]]:
    """Each run of unused columns that could be preferences, with the layout that it would have."""
    frame = reading.frame
    free = {column for column in reading.unused if frame.roles[column] in (None, Role.PLACE)}

    def layout_of(column: int) -> str | None:
        if column not in free:
            return None
        if frame.contents[column].graded > at.MOST:
            return "matrix"
        beside = [other for other in (column - 1, column + 1) if other in free]
        return "choices" if frame.overlap(column, beside) else None

    for layout, run in groupby(frame.columns, layout_of):
        block = list(run)
        if layout and len(block) >= at.BLOCK_COLUMNS:
            yield layout, block


def unused_places(reading: FinishedReading) -> Iterator[Doubt]:
    """A column that is full of places may hold further choices."""
    frame, plan = reading.frame, reading.plan
    if reading.options.columns or plan.layout == "pairs":
        return
    full = [column for column in reading.unused if _holds_places(reading, column)]
    if not full:
        return
    others = [reading.with_columns("choices", full, "these are the only choices")]
    if plan.layout == "choices":
        others.insert(0, reading.with_columns("choices", plan.columns + full, "later choices"))
        if full[0] < plan.columns[0]:
            others.append(reading.with_columns("choices", full + plan.columns, "earlier choices"))
    example = shown(frame.contents[full[0]].sample[0], 30)
    yield Doubt(
        f"there are places, such as {example}, in {frame.describe(full)}, which would not be "
        "read. What are they?",
        Assumption("other-places-unused", "no wishes: leave them unread"),
        others,
        column=full[0],
    )


def _holds_places(reading: FinishedReading, column: int) -> bool:
    content, header = reading.frame.contents[column], reading.frame.headers[column]
    # A class or a mark may be called "2" or "B" as a place is, so only a header can vouch for it.
    short = content.graded > at.MOST or all(len(text) == 1 for text in content.sample)
    if short and not (reading.plan.layout == "choices" and asked_choice(header)):
        return False
    return reading.share_of_places(content.sample) > at.RECURRING


def unused_part_of_place(reading: FinishedReading) -> Iterator[Doubt]:
    """In pairs, a column that depends on neither the person nor the place may be part of it."""
    frame, plan = reading.frame, reading.plan
    if plan.layout != "pairs" or reading.options.columns:
        return
    cells, person = frame.body.codes[: at.ROWS_SAMPLED], reading.people.of_row[: at.ROWS_SAMPLED]
    for column in reading.unused:
        content = frame.contents[column]
        if frame.roles[column] not in (None, Role.PLACE) or content.graded > at.MOST:
            continue
        if content.filled < frame.body.height or content.distinct > content.filled * at.RECURRING:
            continue
        own = cells[:, column]
        if _varies_within(own, person) and _varies_within(own, cells[:, plan.columns[0]]):
            yield Doubt(
                f"{frame.describe([column])} would not be read. Is it part of the place?",
                Assumption("place-in-one-column", "no"),
                [reading.people.with_place_in(column, plan.columns)],
                column=column,
            )


def _varies_within(values: np.ndarray, groups: np.ndarray) -> bool:
    return len(np.unique(np.stack([groups, values]), axis=1).T) > len(np.unique(groups))
