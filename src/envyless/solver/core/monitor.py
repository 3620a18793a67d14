"""The caller's side of a running solve: progress out, a stop signal in."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple


class Progress(NamedTuple):
    """The state of a long solve. `best` and `bound` are in the user's units."""

    stage: str
    """"efficiency", "envy" or "welfare" (the tie-break)."""
    best: float | None
    bound: float | None
    seconds: float


@dataclass
class Monitor:
    """`report` is called a few times a second from the solving thread, in long solves only.

    Setting `stop`, from a signal handler or another thread, ends the solve as the time limit does.
    """

    report: Callable[[Progress], None] | None = None
    stop: threading.Event = field(default_factory=threading.Event)
