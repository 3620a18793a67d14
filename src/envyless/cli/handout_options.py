"""The options of the lists and the letters, for every command that writes them."""

import functools
from collections.abc import Callable
from typing import Any

import click

from envyless.model.errors import InputError
lazy from envyless.report.handouts import HandoutOptions

_OPTIONS = (
    click.option(
        "--by", metavar="COLUMN", help="Add a list for each value of this column, such as Class."
    ),
    click.option("--title", metavar="TEXT", help="The name of the event, for lists and letters."),
    click.option(
        "--template",
        metavar="FILE",
        help="Your own text for the letters, with fields such as {person}, {place} and {why}.",
    ),
    click.option(
        "--print-columns",
        metavar="COLUMNS",
        help="Also print these columns of the places, such as Fee,Bring. Letters may also quote "
        "conditions on these columns of the people.  [default: room, leader and time]",
    ),
    click.option(
        "--changed-only", is_flag=True, help="With --current: write only to those who change place."
    ),
    click.option(
        "--language",
        metavar="en|de|fr|es|nl|FILE",
        help="Of lists and letters. FILE is your own translation, a .po file.  [default: en]",
    ),
)


def with_handout_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add these options, which the command receives as one `HandoutOptions`, `handouts`."""

    @functools.wraps(command)
    def gathered(
        by: str | None,
        title: str | None,
        template: str | None,
        changed_only: bool,
        language: str | None,
        print_columns: str | None,
        **others: Any,
    ) -> Any:
        text = None if template is None else _read_template(template)
        handouts = HandoutOptions(
            by, title, text, changed_only, language or "en", "", print_columns
        )
        return command(handouts=handouts, **others)

    for option in reversed(_OPTIONS):
        option(gathered)
    return gathered


def handout_paths() -> list[str]:
    """The files that the running command was given for its handouts. No output may replace one."""
    given = click.get_current_context().params
    paths = [given["template"]] if given.get("template") else []
    if (given.get("language") or "").lower().endswith(".po"):
        paths.append(given["language"])
    return paths


def _read_template(path: str) -> str:
    try:
        with open(path, encoding="utf-8-sig") as file:
            return file.read()
    except OSError as error:
        raise InputError(f"--template: {path} cannot be opened: {error.strerror}.") from error
    except UnicodeDecodeError as error:
        raise InputError(
            f"--template: {path} is not plain text in UTF-8. Save it as a .txt file, and choose "
            "UTF-8 as its encoding."
        ) from error
