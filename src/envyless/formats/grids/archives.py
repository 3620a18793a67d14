"""A table that was downloaded in a zip archive, as survey tools deliver it."""

import io
import zipfile
import zlib

from envyless.formats import limits
from envyless.formats.errors import ReadError
from envyless.formats.sources import Upload
from envyless.formats.text import printable
from envyless.model.errors import listing

_TABLES = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods")
_WORKBOOK_PARTS = {"[Content_Types].xml", "content.xml", "xl/workbook.xml"}


def unzipped(file: Upload) -> Upload:
    """The one table in a zip archive. Any other file is returned as it is."""
    if not file.data.startswith(b"PK\x03\x04"):
        return file
    try:
        with zipfile.ZipFile(io.BytesIO(file.data)) as archive:
            names = archive.namelist()
            tables = [name for name in names if _is_table(name)]
            if not tables or _WORKBOOK_PARTS.intersection(names):
                return file
            with archive.open(tables[0]) as stream:
                data = stream.read(limits.FILE_BYTES + 1)
    except zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError:
        return file  # the reader of workbooks says that it is damaged
    if len(tables) > 1:
        raise ReadError(
            f"this archive holds {listing(tables)}. Unpack it, and give one of them.", file.name
        )
    limits.within(len(data), limits.FILE_BYTES, "bytes when unpacked", file.name)
    return Upload(f"{file.name}/{printable(tables[0])}", data)


def _is_table(name: str) -> bool:
    return name.lower().endswith(_TABLES) and not name.startswith("__MACOSX/")
