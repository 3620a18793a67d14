"""The pages in Chromium, served by the real command."""

import re

from playwright.sync_api import expect

import envyless
from envyless.report.comparison_view import ComparisonView
from envyless.report.frontier_view import frontier_view
from envyless.report.pages import report
from envyless.report.result_view import ResultView
from tests.web.browsing import (
    arrive,
    audit,
    choose,
    download,
    file,
    fill,
    follow,
    places_in,
    press,
    rows_of,
    upload,
    workbook_rows,
)
from tests.web.helpers import CHOICES, EXAMPLES, ROOMS, hard_market

UNCHANGED = {"done": False, "offers": 0, "stage": "Comparing", "detail": "", "share": None}


def test_from_upload_to_workbook(page, tmp_path):
    upload(page, EXAMPLES / "choices.csv", EXAMPLES / "rooms.csv")
    expect(page.get_by_text("12 people, 8 places, 15 seats")).to_be_visible()
    page.get_by_label("Only listed places").check()
    page.get_by_text("Rules from files").click()
    page.get_by_label("Pinned people").set_input_files(file("Person,Place\nAna,Den\n", "pins.csv"))
    expect(page.get_by_text("Read 1 pin from pins.csv")).to_be_visible()
    choose(page)
    page.get_by_label("Name", exact=True).fill("ana")
    press(page, "Explain")
    expect(page.get_by_text('"Ana" is pinned to "Den"')).to_be_visible()
    pins = tmp_path / "pins.csv"
    pins.write_text("Person,Place\nAna,Den\n")
    files = EXAMPLES / "choices.csv", EXAMPLES / "rooms.csv"
    expected = envyless.solve(
        envyless.read(*files, pinned=pins, only_listed=True), efficiency="served"
    )
    assert {row[0]: row[1] for row in workbook_rows(page, tmp_path)} == expected.assignment
    expect(page.locator("#command")).to_contain_text("--pinned pins.csv --only-listed")


def test_one_question_after_another(page):
    upload(page, file("Name,Attic,Den,Loft\nAna,3,2,1\nBo,2,1,3\nAna,1,2,3\n"))
    for _ in range(2):
        answer = page.get_by_role("button", name=re.compile("Ranks: 1 is|Keep the latest answer"))
        label = answer.inner_text()
        answer.click()
        expect(page.get_by_role("button", name=label)).to_have_count(0)
    expect(page.get_by_role("row", name="Ana")).to_contain_text("Attic (3), Den (2), Loft (1)")


def test_the_points_for_words_can_be_changed(page):
    upload(page, file("Name,Attic,Den\nAna,yes,maybe\nBo,maybe,yes\n"))
    page.get_by_label("Points for each word").fill("yes=10,maybe=3")
    audit(page)
    press(page, "Use these points")
    expect(page.get_by_role("row", name="Ana")).to_contain_text("Attic (10), Den (3)")


def test_a_broken_file_is_pointed_at_and_can_be_replaced(page):
    upload(page, file("PK\x03\x04 and no more", "form.xlsx"), file(ROOMS, "rooms.csv"))
    expect(page.get_by_role("alert")).to_contain_text("cannot be opened as a workbook")
    page.wait_for_load_state()
    page.get_by_label("Preferences").set_input_files(file(CHOICES.replace("Bo,Attic", "Bo,Atic")))
    expect(page.get_by_role("alert")).to_contain_text(re.compile('cell B3.*mean "Attic"', re.S))
    expect(page.locator("mark")).to_have_text("Atic")
    audit(page)
    page.get_by_label("Preferences").set_input_files(file(CHOICES))
    expect(page.get_by_text("Read 3 places from rooms.csv")).to_be_visible()


def test_a_stopped_search_keeps_the_best_so_far(page, address, tmp_path):
    upload(page, hard_market(tmp_path))
    page.get_by_text("Time limit and lottery").click()
    page.get_by_label("Time limit").fill("3600")
    press(page, "Find the options")
    expect(page.get_by_text("s of at most 3600")).to_be_visible()
    expect(page.locator("article", has_text="Suggested")).to_contain_text("Proved optimal")
    page.route("**/progress", lambda route: route.fulfill(json=UNCHANGED))
    page.reload()
    audit(page)
    page.unroute("**/progress")
    other = page.context.new_page()
    other.goto(address)
    press(other, "Try the example")
    press(other, "Find the options")
    arrive(other, "Choose an allocation")
    press(page, "Stop and keep the best so far")
    expect(page.get_by_text("You stopped the search")).to_be_visible()
    page.get_by_text("More options:").click()
    page.locator("article", has_text="Best found, not proved").first.get_by_role("link").click()
    expect(page.get_by_text("it may give another allocation")).to_be_visible()
    rows = workbook_rows(page, tmp_path)
    taken = [row[1] for row in rows if row[1]]
    assert len(rows) == 1500
    assert len(set(taken)) == len(taken) > 750


def test_names_stay_text(page, tmp_path):
    person, place = "<script>alert(1)</script>", "<img src=x onerror=alert(2)>"
    text = CHOICES.replace("Ana", person).replace("Attic", place).replace("Bo", "=1+1")
    upload(page, file(text, "<b>form.csv"))
    expect(page.get_by_text("Read <b>form.csv as choices")).to_be_visible()
    choose(page)
    page.get_by_label("Name", exact=True).fill(person)
    press(page, "Explain")
    expect(page.get_by_text(f'"{person}" has "{place}"')).to_be_visible()
    assert page.locator("main script, main b:not(.key b), img[onerror]").count() == 0
    rows = workbook_rows(page, tmp_path)
    assert [row[:2] for row in rows[:2]] == [(person, place), ("=1+1", "Loft")]


def test_the_example_by_keyboard_at_the_width_of_a_phone(page):
    page.set_viewport_size({"width": 360, "height": 700})
    for heading, control in [
        ("Share out places fairly", "Try the example"),
        ("Is this what your files say?", "Find the options"),
        ("Choose an allocation", "Choose C"),
        ("Option C", "Download for Excel"),
    ]:
        arrive(page, heading)
        audit(page)
        reached = (
            page.keyboard.press("Tab") or page.evaluate("document.activeElement.textContent")
            for _ in range(80)
        )
        assert control in reached
        page.keyboard.press("Enter")


def test_a_table_that_was_not_understood_is_marked_by_clicking(page, tmp_path):
    text = "Wishes,,,,\nx,y,z,z,q\nAna,red,Attic,Den,Loft\nBo,blue,Den,Attic,Attic\n"
    upload(page, file(text))
    follow(page, "Mark the rows and columns")
    arrive(page, "Show where things are")
    page.get_by_role("cell", name="y", exact=True).click()
    page.get_by_role("radio", name="a column of names").check()
    page.get_by_role("cell", name="blue").click()
    page.get_by_role("radio", name="a column of preferences").check()
    page.get_by_role("cell", name="Den").last.click()
    page.get_by_role("cell", name="Den").first.click(modifiers=["Shift"])
    expect(page.locator("td.is-columns")).to_have_text(["", "", "Attic", "Den", "Den", "Attic"])
    audit(page)
    press(page, "Read it this way")
    expect(page.get_by_role("row", name="blue")).to_contain_text("Den (2), Attic (1)")
    follow(page, "Mark the rows and columns")
    expect(page.locator("[type=checkbox]:checked")).to_have_count(4)
    follow(page, "Cancel")
    choose(page)
    assert places_in(page, tmp_path) == {"red": "Attic", "blue": "Den"}


def test_the_table_of_places(page, tmp_path):
    upload(page, file(CHOICES + "Dev,Attic,Den\n"))
    follow(page, "Enter seats and supervisors")
    fill(page, **{"Seats of Attic": "3", "Seats of Den": "2", "Minimum of Den": "3"})
    fill(page, **{"Supervisor of Attic": "Roy", "Supervisor of Den": "Roy"})
    fill(page, **{"Name of new place 1": "Shed", "Seats of new place 1": "1"})
    page.get_by_label("new place 1 must open").check()
    press(page, "Save the places")
    expect(page.get_by_role("alert")).to_contain_text("a minimum of 3 but only 2 seats")
    fill(page, **{"Minimum of Den": "2", "Most people of Roy": "2"})
    audit(page)
    places = download(page, tmp_path, "Download as a file", "button")
    assert rows_of(places) == [
        ["Attic", "3", "", "", "Roy"],
        ["Den", "2", "2", "", "Roy"],
        ["Loft", "1", "", "", ""],
        ["Shed", "1", "", "yes", ""],
    ]
    press(page, "Save the places")
    rules = page.get_by_role("region", name="The rules in force")
    expect(rules.get_by_role("listitem")).to_contain_text(["Den", "Shed", '"Roy" takes at most 2'])
    groups, form = (download(page, tmp_path, f"Download {n}.csv") for n in ("groups", "form"))
    choose(page)
    found = places_in(page, tmp_path)
    assert sorted(found.values()) in (
        ["Attic", "Attic", "Loft", "Shed"],
        ["Den", "Den", "Loft", "Shed"],
    )
    instance = envyless.read(form, places, groups=groups)
    assert found == envyless.solve(instance, efficiency="served").assignment


def test_teams_separations_and_quotas_without_a_file(page, tmp_path):
    files = EXAMPLES / "choices.csv", EXAMPLES / "rooms.csv"
    upload(page, *files)
    page.get_by_text("Rules from files").click()
    with page.expect_navigation():
        page.get_by_label("About the people").set_input_files(EXAMPLES / "people.csv")
    follow(page, "Add teams, separations")
    for section, typed in [
        ("Teams", {"Person 1": "ana", "Person 2": "Kira"}),
        ("Teams", {"Person 1": "Bo", "Person 2": "Leo"}),
        (
            "Separations",
            {"Person 1": "Hana", "Person 2": "Eli", "More, with ; between": "Cleo; Ivo"},
        ),
        ("Quotas", {"Who": "Year=7", "Where": "Tower", "At most": "0"}),
    ]:
        fill(part := page.get_by_role("region", name=section), **typed)
        with page.expect_navigation():
            part.get_by_role("button", name="Add the").click()
    expect(page.get_by_role("alert")).to_contain_text('"Year" is "7" for nobody')
    audit(page)
    fill(page, Who="Year=1")
    press(page, "Add the quota")
    expect(page.get_by_text("Year=1 in Tower: at most 0")).to_be_visible()
    press(page, 'Remove Team 2: "Bo" and "Leo"')
    expect(page.get_by_role("button", name="Remove")).to_have_count(3)
    made = {
        r: download(page, tmp_path, f"Download {r}.csv") for r in ("together", "apart", "quotas")
    }
    press(page, "Done")
    rules = page.get_by_role("region", name="The rules in force").get_by_role("listitem")
    expect(rules).to_contain_text(["Tower", "No two of", '"Ana" and "Kira" stays together'])
    choose(page)
    found = places_in(page, tmp_path)
    assert found["Ana"] == found["Kira"]
    assert len({found[name] for name in ("Hana", "Eli", "Cleo", "Ivo")}) == 4
    first_year = [row[0] for row in rows_of(EXAMPLES / "people.csv") if "1" in row]
    assert first_year
    assert "Tower" not in map(found.get, first_year)
    instance = envyless.read(*files, people=EXAMPLES / "people.csv", **made)
    assert envyless.check(instance, found, efficiency="served").optimal


def test_moving_by_hand_and_saving_the_work(page, address, tmp_path):
    upload(page, file(CHOICES), file(ROOMS, "rooms.csv"))
    choose(page)
    fill(page, **{"Person": "Bo", "New place": "Attic"})
    press(page, "Move")
    expect(page.get_by_role("alert")).to_contain_text('"Attic" has 1 seat, but has "Ana" and "Bo"')
    expect(page.get_by_role("link", name="Download for Excel")).to_have_count(0)
    audit(page)
    press(page, "Undo the last change")
    arrive(page, "Everybody on their own list")
    fill(page, **{"Person": "Bo", "Or swap with": "Ana"})
    press(page, "Swap")
    expect(page.get_by_text("Every rule still holds")).to_be_visible()
    expect(page.get_by_text("listed is 2, where option A has 3")).to_be_visible()
    expect(page.get_by_role("row", name="Sum of values")).to_have_text(re.compile(r"5\s*4\s*-1"))
    swapped = {"Ana": "Loft", "Bo": "Attic", "Cleo": "Den"}
    assert places_in(page, tmp_path) == swapped
    work = download(page, tmp_path, "Save the work")
    page.goto(address)
    page.get_by_label("Saved work").set_input_files(work)
    arrive(page, "Option A, changed by hand")
    assert places_in(page, tmp_path) == swapped
    press(page, "Undo the last change")
    expect(page.get_by_text("Proved optimal")).to_be_visible()
    assert places_in(page, tmp_path) == {"Ana": "Attic", "Bo": "Loft", "Cleo": "Den"}
    follow(page, "Choose")
    arrive(page, "Choose an allocation")
    audit(page)
    follow(page, "Download")
    follow(page, "the same files")
    expect(page.get_by_text("rooms.csv")).to_be_visible()
    audit(page)


def test_amending_and_telling_everybody(page, tmp_path):
    press(page, "Try the example")
    choose(page)
    before = places_in(page, tmp_path)
    press(page, "Amend this allocation")
    expect(page.get_by_text("You are amending a published allocation")).to_be_visible()
    page.wait_for_load_state()
    page.get_by_label("Preferences").set_input_files(EXAMPLES / "choices-later.csv")
    expect(page.get_by_text("11 people, 8 places")).to_be_visible()
    fill(page, **{"Most people who may move": "1"})
    audit(page)
    choose(page)
    workbook = download(page, tmp_path, "Download for Excel")
    after = {row[0]: row[1] for row in rows_of(workbook)}
    [mover] = [name for name in after if after[name] != before[name]]
    change = (mover, "moves", before[mover], after[mover], "up")
    assert rows_of(workbook, "Changes")[0] == change
    expect(page.get_by_role("row", name=" ".join(change))).to_be_visible()
    letters = {row[0]: row[3] for row in rows_of(download(page, tmp_path, "For a mail merge"))}
    assert all(f"Your place is {after[name]}" in letters[name] for name in after)
    assert f"Before, you had {before[mover]}" in letters[mover]
    documents = [
        download(page, tmp_path, name).read_text()
        for name in ("As a report", "Download the letters", "Download the lists")
    ]
    headings = ["Demand against seats", "Your place has changed", "Attic"]
    for document, heading in zip(documents, headings, strict=True):
        page.goto("about:blank")
        page.set_content(document)
        expect(page.get_by_role("heading", name=heading).first).to_be_visible()
        for width in (1100, 375):
            page.set_viewport_size({"width": width, "height": 700})
            audit(page)
    roll = page.locator("article", has=page.get_by_role("heading", name=after[mover]))
    expect(roll.locator("tbody td:nth-child(2)")).to_have_text(
        sorted(n for n in after if after[n] == after[mover])
    )


def test_a_name_is_found_without_its_umlaut(page):
    upload(page, file(CHOICES.replace("Bo,", "Bo Müller,")))
    choose(page)
    for typed in ("muller", "Mueller", "Müller"):
        page.get_by_role("searchbox").fill(typed)
        expect(page.get_by_role("row")).to_contain_text(["Person", "Bo Müller"])
        expect(page.get_by_text("1 of 3", exact=True)).to_be_visible()


def test_the_other_reports_and_the_page_of_an_error_are_accessible(page, user):
    rooms = envyless.read(EXAMPLES / "choices.csv", EXAMPLES / "rooms.csv", carry="Name")
    views = ResultView(envyless.solve(rooms)), ComparisonView(envyless.compare(rooms))
    page.set_viewport_size({"width": 375, "height": 700})
    page.set_content(user.client.get("/work/gone").text)
    audit(page)
    for view in (*views, frontier_view(envyless.frontier(rooms))):
        page.goto("about:blank")
        page.set_content(report(view))
        audit(page)
        scales = page.evaluate("[...document.images].map((i) => i.width / i.naturalWidth)")
        assert min(scales) > 0.9  # so no letter of a chart is much smaller than it was drawn
