"""Options that several commands share.

Values go to the library as they were typed, so that it alone decides what is allowed.
"""

import functools
import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import click

from envyless.formats.errors import flags
from envyless.formats.options import READING_OPTIONS, Kind, Topic, options_about
from envyless.model.errors import InputError
from envyless.model.goals import (
    EFFICIENCY,
    ENVIOUS,
    FAIRNESS,
    UTILITARIAN,
    Efficiency,
    Fairness,
)
from envyless.model.instance import Instance
from envyless.model.request import Request
lazy from envyless.formats import read
lazy from envyless.formats.sources import load
lazy from envyless.formats.work.envelope import SUFFIX, is_work
lazy from envyless.formats.work.opening import open_work
lazy from envyless.formats.work.record import Work

type Command = Callable[..., Any]
type Decorator = Callable[[Command], Command]


@dataclass(frozen=True)
class Inputs:
    """The file of preferences, and the keywords of `read` that were given with it."""

    file: str
    options: dict[str, Any]

    @property
    def paths(self) -> list[str]:
        roles = options_about(Topic.FILES)
        return [self.file, *(path for name, path in self.options.items() if name in roles)]

    def work(self) -> Work | None:
        """The work, if the file is saved work. It has been read, so it takes no option."""
        is_named_so = self.file.lower().endswith(SUFFIX)
        if not is_named_so and not os.path.isfile(self.file):  # a pipe can be read only once
            return None
        file = load(self.file)
        if not is_named_so and not is_work(file):
            return None
        for name in self.options:
            [flag] = flags({name: True})
            raise InputError(
                f"{flag} does not apply to saved work, which holds its own files and rules. Leave "
                "it out."
            )
        return open_work(file)

    def read(self) -> Instance:
        return read(self.file, **self.options)


def with_inputs(command: Command) -> Command:
    """FILE and every option of `read`, which the command receives as `inputs`.

    It goes directly above the function, so that the command's own options come first in the help.
    """

    @functools.wraps(command)
    def gathered(file: str, **given: Any) -> Any:
        options = {name: given.pop(name) for name in (*READING_OPTIONS, "unset")}
        chosen = {name: value for name, value in options.items() if value not in (None, False, ())}
        return command(inputs=Inputs(file, chosen), **given)

    click.option(
        "--unset",
        metavar="OPTION",
        multiple=True,
        help="With saved work as --current: do not inherit this option, such as forbidden; or all.",
    )(gathered)
    for name, option in reversed(READING_OPTIONS.items()):
        [flag] = flags({name: True})
        settings: dict[str, Any] = {"metavar": option.placeholder}
        if option.kind is Kind.SWITCH:
            settings = {"is_flag": True}
        elif option.kind is Kind.WORDS:
            settings |= {"multiple": True}
        elif option.kind is Kind.FILE:
            settings |= {"multiple": True, "callback": _one_file}
        click.option(flag, help=option.help, **settings)(gathered)
    return gathered


def _one_file(context: click.Context, option: click.Parameter, paths: Sequence[str]) -> str | None:
    """The path of an option. Click would keep the last of several, and drop the others."""
    if len(set(paths)) > 1:
        raise click.UsageError(
            f"{option.opts[0]} takes one file, but is given {len(set(paths))}. Put their rows into "
            "one file."
        )
    return paths[0] if paths else None


def together(*decorators: Decorator) -> Decorator:
    """Several decorators as one, in the order in which they would be written."""
    return lambda command: functools.reduce(lambda f, wrap: wrap(f), decorators[::-1], command)


def chosen(given: dict[str, Any]) -> dict[str, Any]:
    """The options of a goal that were typed. A floor alone implies the efficiency that it needs."""
    typed = {name: value for name, value in given.items() if value is not None}
    if "min_size" in typed:
        return {"efficiency": "size"} | typed
    return {"efficiency": "utilitarian"} | typed if "min_welfare" in typed else typed


def parse_goal(given: dict[str, Any]) -> dict[str, Any]:
    """Return the arguments for `build_request`. A bad value is an error before any file is read."""
    Request(**chosen(given))
    implied = {} if given.get("min_size") is None or given["efficiency"] else {"efficiency": "size"}
    return given | implied


def _choices(goals: Mapping[str, Efficiency | Fairness], default: str) -> str:
    phrases = "; ".join(f"{name}: {goal.phrase}" for name, goal in goals.items())
    return f"{phrases}.  [default: {default}]"


def output(kinds: str) -> Decorator:
    text = f"Also write a file: {kinds}. It can be given again."
    return click.option("-o", "--output", "outputs", metavar="FILE", multiple=True, help=text)


file = click.argument("file")
as_json = click.option("--json", "as_json", is_flag=True, help="Print one JSON object instead.")
seed = click.option(
    "--seed",
    type=int,
    metavar="N",
    help="Draws the lottery.  [default: 0; a fresh one with --priority lottery]",
)
time_limit = click.option(
    "--time-limit",
    type=float,
    default=60,
    show_default=True,
    metavar="SECONDS",
    help="When to stop searching and keep the best so far, as Ctrl-C does.",
)
goal = together(
    click.option(
        "--fairness",
        metavar="|".join(FAIRNESS),
        help=_choices(FAIRNESS, ENVIOUS.name),
    ),
    click.option("--efficiency", metavar="GOAL", help=_choices(EFFICIENCY, UTILITARIAN.name)),
    click.option(
        "--min-size", type=int, metavar="K", help="Place at least K people, instead of the most."
    ),
    click.option(
        "--min-welfare",
        type=float,
        metavar="SHARE",
        help="Keep at least this share of the largest sum of values, such as 0.95. With served: of "
        "the largest that keeps the most people on their own list.",
    ),
)
