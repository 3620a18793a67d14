"""The table of commands, and the one place where errors become messages and exit codes.

A command is a `click.command` in a module of its own, added to `app` below. It raises the
library's errors and leaves them to `run`. Every start imports every command's module, so those
modules import the lower layers lazily.
"""

import re
import warnings
from collections.abc import Sequence

import click

from envyless.cli.review import check, explain
from envyless.cli.serve import serve
from envyless.cli.solve import export, solve
from envyless.cli.streams import say, tell
from envyless.cli.study import experiment, generate
from envyless.cli.trade_off import compare, frontier
from envyless.model.errors import EnvylessError, EnvylessWarning, InfeasibleError
lazy from envyless.formats import ReadError

BAD_INPUT, INFEASIBLE, INTERRUPTED = 2, 3, 130


class _InOrder(click.Group):
    """Lists the commands in the order that they were added."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)


@click.group(
    "envyless",
    cls=_InOrder,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(package_name="envyless", message="%(prog)s %(version)s")
def app() -> None:
    """Give people places, with the least envy among the efficient allocations.

    Start with: envyless solve FILE
    """


app.add_command(solve)
app.add_command(export)
app.add_command(compare)
app.add_command(frontier)
app.add_command(explain)
app.add_command(check)
app.add_command(generate)
app.add_command(experiment)
app.add_command(serve)


def run(arguments: Sequence[str]) -> int:
    """Carry out one command line, and return its exit code."""
    with warnings.catch_warnings():
        warnings.simplefilter("default", EnvylessWarning)
        warnings.showwarning = lambda message, *_, **__: tell(f"Warning: {message}")
        try:
            return app.main(list(arguments), "envyless", standalone_mode=False) or 0
        except click.exceptions.NoArgsIsHelpError as error:
            say(error.format_message() + "\n")
        except click.ClickException as error:
            context = getattr(error, "ctx", None)
            hint = f"\nSee: {context.command_path} --help" if context else ""
            tell(f"Error: {error.format_message()}{_second_file(error)}{hint}")
        except EnvylessError as error:
            tell(f"Error: {_with_flags(error)}")
            return INFEASIBLE if isinstance(error, InfeasibleError) else BAD_INPUT
        except MemoryError:
            tell("Error: there is not enough memory for this. Try a smaller input.")
        except (click.Abort, KeyboardInterrupt) as error:
            # Click takes an EOFError for Ctrl-D at a prompt. There are no prompts, so it is a bug.
            if isinstance(error.__cause__, EOFError):
                raise error.__cause__ from None
            tell("Stopped.")
            return INTERRUPTED
    return BAD_INPUT


def _second_file(error: click.ClickException) -> str:
    """An argument too many is most likely the list of places, without its flag."""
    context = getattr(error, "ctx", None)
    reads = context and any(option.name == "houses_sheet" for option in context.command.params)
    if reads and "unexpected extra argument" in error.message:
        return "\nA list of places needs its flag: --houses FILE"
    return ""


def _with_flags(error: EnvylessError) -> str:
    """A message of the library, with its keywords spelt as the flags that stand for them."""
    message = str(error)
    if isinstance(error, ReadError):  # it names flags already, and opens with a file's name
        return message
    flag_of = {
        option.name: max(option.opts, key=len)
        for command in app.commands.values()
        for option in command.params
        if isinstance(option, click.Option)
    }
    # A keyword opens the message, as in "seed: ...", or is a word with an underscore. What is in
    # double quotes is the user's, and so is a file's name.
    keyword = r'"[^"]*"|^\w+(?=: )|(?<![^ ])[a-z]+_[a-z]+(?![^ .,:]|\.\w)'
    message = re.sub(r'\b(?:the )?(fairness|efficiency) "([a-z-]+)"', r"--\1 \2", message)
    return re.sub(keyword, lambda found: flag_of.get(found[0], found[0]), message)
