import os
import shutil

import pytest
from fastapi.testclient import TestClient

from envyless.web.app import create_app
from tests.web.helpers import PATIENCE, User, serving

ADDRESS = "http://127.0.0.1:8765"


@pytest.fixture
def client():
    """Calls the application in this process, with no socket."""
    with TestClient(create_app(), ADDRESS, headers={"Origin": ADDRESS}) as made:
        yield made


@pytest.fixture
def user(client):
    return User(client)


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import expect, sync_playwright

    from tests.web.browsing import FLAGS, NAMES

    path = next(filter(None, map(shutil.which, NAMES)), None)
    if path is None:
        give_up = pytest.fail if os.environ.get("ENVYLESS_REQUIRE_BROWSER") == "1" else pytest.skip
        give_up("Chromium is not on PATH")
    expect.set_options(timeout=PATIENCE * 1000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=FLAGS)


@pytest.fixture(scope="module")
def address(browser):
    with serving() as (_, found):
        yield found


@pytest.fixture
def page(browser, address):
    """The first page. A script error, a dialog or a request to anywhere else fails the test."""
    trouble = []
    with browser.new_context() as context:
        context.set_default_timeout(PATIENCE * 1000)
        page = context.new_page()
        page.on("pageerror", lambda error: trouble.append(error))
        page.on("dialog", lambda dialog: (trouble.append(dialog.message), dialog.dismiss()))
        page.on("console", lambda line: line.type == "error" and trouble.append(line.text))
        page.on("request", lambda r: r.url.startswith((address, "data:")) or trouble.append(r.url))
        page.goto(address)
        yield page
    assert trouble == []
