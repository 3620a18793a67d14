"""Finding a person or a place from what somebody types into the page. A near miss is a question."""

from collections.abc import Iterable, Sequence
from typing import Any

from envyless.formats.catalog import Catalog
from envyless.formats.likeness import spellings_of
from envyless.formats.person_finder import finder_of
from envyless.formats.text import clean, key, shown
from envyless.model.errors import InputError, listing
from envyless.model.instance import Instance

_MISSING = "A name is missing. Type it, or pick it from the list."


def person_called(instance: Instance, typed: str) -> str:
    """The name of the one person whom a name in either order, an id or an address stands for."""
    if not clean(typed):
        raise InputError(_MISSING)
    people = [str(instance.agents[i]) for i in finder_of(instance).match(typed).people]
    return _only(people, typed, instance.agents, "Nobody")


def place_called(instance: Instance, typed: str) -> str:
    """The name of the one place that is typed, with or without its capitals and accents."""
    if not clean(typed):
        raise InputError(_MISSING)
    if (house := Catalog(instance.houses, "").find(clean(typed))) is not None:
        return str(instance.houses[house])
    spellings = set(filter(None, spellings_of(typed)))
    places = [name for name in map(str, instance.houses) if spellings & set(spellings_of(name))]
    return _only(places, typed, instance.houses, "No place")


def _only(found: list[str], typed: str, names: Sequence[Any], nobody: str) -> str:
    """The one name that was found. If there are several or none, the error asks which is meant."""
    if len(found) == 1:
        return found[0]
    if found:
        raise InputError(f"{shown(typed)} fits {listing(found)}. Type the one that you mean.")
    similar = _with_part(map(str, names), typed)
    if len(similar) == 1:
        hint = f" Did you mean {listing(similar)}?"
    elif similar:
        hint = f" Did you mean one of {listing(similar)}?"
    else:
        hint = Catalog(names, "").nearest(clean(typed)) or " Check the spelling."
    raise InputError(f"{nobody} is called {shown(clean(typed))}.{hint}")


def _with_part(names: Iterable[str], typed: str) -> list[str]:
    part, spellings = key(typed), [set(words) for words in spellings_of(typed) if words]
    return [
        name
        for name in names
        if part in key(name)
        or any(words <= set(own) for words in spellings for own in spellings_of(name))
    ]
