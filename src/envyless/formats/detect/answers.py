"""Trying every answer to a question before it is offered.

Each answer is read to its end, through any further questions. One that fails is not offered, one
that works shows what it leads to, and questions are joined so that a file needs at most two, unless
that would make a long list of answers.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from envyless.formats.draft import Draft
from envyless.formats.errors import AmbiguousError, ReadError, Reading, flags, with_answer
from envyless.formats.shell import shell_line
from envyless.formats.text import shown
from envyless.model.errors import InputError, count, silenced

type Attempt = Callable[[Mapping[str, object]], Draft]
"""Reads the files again with more options."""

_DEEPEST = 7  # header, people, columns, layout, direction, and two doubts about the result
_MOST_JOINED = 10  # a longer list of joined answers is harder to use than one more question
_DEAD_ENDS_SHOWN = 2


class Summary(NamedTuple):
    """A reading in words. The seats and the example are shown only if they tell answers apart."""

    size: str
    seats: str
    example: str


@dataclass
class Trial:
    """Where an answer leads: to a `summary`, to further answers that work, or to a `failure`."""

    reading: Reading
    summary: Summary | None = None
    further: list[Trial] = field(default_factory=list)
    failure: InputError | None = None

    @property
    def questions_left(self) -> int:
        return max((trial.questions_left + 1 for trial in self.further), default=0)

    @property
    def summaries(self) -> list[Summary]:
        own = [self.summary] if self.summary else []
        return own + [summary for trial in self.further for summary in trial.summaries]


def with_tried_answers(error: ReadError, attempt: Attempt) -> InputError:
    """`error` with the answers that work, or the error that stands in the way of them all."""
    with silenced():
        trials = _trials(error, attempt, {}, _DEEPEST)
    plain = [trial for trial in trials if not trial.failure]
    working = [offer for trial in plain for offer in _shortened(trial)]
    too_many = len(working) > max(_MOST_JOINED, len(plain))
    if too_many:
        working = plain
    dead_ends = [trial for trial in trials if trial.failure]
    is_question = isinstance(error, AmbiguousError)
    if is_question and not working and len({str(trial.failure) for trial in dead_ends}) == 1:
        return _without_answers(dead_ends[0].failure or error)
    # The right answer may fail only because of a slip in one cell, so the user must hear of it.
    told = dead_ends[:_DEAD_ENDS_SHOWN] if is_question or not working else []
    problem = " ".join([error.problem, *(_dead_end(trial, error) for trial in told)])
    kind = type(error) if working else ReadError
    asked = kind(problem, error.file, error.sheet, error.row, error.column, _labelled(working))
    asked.excerpt, asked.has_more_readings = error.excerpt, too_many
    return asked


def _trials(
    error: ReadError, attempt: Attempt, given: dict[str, object], depth: int
) -> list[Trial]:
    trials = []
    for reading in error.readings:
        options: dict[str, object] = with_answer(given, reading.options)
        try:
            trials.append(Trial(reading, _summary(attempt(options))))
        except InputError as caught:
            failure, further = caught.with_traceback(None), []
            if str(failure) == str(error):  # the answer changed nothing
                continue
            if isinstance(failure, ReadError) and depth > 1:
                further = _trials(failure, attempt, options, depth - 1)
            if working := [trial for trial in further if not trial.failure]:
                trials.append(Trial(reading, further=working))
            elif further and isinstance(failure, AmbiguousError):
                trials.append(Trial(reading, failure=further[0].failure))
            else:
                trials.append(Trial(reading, failure=failure))
    return trials


def _shortened(trial: Trial) -> Iterator[Trial]:
    """The answer, joined with those that follow it until at most one question is left."""
    if trial.questions_left <= 1:
        yield trial
        return
    label, options = trial.reading
    for after in trial.further:
        both = Reading(
            f"{label}; {after.reading.label}", with_answer(options, after.reading.options)
        )
        yield from _shortened(replace(after, reading=both))


def _labelled(trials: list[Trial]) -> list[Reading]:
    final = [trial.summary for trial in trials if trial.summary]
    sizes = len({summary.size for summary in final})
    seats_differ = len({(summary.size, summary.seats) for summary in final}) > sizes
    examples_differ = len({(summary.size, summary.example) for summary in final}) > sizes
    readings = []
    for trial in trials:
        if found := trial.summary:
            parts = [found.size]
            if seats_differ:
                parts.append(found.seats)
            if examples_differ:
                parts.append(found.example)
        else:
            later = {summary.size for summary in trial.summaries}
            parts = list(later) if len(later) == 1 else []
            if trial.questions_left == 1:
                parts.append("one more question follows")
            else:
                parts.append("more questions follow")
        outcome = "; ".join(filter(None, parts))
        readings.append(Reading(f"{trial.reading.label} ({outcome})", trial.reading.options))
    return readings


def _summary(draft: Draft) -> Summary:
    lengths = np.bincount(draft.agent[draft.raw > 0], minlength=len(draft.agents))
    parts = [count(len(draft.agents), "person", "people"), count(len(draft.houses), "place")]
    example = ""
    if lengths.any():
        fewest, most = int(lengths.min()), int(lengths.max())
        each = f"{count(most, 'choice')} each"
        parts.append(f"{fewest:,} to {each}" if fewest < most else each)
        agent = int((lengths == most).argmax())
        own = draft.agent == agent
        best = draft.houses[draft.house[own][draft.raw[own].argmax()]]
        example = f"{shown(draft.agents[agent], 30)} wants {shown(best, 30)} most"
    if draft.left_out:
        parts.append(f"{count(draft.left_out, 'row')} left out")
    seats = 0 if draft.capacity is None else sum(draft.capacity.tolist())
    return Summary(", ".join(parts), count(seats, "seat"), example)


def _dead_end(trial: Trial, asked: ReadError) -> str:
    failure = trial.failure
    cause = str(failure)
    if isinstance(failure, ReadError):
        where = failure.place.removeprefix(asked.file).removeprefix(", ")
        cause = f"{where}: {failure.problem}" if where else failure.problem
    return f"({shell_line(flags(trial.reading.options))} does not work yet: {cause})"


def _without_answers(error: InputError) -> InputError:
    if not isinstance(error, ReadError):
        return error
    refusal = ReadError(error.problem, error.file, error.sheet, error.row, error.column)
    refusal.excerpt = error.excerpt
    return refusal
