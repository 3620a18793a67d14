"""Who each name in a file is, by the name and by the ids, addresses and classes beside it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from envyless.formats.likeness import may_be_one_person, words_of
from envyless.formats.person_finder import Fit
from envyless.formats.rules.roster import Roster
from envyless.formats.rules.rule_file import RuleFile
from envyless.formats.rules.shared_columns import SharedColumn
from envyless.formats.rules.words import Word
from envyless.formats.text import key, shown
from envyless.formats.vocabulary import Role
from envyless.model.errors import listing, warn

_MOST_COMPARED = 100_000  # pairs of an unknown name and a person who is not in the file
_NAMESAKES_ASKED = 2
_PAIRS_SHOWN = 6


class Mention(NamedTuple):
    """A name in a file. If it is its row's `own`, the other cells of the row are about it."""

    text: str
    row: int | None = None
    column: int | None = None
    own: bool = False


@dataclass(eq=False)
class _Search:
    """Whom a mention may still be."""

    mention: Mention
    people: list[int]
    fit: Fit
    confirmed: bool = False
    """Whether an id, an address or a class agrees."""
    by_id: int | None = None
    """The person who has the row's id but another name."""
    ruled_out: list[int] = field(default_factory=list)
    """The people who have the name, but another id, address or class."""
    ruled_out_by: SharedColumn | None = None


def identify(
    file: RuleFile,
    mentions: Sequence[Mention],
    people: Roster,
    shared: Sequence[SharedColumn] = (),
    with_strangers: bool = False,
) -> list[int]:
    """The position in `people` of each mention.

    An unknown name is an error, unless the file may list people who take no part. Those are then
    added to `people`, and a name that may or may not be an agent's is a question.
    """
    searches = [_search(mention, people, shared) for mention in mentions]
    _settle_other_names(file, searches, people)
    if with_strangers:
        _keep_surest(searches)
    _settle_other_ids(file, searches, people)
    if with_strangers:
        _settle_namesakes(file, searches, people)
        _settle_lookalikes(file, searches, people)
        return _with_strangers(file, searches, people)
    for search in searches:
        if len(search.people) != 1:
            text, row, column, _ = search.mention
            problem = people.unknown(text)
            if search.ruled_out:
                problem = f"this {shown(text)} is not in the list of people. Remove the row."
            raise file.error(problem, row, column)
    return [search.people[0] for search in searches]


def _search(mention: Mention, people: Roster, shared: Sequence[SharedColumn]) -> _Search:
    match = people.match(mention.text)
    search = _Search(mention, list(match.people), match.fit)
    if not mention.own or mention.row is None:
        return search
    for column in shared:
        cell = column.by_row[mention.row]
        if not cell or (search.confirmed and len(search.people) == 1):
            continue
        holders = column.people_with.get(cell, [])
        if agreeing := [person for person in search.people if column.by_person[person] == cell]:
            search.people, search.confirmed = agreeing, True
            if column.role is not None:
                search.fit = Fit.EXACT
        elif column.role is not None and len(holders) == 1:
            # Siblings may share an address, so that alone does not outweigh another name.
            name = people.finder.plain_names[holders[0]]
            renamed = column.role == Role.ID and not search.people and not search.ruled_out
            if renamed or not mention.text or may_be_one_person(mention.text, name):
                if holders[0] not in search.ruled_out:
                    return _Search(mention, holders, Fit.EXACT, confirmed=True)
            elif not search.ruled_out:
                search.by_id = holders[0]
                return search
        elif differing := [person for person in search.people if column.by_person[person]]:
            search.people = [person for person in search.people if person not in differing]
            search.ruled_out, search.ruled_out_by = differing, column
    return search


def _settle_other_names(file: RuleFile, searches: list[_Search], people: Roster) -> None:
    """Ask about rows that have one person's id or address, and another name."""
    confirmed = {search.people[0] for search in searches if search.confirmed}
    doubtful = [(s, s.by_id) for s in searches if s.by_id is not None and s.by_id not in confirmed]
    if not doubtful:
        return
    pairs = _pairs(doubtful, people)
    answers = {"by name": "go by the names", "by id": f"go by the id or address: {pairs}"}
    problem = f"the id or address in a row is that of somebody with another name: {pairs}."
    if file.ask(f"{problem} Which counts?", answers, *doubtful[0][0].mention[1:3]):
        for search, person in doubtful:
            search.people, search.fit, search.confirmed = [person], Fit.EXACT, True


def _keep_surest(searches: list[_Search]) -> None:
    """A person whom one name finds more surely than another is not found by the other."""
    surest: dict[int, tuple[bool, Fit]] = {}
    for search in searches:
        if len(search.people) == 1:
            sureness = search.confirmed, search.fit
            surest[search.people[0]] = max(surest.get(search.people[0], sureness), sureness)
    for search in searches:
        if len(search.people) > 1:
            search.people = [person for person in search.people if person not in surest]
            search.fit = Fit.NONE  # whoever is left is a namesake, to be asked about
        elif search.people:
            confirmed, fit = surest[search.people[0]]
            if search.fit < fit and (confirmed or not search.confirmed):
                search.people = []


def _settle_other_ids(file: RuleFile, searches: list[_Search], people: Roster) -> None:
    """Ask about rows that have a person's name, and another id, address or class.

    In a current allocation an id or address decides: a newcomer must not get a namesake's seat.
    Elsewhere another class is no reason to ask, since the file may be correcting it.
    """
    found = _found(searches)
    doubtful = []
    for search in searches:
        rivals = [person for person in search.ruled_out if person not in found]
        if search.people or len(rivals) != 1 or search.ruled_out_by is None:
            continue
        by_class = search.ruled_out_by.role is None
        if file.option == "current" and not by_class:
            warn(
                f"{file.title}: {shown(search.mention.text)} has another "
                f"{file.frame.describe([search.ruled_out_by.column])} than in the preferences, so "
                "one counts as gone and the other as new. If they are one person, correct it."
            )
        elif file.option != "current" and by_class:
            search.people = rivals
        else:
            doubtful.append((search, rivals[0], search.ruled_out_by.column))
    if not doubtful:
        return
    first, _, column = doubtful[0]
    names = listing(search.mention.text for search, _, _ in doubtful)
    answers = {
        "namesakes same": f"{names}: the same as in the preferences",
        "namesakes differ": f"{names}: somebody else with that name",
    }
    problem = (
        f"{file.frame.describe([column])} is not as in the preferences for {names}. Is that the "
        "same person?"
    )
    if file.ask(problem, answers, first.mention.row, column) == 0:
        for search, person, _ in doubtful:
            search.people = [person]


def _settle_namesakes(file: RuleFile, searches: list[_Search], people: Roster) -> None:
    """Ask who is meant by a name that several people have. If there are many, ids are needed."""
    doubtful = [search for search in searches if search.people and search.fit == Fit.NONE]
    way_out = "A column of ids or addresses in both files would tell them apart."
    if len(doubtful) > _NAMESAKES_ASKED:
        names = listing(dict.fromkeys(search.mention.text for search in doubtful))
        problem = f"several people in the preferences are called {names}. {way_out}"
        answers = {"namesakes unknown": f"{names}: nobody in the preferences"}
        file.ask(problem, answers, *doubtful[0].mention[1:3])
        for search in doubtful:
            search.people = []
        return
    taken: list[int] = []
    for number, search in enumerate(doubtful, 1):
        text, row, column, _ = search.mention
        choices = [person for person in search.people if person not in taken]
        which = shown(text)
        if row is not None:
            which += f" in {file.frame.body.rows_named([row])}"
        answers = {f"namesake {number} is nobody": f"{which} is nobody in the preferences"}
        for person in choices:
            name = people.names[person]
            answers[f"namesake {number} is {name}"] = f"{which} is {shown(name)}"
        fitting = listing(people.names[person] for person in choices)
        problem = f"{shown(text)} fits {fitting}. Who is meant? {way_out}"
        answer = file.ask(problem, answers, row, column) if choices else 0
        search.people = [choices[answer - 1]] if answer else []
        taken += search.people


def _settle_lookalikes(file: RuleFile, searches: list[_Search], people: Roster) -> None:
    """Ask about an unknown name that looks like that of somebody whom the file leaves out.

    A first name among full names is such a doubt too. In a file of first names it is none.
    """
    shortened = [search for search in searches if search.people and search.fit == Fit.SHORTENED]
    doubtful = []
    if len(shortened) * 2 < sum(bool(search.people) for search in searches):
        doubtful = [(search, search.people[0]) for search in shortened]
    found = _found(searches)
    missing = [person for person in range(people.listed) if person not in found]
    unknown = [s for s in searches if not (s.people or s.ruled_out or people.fits(s.mention.text))]
    for search in unknown[: _MOST_COMPARED // max(len(missing), 1)]:
        for person in missing:
            name = people.finder.plain_names[person]
            if may_be_one_person(search.mention.text, name):
                doubtful.append((search, person))
                missing.remove(person)
                break
    if not doubtful:
        return
    pairs = _pairs(doubtful, people)
    answers = {
        "spellings differ": f"these are different people: {pairs}",
        "spellings same": f"these are the same people: {pairs}",
    }
    problem = (
        f"a name is nearly that of somebody in the preferences: {pairs}. Is that one person? If "
        "only some of these are, correct those names."
    )
    same = file.ask(problem, answers, *doubtful[0][0].mention[1:3]) == 1
    for search, person in doubtful:
        search.people = [person] if same else []


def _with_strangers(file: RuleFile, searches: list[_Search], people: Roster) -> list[int]:
    """Everybody's position. A stranger with somebody else's name gets their id or class added."""
    strangers = [search.mention for search in searches if not search.people]
    uses = Counter(words_of(mention.text) for mention in strangers)
    added: dict[str, int] = {}
    positions = []
    for search in searches:
        name = search.mention.text
        if not search.people:
            is_taken = people.is_name_of_agent(name)
            if is_taken or uses[words_of(name)] > 1 or people.fits_in_full(name):
                mark = _distinction(file, search.mention) or ("2" if is_taken else "")
                name = f"{name} ({mark})" if mark else name
            if key(name) not in added:
                added[key(name)] = people.add_absent(name)
        positions.append(search.people[0] if search.people else added[key(name)])
    return positions


def _distinction(file: RuleFile, mention: Mention) -> str:
    """The id of a mention's row, or else its class or its address."""
    if not mention.own or mention.row is None:
        return ""
    frame = file.frame
    ids = [column for column in frame.having(Role.ID) if not frame.counts_rows(column)]
    classes = [column for column in frame.columns if Word.CLASS.said_by(frame.headers[column])]
    cells = (frame.body.cell(mention.row, c) for c in [*ids, *classes, *frame.having(Role.EMAIL)])
    return next((cell for cell in cells if cell and cell != mention.text), "")


def _found(searches: list[_Search]) -> set[int]:
    return {search.people[0] for search in searches if len(search.people) == 1}


def _pairs(doubtful: Sequence[tuple[_Search, int]], people: Roster) -> str:
    pairs = [
        f"{shown(search.mention.text)} and {shown(people.names[person])}"
        for search, person in doubtful[:_PAIRS_SHOWN]
    ]
    if len(doubtful) > _PAIRS_SHOWN:
        pairs.append(f"and {len(doubtful) - _PAIRS_SHOWN:,} more pairs")
    return "; ".join(pairs)
