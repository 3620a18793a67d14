"""``envyless generate`` and ``envyless experiment``."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import click
lazy from rich.console import Console
lazy from rich.progress import MofNCompleteColumn, Progress

from envyless.cli import options
from envyless.cli.streams import say, say_json, tell
from envyless.model.errors import count
from envyless.model.instance import market_of
lazy from envyless import formats, study
lazy from envyless.formats import printable
lazy from envyless.formats.writers.output import INSTANCE_SUFFIXES, check_output
lazy from envyless.report.writing import write


def _list_option(flag: str, kind: Callable[..., object], text: str) -> options.Decorator:
    """An option that takes values with commas between them, and may be repeated."""

    def split(context: click.Context, option: click.Parameter, given: tuple[str, ...]) -> Any:
        items = (item.strip() for listed in given for item in listed.split(","))
        return [kind(item, option, context) for item in items] or None

    return click.option(flag, metavar="LIST", multiple=True, callback=split, help=text)


def _number_option(flag: str, text: str, **settings: Any) -> options.Decorator:
    return click.option(flag, type=int, metavar="N", help=text, **settings)


@click.command()
@click.argument("kind")
@_number_option("--agents", "How many agents.", required=True)
@_number_option("--houses", "How many houses.  [default: as many as agents]")
@click.option(
    "--density",
    type=float,
    metavar="CHANCE",
    help="For binary, borda and uniform: the chance that an agent lists a house.  [default: 0.5]",
)
@_number_option("--choices", "For ranked: the length of each list.  [default: 5]")
@_number_option("--seed", "Draws the market.", default=0, show_default=True)
@click.option("-o", "--output", metavar="FILE", required=True, help="The file: .csv or .json.")
@options.as_json
def generate(kind: str, output: str, as_json: bool, **asked: Any) -> None:
    """Write a random market to a file.

    \b
    KIND is one of:
      binary   a listed house is worth 1
      borda    listed houses are worth K, K-1, ..., with K the longest list
      uniform  a listed house is worth a draw from 1 to 100
      ranked   short ranked lists, on which some houses are far more popular
      dense    everybody scores every house 0 to 100, and tastes partly agree
    """
    check_output(output, (), INSTANCE_SUFFIXES)
    instance = study.generate(kind, **asked)
    write(instance, output)
    sizes = {
        "agents": len(instance.agents),
        "houses": len(instance.houses),
        "values": len(market_of(instance).stated.value),
    }
    if as_json:
        say_json({"format": 1, "kind": kind, "seed": asked["seed"], **sizes, "file": output})
    else:
        contents = ", ".join(count(size, name[:-1]) for name, size in sizes.items())
        say(f"Wrote {printable(output)}: {contents} above 0.\n")


@click.command()
@click.option(
    "-o", "--output", metavar="DIR", required=True, help="A new folder, or one to resume."
)
@_number_option("--agents", "Agents in each market.  [default: 5]")
@_list_option("--houses", click.INT, "Numbers of houses.  [default: 1, 1.6 and 2 times the agents]")
@_list_option(
    "--densities", click.FLOAT, "Chances that an agent lists a house.  [default: 0.1 to 1 by 0.1]"
)
@_list_option(
    "--valuations", click.STRING, "Any of binary, borda and uniform.  [default: binary,borda]"
)
@_list_option(
    "--cells",
    click.STRING,
    "The allocations, each FAIRNESS/EFFICIENCY as in solve, or one of the paper's: MEC "
    "(envious/size), MTEC (total-envy/size), MEMW (envious/utilitarian) and MTEMW "
    "(total-envy/utilitarian); or serial-dictatorship, the usual lottery.  "
    "[default: the paper's four]",
)
@_number_option("--trials", "Markets for each valuation, size and density.  [default: 100]")
@_number_option("--seed", "Draws all markets and lotteries.  [default: 0]")
@click.option(
    "--time-limit", type=float, metavar="SECONDS", help="For each solve, or inf.  [default: 60]"
)
@_number_option("--jobs", "Processes on this machine.  [default: one per core]")
@click.option("--scheduler", metavar="ADDRESS", help="Run on the workers of a Dask scheduler.")
@options.as_json
def experiment(output: str, as_json: bool, **asked: Any) -> None:
    """Compare allocations on many random markets.

    The defaults are the study of Hosseini, Kumar and Roy (arXiv:2407.04664). DIR gets trials.csv,
    summary.csv, and figures of envious agents, total envy and welfare. After an interruption, the
    same command carries on where it stopped.
    """
    given = {name: value for name, value in asked.items() if value is not None}
    with _progress() as report:
        made = study.experiment(output, progress=report, **given)
    rows, proved = len(made.rows), sum(point["proved"] for point in made.summary)
    if as_json:
        files = list(map(str, made.files))
        say_json(
            {"format": 1, "rows": rows, "proved": proved, "files": files, "summary": made.summary}
        )
    else:
        say(f"{count(rows, 'allocation')}, {proved:,} of them proved optimal. Written:\n")
        say("".join(f"  {formats.printable(str(file))}\n" for file in made.files))


@contextmanager
def _progress() -> Iterator[Callable[[int, int], None]]:
    """A bar on a terminal. Elsewhere, such as in a log, a line for each tenth of the trials."""
    columns = *Progress.get_default_columns(), MofNCompleteColumn()
    bar = Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
    on_terminal = sys.stderr.isatty()

    def report(done: int, total: int) -> None:
        if not bar.tasks:
            bar.add_task("Trials", total=total, completed=done)
            if done:
                tell(f"Resuming: {done:,} of {count(total, 'trial')} found.")
            if on_terminal:
                bar.start()
        elif on_terminal:
            bar.advance(bar.task_ids[0])
        elif 10 * done // total > 10 * (done - 1) // total:
            tell(f"{done:,} of {count(total, 'trial')} done.")

    try:
        yield report
    except KeyboardInterrupt:
        if bar.tasks:
            tell("Finished trials are kept. The same command carries on from there.")
        raise
    finally:
        if bar.live.is_started:
            bar.stop()
