"""A client of the page that knows its routes and form fields, and nothing of its HTML."""

import contextlib
import csv
import io
import time

import httpx2

from tests.web.helpers import PATIENCE, serving


class Page:
    def __init__(self, client):
        self.client = client

    def get(self, address):
        return self.client.get(address).raise_for_status()

    def submit(self, address, fields):
        """Send a form, in which a file is a pair of its name and its bytes."""
        parts = {}
        for name, value in fields.items():
            parts[name] = value if isinstance(value, tuple) else (None, value)
        return self.client.post(address, files=parts or None).raise_for_status()

    def post(self, address, **fields):
        """Send a form, and return the address that it leads to."""
        return self.submit(address, fields).url.raw_path.decode()

    def open(self, saved):
        """The address of the allocation in saved work, or of the work if it has none."""
        return self.post("/open", work=("work.envyless", saved))

    def search(self, work):
        """The address of option A, which has the largest sum of values."""
        search = self.post(work, action="search")
        assert search != work, "The page did not start a search."
        deadline = time.monotonic() + PATIENCE
        while not self.get(f"{search}/progress").json()["done"]:
            assert time.monotonic() < deadline
            time.sleep(0.02)
        return f"{search}/A"

    def download(self, address, name):
        return self.get(below(address, name)).content

    def rows(self, option):
        return rows_of(self.download(option, "allocation.csv"))


@contextlib.contextmanager
def served_page():
    with serving() as (_, address):
        origin = address.rstrip("/")
        settings = {"follow_redirects": True, "trust_env": False, "timeout": PATIENCE}
        headers = {"Origin": origin}
        with httpx2.Client(base_url=origin, headers=headers, **settings) as client:
            yield Page(client)


def below(address, name):
    """A route under an address. It keeps the query, which holds the changes by hand."""
    path, mark, query = address.partition("?")
    return f"{path}/{name}{mark}{query}"


def work_of(address):
    """The "/work/{workspace_id}" that an address starts with."""
    return "/".join(address.split("/")[:3])


def rows_of(data):
    return list(csv.DictReader(io.StringIO(data.decode("utf-8-sig"), newline="")))
