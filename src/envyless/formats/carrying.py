"""Columns of the preferences that are copied to the outputs."""

import re

from envyless.formats.draft import Draft
from envyless.formats.text import letters
from envyless.formats.vocabulary import Owner, owner_of, phrase
from envyless.model.provenance import CarriedColumn

_FAMILY = re.compile(r"\b(?:parent|guardian|mother|father|eltern)")


def carried_columns(draft: Draft, spec: str | None) -> tuple[CarriedColumn, ...]:
    """The columns that `spec` names, after those of ids and e-mail addresses that it does not."""
    if (details := draft.details) is None:
        return ()
    frame = details.frame
    asked = frame.find(spec, "carry") if spec else []
    identifying = (details.headers[header] for header in details.identifiers if _is_theirs(header))
    unasked = [c for c in identifying if c not in asked and details.cells(c) != draft.agents]
    return tuple(
        CarriedColumn(
            frame.headers[c] or f"column {letters(int(frame.body.column_numbers[c]))}",
            details.cells(c),
            c in asked,
        )
        for c in (*unasked, *asked)
    )


def _is_theirs(header: str) -> bool:
    """A letter may go to a parent's address, but must not show a partner's."""
    return owner_of(header) is not Owner.OTHER or is_about_parents(header)


def is_about_parents(header: str) -> bool:
    return bool(_FAMILY.search(phrase(header)))
