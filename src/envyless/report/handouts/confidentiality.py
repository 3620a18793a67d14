"""Which columns lists and letters may show. Whatever is not recognised here is confidential.

Headers are matched whole against allow-lists, so "Room" is printed and "Room notes" is not. The
coordinator can choose further columns with `HandoutOptions.print_columns`.
"""

import re
from collections.abc import Hashable, Sequence

from envyless.formats.text import key, shown
from envyless.formats.vocabulary import phrase
from envyless.model.errors import InputError, listing, suggestion
from envyless.model.instance import Instance, provenance_of
from envyless.model.provenance import InputColumn
from envyless.model.rules.selection import Condition
from envyless.report.handouts.columns import (
    has_address,
    is_class,
    is_year,
    person_columns,
    place_columns,
    remove_addresses,
)
from envyless.report.handouts.options import HandoutOptions, split_headers
lazy from envyless.analysis.letters import Disclosure


def _compile_header_pattern(words: str) -> re.Pattern[str]:
    """Return a pattern for one or more of `words`, as in "Workshop leader(s)" or "Raum / Ort"."""
    subject = "(?:workshop|course|project|activity|club|session|kurs|projekt|ag) ?s? ?"
    term = rf"(?:{subject})?(?:{words})(?: ?(?:s|in|innen))?(?: (?:name|number|no|nr|[0-9]))?"
    return re.compile(rf"{term}(?: (?:(?:and|und|et|en|y) )?{term})*")


_ROOM = _compile_header_pattern(
    "(?:class ?)?room|location|venue|where|building|meeting (?:point|place)"
    "|(?:klassen)?raum(?:nummer)?|ort|treffpunkt|gebaude|salle|lieu|batiment"
    "|aula|sala|lugar|edificio|lokaal|locatie|zaal|ruimte|gebouw"
)
_LEADER = _compile_header_pattern(
    "leader|led by|teacher|supervisor|instructor|tutor|lecturer|advis[eo]r|coach|presenter|speaker"
    "|facilitator|host|mentor|professor|leitung|leiter|lehrer|lehrkraft|betreuer|betreuung|dozent"
    "|referent|animat(?:eur|rice)|responsable|enseignante?|professeure?|encadrante?|intervenante?"
    "|profesora?|monitora?|docente?|begeleider|leider|leraar|leerkracht"
)
_TIME = _compile_header_pattern(
    "(?:(?:start|end) )?(?:time|date)|start|end|when|day|duration"
    "|(?:uhr|start|end)?zeit|beginn|ende|(?:wochen)?tag|datum|dauer"
    "|heure|horaire|jour|debut|fin|duree|hora|horario|dia|fecha|inicio|duracion"
    "|(?:begin|eind)?tijd|dag|aanvang|einde|duur"
)
_AGE = re.compile("age|alter|edad|leeftijd")
# These headers mean a school year in some schools, and a mark or an ability in others.
_YEAR_OR_MARK = re.compile(r"\b(?:grade(?! level| are you in)|niveau|nivel)\b")
_PHONE_LABEL = r"[ /(-]*(?:\b(?:tel|tél|phone|mobile?|handy|ext|poste|durchwahl)\b[.: ]*)?"
# A name has no long number. A room may have one, but not with the prefix of a phone number.
_NUMBER_BESIDE_NAME = re.compile(rf"{_PHONE_LABEL}[(+]*[0-9](?:[ ()./-]*[0-9]){{2,}}\)?", re.I)
_NUMBER_BESIDE_ROOM = re.compile(rf"{_PHONE_LABEL}(?<![\w.])[0+](?:[ ()./-]*[0-9]){{8,}}\)?", re.I)


def is_room(header: str) -> bool:
    return bool(_ROOM.fullmatch(phrase(header)))


def is_class_or_year(column: InputColumn) -> bool:
    """Return True if `column` certainly holds a person's school class or year."""
    header = column.header
    return is_class(header) or (is_year(header) and not _YEAR_OR_MARK.search(phrase(header)))


def is_printed_by_default(column: InputColumn) -> bool:
    """Return True if a `column` of the places is recognised as a room, a leader or a time."""
    patterns = (_ROOM, _LEADER, _TIME)
    return not column.role and any(pattern.fullmatch(phrase(column.header)) for pattern in patterns)


def select_place_details(instance: Instance, options: HandoutOptions) -> list[InputColumn]:
    """Return the columns of the places to print, each with a cell for each run.

    A column of `options.print_columns` is printed unchanged. The others lose their contact details.
    """
    chosen, details = find_chosen_columns(instance, options), []
    for column in list_descriptive_columns(instance):
        if key(column.header) in chosen:
            details.append(column)
        elif is_printed_by_default(column):
            details.append(_remove_contact_details(column))
    return [column for column in details if any(column.cells)]


def list_descriptive_columns(instance: Instance) -> list[InputColumn]:
    """Return the columns of the places that can be printed. With rounds, those of the runs."""
    return list(provenance_of(instance).run_columns or place_columns(instance))


def find_chosen_columns(instance: Instance, options: HandoutOptions) -> set[str]:
    """Return the `key` of each header in `options.print_columns`. An unknown one is an error."""
    if not options.print_columns:
        return set()
    columns = [*list_descriptive_columns(instance), *person_columns(instance)]
    known = {key(column.header): column.header for column in columns}
    if key(options.print_columns) in known:  # one header, which may contain commas
        return {key(options.print_columns)}
    chosen = split_headers(options.print_columns)
    for header in chosen:
        if key(header) not in known:
            hint = suggestion(header, list(known.values()))
            if known and not hint:
                hint = f" There are {listing(known.values(), 12)}."
            raise InputError(
                f"--print-columns: the places and the people have no column {shown(header)}.{hint}"
            )
    return set(map(key, chosen))


def build_disclosure(instance: Instance, options: HandoutOptions) -> Disclosure:
    """Return the quotas and the priority that letters may give as reasons.

    They must be on the class, the year or the age, or on a column that is printed. With the lists,
    "a higher priority" tells who ranks above the reader in that column.
    """
    provenance = provenance_of(instance)
    printed = find_chosen_columns(instance, options)
    printed.update(key(column.header) for column in provenance.carried if column.asked)
    printed.add(key(options.by or ""))
    quotable = {
        key(column.header)
        for column in provenance.person_columns
        if key(column.header) in printed or _is_plain_fact(column)
    }
    quota_conditions: dict[Hashable, tuple[Condition, ...]] = {
        name: conditions
        for name, conditions in provenance.quota_conditions.items()
        if all(key(c.column) in quotable and not has_address(c.values) for c in conditions)
    }
    priority_headers = {key(c.header) for c in provenance.person_columns if c.role == "priority"}
    return Disclosure(quota_conditions, has_priority=priority_headers <= quotable)


def _is_plain_fact(column: InputColumn) -> bool:
    return is_class_or_year(column) or bool(_AGE.fullmatch(phrase(column.header)))


def _remove_contact_details(column: InputColumn) -> InputColumn:
    """Return `column` without e-mail addresses and, unless it has times, phone numbers."""
    cells: Sequence[str] = list(map(remove_addresses, column.cells))
    if _LEADER.fullmatch(phrase(column.header)):
        cells = [_NUMBER_BESIDE_NAME.sub("", cell) for cell in cells]
    elif is_room(column.header):
        cells = [_NUMBER_BESIDE_ROOM.sub("", cell) for cell in cells]
    return column._replace(cells=list(map(remove_addresses, cells)))
