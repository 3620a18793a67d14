"""Work that the release saved opens whole on the page."""

import base64
import json

import pytest

from tests.released.second import works
from tests.released.second.jobs import FILES
from tests.web.page_client import rows_of, served_page, work_of

SAVED = sorted(path.stem for path in (FILES / "work").glob("*.envyless"))
WITH_CHOICE = [name for name in SAVED if name not in works.UNCHOSEN]


@pytest.fixture(scope="module")
def page():
    with served_page() as page:
        yield page


def saved_work(name):
    return (FILES / "work" / f"{name}.envyless").read_bytes()


def assert_as_released(page, option, name):
    """The CSV download has every row and cell that the release gave for this work."""
    then = rows_of((FILES / "work" / f"{name}.csv").read_bytes())
    for row, old_row in zip(page.rows(option), then, strict=True):
        assert row.items() >= old_row.items()


def assert_has_its_inputs(page, address, name):
    """The opened work has the files that were saved, and would save the same settings."""
    work, then = work_of(address), json.loads(saved_work(name))["work"]
    for role, file in then["files"].items():
        assert page.download(work, f"files/{role}") == base64.b64decode(file["base64"]), role
    now = json.loads(page.download(work, "work.envyless"))["work"]
    assert now["options"].items() >= then["options"].items()
    assert now["search"].items() >= then["search"].items()


def test_no_saved_work_is_missing():
    assert set(SAVED) == {
        *works.UNCHOSEN,
        *works.CHOSEN,
        "entered-in-forms",
        "by-hand",
        "amendment",
    }


@pytest.mark.parametrize("name", WITH_CHOICE)
@pytest.mark.slow
def test_saved_work_opens_with_its_allocation_and_can_be_saved_again(page, name):
    option = page.open(saved_work(name))
    assert_as_released(page, option, name)
    assert_has_its_inputs(page, option, name)
    assert_as_released(page, page.open(page.download(option, "work.envyless")), name)


@pytest.mark.parametrize("name", works.UNCHOSEN)
def test_a_search_in_work_without_a_choice_finds_the_same(page, name):
    work = page.open(saved_work(name))
    assert_has_its_inputs(page, work, name)
    assert_as_released(page, page.search(work), name)
