"""The columns about people and places that lists and letters draw on."""

import re
from collections.abc import Iterable, Sequence

from envyless.formats.carrying import is_about_parents
from envyless.formats.text import key, shown
from envyless.formats.vocabulary import phrase
from envyless.model.errors import InputError, listing, suggestion
from envyless.model.instance import Instance, market_of, provenance_of
from envyless.model.provenance import InputColumn

ADDRESS = re.compile(r"[^\s@()<>\[\],;]+@[^\s@()<>\[\],;]+\.[^\s@()<>\[\],;]+")
"""An e-mail address, wherever it is in a text."""
_BRACKETED_ADDRESS = re.compile(rf"[(<\[]?(?:mailto:)?{ADDRESS.pattern}[)>\]]?")
_CLASS = "class|form|homeroom|tutor group|(?:schul)?klasse|klas|classe|clase"
_YEAR = (
    "year(?: group| of study)?|grade(?: level)?|cohort|semester|jahrgang(?:sstufe)?"
    "|(?:klassen)?stufe|(?:leer)?jaar|groep|annee|niveau|curso|grado|grupo|nivel"
)
# A form asks "Which class are you in?", "What is your year?" or "In welcher Klasse bist du?".
_AS_QUESTION = (
    "(?:(?:which|what|what is your|your|deine?|in welche[rm]?|in welke|ta|votre|tu|je) )?"
    "(?:school |home )?(?:{})(?: (?:are you in|is your child in|bist du|gehst du|zit je))?"
)


def person_columns(instance: Instance) -> list[InputColumn]:
    """The columns about people, and any other that is carried."""
    provenance = provenance_of(instance)
    known = {key(column.header) for column in provenance.person_columns}
    carried = [InputColumn(c.header, c.cells) for c in provenance.carried]
    return [*provenance.person_columns, *(c for c in carried if key(c.header) not in known)]


def place_columns(instance: Instance) -> list[InputColumn]:
    """The columns of the places file, with a cell for each run."""
    provenance, houses = provenance_of(instance), market_of(instance).runs.house.tolist()
    of_runs = {key(column.header): column for column in provenance.run_columns}
    columns = []
    for column in provenance.house_columns:
        spread = column._replace(cells=[column.cells[house] for house in houses])
        columns.append(of_runs.pop(key(column.header), spread))
    return [*columns, *of_runs.values()]


def grouping_column(columns: Sequence[InputColumn], by: str | None) -> InputColumn | None:
    """The column that `by` names, with one spelling for each of its values."""
    if not by:
        return None
    column = next((c for c in columns if key(c.header) == key(by.strip())), None)
    if column is None:
        headers = [column.header for column in columns]
        hint = suggestion(by, headers)
        if headers and not hint:
            hint = f" There are {listing(headers, 12)}."
        raise InputError(
            f"--by: no column says the {shown(by)} of each person.{hint} Give that column in the "
            "preferences, or in a --people file."
        )
    if has_address(column.cells):
        raise InputError(
            f"--by: {shown(column.header)} has e-mail addresses, which do not go on a list. "
            "Choose a column such as the class."
        )
    spelling = {key(cell): cell for cell in reversed(column.cells)}
    return column._replace(cells=[spelling[key(cell)] for cell in column.cells])


def first_filled(columns: Iterable[InputColumn], people: int) -> list[str]:
    """Each person's first cell in these columns that is not empty, or else ""."""
    cells = [""] * people
    for column in columns:
        cells = [old or new for old, new in zip(cells, column.cells, strict=True)]
    return cells


def has_address(texts: Iterable[str]) -> bool:
    return any("@" in text and ADDRESS.search(text) for text in texts)


def remove_addresses(text: str) -> str:
    """Return `text` without its e-mail addresses, and the brackets and commas around them.

    >>> remove_addresses("Ms Oak <oak@school.example>, Mr Elm (elm@school.example)")
    'Ms Oak, Mr Elm'
    """
    remainder = " ".join(_BRACKETED_ADDRESS.sub("", text).split())
    return re.sub(r" ?([,;])(?: ?[,;])*", r"\1", remainder).strip(",; ")


def is_for_parents(column: InputColumn) -> bool:
    """Whether a column has the addresses of parents, to whom a letter may go."""
    return is_about_parents(column.header) and has_address(column.cells)


def is_class(header: str) -> bool:
    return bool(re.fullmatch(_AS_QUESTION.format(_CLASS), phrase(header)))


def is_year(header: str) -> bool:
    return bool(re.fullmatch(_AS_QUESTION.format(_YEAR), phrase(header)))
