"""Finding the options in a thread of their own, with progress and a way to stop."""

import logging
import math
import secrets
import threading
from collections.abc import Iterable, Sequence
from functools import cache
from typing import Self

from envyless.analysis.shortlist import Shortlist
from envyless.analysis.shortlisting import BALANCING, SERVING, ShortlistSearch
from envyless.formats.work.record import Inputs, Label
from envyless.kernels.waiting import clock, on_compiling
from envyless.model.by_hand import as_solved
from envyless.model.errors import EnvylessError
from envyless.model.instance import Instance
from envyless.model.result import Result, solution_of
from envyless.model.rules.conflict import ConflictError, ConflictingRule
from envyless.report import words
from envyless.report.notices import Notice
from envyless.report.result_view import ResultView
from envyless.solver import Monitor, Progress, load_kernels
from envyless.web.card_names import CardNames
from envyless.web.cards import Card
from envyless.web.menu import Menu

_STARTING = "Starting the search."
_PREPARING = (
    "Preparing the solver. This is done once on a computer and takes about 20 seconds, which do "
    "not count against the time limit."
)
_STOPPING = "Stopping, and keeping the best found so far."


@cache
def warm_up() -> None:
    """Load the solver, or compile it, while the user reads the page before the search."""
    threading.Thread(target=lambda: load_kernels(in_another_process=True), daemon=True).start()


class Search:
    """Once `done` is set, there is a `menu` or a `failure`, unless the work was only reopened."""

    def __init__(self, inputs: Inputs, instance: Instance, names: CardNames) -> None:
        self.id = secrets.token_urlsafe(6)
        self.instance, self.request, self._names = instance, inputs.request(), names
        self._amended_goal = inputs.goal
        self.menu: Menu | None = None
        self.early: list[Menu] = []
        """What was offered while the search went on, the latest last."""
        self.cards: dict[str, Card] = {}
        """By their part of an address: "B" is the second of the menu, "1B" of early menu 1."""
        self.failure = ""
        self.conflict: Sequence[ConflictingRule] = ()
        """The rules that cannot all hold, if that is the failure."""
        self.stopped = False
        """Whether a stop came before the end."""
        self.done = threading.Event()
        self._monitor = Monitor(self._hear)
        self._latest: Progress | None = None
        self._started: float | None = None
        self._compiled: tuple[int, int] | None = None
        """While the search waits for the compiler: how many kernels are done, and of how many."""

    @classmethod
    def reopened(cls, inputs: Inputs, result: Result, label: Label, names: CardNames) -> Self:
        """A search that is over, and of which only the chosen option was saved."""
        solved = as_solved(result)
        search = cls(inputs, solved.instance, names)
        title = words.sentence_case(solved.method)
        if solution_of(solved).has_goal:
            title = label.title or words.goal_name(solved.fairness, solved.efficiency)
        names.reserve(solved, label.letter)
        search._add(label.letter, Card(label.letter, title, label.text, ResultView(solved)))
        search.done.set()
        return search

    def start(self) -> Self:
        threading.Thread(target=self._run, daemon=True).start()
        return self

    @property
    def is_partial(self) -> bool:
        """Whether to search again may give more."""
        return self.stopped or (self.done.is_set() and not self.menu and not self.failure)

    def advice(self, card: Card, notice: Notice) -> str:
        ours = self.menu and card in self.menu.cards.values()
        return self.menu.advice(notice) if self.menu and ours else notice.plain

    def stop(self) -> None:
        self._monitor.stop.set()

    @property
    def status(self) -> dict[str, object]:
        """For the page that waits. `share` is the part of the time limit used, if known.

        `offers` is the number of early menus.
        """
        latest, limit = self._latest, self.request.time_limit
        stage, detail, share = _STARTING, "", None
        if latest and self._started is not None:
            seconds = clock() - self._started
            own = latest.stage in (SERVING, BALANCING)
            stage = latest.stage if own else "Comparing the options"
            detail = f"Time used: {seconds:.0f} s."
            if limit and limit < math.inf:
                detail = f"Time used: {seconds:.0f} s of at most {limit:g}."
                share = min(seconds / limit, 1)
            if not own:
                detail = f"{latest.stage}. {detail}"
            elif latest.best is not None:
                detail += f" Best so far: {words.people(int(latest.best))} envious."
        if compiled := self._compiled:
            done, total = compiled
            stage, detail, share = _PREPARING, f"{done} of {total} steps are done.", None
        if self._monitor.stop.is_set():
            stage = f"{_STOPPING} {_PREPARING}" if compiled else _STOPPING
        state = {"done": self.done.is_set(), "offers": len(self.early)}
        return {**state, "stage": stage, "detail": detail, "share": share}

    def _hear(self, progress: Progress) -> None:
        self._latest = progress

    def _hear_compiler(self, done: int, total: int) -> None:
        self._compiled = (done, total) if done < total else None

    def _run(self) -> None:
        try:
            with on_compiling(self._hear_compiler):
                self.menu = self._find()
        except ConflictError as error:
            self.failure, self.conflict = str(error), error.rules
        except EnvylessError as error:
            self.failure = str(error)
        except MemoryError:
            self.failure = "There is not enough memory for this. Try a smaller input."
        except Exception:
            logging.getLogger("envyless").exception("The search failed.")
            self.failure = (
                "The search failed, which is a bug in envyless. The window that runs envyless "
                "serve shows the details to report."
            )
        self.stopped = self._monitor.stop.is_set()
        self.done.set()

    def _find(self) -> Menu:
        search = ShortlistSearch(self.instance, self.request, self._monitor, self._publish)
        self._started = clock()
        shortlist = search.run()
        shortlist.prefer_goal(self._amended_goal)
        menu = self._menu(shortlist, range(len(shortlist.entries)))
        for key, card in menu.cards.items():
            self._add(key, card)
        return menu

    def _publish(self, shortlist: Shortlist) -> None:
        shortlist.prefer_goal(self._amended_goal)
        menu = self._menu(shortlist, shortlist.main)
        for key, card in menu.cards.items():
            if card in menu.main:
                self._add(f"{len(self.early) + 1}{key}", card)
        self.early.append(menu)

    def _menu(self, shortlist: Shortlist, shown: Iterable[int]) -> Menu:
        """The cards of a shortlist. Only those at the positions `shown` use up a letter."""
        letters = self._names.letters({k: shortlist.entries[k].result for k in shown})
        return Menu(shortlist, [letters.get(k, "") for k in range(len(shortlist.entries))])

    def _add(self, key: str, card: Card) -> None:
        card.path = f"{self.id}/{key}"
        self.cards = self.cards | {key: card}  # a page may be reading the old one
