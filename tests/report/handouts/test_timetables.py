"""Lists, letters and the published report with several places each."""

import csv
import io

import pytest

import envyless as el
from envyless.model.by_hand import changed_by_hand
from envyless.report.handouts import HandoutOptions, letters_bytes, lists_bytes
from envyless.report.handouts.lists import Lists
from envyless.report.handouts.options import LANGUAGES
from envyless.report.letters_view import LettersView
from envyless.report.outputs import result_bytes
from tests.report.handouts.helpers import columns, described, papers, sheets, words_of
from tests.several import DAY_TIMETABLE, project_day, result_of

ROOMS = {"Room": ["Bus", "A1", "Hall", "A2", "Gym", "Hall"]}


def day(timetable=DAY_TIMETABLE, **rules):
    people = {"Class": ["5a", "5b", "5a", "5b"]}
    return result_of(described(project_day(**rules), people, run_columns=columns(ROOMS)), timetable)


def letters(result, **options):
    view = LettersView(el.explain(result), HandoutOptions(**options))
    return {letter.person: letter for letter in view}


def test_a_list_for_each_run_has_its_round_and_its_own_room():
    pages = [(p.heading, p.details, p.rows) for p in Lists(day(), HandoutOptions())]
    assert pages == [
        ("Clay (am)", [("Room", "A1")], [["Cy"], ["Di"]]),
        ("Clay (pm)", [("Room", "A2")], [["Bo"]]),
        ("Drama (am)", [("Room", "Hall")], [["Bo"]]),
        ("Judo (pm)", [("Room", "Gym")], [["Cy"]]),
        ("Trip (am and pm)", [("Room", "Bus")], [["Ana"]]),
        ("Without a place (pm)", [], [["Di"]]),
    ]


def test_somebody_who_is_absent_is_not_without_a_place():
    pages = Lists(day(forbidden=[("Di", None, "pm")]), HandoutOptions())
    assert not [page for page in pages if "Without" in page.heading]


def test_the_page_of_a_class_has_a_column_for_each_round():
    book = sheets(lists_bytes(day(), ".xlsx", HandoutOptions("Class")))
    assert book["Class 5b"][-3:] == [
        ("Name", "am", "pm"),
        ("Bo", "Drama (Hall)", "Clay (A2)"),
        ("Di", "Clay (A1)", "\N{EN DASH}"),
    ]


def test_without_rounds_the_wall_does_not_tell_which_place_is_liked_best():
    values = {"Ana": {"Art": 2, "Law": 1}, "Bo": {"Art": 1, "Law": 2}}
    instance = described(el.Instance(values, 2, wanted=2), {"Year": ["1", "1"]})
    result = result_of(instance, {"Ana": ["Art", "Law"], "Bo": ["Law", "Art"]})
    *_, year = Lists(result, HandoutOptions("Year"))
    assert year.columns == ["Name", "Place 1", "Place 2"]
    assert year.rows == [["Ana", "Art", "Law"], ["Bo", "Art", "Law"]]
    assert "Law, your 1st choice\nArt, your 2nd choice" in letters(result)["Bo"].text


def test_a_letter_has_the_timetable_and_a_reason_for_each_round():
    letter = letters(day())["Di"]
    assert letter.subject == "Your timetable"
    assert [text for text, _ in letter.paragraphs[1:5]] == [
        "You have a place in Clay. We are sorry that you are 1 place short.",
        "am: Clay, your 3rd choice; Room: A1\npm: (no place)",
        "Why not Judo, your 1st choice?\npm: It has 1 seat, which is taken.",
        "Why not Trip, your 2nd choice?\nam and pm: It has 1 seat, which is taken.",
    ]
    other = day({"Cy": {"am": "Drama", "pm": "Judo"}})
    assert "pm: You have Judo at that time." in letters(other)["Cy"].text


@pytest.mark.parametrize("language", LANGUAGES)
def test_no_letter_names_anybody_else(language):
    result = day(apart=[("Ana", "Bo")], pinned={"Cy": ["Judo"]})
    printed = papers(letters_bytes(el.explain(result), ".html", HandoutOptions(language=language)))
    for own, paper in zip(DAY_TIMETABLE, printed, strict=True):
        words = paper.replace(",", " ").replace("!", " ").replace(":", " ").split()
        assert set(words) & set(DAY_TIMETABLE) == {own}
        assert ("choice" in paper) == (language == "en")


def test_a_template_and_the_mail_merge_have_each_round():
    template = "{place}|{round pm}|{Room (round pm)}|{Room}|{choice}"
    assert letters(day(), template=template)["Bo"].text == (
        "Drama and Clay|Clay|A2|Hall; A2|2nd and 1st"
    )
    rows = csv.DictReader(io.StringIO(letters_bytes(el.explain(day()), ".csv").decode("utf-8-sig")))
    row = next(row for row in rows if row["person"] == "Bo")
    wanted = "round am", "round pm", "choices", "Room (round am)", "Room (round pm)"
    assert [row[header] for header in wanted] == ["Drama", "Clay", "2, 1", "Hall", "A2"]


def amended():
    before = DAY_TIMETABLE | {"Bo": {"am": "Clay", "pm": "Drama"}, "Di": {}}
    return day(current=before, allow_worse=True)


def test_changed_only_writes_to_those_whose_timetable_changed():
    written = letters(amended(), changed_only=True)
    assert list(written) == ["Bo", "Di"]
    assert written["Bo"].subject == "Your timetable has changed"
    assert written["Bo"].paragraphs[1].text == (
        "You have places in Drama and Clay. Before, you had Drama (pm), which was cancelled. "
        "You no longer have Clay (am). New for you: Drama (am) and Clay (pm)."
    )


def test_after_a_change_by_hand_nothing_else_is_claimed():
    text = letters(changed_by_hand(day(), [{1: [3]}]))["Bo"].text
    assert "This was decided by the organisers." in text
    assert "choice" not in text


def test_the_published_report_has_timetables_and_no_wishes():
    text = words_of(result_bytes(amended(), ".html", publish=True).decode())
    assert "Person Round am Round pm Ana Trip Trip Bo Drama Clay Cy Clay Judo Di Clay" in text
    assert "Bo Clay (am), Drama (pm) Drama (am), Clay (pm) Di (nothing) Clay (am)" in text
    assert "Clay (am) 2 people Cy Di" in text
    assert "(1st)" not in text
