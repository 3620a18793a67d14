"""Lists and letters on the page. The people are made up."""

import pytest
from playwright.sync_api import expect

from envyless.formats import Upload
from envyless.formats.work.opening import open_work
from tests.report.handouts.helpers import papers, sheets
from tests.web.browsing import arrive, audit, choose, download, file, fill, follow, press, upload

FORM = """Name,Email,Class,First choice,Second choice
Ana Berg,a@example.org,7a,Attic,Den
Ana Berg,b@example.org,7a,Attic,Loft
<i>Cleo,c@example.org,7b,Den,Attic
"""
ROOMS = "Room,Capacity,Floor\nAttic,1,top\nDen,1,first\nLoft,1,second\n"


def searched(user, form=FORM):
    user.upload(form, houses=ROOMS)
    user.search()
    return f"{user.workspace.search_url}/A/handouts"


@pytest.mark.slow
def test_from_the_question_to_the_downloads(page, tmp_path):
    upload(page, file(FORM), file(ROOMS, "rooms.csv"))
    choose(page)
    follow(page, "Title, language, text and preview")
    arrive(page, "Lists and letters")
    expect(page.get_by_role("link", name="Download the lists")).to_have_count(0)
    page.get_by_label("Print their names alone").check()
    fill(page, Title="<b>Woche")
    page.get_by_label("Language").select_option("German")
    page.get_by_label("Also a list for each").select_option("Class")
    press(page, "Apply and preview")
    letter = page.get_by_role("group", name="Preview of a letter")
    expect(letter).to_contain_text("<b>Woche: Dein Platz")
    expect(letter).to_contain_text("Das Organisationsteam")
    expect(page.get_by_role("group", name="list for Class: 7a")).to_contain_text("Ana Berg")
    audit(page)
    page.set_viewport_size({"width": 360, "height": 700})
    audit(page)

    page.get_by_label("Text of the letters").fill("Subject: Hi\n\n</textarea> {Floor}\n{place}")
    press(page, "Apply and preview")
    expect(letter).to_contain_text("</textarea>")
    expect(page.get_by_label("Text of the letters")).to_have_value(
        "Subject: Hi\n\n</textarea> {Floor}\n{place}"
    )
    lists = download(page, tmp_path, "Download the lists").read_bytes()
    assert (len(papers(lists)), b"example.org" in lists) == (5, False)
    assert "Class 7b" in sheets(download(page, tmp_path, "To edit in Excel").read_bytes())
    letters = papers(download(page, tmp_path, "Download the letters").read_bytes())
    assert letters[2].endswith("Hi </textarea> first Den")


def test_the_settings_are_saved_with_the_work(user):
    user.send(searched(user), title="Week", language="nl", by="Class", assume="addresses")
    work = open_work(Upload("work.envyless", user.open("/A/work.envyless").content))
    kept = {"title": "Week", "language": "nl", "by": "Class", "assume": "addresses"}
    assert work.inputs.handouts == kept
    assert b"a@example.org" in user.open("/A/lists.html").content


def test_a_download_that_needs_an_answer_leads_to_the_question(user):
    searched(user)
    assert user.open("/A/lists.html").status_code == 400
    assert "May the addresses go on a list" in user.sees
    assert "--assume" not in user.sees
    assert user.open("/A/letters.html").status_code == 200


def test_a_faulty_text_is_shown_again_and_not_kept(user):
    assert user.send(searched(user), template="My long text {Flor}").status_code == 400
    assert "“Text of the letters”, line 1" in user.sees
    assert 'Did you mean "Floor"' in user.sees
    assert "My long text {Flor}" in user.sees
    assert user.workspace.inputs.handouts == {}


def test_a_language_is_never_a_file(user, tmp_path):
    (own := tmp_path / "own.po").write_text("")
    assert user.send(searched(user), language=str(own)).status_code == 400
    assert "no such language" in user.sees
