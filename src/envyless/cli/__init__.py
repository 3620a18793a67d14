"""The command line: parse, call, show."""

import gc
import os
import sys

lazy from envyless.cli.app import run
lazy from envyless.cli.streams import prepare_streams

# These leave nothing to clean up, so they skip the interpreter's shutdown: with Numba loaded it
# takes longer than a small solve, and it would wait for a search thread that is slow to stop.
_ENDS_AT_ONCE = {"solve", "export", "compare", "frontier", "explain", "check", "serve"}


def main() -> None:
    """The program ``envyless``."""
    gc.set_threshold(500_000)  # the imports create many objects and next to no garbage
    prepare_streams()
    code = run(sys.argv[1:])
    if _ENDS_AT_ONCE.intersection(sys.argv[1:2]):
        os._exit(code)
    sys.exit(code)
