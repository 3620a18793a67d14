"""Laying text out for a terminal. Users' text is never read as markup or as an escape."""

import io
import sys
import textwrap

from rich.console import Console
from rich.padding import Padding
from rich.table import Table as Grid
from rich.text import Text

from envyless.formats import printable
from envyless.report.view import Bar, Table

_BAR_WIDTH = 30
_HEADING_WIDTH = 7
_PIPE_WIDTH = 10_000  # into a file or a pipe, lines are not broken


class Screen:
    """Collects lines and tables. Unless `plain`, they suit standard output in width and colour."""

    def __init__(self, plain: bool = False) -> None:
        live = not plain and sys.stdout.isatty()
        encoding = "utf-8" if plain else sys.stdout.encoding or "ascii"
        self._block = "\N{LOWER SEVEN EIGHTHS BLOCK}" if "utf" in encoding.lower() else "#"
        self._console = Console(
            file=io.StringIO(),  # Rich writes to its file even while it captures
            width=None if live else _PIPE_WIDTH,
            force_terminal=live,
            force_jupyter=False,
            highlight=False,
        )
        self._parts: list[Text | Padding | Grid] = []

    def line(self, text: str = "", style: str = "", indent: int = 0) -> None:
        safe = Text(printable(text), style, overflow="fold")
        self._parts.append(Padding(safe, (0, 0, 0, indent), expand=False) if indent else safe)

    def table(self, table: Table, header: bool = True) -> None:
        grid = Grid(box=None, pad_edge=False, show_header=header)
        for index, label in enumerate(table.columns):
            words = table.holds_words(index)
            heading = Text(printable(label) if words else "\n".join(_wrapped(label)))
            grid.add_column(heading, justify="left" if words else "right", overflow="fold")
        for row in table.rows:
            grid.add_row(*(Text(printable(cell)) for cell in row))
        self._parts.append(grid)

    def bars(self, bars: list[Bar]) -> None:
        longest = max(max(bar.people for bar in bars), _BAR_WIDTH)
        grid = Grid.grid(padding=(0, 2))
        for side in ("left", "right", "left"):
            grid.add_column(justify=side, overflow="crop")
        for label, people, listed in bars:
            length = -(-people * _BAR_WIDTH // longest)
            grid.add_row(
                label, f"{people:,}", Text(self._block * length, "blue" if listed else "yellow")
            )
        self._parts.append(grid)

    def opening(self, headline: str, notes: tuple[str, ...]) -> None:
        """What was read, and how."""
        self.line(headline, "bold")
        for note in notes:
            self.line(note, "dim", indent=2)
        self.line()

    def text(self) -> str:
        with self._console.capture() as captured:
            for part in self._parts:
                self._console.print(part)
        return "".join(f"{line.rstrip()}\n" for line in captured.get().splitlines())


def _wrapped(heading: str) -> list[str]:
    """A heading over numbers takes several lines, so that wide tables fit 80 columns."""
    return textwrap.wrap(heading, _HEADING_WIDTH, break_long_words=False, break_on_hyphens=False)
