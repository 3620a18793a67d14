"""Teams from columns of the preferences: labels, partner wishes, or rows that stand for a team."""

from collections import Counter
from dataclasses import replace
from enum import Enum

import numpy as np

from envyless.formats import limits
from envyless.formats.cell_words import TICKS, is_blank
from envyless.formats.draft import Draft
from envyless.formats.errors import flags
from envyless.formats.numerals import number
from envyless.formats.rules.attributes import Attribute
from envyless.formats.rules.labels import is_nobody, sets_by_label
from envyless.formats.rules.roster import Roster, split_names
from envyless.formats.rules.wishes import mutual_pairs, wishes_in
from envyless.formats.rules.words import Word
from envyless.formats.shell import shell_line
from envyless.formats.text import key, shown
from envyless.formats.vocabulary import NAME_PARTS, Role
from envyless.model.arrays import Ints, starts
from envyless.model.errors import InputError, count, listing, warn
from envyless.model.notes import Note, Offer
from envyless.model.rules.arguments import IndexPairs

_HEADERS = (Word.MEMBERS, Word.SIZE, Word.PARTNER, Word.TEAM)
_LARGEST_TEAM = 10_000
_LIKELY_SIZE = 30  # under "Members", a larger number is an id


class Kind(Enum):
    """What columns say about teams. The value is what using them does, for the offer."""

    MEMBERS = "give each member a seat, all in one place"
    SIZE = "give each row that many seats, all in one place"
    PARTNERS = "keep together those who name each other"
    LABELS = "keep together those with the same label"


def is_about_teams(header: str) -> bool:
    return any(word.said_by(header) for word in _HEADERS)


def kind_of(columns: list[Attribute], people: Roster) -> Kind:
    """What columns say: by the header and, where that leaves it open, by whom the cells name."""
    header, frame, column = columns[0].header, columns[0].frame, columns[0].column
    if Word.SIZE.said_by(header):
        return Kind.SIZE
    if Word.PARTNER.said_by(header):
        return Kind.PARTNERS
    wishes = wishes_in(columns, people)
    answered = sum(any(person < people.listed for person in wish.people) for wish in wishes)
    mostly_people = answered * 2 > len(wishes)
    numbers = frame.contents[column].numbers == 1
    if Word.MEMBERS.said_by(header) or frame.roles[column] == Role.NAME:
        small = numbers and not any(number(cell) > _LIKELY_SIZE for cell in columns[0].cells)
        if small and len(columns) == 1 and not header[-1].isdigit():
            return Kind.SIZE
        return Kind.PARTNERS if mostly_people else Kind.MEMBERS
    if not numbers and (mostly_people or (answered and Word.WISH.said_by(header))):
        return Kind.PARTNERS
    return Kind.LABELS


def rows_are_teams(columns: list[Attribute], people: Roster) -> bool:
    """Whether each row stands for several people, so that using the columns changes the agents."""
    return kind_of(columns, people) in (Kind.SIZE, Kind.MEMBERS)


def team_columns(attributes: list[Attribute], people: Roster) -> list[list[Attribute]]:
    """The columns that would make teams, each choice as --together-column would name it."""
    members, sizes, partners, labels = (
        [found for found in attributes if word.said_by(found.header)] for word in _HEADERS
    )
    choices = [members, *([size] for size in sizes), partners, *([label] for label in labels)]
    useful = [columns for columns in choices if columns and _makes_teams(columns, people)]
    if members in useful:  # their names say more than their number
        return [columns for columns in useful if columns[0] not in sizes]
    return useful


def _makes_teams(columns: list[Attribute], people: Roster) -> bool:
    kind, cells = kind_of(columns, people), columns[0].cells
    if kind == Kind.SIZE:
        sizes = [number(cell) for cell in cells if not is_blank(cell)]
        return all(size % 1 == 0 for size in sizes) and max(sizes, default=0) > 1
    if kind == Kind.LABELS:
        uses = Counter(key(cell) for cell in cells if not is_nobody(cell))
        return any(times > 1 and label not in TICKS for label, times in uses.items())
    wishes = wishes_in(columns, people)
    if kind == Kind.PARTNERS:
        return any(wish.people for wish in wishes)
    return bool(wishes) or any(len(names) > 1 for names in _names(columns))


def offer(columns: list[Attribute], draft: Draft, people: Roster, notes: list[str]) -> None:
    """Say that columns are unused. It is a warning if seats would be counted wrongly."""
    kind, frame, details = kind_of(columns, people), columns[0].frame, draft.details
    if details is not None and frame is details.frame:
        spec = frame.spec([attribute.column for attribute in columns])
    else:
        spec = ",".join(attribute.header for attribute in columns)
    headers = listing(attribute.header for attribute in columns)
    offered = Offer(kind.value, {"together_column": spec})
    way = f"To {offered.aim}, add {shell_line(flags(offered.options))}."
    name_headers = [] if details is None else [details.frame.headers[c] for c in details.person]
    # A bare "Size" may be that of a shirt, unless the rows are named as teams.
    is_team_size = key(columns[0].header) != "size" or any(map(Word.TEAM.said_by, name_headers))
    if kind == Kind.MEMBERS or (kind == Kind.SIZE and is_team_size):
        warn(Note(f"Each row takes one seat, whatever is in {headers}.", way, offered))
    else:
        notes.append(Note(f"Nobody is kept together because of {headers}.", way, offered))


def add_teams(columns: list[Attribute], draft: Draft, people: Roster, notes: list[str]) -> None:
    headers = listing(attribute.header for attribute in columns)
    for column in columns:
        if Word.APART.said_by(column.header):
            problem = (
                f"{shown(column.header)} seems to keep people apart, which --apart does. Should it "
                "keep them together?"
            )
            answers = {"together anyway": f"{shown(column.header)} keeps people together"}
            column.file.ask(problem, answers, column=column.column)
    kind = _settled_kind(columns, people)
    if kind in (Kind.SIZE, Kind.LABELS) and len(columns) > 1:
        raise InputError(f"--together-column takes one column of labels or sizes, not {headers}.")
    if kind == Kind.LABELS:
        teams = _by_label(columns[0], people)
        draft.together += [[draft.agents[i] for i in team] for team in teams]
        notes.append(f"Read {count(len(teams), 'team')} from the labels in {headers}.")
    elif kind == Kind.PARTNERS:
        draft.together += mutual_pairs(columns, people, notes)
        draft.partner_headers += [attribute.header for attribute in columns]
    else:
        rows = _sized(columns[0], draft) if kind == Kind.SIZE else _members(columns, draft)
        everybody = count(sum(map(len, rows)), "person", "people")
        note = f"Each row stands for a team, by {headers}: {everybody} in all."
        example = next((i for i, members in enumerate(rows) if len(members) > 1), None)
        if example is not None:
            note += f" The row of {shown(draft.agents[example])} is for {listing(rows[example])}."
        notes.append(note)
        _unfold(draft, rows, columns[0])


def _settled_kind(columns: list[Attribute], people: Roster) -> Kind:
    """The `kind_of` the columns, after a question if the header and the cells disagree on it."""
    kind, column = kind_of(columns, people), columns[0]
    if len(columns) > 1 or column.frame.contents[column.column].numbers == 1:
        return kind
    wishes = wishes_in(columns, people)
    naming = [wish for wish in wishes if wish.people]
    headed_as_labels = Word.TEAM.said_by(column.header)
    if kind == Kind.PARTNERS:  # a team may be called after its captain, who names nobody back
        wishing = {wish.agent for wish in naming}
        doubtful = headed_as_labels and any(wishing.isdisjoint(wish.people) for wish in naming)
    else:
        in_full = any(people.fits_in_full(wish.text) for wish in naming)
        doubtful = kind == Kind.LABELS and bool(naming) and (in_full or not headed_as_labels)
    if not doubtful:
        settled = sum(len(wish.people) == 1 for wish in naming)
        may_be_labels = kind == Kind.PARTNERS and not is_about_teams(column.header)
        as_labels = f"the names in {shown(column.header)} count as labels of teams"
        mostly_unclear = settled * 2 <= len(wishes)
        if may_be_labels and mostly_unclear and column.file.is_taken_literally(as_labels):
            return Kind.LABELS
        return kind
    kinds = [Kind.LABELS, Kind.PARTNERS]
    if sum(people.fits_in_full(wish.text) for wish in naming) * 2 > len(wishes):
        kinds.reverse()
    problem = (
        f"{shown(column.header)} has names of people, such as {shown(naming[0].text)}. Are they "
        "wishes for a partner, or labels of teams?"
    )
    answers = {choice.name: choice.value for choice in kinds}
    return kinds[column.file.ask(problem, answers, column=column.column)]


def _by_label(column: Attribute, people: Roster) -> list[list[int]]:
    """The agents who share each label. Warns of those whose label nobody shares."""
    column.ask_about_gaps()
    sets = sets_by_label(column.file, [[cell] for cell in column.cells], column.column)
    teams = [members for members in sets if len(members) > 1]
    in_team = {agent for members in teams for agent in members}
    if alone := [people.names[members[0]] for members in sets if members[0] not in in_team]:
        warn(
            f"Nobody else has the same {shown(column.header)} as {listing(alone)}, so they are in "
            "no team."
        )
    return teams


def _names(columns: list[Attribute]) -> list[list[str]]:
    """The names in each agent's cells, taken as they are written."""
    return [
        [n for cell in row for n in split_names(cell, lambda _: False) if not is_nobody(n)]
        for row in zip(*(column.cells for column in columns), strict=True)
    ]


def _sized(column: Attribute, draft: Draft) -> list[list[str]]:
    """Each row's members, numbered: "Reds (1)", "Reds (2)". An empty size is one person."""
    sizes = [1 if is_blank(cell) else number(cell) for cell in column.cells]
    for agent, size in enumerate(sizes):
        if not (1 <= size <= _LARGEST_TEAM and size % 1 == 0):
            raise column.error(
                f"{shown(column.cells[agent])} is not the size of a team. Write a whole number "
                f"from 1 to {_LARGEST_TEAM:,}.",
                agent,
            )
    limits.within(int(sum(sizes)), limits.NAMES, "people", column.frame.body.file)
    return [
        [f"{name} ({n + 1})" for n in range(int(size))] if size > 1 else [name]
        for name, size in zip(draft.agents, sizes, strict=True)
    ]


def _members(columns: list[Attribute], draft: Draft) -> list[list[str]]:
    """Each row's members. Its own name is one of them if its header says that it is a person's."""
    details = draft.details
    person = [] if details is None else [details.frame.roles[c] for c in details.person]
    own = bool(person) and all(role in (Role.NAME, *NAME_PARTS) for role in person)
    if details and columns[0].frame is details.frame:
        own &= not any(column.column in details.person for column in columns)
    rows = []
    for name, listed in zip(draft.agents, _names(columns), strict=True):
        members: dict[str, str] = {}
        for member in [name, *listed] if own or not listed else listed:
            members.setdefault(key(member), member)
        rows.append(list(members.values()))
    return rows


def _unfold(draft: Draft, rows: list[list[str]], column: Attribute) -> None:
    """Replace each agent with its team's members, who all have its preferences and details."""
    team_of: dict[str, int] = {}
    for agent, members in enumerate(rows):
        for name in members:
            if (other := team_of.setdefault(key(name), agent)) != agent:
                raise column.error(
                    f"{shown(name)} is in the row of {shown(draft.agents[other])} too. Keep them "
                    "in one team or, if they are two people, make the names differ.",
                    agent,
                )
    sizes = np.array(list(map(len, rows)), np.int64)
    limits.within(
        int(sizes[draft.agent].sum()), limits.PREFERENCES, "preferences", column.frame.body.file
    )
    entry, draft.agent = _for_each_member(draft.agent, sizes)
    draft.house, draft.raw = draft.house[entry], draft.raw[entry]
    if draft.round is not None:
        draft.round = draft.round[entry]
    members_of = dict(zip(draft.agents, rows, strict=True))
    draft.bans = [(name, *rest) for team, *rest in draft.bans for name in members_of[team]]
    for k, pairs in enumerate(draft.forbidden):
        entry, agent_of = _for_each_member(pairs.agent, sizes)
        draft.forbidden[k] = IndexPairs(agent_of, pairs.house[entry])
    if (details := draft.details) is not None:
        named = (details.agent_of >= 0).nonzero()[0]
        entry, agent_of = _for_each_member(details.agent_of[named], sizes)
        frame = details.frame.take(named[entry])
        draft.details = replace(details, frame=frame, agent_of=agent_of, rows_are_teams=True)
    draft.agents = [name for members in rows for name in members]
    draft.together += [members for members in rows if len(members) > 1]


def _for_each_member(team: Ints, sizes: Ints) -> tuple[Ints, Ints]:
    """Entries that each belong to a `team`, once for each member: which entry, and which member."""
    entry = np.arange(len(team)).repeat(sizes[team])
    return entry, starts(sizes)[team[entry]] + np.arange(len(entry)) - starts(sizes[team])[entry]
