"""The folder of an experiment, which can be taken up again wherever a run was killed.

`settings.json` is written first, and whole. Trials are appended to `trials.csv` as they finish.
A trial counts once all its lines are there, each with its line end; any other is run again.
Only the process that was started writes here: workers need not see the folder.
"""

import json
import os
from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path

from envyless.formats import check_output, printable, write_atomic
from envyless.model.errors import InputError
from envyless.study.plan import Plan, Trial
from envyless.study.trials import COLUMNS, OUTCOME, Row, row

_FORMAT = 1
_AFRESH = "To start afresh, choose another folder."


class Journal:
    """The finished trials of a plan. Making one reads and checks the folder, but writes nothing."""

    def __init__(self, folder: str | os.PathLike[str], plan: Plan) -> None:
        if not isinstance(folder, str | os.PathLike) or not os.fspath(folder):
            raise InputError(f"Expected the path of a folder for the results, not {folder!r}.")
        self.folder, self.plan = Path(folder), plan
        self.settings, self.table = self.folder / "settings.json", self.folder / "trials.csv"
        self.done: dict[Trial, list[Row]] = {}
        try:
            if self.settings.exists():
                self._check_settings()
                self._read()
            else:
                self._check_unused()
        except OSError as error:
            raise _error(self.folder, f"it cannot be read ({error.strerror}). {_AFRESH}") from None

    @property
    def rows(self) -> list[Row]:
        """The rows so far, in the order of the plan."""
        return [row for trial in self.plan for row in self.done.get(trial, ())]

    def begin(self) -> None:
        """Make the folder ready for `append`."""
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
        except (OSError, ValueError) as error:
            cause = getattr(error, "strerror", error)
            raise _error(self.folder, f"it cannot be made ({cause}). Choose another.") from None
        check_output(self.table, suffixes=[".csv"])
        settings = json.dumps({"format": _FORMAT, **asdict(self.plan)}, indent=2)
        write_atomic(self.settings, f"{settings}\n".encode())
        self.tidy()

    def append(self, trial: Trial, rows: list[Row]) -> None:
        try:
            with self.table.open("ab") as stream:
                stream.write(csv_lines(row.values() for row in rows))
        except OSError as error:
            problem = f"it cannot be written ({error.strerror}). Put that right and run again."
            raise _error(self.table, problem) from None
        self.done[trial] = rows

    def tidy(self) -> None:
        """Replace the file by the finished trials, each once and in the order of the plan."""
        write_atomic(self.table, csv_lines([COLUMNS, *(row.values() for row in self.rows)]))

    def _check_unused(self) -> None:
        if self.folder.exists() and not self.folder.is_dir():
            raise _error(self.folder, "this is a file. Give the name of a folder.")
        if any(not path.name.startswith(".") for path in self.folder.glob("*")):
            problem = "it has files in it, but no experiment. Choose a new or empty folder."
            raise _error(self.folder, problem)

    def _check_settings(self) -> None:
        wanted = json.loads(json.dumps(asdict(self.plan)))
        try:
            stored = json.loads(self.settings.read_bytes())
            ours = stored["format"] == _FORMAT and stored.keys() >= wanted.keys()
        except ValueError, TypeError, KeyError:
            ours = False
        if not ours:
            raise _error(self.settings, f"these are not the settings of an experiment. {_AFRESH}")
        changes = [
            f"{name.replace('_', ' ')} {_shown(stored[name])} (now {_shown(value)})"
            for name, value in wanted.items()
            if stored[name] != value
        ]
        if changes:
            raise _error(
                self.folder,
                f"the experiment in it was made with other settings: {'; '.join(changes)}. "
                f"To resume it, use those. {_AFRESH}",
            )

    def _read(self) -> None:
        if not self.table.exists():
            return
        *lines, _torn = self.table.read_text("utf-8-sig", "replace").split("\n")
        if lines and lines[0] != ",".join(COLUMNS):
            raise _error(self.table, f"its columns have been changed. Restore them. {_AFRESH}")
        planned = {tuple(map(str, trial)): trial for trial in self.plan}
        found: dict[Trial, dict[str, Row]] = {}
        for number, line in enumerate(lines[1:], start=2):
            fields = line.split(",")
            try:
                trial = planned[tuple(fields[: len(Trial._fields)])]
                cell, *outcome = fields[len(Trial._fields) :]
                parsed = row(trial, cell, dict(zip(OUTCOME, outcome, strict=True)))
            except KeyError, ValueError:
                problem = "this is no row of this experiment. Delete the line and run again."
                raise _error(self.table, problem, number) from None
            found.setdefault(trial, {})[cell] = parsed
        for trial, by_cell in found.items():
            if by_cell.keys() >= set(self.plan.cells):
                self.done[trial] = [by_cell[cell] for cell in self.plan.cells]


def csv_lines(rows: Iterable[Iterable[object]]) -> bytes:
    """Fields are numbers and fixed words, so none needs quoting. None is an empty field."""
    lines = (",".join("" if field is None else str(field) for field in row) for row in rows)
    return "".join(f"{line}\n" for line in lines).encode()


def _shown(setting: object) -> str:
    if isinstance(setting, list):
        return ",".join(map(str, setting))
    return "inf" if setting is None else str(setting)


def _error(path: Path, problem: str, line: int | None = None) -> InputError:
    where = f", line {line}" if line else ""
    return InputError(printable(f'"{path}"{where}: {problem}'))
