"""What a user does in Chromium."""

import csv

import openpyxl
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

NAMES = ("chromium", "chromium-browser", "google-chrome")
FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


def file(text, name="form.csv"):
    return {"name": name, "mimeType": "text/csv", "buffer": text.encode()}


def press(page, name):
    page.get_by_role("button", name=name).click()


def arrive(page, heading):
    expect(page.get_by_role("heading", level=1)).to_contain_text(heading)
    page.wait_for_load_state()


def upload(page, preferences, places=None):
    page.get_by_label("Preferences").set_input_files(preferences)
    if places:
        page.get_by_label("Places (optional)").set_input_files(places)
    press(page, "Read the files")


def follow(page, name):
    page.get_by_role("link", name=name).click()


def fill(part, **texts):
    """Type into the fields of a page, or of a part of it, by their labels."""
    for label, text in texts.items():
        part.get_by_label(label, exact=True).fill(text)


def choose(page):
    """From the Check step to the suggested option."""
    press(page, "Find the options")
    arrive(page, "Choose an allocation")
    page.locator("article", has_text="Suggested").get_by_role("link").click()
    arrive(page, "Option ")


def download(page, folder, name, role="link"):
    with page.expect_download() as started:
        page.get_by_role(role, name=name).click()
    started.value.save_as(path := folder / started.value.suggested_filename)
    return path


def rows_of(path, sheet=0):
    """Those under the header."""
    if path.suffix == ".csv":
        return list(csv.reader(path.read_text("utf-8-sig").splitlines()))[1:]
    book = openpyxl.load_workbook(path)
    return list((book.worksheets[0] if sheet == 0 else book[sheet]).values)[1:]


def workbook_rows(page, folder):
    return rows_of(download(page, folder, "Download for Excel"))


def places_in(page, folder):
    return {row[0]: row[1] for row in workbook_rows(page, folder)}


def audit(page):
    """With every part unfolded, axe-core finds nothing, and nothing is wider than the window."""
    page.wait_for_load_state()
    page.evaluate("document.querySelectorAll('details').forEach((part) => part.open = true)")
    found = Axe().run(page).response["violations"]
    assert [(fault["id"], fault["nodes"][0]["html"]) for fault in found] == []
    assert page.evaluate("document.documentElement.scrollWidth") <= page.viewport_size["width"]


def drop(page, label, path):
    """Drag a file from outside the browser, and let go of it over a zone."""
    zone = page.locator(".drop", has=page.get_by_label(label))
    zone.scroll_into_view_if_needed()
    box, session = zone.bounding_box(), page.context.new_cdp_session(page)
    at = {"x": box["x"] + box["width"] / 2, "y": box["y"] + 20}
    data = {"items": [], "files": [str(path)], "dragOperationsMask": 1}
    for kind in ("dragEnter", "dragOver", "drop"):
        session.send("Input.dispatchDragEvent", {"type": kind, "data": data, **at})
