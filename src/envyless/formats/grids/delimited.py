"""From text to rows of cells: finding the separator, and splitting on it."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain, islice

from envyless.formats.errors import AmbiguousError, ReadError, Reading

_CANDIDATES = "\t;,|"
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*\n', re.IGNORECASE)
_LABELLED = re.compile(r'^([^\n,;\t|:"]{1,80}):(?: +|$)', re.MULTILINE)
_NAME_THEN_LIST = re.compile(r'[^,;"]+,[^\s\d,;"][^,"]*')
_TAB_CELL = re.compile(
    r'(?<![^\t\n])(?:( *"(?:(?:[^"\t]|"")*+|(?:[^"\n]|"")*+)" *(?![^\t\n]))|( *"[^\t\n]*))'
)
_SAMPLE = 1 << 18
_LINES = 200
_CHUNK = 1 << 20

REMARK = re.compile(r"(?!#N/A$|#[A-Z/0]+[!?]$)(?:#+|//|%(?= ))(?:$| (?![0-9]+$)|[^\W\d])")
"""How a comment line starts. "#12" is a name, and "#N/A" a spreadsheet's error."""
UNSPLIT = "\x00"
"""The separator of a file with one column. Decoded text never holds it."""


def split(text: str, file: str, separator: str | None = None) -> tuple[Iterator[list[str]], str]:
    """The rows of a text file, and the separator between its cells."""
    if declared := _DECLARED.match(text):
        text, separator = "\n" + text[declared.end() :], separator or declared[1]
    lines = [line for line in text[:_SAMPLE].split("\n")[:_LINES] if line.strip()]
    lines = [line for line in lines if not REMARK.match(line)] or lines
    separator = separator or _separator("\n".join(lines), lines, file)
    if separator in '"\n':
        raise ReadError("its first line names a separator that cannot be one. Remove it.", file)
    if separator != UNSPLIT and len(lines) > 1 and all(map(_LABELLED.match, lines)):
        text = _LABELLED.sub(lambda found: f'"{found[1]}"{separator}', text)  # "Ana: Attic, Den"
    if separator == " ":
        text = re.sub(r" (?=\n|\Z)", "", re.sub(r"[ \t]+", " ", text))
    return _rows(text, separator, file), separator


def _separator(sample: str, lines: list[str], file: str) -> str:
    """The candidate that splits the most lines, and splits them most evenly."""
    fit = {mark: _fit(sample, mark) for mark in _CANDIDATES if mark in sample}
    best = max(fit, key=fit.__getitem__, default=None)
    if best is None or fit[best][0] < 0.5:
        if sum(len(line.split()) > 1 for line in lines) * 2 >= len(lines):
            return " "
        return best or UNSPLIT
    rival = best in ",;" and ";" in fit and "," in fit and fit[";"][0] == fit[","][0]
    if rival and all(map(_NAME_THEN_LIST.fullmatch, lines)):
        raise AmbiguousError(
            "is it commas or semicolons that separate the columns?",
            file,
            readings=[
                Reading("commas; a cell lists several places", {"separator": "comma"}),
                Reading("semicolons; the commas are part of the names", {"separator": "semicolon"}),
            ],
        )
    return best


def _fit(sample: str, mark: str) -> tuple[float, ...]:
    """The shares of rows that `mark` splits at all, outside quotes, and to the usual width."""
    sample = _stray_quotes_as_text(sample) if mark == "\t" else sample
    try:
        reader = csv.reader(io.StringIO(sample), delimiter=mark, skipinitialspace=True)
        rows = [row for row in islice(reader, _LINES) if row]
    except csv.Error:  # a line too long to be one cell
        return (0,)
    widths = Counter(len(row) for row in rows if len(row) > 1)
    whole = sum(not any(cell.count('"') % 2 for cell in row) for row in rows)
    counts = widths.total(), whole, max(widths.values(), default=0)
    return tuple(count / max(len(rows), 1) for count in counts)


def _stray_quotes_as_text(text: str) -> str:
    """Most programs quote nothing between tabs. Only a cell quoted from end to end is unquoted."""
    if '"' not in text:
        return text
    return _TAB_CELL.sub(lambda cell: cell[1] or '"' + cell[2].replace('"', '""') + '"', text)


def _lines(text: str) -> Iterator[str]:
    """The lines, a chunk at a time: a buffer for the whole text would take four times its size."""

    def chunks() -> Iterator[io.StringIO]:
        start = 0
        while start < len(text):
            end = text.find("\n", start + _CHUNK) + 1 or len(text)
            yield io.StringIO(text[start:end])
            start = end

    return chain.from_iterable(chunks())


def _inner_quotes_doubled(text: str, separator: str) -> str:
    """The text with pairs of quotation marks inside quoted cells doubled, as CSV has them.

    >>> print(_inner_quotes_doubled('"Ana","The "Big" Hall"', ","))
    "Ana","The ""Big"" Hall"
    """

    def repaired(cell: re.Match[str]) -> str:
        inner = cell[1]
        proper = '"' not in inner.replace('""', "")
        if proper or inner.count('"') % 2 or f'{separator}"' in inner:
            return cell[0]
        return '"' + inner.replace('"', '""') + '"'

    ends = f"\n{re.escape(separator)}"
    return re.sub(f'(?<![^{ends}])"([^\n]{{0,1000}}?)"(?![^{ends}])', repaired, text)


def _rows(text: str, separator: str, file: str) -> Iterator[list[str]]:
    """The rows. From the first one that breaks the rules of quoting, the text is repaired."""
    try:
        yield from _strict_rows(text, separator, file)
    except ReadError as error:
        repaired = _inner_quotes_doubled(text, separator)
        if repaired == text or error.row is None:
            raise
        yield from islice(_strict_rows(repaired, separator, file), error.row - 1, None)


def _strict_rows(text: str, separator: str, file: str) -> Iterator[list[str]]:
    if separator == UNSPLIT and '"' not in text:
        yield from ([line.removesuffix("\n")] for line in _lines(text))
        return
    if separator == "\t":
        text = _stray_quotes_as_text(text)
    if '" ' in text and separator != " ":  # spaces after a closing quote are harmless
        quoted = rf'((?<![^\n{re.escape(separator)}]) *"(?:[^"]|"")*+") *'
        text = re.sub(quoted, r"\1", text)
    reader = csv.reader(_lines(text), delimiter=separator, skipinitialspace=True, strict=True)
    done = 0
    try:
        for row in reader:
            done += 1
            yield row
    except csv.Error:
        raise ReadError(
            'a quotation mark (") is not closed where its cell ends, or a cell is far too long. '
            "Correct the row, or save the file again from a spreadsheet.",
            file,
            row=done + 1,
        ) from None
