"""``envyless serve``."""

import threading
lazy import webbrowser

import click

from envyless.cli.streams import say
lazy from envyless.formats.work.opening import open_work
lazy from envyless.web import server


@click.command()
@click.argument("work", required=False)
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    metavar="N",
    help="The port; 0 is any free one.  [default: 8765, or a free one if that is in use]",
)
@click.option("--no-browser", is_flag=True, help="Print the address without opening it.")
def serve(work: str | None, port: int | None, no_browser: bool) -> None:
    """Do it all on a web page, on this computer only.

    Drop in the spreadsheet, choose among the options, and download the allocation. The files stay
    in memory and are sent nowhere. Ctrl-C ends it.

    WORK is saved work, such as spring.envyless, to go on with.
    """

    def announce(address: str) -> None:
        say(f"envyless is at {address}\nKeep this window open while you use it. Ctrl-C ends it.\n")
        if not no_browser:  # in a thread, since some browsers return only when they are closed
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()

    opened = None if work is None else open_work(work)
    with server.listen(port) as listener:
        server.run(listener, announce, opened)
    say("Stopped. The uploaded files are forgotten.\n")
