"""One piece of work on the page: its inputs, the searches on them, and the chosen allocation.

A result belongs to the fingerprint and the lottery number that it was solved for. Every download
is made from `Workspace.work_with`, which holds a result only while that is true of the inputs.
"""

import secrets
import threading
from dataclasses import replace
from typing import Self

from envyless.formats.work.record import Inputs, Label, Work
from envyless.model.defaults import draw_seed
from envyless.model.errors import InputError
from envyless.model.former_holds import set_hold_rules
from envyless.model.instance import Instance, fingerprint_of, market_of
from envyless.web.card_names import CardNames
from envyless.web.cards import Card
from envyless.web.hand import Choice
from envyless.web.reading import NOT_READ, Attempt, attempt
from envyless.web.search import Search

MOST_SEARCHES = 5


class Workspace:
    """The state behind one address. Hold `lock` to change it, so that a double click acts once."""

    def __init__(self, found: Attempt) -> None:
        self.id = secrets.token_urlsafe(24)
        self.lock = threading.RLock()
        self.attempt = found
        self.searches: dict[str, Search] = {}
        """By id, the latest last. Each has its own address, so a page never changes allocation."""
        self.chosen: Choice | None = None
        """The option that was looked at last, with the changes by hand that are kept for it."""
        self._changed: dict[str, Choice] = {}  # by the letter of the card
        self._names = CardNames()

    @classmethod
    def opened(cls, work: Work) -> Self:
        """The workspace of saved work. A stored instance is not read again."""
        inputs = work.inputs
        if work.result is not None and market_of(work.result.instance).has_lottery:
            inputs = replace(inputs, search=inputs.search | {"seed": str(work.result.seed)})
        workspace = cls(attempt(inputs, work.instance))
        if work.result is not None:
            search = Search.reopened(inputs, work.result, work.label, workspace._names)
            workspace.searches[search.id] = search
            workspace.look_at(Choice.of(search.cards[work.label.letter], work.result))
        return workspace

    @property
    def url(self) -> str:
        return f"/work/{self.id}"

    @property
    def inputs(self) -> Inputs:
        return self.attempt.inputs

    def set_inputs(self, inputs: Inputs) -> None:
        """Go on with these inputs. The files are read again only if they may say something else."""
        is_read = inputs.keywords == self.inputs.keywords
        self.attempt = attempt(inputs, self.attempt.instance if is_read else None)

    @property
    def work(self) -> Work:
        return self.work_with(self.chosen)

    def work_with(self, choice: Choice | None) -> Work:
        """The inputs as they are now, with the allocation of `choice` unless it is out of date."""
        found = self.attempt
        if choice is None or found.instance is None or not _is_current(choice, found):
            return Work(found.inputs, found.instance)
        card = choice.card
        label = Label(card.letter, card.title, card.text)
        return Work(found.inputs, found.instance, choice.result_in(found.instance), label)

    def is_current(self, found: Search | Choice) -> bool:
        """Whether it was solved for the people, places, rules and lottery number now in force."""
        return _is_current(found, self.attempt)

    @property
    def search(self) -> Search | None:
        """The latest search for the inputs as they are, or else the latest of all."""
        searches = list(self.searches.values())
        current = list(filter(self.is_current, searches))
        return next(reversed(current or searches), None)

    @property
    def search_url(self) -> str | None:
        return f"{self.url}/{search.id}" if (search := self.search) else None

    def find_options(self) -> str:
        """Start a search, unless one has answered the same question. Returns its address."""
        instance, search = self.attempt.instance, self.search
        if instance is None or self.attempt.error:
            raise InputError(NOT_READ)
        instance = self._prepare_search(instance)
        is_answered = search is not None and self.is_current(search) and not search.is_partial
        if search is None or not is_answered or search.request != self.inputs.request():
            self.stop()
            search = Search(self.inputs, instance, self._names).start()
            self.searches[search.id] = search
            self._forget_old_searches()
        return f"{self.url}/{search.id}"

    def _prepare_search(self, instance: Instance) -> Instance:
        """Give a lottery its seed, which is then a setting, and old work today's hold rules."""
        inputs = self.inputs
        if market_of(instance).has_lottery and "seed" not in inputs.search:
            inputs = replace(inputs, search=inputs.search | {"seed": str(draw_seed())})
        instance = set_hold_rules(instance, protects_unlisted_holds=True)
        self.attempt = replace(self.attempt, inputs=inputs, instance=instance)
        return instance

    def _forget_old_searches(self) -> None:
        """Drop old searches, except any with the chosen option or with changes by hand."""
        kept = [choice for choice in (self.chosen, *self._changed.values()) if choice]
        for search in list(self.searches.values())[:-MOST_SEARCHES]:
            if not any(choice.card in search.cards.values() for choice in kept):
                del self.searches[search.id]

    def stop(self) -> None:
        for search in list(self.searches.values()):
            search.stop()

    def url_of(self, choice: Choice) -> str:
        return f"{self.url}/{choice.card.path}{choice.query()}"

    @property
    def chosen_url(self) -> str | None:
        return self.url_of(self.chosen) if self.chosen else None

    @property
    def changed_options(self) -> list[Choice]:
        """Every option that has changes by hand."""
        return list(self._changed.values())

    def with_kept_changes(self, card: Card) -> Choice:
        """The option of a card, with the changes by hand that were last made to its allocation."""
        kept = self._changed.get(card.letter)
        return kept.for_card(card) if kept else Choice(card, [])

    def look_at(self, choice: Choice) -> None:
        """Make this the chosen option. Going back to before a change by hand does not undo it."""
        kept = self.with_kept_changes(choice.card)
        if choice.steps == kept.steps[: len(choice.steps)]:
            self.chosen = kept
        else:
            self.keep(choice)

    def keep(self, choice: Choice) -> None:
        """Make this the chosen option, with exactly these changes by hand."""
        self.chosen = choice
        if choice.steps:
            self._changed[choice.card.letter] = choice
        else:
            self._changed.pop(choice.card.letter, None)

    def set_handouts(self, handouts: dict[str, str]) -> None:
        """Store the options of lists and letters. They make no result out of date."""
        self.attempt = replace(self.attempt, inputs=replace(self.inputs, handouts=handouts))


def _is_current(found: Search | Choice, now: Attempt) -> bool:
    instance = now.instance
    if instance is None or now.error:
        return False
    same_problem = fingerprint_of(found.instance) == fingerprint_of(instance)
    return same_problem and found.request.seed == now.inputs.request().seed
