"""From the rows of a quotas file to the quotas of a draft, each under a name of its own."""

from collections import Counter, defaultdict

import numpy as np

from envyless.formats import limits
from envyless.formats.draft import Draft
from envyless.formats.rules.selections import Selection
from envyless.model.rules.quota import NO_LIMIT, InEach, Quota, QuotaInEach, name_of_part

Bounds = tuple[int, int | None]
"""The least and the most."""


def add_quota(draft: Draft, name: str, quota: Quota | QuotaInEach) -> str:
    """Add a quota under `name` or, if another has that, under "name (2)". Returns its name."""
    free, number = name, 1
    while free in draft.quotas:
        number += 1
        free = f"{name} ({number})"
    draft.quotas[free] = quota
    return free


class RowQuotas:
    """A row about each place makes one quota for each set of people, not one for each place too."""

    def __init__(self, draft: Draft, file: str) -> None:
        self._draft, self._file, self._limits = draft, file, 0
        self._earlier: dict[str, list[tuple[str, ...]]] = defaultdict(list)
        """By the label of some people: the labels of the places, for each row about them so far."""

    def add(
        self, whom: Selection, inside: Selection, bounds: list[Bounds], per: str | None, count: str
    ) -> None:
        """Limit each part of `whom` in each part of `inside`, which has one of `bounds` each."""
        draft, places = self._draft, tuple(part.label for part in inside.parts)
        if per is not None:
            places = tuple(f"{place}, per {per}" for place in places)
        if count == "open":
            places = tuple(f"{place}, open" for place in places)
        self._limits += len(whom.parts) * len(places)
        limits.within(self._limits, limits.QUOTA_LIMITS, "limits in its quotas", self._file)
        each = _in_each(inside, bounds) if per is None and count == "people" else None
        quotas = len(draft.quotas) + len(whom.parts) * (1 if each else len(places))
        limits.within(quotas, limits.QUOTAS, "quotas", self._file)
        for who, agents, conditions in whom.parts:
            labels = self._unused(who, places)
            names = [name_of_part(who, label) for label in labels]
            if each:
                where = each if labels is places else each._replace(labels=labels)
                whole = QuotaInEach(who, agents, where)
                names.append(add_quota(draft, f"{who} in each place", whole))
            else:
                for k, (part, (least, most)) in enumerate(zip(inside.parts, bounds, strict=True)):
                    quota = Quota(agents, part.names, least, most, per=per, count=count)
                    names[k] = add_quota(draft, names[k], quota)
            draft.quota_conditions |= dict.fromkeys(names, conditions)

    def _unused(self, who: str, places: tuple[str, ...]) -> tuple[str, ...]:
        """The labels of these places, numbered where an earlier row has the same people there."""
        before = Counter(place for row in self._earlier[who] for place in row)
        self._earlier[who].append(places)
        if not before:
            return places
        return tuple(f"{p} ({before[p] + 1})" if before[p] else p for p in places)


def _in_each(inside: Selection, bounds: list[Bounds]) -> InEach | None:
    """The houses and their limits, if the selection is "each place" and there are several."""
    houses = [part.names[0] for part in inside.parts if part.names and len(part.names) == 1]
    if not inside.is_each_place or len(houses) < 2:
        return None
    least = np.array([low for low, _ in bounds], np.int64)
    most = np.array([NO_LIMIT if high is None else high for _, high in bounds], np.int64)
    return InEach(houses, least, most, tuple(part.label for part in inside.parts))
