"""Errors that say where in a file the trouble is, and which options would settle it."""

import os
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from envyless.formats.shell import shell_line
from envyless.formats.text import letters, printable, shown
from envyless.model.errors import InputError


class Reading(NamedTuple):
    """One way to understand a file. `options` are added to those that `read` was given."""

    label: str
    options: dict[str, str | bool]


def with_answer[T](options: Mapping[str, T], answer: Mapping[str, T]) -> dict[str, T | str]:
    """The options of `read` after an answer. It replaces options, but adds to ``assume``."""
    merged: dict[str, T | str] = {**options, **answer}
    if options.get("assume") and answer.get("assume"):
        words = f"{as_flag_value(options['assume'])},{as_flag_value(answer['assume'])}"
        merged["assume"] = ",".join(dict.fromkeys(words.split(",")))
    return merged


def flags(options: Mapping[str, object]) -> list[str]:
    """Options of `read` as command-line arguments, not yet quoted for a shell.

    >>> flags({"cells": "ranks", "keep_last": True, "scores": [3, 1], "sheet": None})
    ['--cells', 'ranks', '--keep-last', '--scores', '3,1']
    """
    arguments = []
    for name, value in options.items():
        flag = "--" + name.replace("_", "-")
        if value is True:
            arguments.append(flag)
        elif value is not None and value is not False:
            text = as_flag_value(value)
            arguments += [f"{flag}={text}"] if text.startswith("-") else [flag, text]
    return arguments


def as_flag_value(value: object) -> str:
    """The text that stands for an option's Python value on the command line."""
    if isinstance(value, Mapping):
        return ",".join(f"{word}={score}" for word, score in value.items())
    if isinstance(value, os.PathLike):
        return str(os.fspath(value))
    if isinstance(value, Iterable) and not isinstance(value, str):
        return ",".join(map(str, value))
    return str(value)


class ReadError(InputError):
    """A file cannot be read as it is.

    `row` and `column` count from 1, as a spreadsheet shows them. `problem` is the message without
    the place and the flags. `readings` holds the options that would get past it, if any.
    `excerpt` has lines that show the table and say how to describe it. They are part of the
    message unless it offers a choice of readings.
    """

    def __init__(
        self,
        problem: str,
        file: str = "",
        sheet: str | None = None,
        row: int | None = None,
        column: int | None = None,
        readings: Iterable[Reading] = (),
    ) -> None:
        super().__init__(problem)
        self.problem = printable(problem)
        self.file, self.sheet, self.row, self.column = file, sheet, row, column
        self.readings = list(readings)
        self.excerpt: list[str] = []
        self.has_more_readings = False

    @property
    def place(self) -> str:
        """The file, sheet and cell, as far as they are known."""
        parts = [printable(self.file)]
        if self.sheet is not None:
            parts.append(f"sheet {shown(self.sheet)}")
        if self.row and self.column:
            parts.append(f"cell {letters(self.column)}{self.row}")
        elif self.row:
            parts.append(f"row {self.row}")
        elif self.column:
            parts.append(f"column {letters(self.column)}")
        return ", ".join(parts)

    def __str__(self) -> str:
        lines = [f"{self.place}: {self.problem}"]
        if self.readings:
            lines.append("Add one of these:" if len(self.readings) > 1 else "To go on, add:")
        for reading in self.readings:
            lines.append(printable(f"  {shell_line(flags(reading.options))}    # {reading.label}"))
        only_as_read = all("assume" in reading.options for reading in self.readings)
        if self.has_more_readings or (only_as_read and len(self.readings) < 2):
            lines += self.excerpt
        return "\n".join(lines)


class AmbiguousError(ReadError):
    """A file can be understood in several ways, and only its owner knows which is meant."""

    @property
    def question(self) -> str:
        return self.problem
