"""From an address to the search, the option and the files that it stands for."""

from typing import Annotated

from fastapi import Depends, HTTPException, Response

from envyless.formats.work.envelope import SUFFIX
from envyless.formats.work.record import Work
from envyless.formats.work.saving import work_bytes
from envyless.model.errors import InputError, listing
from envyless.report.outputs import Outputs
from envyless.web import forms
from envyless.web.hand import Choice
from envyless.web.rendering import attachment
from envyless.web.search import Search
from envyless.web.store import TheWorkspace

WORK_NAME = f"work{SUFFIX}"
_KINDS = ("xlsx", "csv", "html")


class OutOfDateError(Exception):
    """An option was solved for other inputs. The application answers with a page that says so."""

    def __init__(self, choice: Choice) -> None:
        self.choice = choice


def _search(workspace: TheWorkspace, search_id: str) -> Search:
    if (search := workspace.searches.get(search_id)) is None:
        raise HTTPException(404, "These options are no longer kept: newer ones have replaced them.")
    return search


TheSearch = Annotated[Search, Depends(_search)]


def _choice(search: TheSearch, letter: str, hand: str = "") -> Choice:
    if letter not in search.cards:
        raise HTTPException(404, "There is no such option. Go back and choose one from the page.")
    return Choice.parse(search.cards[letter], hand)


TheChoice = Annotated[Choice, Depends(_choice)]
"""The option of an address, with its changes by hand. It may be out of date or break a rule."""


def _outputs(workspace: TheWorkspace, choice: TheChoice) -> Outputs:
    work = workspace.work_with(choice)
    if work.result is None:
        raise OutOfDateError(choice)
    choice.require_valid()
    outputs = Outputs(work, work.result)
    if work.result is choice.view.result:
        outputs.view = choice.view  # its notices took solves of their own
    return outputs


TheOutputs = Annotated[Outputs, Depends(_outputs)]
"""The files of an option. There are none unless it obeys the rules that are now in force."""


def suffix_of(kind: str) -> str:
    if kind not in _KINDS:
        raise HTTPException(404, f"The downloads are {listing(_KINDS)}.")
    return f".{kind}"


def download(stem: str, choice: Choice, suffix: str, data: bytes) -> Response:
    """A file that is named after its option, as in "letters-B-changed.html"."""
    name = f"{stem}-{choice.card.letter}"
    if choice.changed:
        name += "-changed"
    return attachment(name + suffix, data)


def saved(work: Work) -> Response:
    data = work_bytes(work)
    if len(data) > forms.MOST_SAVED_BYTES:
        raise InputError(
            f"The work comes to more than {forms.MOST_SAVED_BYTES / 1e6:g} MB, too much for one "
            "file. Keep your files and download the allocation instead."
        )
    return attachment(WORK_NAME, data)
