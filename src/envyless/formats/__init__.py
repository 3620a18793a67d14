"""Files in and out: bytes -> grid -> layout -> `Instance`, and results -> files."""

from envyless.formats.errors import AmbiguousError, ReadError, Reading, flags
from envyless.formats.shell import shell_line
from envyless.formats.sources import Source, Upload
from envyless.formats.text import printable
lazy from envyless.formats.allocations import read_allocation
lazy from envyless.formats.grids.previews import Preview, preview
lazy from envyless.formats.reading import read
lazy from envyless.formats.writers.output import check_output, write_atomic
lazy from envyless.formats.writers.results import result_object

__all__ = [
    "AmbiguousError",
    "Preview",
    "ReadError",
    "Reading",
    "Source",
    "Upload",
    "check_output",
    "flags",
    "preview",
    "printable",
    "read",
    "read_allocation",
    "result_object",
    "shell_line",
    "write_atomic",
]
