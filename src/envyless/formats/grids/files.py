"""The files of one call of `read`, which may go through them several times."""

from envyless.formats.grids.archives import unzipped
from envyless.formats.grids.decoding import decode
from envyless.formats.grids.grid import Grid, grids_of, text_grid
from envyless.formats.grids.workbook import is_workbook
from envyless.formats.sources import Source, Upload, load


class Files:
    """Unpacks, decodes and splits each file once."""

    def __init__(self, encoding: str | None, as_written: bool = False) -> None:
        """With `as_written`, a guessed encoding is no question, and number formats do not count."""
        self._encoding, self._as_written = encoding, as_written
        self._loaded: dict[Source, Upload] = {}
        self._texts: dict[Upload, str] = {}
        self._grids: dict[tuple[Upload, str | None], list[Grid]] = {}

    def in_encoding(self, encoding: str | None) -> Files:
        """A `Files` that decodes these files with `encoding`. None is loaded again."""
        if encoding == self._encoding:
            return self
        other = Files(encoding, self._as_written)
        other._loaded = self._loaded
        return other

    def load(self, source: Source) -> Upload:
        if source not in self._loaded:
            self._loaded[source] = unzipped(load(source))
        return self._loaded[source]

    def text(self, file: Upload) -> str:
        """The text of a file, or "" for a workbook."""
        if is_workbook(file):
            return ""
        if file not in self._texts:
            self._texts[file] = decode(file, self._encoding, may_ask=not self._as_written)
        return self._texts[file]

    def grids(self, file: Upload, separator: str | None = None) -> list[Grid]:
        entry = (file, None if is_workbook(file) else separator)
        if entry not in self._grids:
            self._grids[entry] = (
                grids_of(file, leading_zeros=not self._as_written)
                if is_workbook(file)
                else [text_grid(file.name, self.text(file), separator)]
            )
        return self._grids[entry]
