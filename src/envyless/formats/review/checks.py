"""Running every check on a finished reading of the preferences."""

from collections.abc import Callable, Iterator
from functools import partial

from envyless.formats.doubts import settle
from envyless.formats.review import people, unused_columns, used_columns
from envyless.formats.review.finished import Doubt, FinishedReading

# A doubt about the whole table comes before those that its answer may remove.
CHECKS: tuple[Callable[[FinishedReading], Iterator[Doubt]], ...] = (
    people.numbers_across_the_top,
    unused_columns.larger_block_unused,
    used_columns.several_questions_as_one,
    used_columns.choices_that_repeat,
    used_columns.choices_that_share_nothing,
    used_columns.last_choice_without_number,
    used_columns.place_unlike_the_series,
    used_columns.hidden_columns,
    used_columns.empty_place_apart,
    unused_columns.unused_places,
    unused_columns.unused_part_of_place,
    used_columns.costs_as_scores,
    people.named_like_places,
    people.unused_names,
    people.hidden_rows,
    people.trial_answers,
)


def review(reading: FinishedReading) -> None:
    """Raise the first question about `reading` that the options do not answer."""
    body = reading.frame.body
    if not body.height or not reading.plan.columns:
        return
    for check in CHECKS:
        for doubt in check(reading):
            locate = partial(body.error, row=doubt.row, column=doubt.column)
            settle(reading.options, doubt.question, locate, [doubt.keep], doubt.others)
