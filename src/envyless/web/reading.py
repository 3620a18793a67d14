"""One attempt to read the inputs, with all that the page says about it."""

from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from envyless import formats
from envyless.formats import AmbiguousError, Preview, ReadError, Reading, Upload
from envyless.formats.exact_json import is_json
from envyless.formats.grids.decoding import decode
from envyless.formats.grids.workbook import is_workbook
from envyless.formats.options import Options
from envyless.formats.preflib import is_preflib
from envyless.formats.work.record import Inputs
from envyless.model.errors import EnvylessError, InputError, recorded, silenced
from envyless.model.instance import Instance, provenance_of
from envyless.model.notes import Note, as_note

NOT_READ = "The files are not read yet. Go back, and settle what the page asks."


class Excerpt(NamedTuple):
    """Some cells of a file, and the row and column that an error points at."""

    file: str
    cells: Preview
    row: int | None
    column: int | None


@dataclass
class Attempt:
    """`instance` is None if the files could not be read. `error` may also be about the search."""

    inputs: Inputs
    instance: Instance | None = None
    error: EnvylessError | None = None
    warnings: list[Note] = field(default_factory=list)
    excerpt: Excerpt | None = None
    losses: list[str] = field(default_factory=list)
    """A sentence for each earlier answer that does not fit the file that was just dropped in."""

    @property
    def sheet(self) -> str | None:
        """The sheet of the preferences that was read, or that has the error."""
        if self.instance is not None:
            return provenance_of(self.instance).sheet
        if isinstance(self.error, ReadError) and self.is_about("source"):
            return self.error.sheet
        return None

    @property
    def is_question(self) -> bool:
        return isinstance(self.error, AmbiguousError)

    @cached_property
    def is_table(self) -> bool:
        """Whether the preferences have rows and columns that could be marked."""
        file, encoding = self.inputs.files["source"], self.inputs.options.get("encoding")
        with suppress(InputError), silenced():
            if is_workbook(file):
                return bool(formats.preview(file).rows)
            text = decode(file, Options.parse(encoding=encoding).encoding)
            return bool(text.strip()) and not (is_json(file, text) or is_preflib(file, text))
        return False

    def is_about(self, role: str) -> bool:
        """Whether the error is in this file, or in none, as one about an option is."""
        return (
            not isinstance(self.error, ReadError) or self.error.file == self.inputs.files[role].name
        )

    @property
    def place(self) -> str:
        return self.error.place if isinstance(self.error, ReadError) else ""

    @property
    def problem(self) -> str:
        return self.error.problem if isinstance(self.error, ReadError) else str(self.error)

    @property
    def readings(self) -> list[Reading]:
        return self.error.readings if isinstance(self.error, ReadError) else []


def attempt(inputs: Inputs, instance: Instance | None = None) -> Attempt:
    """Read the files, unless `instance` is what they say, and check the settings of the search."""
    found = Attempt(inputs, instance)
    with silenced(), recorded() as warnings:
        try:
            if instance is None:
                found.instance = formats.read(**inputs.keywords)
            inputs.request()
        except EnvylessError as error:
            found.error = error.with_traceback(None)
    if found.instance is not None:
        warnings = list(provenance_of(found.instance).warnings)
    notes = map(as_note, dict.fromkeys(warnings))
    found.warnings = [note for note in notes if note.plain != ""]
    found.excerpt = _excerpt(inputs, found.error)
    return found


def _excerpt(inputs: Inputs, error: EnvylessError | None) -> Excerpt | None:
    """The cells around an error. Without one, `Understood` has more to show than they do."""
    if not isinstance(error, ReadError):
        return None
    file: Upload | None = next((f for f in inputs.files.values() if f.name == error.file), None)
    if file is None:
        return None
    names = ("encoding", "separator") if file == inputs.files["source"] else ("encoding",)
    given: dict[str, Any] = {name: inputs.options.get(name) for name in names}
    with suppress(InputError), silenced():
        cells = formats.preview(file, error.sheet, row=error.row, column=error.column, **given)
        return Excerpt(file.name, cells, error.row, error.column)
    return None
