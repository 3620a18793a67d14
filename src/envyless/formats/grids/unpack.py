"""A script: workbook bytes on standard input, its sheets as JSON on standard output.

It runs as a process of its own because the parser allocates the whole rectangle that a sheet
claims, and aborts the process if it cannot. It imports nothing from the package, to start quickly.

The parser gives values only. Hidden rows and columns, error cells, formats with zeros in front
and an .ods file's merged cells are read from the file's XML or, for .xls, with xlrd.

The exit code is `EXIT_UNREADABLE` if the file is at fault. Any other exception is a bug, and ends
the process with a traceback and exit code 1.
"""

import contextlib
import io
import json
import posixpath
import re
import sys
import zipfile
import zlib
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any
from xml.etree import ElementTree
lazy import resource

lazy import python_calamine as calamine
lazy import xlrd

EXIT_UNREADABLE = 65  # EX_DATAERR of sysexits.h

_ROW_HIDDEN = re.compile(rb'<(?:\w+:)?row (?=[^<>]*\bhidden="(?:1|true)")[^<>]*?\br="([0-9]+)"')
_COLUMN_HIDDEN = re.compile(
    rb'<(?:\w+:)?col (?=[^<>]*\bhidden="(?:1|true)")(?=[^<>]*\bmin="([0-9]+)")'
    rb'[^<>]*\bmax="([0-9]+)"'
)
_STYLED = re.compile(rb'<c r="([A-Z]+)([0-9]+)"[^<>]* s="([0-9]+)"')
_ZEROS = re.compile("0{2,20}")
_NO_VALUE = re.compile(
    rb'<c r="([A-Z]+)([0-9]+)"(?:[^<>]* t="e"'
    rb'|(?![^<>]* t="str")[^<>]*><f>[^<]*</f>(?:<v ?/>|<v></v>)?</c>)'
)
_ODS_MARKED = re.compile(rb":visibility=|:number-rows-spanned=|:formula=|<text:p>0[0-9]")
_ODS_ERROR = re.compile(r"#[A-Z/0]+[!?]?|Err:[0-9]+")


class DamagedWorkbookError(Exception):
    """A part or an attribute of the workbook cannot be read."""


@dataclass
class Marks:
    """What a sheet has beside its values. Rows and columns count from 1."""

    hidden: list[tuple[int, int]] = field(default_factory=list)  # first and last row
    hidden_columns: list[tuple[int, int]] = field(default_factory=list)  # first and last column
    digits: list[tuple[int, int, int]] = field(default_factory=list)  # row, column, digits shown
    errors: list[tuple[int, int]] = field(default_factory=list)  # row and column
    merged: list[tuple[int, int, int]] = field(default_factory=list)  # top, bottom and column


def as_text(cell: object) -> str:
    """A cell as a spreadsheet shows it, which is to 15 digits."""
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() and abs(cell) < 1e18 else f"{cell:.15g}"
    return str(cell)


def sheets(data: bytes) -> list[dict[str, Any]]:
    book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
    archive = zipfile.ZipFile(io.BytesIO(data)) if data.startswith(b"PK") else None
    is_ods = archive is not None and "content.xml" in archive.namelist()
    marks_of: defaultdict[str, Marks] = defaultdict(Marks)
    if archive is None:
        _xls_marks(data, marks_of)
    elif is_ods:
        _ods_marks(_read_part(archive, "content.xml"), marks_of)
    elif "xl/workbook.xml" in archive.namelist():
        _xlsx_marks(archive, marks_of)
    found = []
    for index, about in enumerate(book.sheets_metadata):
        if about.typ != calamine.SheetTypeEnum.WorkSheet:
            continue
        sheet = book.get_sheet_by_index(index, load_merged_cells=not is_ods)
        marks = marks_of[about.name]
        top, left = sheet.start or (0, 0)
        rows: list[list[str]] = [[]] * top
        for row in sheet.to_python():
            empty = row.count("") == len(row)
            rows.append([] if empty else [""] * left + list(map(as_text, row)))
        for r, c in marks.errors:
            if r <= len(rows) and c <= len(rows[r - 1]):
                rows[r - 1][c - 1] = ""
        ranges = [] if is_ods else sheet.merged_cell_ranges
        _fill_down(rows, marks.merged + [(r + 1, end + 1, c + 1) for (r, c), (end, _) in ranges])
        found.append(
            {
                "name": about.name,
                "hidden": about.visible != calamine.SheetVisibleEnum.Visible,
                "rows": rows,
                "hidden_rows": marks.hidden,
                "hidden_columns": marks.hidden_columns,
                "padded": _padded(rows, marks.digits),
                "errors": marks.errors,
            }
        )
    return found


def _padded(
    rows: list[list[str]], digits: list[tuple[int, int, int]]
) -> list[tuple[int, int, str]]:
    """The row, column and shown text of each whole number that its format fills up with zeros."""
    return [
        (r, c, rows[r - 1][c - 1].zfill(width))
        for r, c, width in digits
        if r <= len(rows) and c <= len(rows[r - 1]) and rows[r - 1][c - 1].lstrip("0").isdecimal()
    ]


def _fill_down(rows: list[list[str]], merged: list[tuple[int, int, int]]) -> None:
    """Copy a cell that is merged over several rows into each that has something of its own."""
    for top, bottom, column in merged:
        if top <= len(rows) and column <= len(rows[top - 1]):
            for row in filter(any, rows[top:bottom]):
                row[column - 1] = row[column - 1] or rows[top - 1][column - 1]


def _read_part(archive: zipfile.ZipFile, path: str) -> bytes:
    """Return the archive member `path`. Raise DamagedWorkbookError if it is missing or corrupt."""
    try:
        return archive.read(path)
    except (KeyError, EOFError, RuntimeError, ValueError, zlib.error) as error:
        raise DamagedWorkbookError(f"{path}: {error}") from error


def _parse_count(attributes: dict[str, str], name: str) -> int:
    """Return the integer attribute `name`, or 1 if it is absent."""
    try:
        return int(attributes.get(name, 1))
    except ValueError as error:
        raise DamagedWorkbookError(f"{name}: {error}") from error


def _local(element: ElementTree.Element) -> tuple[str, dict[str, str]]:
    """An element's tag and attributes without their namespaces. Of two alike, the later counts."""
    attributes = {name.rpartition("}")[2]: value for name, value in element.attrib.items()}
    return element.tag.rpartition("}")[2], attributes


def _xlsx_marks(archive: zipfile.ZipFile, marks: defaultdict[str, Marks]) -> None:
    links = ElementTree.fromstring(_read_part(archive, "xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    digits_of = _xlsx_digits(archive)
    workbook = ElementTree.fromstring(_read_part(archive, "xl/workbook.xml"))
    for tag, about in map(_local, workbook.iter()):
        path = posixpath.join("xl", targets.get(about.get("id"), "")).lstrip("/")
        if tag != "sheet" or path not in archive.namelist():
            continue
        xml, found = _read_part(archive, path), marks[about.get("name", "")]
        if b"hidden=" in xml:
            found.hidden = [(int(row), int(row)) for row in _ROW_HIDDEN.findall(xml)]
            found.hidden_columns = [(int(a), int(b)) for a, b in _COLUMN_HIDDEN.findall(xml)]
        if digits_of:
            found.digits = [
                (int(row), _number(name), digits_of[int(style)])
                for name, row, style in _STYLED.findall(xml)
                if int(style) in digits_of
            ]
        if b' t="e"' in xml or b"<f>" in xml:
            found.errors = [(int(row), _number(name)) for name, row in _NO_VALUE.findall(xml)]


def _xlsx_digits(archive: zipfile.ZipFile) -> dict[int, int]:
    """For each cell style with a format such as 00000, the number of digits that it shows."""
    if "xl/styles.xml" not in archive.namelist():
        return {}
    try:
        styles = ElementTree.fromstring(_read_part(archive, "xl/styles.xml"))
    except ElementTree.ParseError:  # the values can be read without their styles
        return {}
    widths = {
        element.get("numFmtId"): len(code)
        for element in styles.iterfind("{*}numFmts/{*}numFmt")
        if _ZEROS.fullmatch(code := element.get("formatCode", ""))
    }
    formats = (element.get("numFmtId") for element in styles.iterfind("{*}cellXfs/{*}xf"))
    return {style: widths[number] for style, number in enumerate(formats) if number in widths}


def _number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**power for power, letter in enumerate(letters[::-1]))


def _ods_marks(xml: bytes, marks: defaultdict[str, Marks]) -> None:
    if not _ODS_MARKED.search(xml):
        return
    found, row, column = Marks(), 1, 1
    for event, element in ElementTree.iterparse(io.BytesIO(xml), ("start", "end")):
        if event == "start" and element.tag.endswith("}table"):
            found, row, column = marks[_local(element)[1].get("name", "")], 1, 1
        elif event == "end" and element.tag.endswith("}table-column"):
            about = _local(element)[1]
            times = _parse_count(about, "number-columns-repeated")
            if about.get("visibility", "visible") != "visible":
                found.hidden_columns.append((column, column + times - 1))
            column += times
        elif event == "end" and element.tag.endswith("}table-row"):
            about = _local(element)[1]
            times = _parse_count(about, "number-rows-repeated")
            if about.get("visibility", "visible") != "visible":
                found.hidden.append((row, row + times - 1))
            _ods_cells(element, row, found)
            row += times
            element.clear()


def _ods_cells(cells: ElementTree.Element, row: int, found: Marks) -> None:
    column = 1
    for cell in cells:
        about, text = _local(cell)[1], "".join(cell.itertext()).strip()
        if (down := _parse_count(about, "number-rows-spanned")) > 1:
            found.merged.append((row, row + down - 1, column))
        if about.get("value-type") == "float" and text.startswith("0") and text.isdecimal():
            found.digits.append((row, column, len(text)))
        if "formula" in about and (
            _ODS_ERROR.fullmatch(text) or about.get("value-type") == "error"
        ):
            found.errors.append((row, column))
        column += _parse_count(about, "number-columns-repeated")


def _xls_marks(data: bytes, marks: defaultdict[str, Marks]) -> None:
    try:
        book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
    except Exception:  # xlrd is stricter than the parser, which has read the values already
        return
    codes = {number: form.format_str or "" for number, form in book.format_map.items()}
    digits_of = {
        style: len(code)
        for style, about in enumerate(book.xf_list)
        if _ZEROS.fullmatch(code := codes.get(about.format_key, ""))
    }
    for sheet in book.sheets():
        found = marks[sheet.name]
        found.hidden = [(r + 1, r + 1) for r, about in sheet.rowinfo_map.items() if about.hidden]
        found.hidden_columns = [
            (c + 1, c + 1) for c, about in sheet.colinfo_map.items() if about.hidden
        ]
        if digits_of:
            found.digits = [
                (r + 1, c + 1, digits_of[style])
                for r in range(sheet.nrows)
                for c in range(sheet.row_len(r))
                if (style := sheet.cell_xf_index(r, c)) in digits_of
            ]
        found.errors = [
            (r + 1, c + 1)
            for r in range(sheet.nrows)
            for c, kind in enumerate(sheet.row_types(r))
            if kind == xlrd.XL_CELL_ERROR
        ]


def _is_caused_by_file(error: BaseException) -> bool:
    """Return True if `error` comes from the file's content, and False if from a bug of ours.

    The types are compared exactly: CalamineError's other subclasses report a misuse of its API.
    A Rust panic has a type that cannot be imported.
    """
    return type(error).__name__ == "PanicException" or type(error) in (
        calamine.CalamineError,
        calamine.PasswordError,
        calamine.WorksheetNotFound,
        calamine.XmlError,
        calamine.ZipError,
        DamagedWorkbookError,
        ElementTree.ParseError,
        MemoryError,
        OSError,  # the parser reads past the end of a truncated file
        zipfile.BadZipFile,
    )


def main(memory: int) -> None:
    if sys.platform != "win32":
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        with contextlib.suppress(ValueError, OSError):  # not every system lets it be lowered
            resource.setrlimit(resource.RLIMIT_AS, (memory, memory))
    try:
        sys.stdout.write(json.dumps(sheets(sys.stdin.buffer.read())))
    except BaseException as error:
        if not _is_caused_by_file(error):
            raise
        print(repr(error), file=sys.stderr)
        sys.exit(EXIT_UNREADABLE)


if __name__ == "__main__":
    main(int(sys.argv[1]))
