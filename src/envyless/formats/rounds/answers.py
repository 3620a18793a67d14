"""Preferences that differ from round to round: finding them, and reading them by round.

A table with a block for each round is first stacked into one with a row for each person and round.
Each person in each round is then read like a person of their own, in whichever layout.
"""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from envyless.formats.catalog import Catalog
from envyless.formats.detect import thresholds as at
from envyless.formats.detect.questions import asked_choice
from envyless.formats.doubts import Assumption, settle
from envyless.formats.draft import Draft
from envyless.formats.errors import ReadError
from envyless.formats.grids.frame import Frame
from envyless.formats.grids.grid import first_seen
from envyless.formats.layouts.people import NOBODY, People
from envyless.formats.options import Options
from envyless.formats.rounds.blocks import Block, labelled_blocks, repeated_series, stacked
from envyless.formats.rounds.names import Rounds, as_rounds, heads_rounds, labels_in_cells
from envyless.formats.rules.words import Word
from envyless.formats.text import shown
from envyless.formats.vocabulary import Role
from envyless.model.arrays import Ints
from envyless.model.errors import count, listing, warn

ONE_LIST = "one-list"
"""The word of ``--assume`` under which the rounds in a table of preferences mean nothing."""


class ByRound(NamedTuple):
    """A table of preferences whose `column`, unless it is None, gives the round of each row."""

    frame: Frame
    person: list[int]
    options: Options
    column: int | None = None
    blocks: int = 0
    """How many blocks were stacked to get it."""


def by_round(
    frame: Frame, person: list[int], known: Catalog | None, options: Options, notes: list[str]
) -> ByRound:
    """The table as it is to be read. Without ``--rounds``, answers by round are a question."""
    unchanged = ByRound(frame, person, options)
    if not frame.headed or not frame.body.height:
        return unchanged
    free = [column for column in frame.columns if column not in person]
    if options.rounds is None:
        if not (options.columns or ONE_LIST in options.assume):
            _offer_rounds(frame, person, free, known, options)
        return unchanged
    rounds = Rounds(options.rounds)
    blocks = labelled_blocks(frame, free, known, rounds)
    if not blocks and not options.columns:
        blocks = _as_rounds(frame, repeated_series(frame, free, known), rounds, options)
    if blocks:
        return _stacked(unchanged, blocks, rounds, notes)
    column = _column_of_rounds(frame, person, free, rounds)
    if column is None:
        _warn_of_unread_rounds(frame, free, rounds, options)
        notes.append("Each person's preferences hold for every round.")
        return unchanged
    notes.append(f"{frame.describe([column])} says which round each row is for.")
    return unchanged._replace(column=column)


def _offer_rounds(
    frame: Frame, person: list[int], free: list[int], known: Catalog | None, options: Options
) -> None:
    if blocks := labelled_blocks(frame, free, known, None) or repeated_series(frame, free, known):
        labels, column = [block.label for block in blocks], min(blocks[1].columns.values())
        found = f"there is a block of preferences for each of {listing(labels)}"
    else:
        headed = [c for c in free if heads_rounds(frame.headers[c], given=False)]
        varying = [c for c in headed if _varies_for_people(frame, person, c)]
        if not varying or options.keep_last or frame.names_places(varying[0], known):
            return
        column = varying[0]
        is_clock = frame.roles[column] == Role.TIME and options.wanted is not None
        if is_clock or _is_all_that_is_chosen(frame, free, column):
            return
        labels = labels_in_cells(frame.body.column(column))
        found = f"people have a row for each {frame.describe([column])}"
    if readings := as_rounds(labels, "yes: people get a place in each"):
        locate = partial(frame.body.error, column=column)
        answer = Assumption(ONE_LIST, "no: there are no rounds")
        settle(options, f"{found}. Are those rounds?", locate, [answer], readings)


def _varies_for_people(frame: Frame, person: list[int], column: int) -> bool:
    """Whether a column changes from row to row of many people, and not just in a second answer."""
    cells = frame.body.codes[: at.ROWS_SAMPLED]
    if not person:
        return False
    people, both = (len(np.unique(cells[:, c], axis=0)) for c in (person, [*person, column]))
    return people <= both * at.RECURRING


def _is_all_that_is_chosen(frame: Frame, free: list[int], column: int) -> bool:
    """Whether no other column could name places, so that the slots or days are the places."""
    others = [c for c in free if c != column and frame.roles[c] in (None, Role.PLACE, Role.RANK)]
    worded = any(frame.contents[c].graded < at.MOST or frame.roles[c] == Role.PLACE for c in others)
    return not worded and sum(frame.roles[c] is None for c in others) < 2


def _as_rounds(frame: Frame, blocks: list[Block], rounds: Rounds, options: Options) -> list[Block]:
    """Blocks whose labels are not the rounds stand for them in order, if the user says so."""
    labels = [block.label for block in blocks]
    if all(rounds.find(label) is not None for label in labels) and len(blocks) in (0, len(rounds)):
        return blocks
    column, readings = min(blocks[0].columns.values()), as_rounds(labels, "these are the rounds")
    problem = (
        f"there are {len(blocks)} blocks of choices, {listing(labels)}, but the rounds are "
        f"{listing(rounds.names)}."
    )
    if len(blocks) != len(rounds):
        problem += " Give each round one block, or say with --columns which choices hold for all."
        raise frame.error(problem, column, readings)
    in_order = Assumption("blocks-in-order", "yes")
    locate = partial(frame.body.error, column=column)
    settle(options, f"{problem} Are they those, in order?", locate, [in_order], readings)
    return [block._replace(label=name) for block, name in zip(blocks, rounds.names, strict=True)]


def _stacked(table: ByRound, blocks: list[Block], rounds: Rounds, notes: list[str]) -> ByRound:
    """``--columns`` may name columns of several blocks, or those of the first for all."""
    frame, options = table.frame, table.options
    given = _columns_given(frame, options)
    touched = [block for block in blocks if not given.isdisjoint(block.columns.values())]
    if given and not touched:
        return table
    in_blocks = {column for block in blocks for column in block.columns.values()}
    leading = {header: c for block in reversed(blocks) for header, c in block.columns.items()}
    selects = not (given & in_blocks).issubset(leading.values())
    if selects:
        blocks = [
            Block(label, {header: c for header, c in columns.items() if c in given})
            for label, columns in touched
        ]
    for label, columns in blocks:
        if rounds.find(label) is None:
            raise frame.error(rounds.unknown(label), min(columns.values()))
    parts = [f"{shown(b.label)}: {frame.describe(list(b.columns.values()))}" for b in blocks[:12]]
    notes.append(f"The preferences are by round. {'. '.join(parts)}.")
    rows, kept, inside = stacked(frame, blocks)
    if selects:
        further = [kept.index(column) for column in sorted(given - in_blocks)]
        options = replace(options, columns=rows.spec(inside + further))
    return ByRound(rows, list(map(kept.index, table.person)), options, len(kept), len(blocks))


def _columns_given(frame: Frame, options: Options) -> set[int]:
    try:
        return set(frame.find(options.columns, "columns")) if options.columns else set()
    except ReadError:  # they may be headers of the stacked table
        return set()


def _column_of_rounds(
    frame: Frame, person: list[int], free: list[int], rounds: Rounds
) -> int | None:
    """A column whose header or words name rounds, or whose header does and is then in error."""
    for column in free:
        content = frame.contents[column]
        is_headed = heads_rounds(frame.headers[column], given=True)
        named = [rounds.find(cell) is not None for cell in content.sample]
        if not named or not (is_headed or (all(named) and not content.numbers)):
            continue
        if _varies_for_people(frame, person, column):
            return column
        is_about_absence = Word.ABSENT.said_by(frame.headers[column])
        if (
            is_headed
            and all(named)
            and not is_about_absence
            and content.filled == frame.body.height
        ):
            return column
    return None


def _warn_of_unread_rounds(frame: Frame, free: list[int], rounds: Rounds, options: Options) -> None:
    """A column such as "Absent on" or "Monday" is no part of the preferences, and sets no rule."""
    carried = frame.find(options.carry, "carry") if options.carry else []
    about = []
    for column in free:
        header, content = frame.headers[column], frame.contents[column]
        is_headed = heads_rounds(header, given=True) or Word.ABSENT.said_by(header)
        has_rounds = is_headed and any(map(rounds.fits, content.sample))
        label = rounds.label_in(header)
        is_asked = content.graded > at.MOST or asked_choice(header) is not None
        is_marked = label is not None and (is_asked or not label.rest)
        if column not in carried and header != options.wanted and (has_rounds or is_marked):
            about.append(column)
    if about:
        warn(
            f"{frame.body.title}: {frame.describe(about)} may be about rounds, but nothing is read "
            "by round. Each person's preferences hold for all of them.",
            "For people who are away in a round, use --forbidden.",
        )


class Answers(NamedTuple):
    """Each person in each round, as `people` of their own; and who and when each of those is."""

    people: People
    person: Ints
    round: Ints
    column: int
    """The column of the table that gives the rounds."""


def answers_by_round(people: People, column: int, rounds: Rounds) -> Answers:
    body, named = people.frame.body, people.of_row != NOBODY
    codes, spelling = first_seen(body.codes[:, column])
    found = [rounds.find(text) for text in body.texts.of(codes)]
    round_of = np.array([-1 if k is None else k for k in found], np.int64)[spelling]
    for row in (named & (round_of < 0)).nonzero()[0]:
        cell = body.cell(row, column)
        problem = rounds.unknown(cell) if cell else "the round is missing. Fill it in."
        raise body.error(problem, row, column)
    of_row = people.of_row.copy()
    pairs, of_row[named] = np.unique((of_row * len(rounds) + round_of)[named], return_inverse=True)
    person, round_ = np.divmod(pairs, len(rounds))
    names = [
        f"{people.names[i]} (round {rounds.names[k]})" for i, k in zip(person, round_, strict=True)
    ]
    return Answers(replace(people, names=names, of_row=of_row), person, round_, column)


def fold_rounds(draft: Draft, answers: Answers, names: list[str], rounds: Rounds) -> None:
    """Turn a draft of `answers.people` into one of the people with these `names`."""
    position = {name: k for k, name in enumerate(answers.people.names)}
    order = np.array([position[name] for name in draft.agents], np.int64)
    person, round_ = answers.person[order], answers.round[order]
    for pairs in draft.forbidden:
        draft.bans += [
            (names[person[k]], draft.houses[house], rounds.names[round_[k]])
            for k, house in zip(*pairs, strict=True)
        ]
    draft.forbidden, draft.agents = [], list(names)
    draft.agent, draft.round = person[draft.agent], round_[draft.agent]
    if (details := draft.details) is not None:
        agent_of = np.append(person, NOBODY)[details.agent_of]
        about_people = [column for column in details.columns if column != answers.column]
        draft.details = replace(details, agent_of=agent_of, columns=about_people)
    wishes = np.zeros((len(names), len(rounds)), bool)
    wishes[draft.agent[draft.raw > 0], draft.round[draft.raw > 0]] = True
    for name, listed in zip(rounds.names, wishes.T, strict=True):
        if len(silent := (~listed & wishes.any(axis=1)).nonzero()[0]) and not draft.only_listed:
            warn(
                f"{count(len(silent), 'person lists', 'people list')} nothing for round "
                f"{shown(name)}: {listing(names[i] for i in silent)}. They do not count as absent.",
                "For an absence, give the person and the round in --forbidden.",
            )
