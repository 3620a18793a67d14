"""Headers with "min" or "max" whose numbers count no people: "Min year", "Max runs"."""

import re
from typing import NamedTuple

from envyless.formats.vocabulary import phrase

_LOWER = "min|minimum|minimal|minimale|minim[oa]|lowest|mindest|from|ab|vanaf"
_UPPER = "max|maximum|maximal|maximale|maxim[oa]|highest|hochst|up to|to|bis|tot"
_OF_PERSON = (
    "(?:school )?(?:year|grade|age|gpa|level|mark|semester)(?: group| level| of study)?"
    "|jahrgang(?:sstufe)?|klasse|(?:klassen)?stufe|alter|leerjaar|leeftijd|annee|niveau|edad|grado"
)
_MOST = "max|maximum|maximal|maximale|maxim[oa]|(?:at )?most|hochstens|hoogstens|limit"
_NUMBER_OF = "(?:(?:number|no|nr) of |anzahl |aantal )?"
_RUNS = "runs|times|repeats|repetitions|durchfuhrungen|wiederholungen|keer|fois|veces"
_PLACES = (
    "projects|topics|theses|rooms|houses|courses|workshops|seminars|activities|projekte|themen"
    "|raume|kurse|projecten|onderwerpen|projets|sujets|proyectos|temas"
)
_OPEN = "open|opened|running|offene?|ouverte?s|abiert[oa]s"


class Bound(NamedTuple):
    """What a header such as "Min year" limits, and from which side."""

    subject: str
    is_lower: bool


def bound_in(header: str, subjects: str = _OF_PERSON) -> Bound | None:
    """The bound that a header sets on something about a person. `subjects` is a pattern.

    >>> bound_in("Min. year"), bound_in("Höchstalter"), bound_in("Max class size")
    (Bound(subject='year', is_lower=True), Bound(subject='alter', is_lower=False), None)
    """
    words = _words(header)
    for side in (_LOWER, _UPPER):
        found = re.fullmatch(f"(?:{side}) ?({subjects})|({subjects}) (?:{side})", words)
        if found:
            return Bound(found[1] or found[2], side == _LOWER)
    return None


def limits_runs(header: str) -> bool:
    """Whether a header of the places says how often each may run at most."""
    return _is_most_of(_RUNS, header)


def limits_open_places(header: str) -> bool:
    """Whether a header of the groups says how many of their places may open at most.

    >>> [limits_open_places(h) for h in ("Max projects", "Most open places", "Max places")]
    [True, True, False]
    """
    return _is_most_of(_PLACES, header) or says_open(header)


def says_open(header: str) -> bool:
    """Whether a header such as "Most open" leaves no doubt that it counts open places."""
    nouns = f"{_PLACES}|places|runs"
    return _is_most_of(f"(?:{_OPEN})(?: (?:{nouns}))?|(?:{nouns}) (?:{_OPEN})", header)


def _is_most_of(nouns: str, header: str) -> bool:
    counted = f"{_NUMBER_OF}(?:{nouns})"
    return bool(re.fullmatch(f"(?:{_MOST}) {counted}|{counted} (?:{_MOST})", _words(header)))


def _words(header: str) -> str:
    return phrase(re.sub(r"\((?!m(?:in|ax)).*\)", "", header[:300]))
