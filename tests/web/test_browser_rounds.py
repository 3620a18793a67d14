"""In Chromium: the made-up project day, from the form to a pupil's timetable."""

from playwright.sync_api import expect

from tests.report.handouts.helpers import papers
from tests.web.browsing import (
    arrive,
    audit,
    choose,
    download,
    fill,
    follow,
    press,
    upload,
    workbook_rows,
)
from tests.web.helpers import PROJECT_DAY

CHECK = "Is this what your files say?"


def test_from_the_form_to_a_timetable(page, tmp_path):
    upload(page, *PROJECT_DAY)
    press(page, "People get a place in each of these rounds")
    arrive(page, CHECK)
    expect(page.get_by_role("row", name="Farm trip 1+2 3")).to_be_visible()
    audit(page)

    follow(page, "Enter seats")
    fill(page, **{"Seats of Robots in round 3": "4"})
    audit(page)
    press(page, "Save the places")
    follow(page, "Add teams, separations")
    pins = page.get_by_role("region", name="Pin")
    fill(pins, Person="Jun", Place="Robots")
    pins.get_by_label("Round").select_option("3")
    audit(page)
    press(page, "Done")
    expect(page.get_by_text('"Jun" is pinned to "Robots" in round "3".')).to_be_visible()

    choose(page)
    fill(page, Person="Ana")
    page.get_by_label("Round", exact=True).select_option("3")
    press(page, "Or leave that round empty")
    expect(page.get_by_text("Every rule still holds.")).to_be_visible()
    fill(page, Name="Jun")
    press(page, "Explain")
    expect(page.locator(".explanation")).to_contain_text('"Robots" in round "3" (1st choice)')
    audit(page)
    timetables = {row[0]: row[1:4] for row in workbook_rows(page, tmp_path)}
    assert not timetables["Ana"][2]

    letters = papers(download(page, tmp_path, "Download the letters").read_bytes())
    [letter] = [text for text in letters if "Dear Jun," in text]
    assert "Round 3 Robots, where the organisers placed you Room: Library" in letter
    assert all(f"Round {k} {place}" in letter for k, place in enumerate(timetables["Jun"], 1))
    follow(page, "Title, language, text and preview")
    expect(page.get_by_role("rowheader", name="Round 2")).to_be_visible()
    audit(page)
