"""Partner wishes in the preferences: two people who name each other are together."""

from collections import Counter
from typing import Any, NamedTuple

from envyless.formats.likeness import may_be_one_person
from envyless.formats.rules.attributes import Attribute
from envyless.formats.rules.labels import is_nobody
from envyless.formats.rules.roster import Roster
from envyless.formats.text import shown
from envyless.model.errors import count, listing, warn

_WISHES_LISTED = 40


class Wish(NamedTuple):
    """What an agent typed, and the other people whom that may name."""

    agent: int
    text: str
    people: list[int]


def wishes_in(columns: list[Attribute], people: Roster) -> list[Wish]:
    """Every name in the agents' cells, but for an agent's own."""
    wishes = []
    for agent, row in enumerate(zip(*(column.cells for column in columns), strict=True)):
        for text in dict.fromkeys(name for cell in row for name in people.names_in(cell)):
            named = people.match(text).people
            others = [person for person in named if person != agent]
            if others or not (named or is_nobody(text)):
                wishes.append(Wish(agent, text, others))
    return wishes


def mutual_pairs(columns: list[Attribute], people: Roster, notes: list[str]) -> list[list[Any]]:
    """The pairs who name each other. The other wishes are reported.

    A name that several people have means the one of them who names this person back.
    """
    headers = listing(column.header for column in columns)
    wishes = _with_misspellings(columns[0], wishes_in(columns, people), people)
    wishes = _narrowed(wishes)
    wanted = {(wish.agent, wish.people[0]) for wish in wishes if len(wish.people) == 1}
    pairs = sorted((i, other) for i, other in wanted if i < other and (other, i) in wanted)
    notes.append(f"Read {count(len(pairs), 'pair')} who name each other in {headers}.")
    unknown = [w for w in wishes if all(person >= people.listed for person in w.people)]
    known = [w for w in wishes if any(person < people.listed for person in w.people)]
    unclear = [wish for wish in known if len(wish.people) > 1]
    one_sided = [w for w in known if len(w.people) == 1 and (w.people[0], w.agent) not in wanted]
    if one_sided:
        notes.append(
            f"These wishes are not mutual, and do not count: {_listed(one_sided, people)}."
        )
    if unknown:
        warn(
            "These wishes name nobody who has answered, and do not count: "
            f"{_listed(unknown, people)}."
        )
    if unclear:
        warn(
            f"These wishes fit several people, and do not count: {_listed(unclear, people)}. "
            "Write the full names."
        )
    return [[people.names[i] for i in pair] for pair in pairs]


def _narrowed(wishes: list[Wish]) -> list[Wish]:
    """Each wish with only the people who may name its agent back, if any do.

    A wish that is settled frees its namesakes, which may settle another wish.
    """
    while True:
        possible = Counter((wish.agent, person) for wish in wishes for person in wish.people)
        narrowed = []
        for wish in wishes:
            naming_back = [person for person in wish.people if possible[person, wish.agent]]
            narrowed.append(wish._replace(people=naming_back or wish.people))
        if narrowed == wishes:
            return wishes
        wishes = narrowed


def _with_misspellings(column: Attribute, wishes: list[Wish], people: Roster) -> list[Wish]:
    """Ask about unknown names that look like somebody who names this person back."""
    named_by: dict[int, list[int]] = {}
    for wish in wishes:
        for person in wish.people:
            named_by.setdefault(person, []).append(wish.agent)
    meant: dict[int, int] = {}
    for position, wish in enumerate(wishes):
        for other in [] if wish.people else named_by.get(wish.agent, []):
            name = people.finder.plain_names[other]
            if any(may_be_one_person(wish.text, n) for n in (name, *name.split()[:1])):
                meant[position] = other
    if not meant:
        return wishes
    pairs = "; ".join(
        f"{shown(wishes[position].text)} for {shown(people.names[other])}"
        for position, other in list(meant.items())[:_WISHES_LISTED]
    )
    answers = {
        "wishes as spelt": "a misspelt wish does not count",
        "wishes corrected": f"read {pairs}",
    }
    problem = f"a wish is nearly the name of somebody who names that person back: {pairs}."
    if not column.file.ask(f"{problem} Does it count?", answers, column=column.column):
        return wishes
    return [w._replace(people=[meant[k]]) if k in meant else w for k, w in enumerate(wishes)]


def _listed(wishes: list[Wish], people: Roster) -> str:
    said = [
        f"{shown(people.names[wish.agent])} for {shown(wish.text)}"
        for wish in wishes[:_WISHES_LISTED]
    ]
    if len(wishes) > len(said):
        said.append(f"and {len(wishes) - len(said):,} more")
    return "; ".join(said)
