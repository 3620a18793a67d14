"""The fields of a letter: those of the result, and the columns of the people and the places."""

from collections.abc import Sequence
from typing import NamedTuple

from envyless.formats.text import key
from envyless.formats.writers.bundle_rows import place_headers
from envyless.model.instance import Instance, market_of
from envyless.report.handouts.columns import person_columns, place_columns
from envyless.report.handouts.confidentiality import list_descriptive_columns
from envyless.report.handouts.language import Language
from envyless.report.handouts.template import Template

RESULT_FIELDS = (
    "person",
    "greeting",
    "outcome",
    "place",
    "choice",
    "details",
    "why",
    "before",
    "title",
    "date",
)


class ColumnField(NamedTuple):
    cells: Sequence[str]
    of_place: bool
    """Whether there is a cell for each run, rather than for each agent."""
    position: int | None = None
    """With several places each: the one column of the result that it is about, such as a round."""


def column_fields(instance: Instance) -> dict[str, ColumnField]:
    """By header. One that would be ambiguous gets " (person)" or " (place)" after it."""
    people, places = person_columns(instance), place_columns(instance)
    shared = {key(column.header) for column in people} & {key(column.header) for column in places}
    fields = timetable_fields(instance)
    shared.update(RESULT_FIELDS, map(key, fields))
    for owner, columns in (("person", people), ("place", places)):
        for column in columns:
            name = _without_braces(column.header)
            if key(name) in shared:
                name = f"{name} ({owner})"
            fields.setdefault(name, ColumnField(column.cells, owner == "place"))
    return fields


def timetable_fields(instance: Instance) -> dict[str, ColumnField]:
    """With several places each: "round 1" for the place, "Room (round 1)" for its room."""
    market, fields = market_of(instance), dict[str, ColumnField]()
    if market.several is None:
        return fields
    places = [str(market.houses[house]) for house in market.runs.house.tolist()]
    details = [column for column in list_descriptive_columns(instance) if not column.role]
    for position, header in enumerate(place_headers(market)):
        fields[_without_braces(header)] = ColumnField(places, True, position)
        for column in details:
            name = _without_braces(f"{column.header} ({header})")
            fields[name] = ColumnField(column.cells, True, position)
    return fields


def _without_braces(header: str) -> str:
    return header.replace("{", "(").replace("}", ")")


def field_names(instance: Instance) -> list[str]:
    return [*RESULT_FIELDS, *column_fields(instance)]


def default_text(language: Language) -> str:
    closing = language.say("If you have a question, please get in touch.")
    # Translators: the end of a letter, and its sender.
    sender = language.say("Kind regards,\nThe organisers")
    own_words = f"{closing}\n\n{sender}".replace("{", "{{").replace("}", "}}")
    return "{greeting}\n\n{outcome}\n\n{details}\n\n{why}\n\n" + own_words


def template_of(instance: Instance, text: str | None, language: Language) -> Template:
    """The coordinator's text, or with None the default."""
    return Template(default_text(language) if text is None else text, field_names(instance))
