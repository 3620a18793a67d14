"""The rule that everybody gets a place, also those who did not answer."""

from collections import Counter
from typing import Any

import numpy as np

from envyless.formats.draft import Draft
from envyless.formats.rules.people_file import PeopleFile
from envyless.model.errors import InputError, count, listing
from envyless.model.rules.quota import Quota

QUOTA_NAME = "Everybody gets a place"


def enrol_unanswered(people: PeopleFile, draft: Draft, notes: list[str]) -> None:
    """Add everybody in the people file who did not answer, without preferences."""
    if names := _without_withdrawn(people, people.unanswered(draft)):
        people.enrol(names, draft)
        notes.append(
            f"Added {count(len(names), 'person', 'people')} from {people.file.title} who did not "
            f"answer: {listing(names, 12)}."
        )


def _without_withdrawn(people: PeopleFile, names: list[Any]) -> list[Any]:
    """The `names`, after a question on those whose row has a word such as "withdrawn"."""
    marked = list(filter(people.is_withdrawn, names))
    if not marked:
        return names
    answers = {
        "withdrawn take part": f"--everybody includes {listing(marked)}",
        "withdrawn left out": f"--everybody leaves out {listing(marked)}",
    }
    problem = f"{listing(marked)} did not answer, and may have withdrawn. Do they need a place?"
    if people.file.ask(problem, answers, people.row_of[marked[0]]) == 0:
        return names
    return [name for name in names if name not in marked]


def require_places(draft: Draft, notes: list[str]) -> None:
    """Add the quota, or explain why it cannot hold if that shows without solving."""
    if draft.has_several:
        _require_some_place(draft, notes)
        return
    _refuse_the_impossible(draft, draft.agents)
    draft.quotas[QUOTA_NAME] = Quota(least=len(draft.agents))
    notes.append("Everybody must get a place, even one that they did not list.")


def _require_some_place(draft: Draft, notes: list[str]) -> None:
    """With several places each: one or more for all who want any and are there in some round."""
    away = Counter(name for name, house, *_ in set(draft.bans) if house is None)
    wanted = draft.wanted if isinstance(draft.wanted, list) else [1] * len(draft.agents)
    names = [
        name
        for name, most in zip(draft.agents, wanted, strict=True)
        if most and away[name] < len(draft.rounds or [None])
    ]
    _refuse_the_impossible(draft, names)
    everybody = None if len(names) == len(draft.agents) else names
    draft.quotas[QUOTA_NAME] = Quota(everybody, least=1, per="person")
    notes.append("Everybody must get at least one place, even one that they did not list.")


def _refuse_the_impossible(draft: Draft, names: list[Any]) -> None:
    people, seats = len(names), sum(draft.seats().values())
    if seats < people:
        raise InputError(
            f"--everybody needs a seat for each of {count(people, 'person', 'people')}, but the "
            f"places have {count(seats, 'seat')}. Add {count(people - seats, 'seat')}, or leave "
            "--everybody out."
        )
    if draft.only_listed:
        listed = np.bincount(draft.agent[draft.raw > 0], minlength=len(draft.agents))
        silent = (draft.agents[i] for i in (listed == 0).nonzero()[0])
        needing = (
            set(names) - set(draft.pinned) - {n for n, own in (draft.current or {}).items() if own}
        )
        if stuck := [name for name in silent if name in needing]:
            raise InputError(
                f"--everybody needs a place for {listing(stuck)}, who listed none, but "
                "--only-listed and --wanted any allow only listed places. Leave one option out."
            )
