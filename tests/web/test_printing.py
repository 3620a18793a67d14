"""Lists and letters on paper, as Chromium prints them. The people are made up."""

import io
import re

import pypdf
import pytest

import envyless as el
from envyless.report.handouts import HandoutOptions, letters_bytes, lists_bytes
from envyless.report.handouts.lists import Lists
from tests.report.handouts.helpers import crowded_school, described, papers
from tests.several import result_of
from tests.web.browsing import audit

PRINTED_WIDTH = {"A4": 672, "Letter": 695}  # in pixels, between the margins
_OVERFLOWING = """[...document.querySelectorAll('main, main *')]
    .filter((part) => part.scrollWidth > part.clientWidth + 1 && part.clientWidth)
    .map((part) => part.textContent.slice(0, 60))"""


@pytest.fixture(scope="module")
def school():
    return crowded_school()


@pytest.fixture
def tab(browser):
    with browser.new_context() as context:
        yield context.new_page()


def squeezed(text):
    return re.sub(r"\s", "", text)


def sheets_of(tab, data, paper):
    """The text of each printed sheet, without spaces. Nothing may stick out of its box."""
    tab.set_viewport_size({"width": PRINTED_WIDTH[paper], "height": 900})
    tab.emulate_media(media="print")
    tab.set_content(data.decode())
    assert tab.evaluate(_OVERFLOWING) == []
    pages = pypdf.PdfReader(io.BytesIO(tab.pdf(format=paper))).pages
    return [
        squeezed(page.extract_text()).replace("\ufb01", "fi").replace("\ufb00", "ff")
        for page in pages
    ]


@pytest.mark.parametrize(("paper", "language"), [("A4", "de"), ("Letter", "es")])
def test_each_place_and_class_starts_a_sheet_and_nobody_is_cut_off(tab, school, paper, language):
    options = HandoutOptions("Class", "Week", language=language)
    lists = Lists(school, options)
    sheets = sheets_of(tab, lists_bytes(school, ".html", options), paper)
    used = {}
    for page in lists:
        head, own = squeezed(lists.title + lists.date + page.heading), []
        while sheets and sheets[0].startswith(head):
            own.append(sheets.pop(0))
        assert re.findall(r"Pupil\d{3}", "".join(own)) == [row[0][:8] for row in page.rows]
        assert all(any(squeezed("".join(row)) in sheet for sheet in own) for row in page.rows)
        used[page.heading] = len(own)
    assert sheets == []
    assert (used["Choir"], used["Sports day"]) == (1, 3)


@pytest.mark.parametrize(("paper", "language"), [("A4", "fr"), ("Letter", "nl")])
def test_each_letter_is_one_whole_sheet(tab, paper, language):
    """The last has a very long name, and missed all of 20 places with long names."""
    places = [f"Workshop {k} on rock climbing and bouldering" for k in range(20)]
    lists = {f"Pupil {k}": places[k:] for k in range(20)} | {"Z" + "ephaniah" * 15: places}
    instance = el.Instance.from_rankings(lists, pinned=dict(zip(lists, places, strict=False)))
    options = HandoutOptions(title="Week", language=language)
    data = letters_bytes(el.explain(el.solve(instance)), ".html", options)
    assert sheets_of(tab, data, paper) == list(map(squeezed, papers(data)))


def test_both_can_be_read_on_a_screen(tab):
    result = el.solve(el.Instance({"Ana": {"Attic": 2}, "Bo": {"Attic": 1}}))
    tab.set_viewport_size({"width": 360, "height": 700})
    for data in (lists_bytes(result, ".html"), letters_bytes(el.explain(result), ".html")):
        tab.set_content(data.decode())
        audit(tab)


def test_a_week_of_eight_rounds_is_printed_across_and_each_letter_fits_a_sheet(tab):
    places = [f"Workshop number {k}" for k in range(10)]
    values = {f"Pupil{i}": {place: 10 - k for k, place in enumerate(places)} for i in range(10)}
    instance = described(
        el.Instance(values, 1, rounds=list("12345678")),
        {"Class": ["7a"] * 10},
        {"Room": [f"B {100 + k}" for k in range(10)]},
    )
    timetable = {
        name: {str(k + 1): places[(i + k) % 10] for k in range(8)} for i, name in enumerate(values)
    }
    result, options = result_of(instance, timetable), HandoutOptions("Class", language="fr")
    assert len(sheets_of(tab, letters_bytes(el.explain(result), ".html", options), "Letter")) == 10
    assert "Créneau8" in sheets_of(tab, lists_bytes(result, ".html", options), "A4")[-1]
    first, *_, last = pypdf.PdfReader(io.BytesIO(tab.pdf(format="A4"))).pages
    assert first.mediabox.width < first.mediabox.height
    assert last.mediabox.width > last.mediabox.height
