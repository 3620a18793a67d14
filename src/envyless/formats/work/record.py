"""The work as a value. The page holds one, the command writes one, and outputs come from it."""

import math
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Self

from envyless.formats.errors import flags
from envyless.formats.instance_json import instance_json
from envyless.formats.shell import shell_line
from envyless.formats.sources import Upload
from envyless.formats.work.envelope import SUFFIX
from envyless.model.by_hand import as_solved
from envyless.model.errors import InputError, quote
from envyless.model.instance import Instance, market_of, provenance_of
from envyless.model.request import Request
from envyless.model.result import Result, solution_of
from envyless.model.validity import violations

SEARCH_SETTINGS = ("time_limit", "seed")
INHERITED_HANDOUT_SETTINGS = ("by", "title", "template", "language", "print_columns")
HANDOUT_SETTINGS = (*INHERITED_HANDOUT_SETTINGS, "changed_only", "assume")
GOAL_SETTINGS = ("fairness", "efficiency", "min_size", "min_welfare")


@dataclass(frozen=True)
class Inputs:
    """What the user has handed over, with every setting as it was typed."""

    files: dict[str, Upload] = field(default_factory=dict)
    """By the keyword of `read`."""
    options: dict[str, str | bool] = field(default_factory=dict)
    """The other keywords of `read`."""
    search: dict[str, str] = field(default_factory=dict)
    """Some of `SEARCH_SETTINGS`."""
    handouts: dict[str, str] = field(default_factory=dict, compare=False)
    """Some of `HANDOUT_SETTINGS`. They change no allocation, so equality ignores them."""
    goal: dict[str, Any] = field(default_factory=dict, compare=False)
    """For an amendment: some of `GOAL_SETTINGS`, from the allocation that it changes."""

    @classmethod
    def behind(cls, result: Result) -> Self:
        """The inputs that a result was solved from. An instance from Python becomes a JSON file."""
        provenance, request = provenance_of(result.instance), solution_of(result).request
        files = {role: Upload(*file) for role, file in provenance.files.items()}
        if not files:
            files["source"] = Upload("instance.json", instance_json(market_of(result.instance)))
        search = {name: str(value) for name, value in _changed(request, SEARCH_SETTINGS).items()}
        if market_of(result.instance).has_lottery:
            search["seed"] = str(request.seed)  # even 0, since the default is then a fresh one
        if "time_limit" in search:
            seconds = math.inf if request.time_limit is None else float(request.time_limit)
            search["time_limit"] = f"{seconds:.15g}"
        return cls(files, dict(provenance.options), search)

    @property
    def keywords(self) -> dict[str, Any]:
        """The arguments of `read`."""
        return {**self.files, **self.options}

    def request(self) -> Request:
        """A request with the time limit and the seed."""
        numbers: dict[str, Any] = {}
        for name, text in self.search.items():
            kind, noun = (int, "a whole number") if name == "seed" else (float, "a number")
            try:
                numbers[name] = kind(text)
            except ValueError:
                raise InputError(
                    f"{name}: {quote(text)} is not {noun}. Correct it, or leave it empty."
                ) from None
        return Request(**numbers)

    def command(self, goal: Request, output: str = "allocation.xlsx") -> str:
        """The line that solves for `goal`, in a folder that holds the files."""
        names = {role: file.name for role, file in self.files.items()}
        while output in names.values():
            output = f"new-{output}"
        source = names.pop("source")
        asked = _changed(goal, GOAL_SETTINGS)
        if goal.min_welfare is not None:
            asked["min_welfare"] = float(goal.min_welfare)
        if names.get("current", "").lower().endswith(SUFFIX):
            asked["unset"] = "all"  # the line has everything that was inherited
        given = flags({**names, **self.options, **asked, **self.search})
        path = f"./{source}" if source.startswith("-") else source
        return shell_line(["envyless", "solve", path, *given, "-o", output])


def _changed(request: Request, names: tuple[str, ...]) -> dict[str, Any]:
    """The fields of a request, among these, that do not have their default."""
    values = {name: getattr(request, name) for name in names}
    return {name: value for name, value in values.items() if value != getattr(Request, name)}


class Label(NamedTuple):
    """What the page calls the chosen result. An empty title stands for the name of its goal."""

    letter: str = "A"
    title: str = ""
    text: str = ""


@dataclass(frozen=True, eq=False)
class Work:
    inputs: Inputs
    instance: Instance | None = None
    """None while the files cannot be read, or a question about them is open."""
    result: Result | None = None
    """For `instance`, with its changes by hand. Those may break a rule."""
    label: Label = field(default_factory=Label)

    @classmethod
    def of(cls, result: Result) -> Self:
        solved = as_solved(result)
        return cls(Inputs.behind(solved), solved.instance, result)

    def chosen_result(self, name: str) -> Result:
        """The result, or an error about the file `name` if none has been chosen."""
        if self.result is None:
            raise InputError(
                f"{name} holds files and settings, but no allocation yet. {_how_to_open(name)}"
            )
        return self.result

    def valid_result(self, name: str) -> Result:
        """The result, or an error about the file `name` if there is none that obeys the rules."""
        result = self.chosen_result(name)
        solution = solution_of(result)
        for broken in violations(solution.market, solution.allocation):
            raise InputError(
                f"{name} has changes by hand that break a rule. {broken} Undo them on the page. "
                f"{_how_to_open(name)}"
            )
        return result


def _how_to_open(name: str) -> str:
    return f"Open it with: {shell_line(['envyless', 'serve', name])}"
