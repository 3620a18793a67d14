"""Files of made-up people, and a user who works through the pages without a browser."""

import contextlib
import html
import re
from pathlib import Path

import envyless
from envyless.web.inputs import settings_text
from tests.processes import start_python

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
PATIENCE = 300  # seconds; the first search may have to compile the solver
CHOICES = "Name,First choice,Second choice\nAna,Attic,Den\nBo,Attic,Loft\nCleo,Den,Attic\n"
ROOMS = "Room,Capacity\nAttic,1\nDen,1\nLoft,1\n"
PROJECT_DAY = EXAMPLES / "project-day-form.csv", EXAMPLES / "project-day-workshops.csv"
# Leaving the Attic empty costs 1 of 39, and ends the envy of whoever would not get it.
BARGAIN = "person \\ score,Attic,Den,Loft\nAna,20,19,0\nBo,20,0,19\n"


def hard_market(folder):
    """A file whose options take far longer to prove than any test lasts."""
    path = folder / "market.json"
    envyless.write(envyless.generate("ranked", 1500, 1800), path)
    return path


def words_of(response):
    """The text of a page."""
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", response.text)).split())


def typed_in(response):
    """The fields of a page as its form would send them, but for boxes to tick."""
    found = re.findall(
        r'<input type="(?!checkbox)[^>]*? name="([^"]*)" value="([^"]*)"', response.text
    )
    return {name: html.unescape(value) for name, value in found}


class User:
    """`page` is the response that they are looking at."""

    def __init__(self, client):
        self.client, self.store = client, client.app.state.store

    def send(self, url, files=(), **fields):
        """Submit a form. A file is its text, or a name and its text."""
        parts = {name: (None, value) for name, value in {"action": "", **fields}.items()}
        for role, file in dict(files).items():
            parts[role] = file if isinstance(file, tuple) else (f"{role}.csv", file)
        self.page = self.client.post(url, files=parts)
        return self.page

    def upload(self, source=CHOICES, **files):
        self.url = self.send("/upload", {"source": source, **files}).url.path
        return self.page

    def change(self, files=(), **fields):
        """Submit the main form with only `fields` filled in. Other settings are thus cleared."""
        fields.setdefault("shown", settings_text(self.workspace.inputs))
        return self.send(self.url, files, **fields)

    def search(self, files=(), **fields):
        """Wait for the options, and return the search that found them."""
        self.change(files, action="search", **fields)
        assert self.workspace.search.done.wait(PATIENCE)
        self.open("")
        return self.workspace.search

    def open(self, path, **query):
        self.page = self.client.get(self.workspace.search_url + path, params=query)
        return self.page

    def link(self, text):
        """The address of the first link on the page whose text starts so."""
        return html.unescape(re.search(rf'href="([^"]*)"[^>]*>{text}', self.page.text)[1])

    def visit(self, url):
        self.page = self.client.get(url)
        return self.page

    @property
    def workspace(self):
        return self.store.get(self.url.rpartition("/")[2])

    @property
    def sees(self):
        return words_of(self.page)


@contextlib.contextmanager
def serving(*arguments):
    """The real command on a free port: its process and its address."""
    serve = "-m", "envyless", "serve", "--port", "0", "--no-browser"
    with start_python(*serve, *arguments) as process:
        try:
            line = process.stdout.readline()
            assert line, process.stderr.read()
            yield process, line.split()[-1]
        finally:
            process.kill()
