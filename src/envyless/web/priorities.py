"""The priorities that the Check step offers."""

from envyless.formats.cell_words import is_blank
from envyless.formats.rules.priority import has_order
from envyless.formats.text import key
from envyless.model.instance import provenance_of
from envyless.web.reading import Attempt

_MOST_VALUES = 6  # in a column of words; with more, nobody would look for theirs in the list


def priorities_of(found: Attempt) -> dict[str, str]:
    """A label for each value of ``--priority`` that suits the files, or is set already."""
    offered = {"": "Nobody goes first", "lottery": "In the order of a lottery"}
    columns = () if found.instance is None else provenance_of(found.instance).person_columns
    for header, cells, role, _ in columns:
        values = {key(cell): cell for cell in cells if not is_blank(cell)}
        if not values or role not in ("", "priority"):
            continue
        if all(map(has_order, values)):
            offered[f"{header}:high"] = f"{header}: highest or latest first"
            offered[f"{header}:low"] = f"{header}: lowest or earliest first"
        elif len(values) <= _MOST_VALUES:
            typeable = sorted(cell for cell in values.values() if not {",", "="} & set(cell))
            offered |= {f"{header}={cell}": f"{header}: {cell} first" for cell in typeable}
    chosen = str(found.inputs.options.get("priority", ""))
    offered.setdefault(chosen, chosen)
    return offered
