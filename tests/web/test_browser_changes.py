"""In Chromium: changing one's mind loses nothing, and mixes nothing up. People are made up."""

from playwright.sync_api import expect

from tests.web.browsing import (
    arrive,
    audit,
    choose,
    drop,
    file,
    fill,
    follow,
    places_in,
    press,
    upload,
)
from tests.web.helpers import CHOICES, ROOMS

CHECK = "Is this what your files say?"


def section(page, name):
    return page.get_by_role("region", name=name)


def open_rules(page):
    follow(page, "Add teams, separations")
    arrive(page, "Teams, separations and quotas")


def test_back_after_a_change_of_rule(page, tmp_path):
    upload(page, file(CHOICES))
    choose(page)
    assert places_in(page, tmp_path)["Ana"] == "Attic"
    follow(page, "Check")
    open_rules(page)
    fill(section(page, "Forbidden pairs"), Person="Ana", Place="Attic")
    press(page, "Done")
    expect(page.get_by_text('"Ana" must not get "Attic"')).to_be_visible()
    for heading in ("Teams, separations", CHECK, "Option A is out of date"):
        page.go_back()
        arrive(page, heading)
    expect(page.get_by_role("link", name="Download for Excel")).to_have_count(0)
    audit(page)
    page.go_back()
    arrive(page, "These options are out of date")
    press(page, "Search again")
    arrive(page, "Choose an allocation")
    page.locator("article", has_text="Suggested").get_by_role("link").click()
    assert places_in(page, tmp_path)["Ana"] != "Attic"


def test_conflicting_rules_are_named_and_each_leads_to_its_form(page):
    upload(page, file(CHOICES))
    open_rules(page)
    fill(section(page, "Quotas"), **{"Who": "Ana; Bo", "Where": "Den", "At least": "1"})
    for person in ("Ana", "Bo"):
        fill(section(page, "Forbidden pairs"), Person=person, Place="Den")
        with page.expect_navigation():
            press(page, "Add the pair")
    press(page, "Done")
    press(page, "Find the options")
    arrive(page, "No allocation was found")
    rules = page.get_by_role("alert").get_by_role("listitem")
    expect(rules).to_contain_text(["at least 1", '"Ana" may not have', '"Bo" may not have "Den"'])
    assert "\\n" not in page.get_by_role("main").inner_text()
    audit(page)
    rules.last.get_by_role("link").click()
    expect(section(page, "Forbidden pairs")).to_be_in_viewport()
    press(page, 'Edit "Bo" not in "Den"')
    expect(page.get_by_text("being edited")).to_be_visible()
    fill(section(page, "Forbidden pairs"), Place="Loft")
    press(page, "Done")
    choose(page)


def test_files_are_really_dropped_and_a_newer_export_keeps_the_answers(page, tmp_path):
    form, newer, rooms = (tmp_path / name for name in ("form.csv", "form (1).csv", "rooms.csv"))
    form.write_text("Name,Attic,Den\nAna,1,2\nBo,2,1\n")
    newer.write_text("Name,Den,Attic\nAna,2,1\nBo,1,2\nCleo,1,2\n")
    rooms.write_text(ROOMS)
    drop(page, "Preferences", form)
    drop(page, "Places (optional)", rooms)
    expect(page.get_by_text("form.csv")).to_be_visible()
    press(page, "Read the files")
    press(page, "Ranks: 1 is")
    arrive(page, CHECK)
    drop(page, "Preferences", newer)
    expect(page.get_by_role("row", name="Cleo")).to_contain_text("Den (2), Attic (1)")


def test_what_is_typed_is_saved_on_the_way_to_another_page(page):
    page.set_viewport_size({"width": 360, "height": 700})
    upload(page, file(CHOICES))
    arrive(page, CHECK)
    fill(page, **{"Seats per place": "2"})
    follow(page, "Enter seats and supervisors")
    arrive(page, "The places")
    expect(page.get_by_label("Seats of Den")).to_have_value("2")
    page.get_by_label("Remove Den").scroll_into_view_if_needed()
    expect(page.get_by_label("Name of Den")).to_be_in_viewport(ratio=0.99)
    fill(page, **{"Seats of Den": "3"})
    follow(page, "Check")
    expect(page.get_by_text("3 places, 7 seats")).to_be_visible()
    open_rules(page)
    fill(section(page, "Pinned people"), Person="Anna", Place="Den")
    follow(page, "Check")
    expect(page.get_by_role("alert")).to_contain_text('Did you mean "Ana"?')
    page.wait_for_load_state()
    fill(section(page, "Pinned people"), Person="Ana")
    follow(page, "Check")
    expect(page.get_by_text('"Ana" is pinned to "Den"')).to_be_visible()
    choose(page)
    page.evaluate("() => { window.confirm = (text) => { window.asked = text; return false; }; }")
    fill(page, Person="Bo")
    follow(page, "Choose")
    assert "not saved" in page.evaluate("window.asked")
    expect(page.get_by_label("Person", exact=True)).to_have_value("Bo")
