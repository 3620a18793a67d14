"""From the bytes of an xlsx, xls or ods file to rows of cells."""

import io
import json
import os
import re
import subprocess
import sys
import zipfile
from typing import NamedTuple

from envyless.formats import limits
from envyless.formats.errors import ReadError
from envyless.formats.grids import unpack
from envyless.formats.sources import Upload
from envyless.formats.text import letters, printable, shown
from envyless.model.errors import listing, warn

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_DAMAGED = (
    "it cannot be opened as a workbook: it is damaged, has a password, or is another kind of "
    "file. Open it in a spreadsheet and save it as .xlsx or CSV, without a password."
)


class Sheet(NamedTuple):
    name: str
    hidden: bool
    rows: list[list[str]]
    hidden_rows: list[tuple[int, int]]
    """The first and last number of each run of hidden rows."""
    hidden_columns: list[tuple[int, int]]
    padded: list[tuple[int, int, str]]
    """The row, column and text of each number whose format shows it with zeros in front."""
    errors: list[tuple[int, int]]
    """The row and column of each cell with an error or a formula without a result."""


def is_workbook(file: Upload) -> bool:
    """Whether the content is a workbook's, whatever the file is called."""
    return file.data.startswith((_ZIP, _OLE))


def sheets_of(file: Upload) -> list[Sheet]:
    if file.data.startswith(_ZIP):
        _refuse_zip_bomb(file)
    try:
        done = subprocess.run(
            [sys.executable, "-P", unpack.__file__, str(limits.WORKBOOK_MEMORY)],
            input=file.data,
            capture_output=True,
            timeout=limits.WORKBOOK_SECONDS,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, filter(None, sys.path)))},
        )
    except subprocess.TimeoutExpired:
        raise ReadError(
            f"it takes over {limits.WORKBOOK_SECONDS} seconds to open. Save the sheet as CSV.",
            file.name,
        ) from None
    if done.returncode == 0:
        sheets = [Sheet(**sheet) for sheet in json.loads(done.stdout)]
        for sheet in sheets:
            _warn_of_errors(file, sheet)
        return sheets
    if done.returncode == 1:  # an uncaught exception; a crash of the parser has another code
        traceback = done.stderr.decode(errors="replace")
        raise RuntimeError(f"Reading a workbook failed, which is a bug in envyless:\n{traceback}")
    if re.search(rb"memory allocation|MemoryError|Cell limit", done.stderr):
        raise ReadError(
            "a sheet spans more cells than can be read, perhaps because of a stray cell far from "
            "the table. Copy the table to a new workbook, or save it as CSV.",
            file.name,
        )
    raise ReadError(_DAMAGED, file.name)


def _refuse_zip_bomb(file: Upload) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(file.data)) as archive:
            size = sum(member.file_size for member in archive.infolist())
    except zipfile.BadZipFile, EOFError, OSError, RuntimeError, ValueError:
        raise ReadError(_DAMAGED, file.name) from None
    limits.within(size, limits.UNPACKED_BYTES, "bytes when unpacked", file.name)


def _warn_of_errors(file: Upload, sheet: Sheet) -> None:
    if sheet.errors:
        cells = listing(f"{letters(column)}{row}" for row, column in sheet.errors)
        warn(
            f"{printable(file.name)}, sheet {shown(sheet.name)}, has errors or formulas without a "
            f"result, in {cells}. Such cells are read as empty. If they hold answers, correct them "
            "in a spreadsheet and save the file again."
        )
