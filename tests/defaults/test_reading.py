"""Repeated answers, shares of few seats, and any number of places."""

from datetime import datetime

import pytest

import envyless as el
from tests.defaults.helpers import write_files
from tests.formats.helpers import failure, read_text, workbook

SOLVE = "solve form.csv --houses places.csv --json"


def build_form(latest, middle, oldest, header="Timestamp"):
    """Return the lines of an export with the newest answer first."""
    return [
        f"{header};Name;First choice;Second choice",
        f"{latest};Ana;Judo;Art",
        f"{middle};Bo;Chess;Art",
        f"{oldest};Ana;Art;Judo",
    ]


def test_keep_last_goes_by_the_timestamp(copy_case, run_command):
    copy_case("keep-last-older")
    assert run_command(f"{SOLVE} --keep-last").json["assignment"]["Ana"] == "Judo"


@pytest.mark.parametrize("is_newest_first", [True, False])
@pytest.mark.parametrize(
    "times",
    [
        ("2025-05-13 10:00", "2025-05-12 09:00", "2025-05-11 08:00"),
        ("13.05.2025 10:00:00", "12.05.2025 09:00:00", "30.04.2025 18:00:00", "Zeitstempel"),
        (
            "5/13/2025 1:00:00 PM",
            "5/13/2025 11:30:00 AM",
            "5/13/2025 9:00:00 AM",
            "Completion time",
        ),
        (
            "2025/10/26 2:10:00 AM GMT+1",
            "2025/10/26 2:55:00 AM GMT+2",
            "2025/10/26 2:50:00 AM GMT+2",
        ),
        ("2 mai 2025 08:00", "1 mai 2025 08:00", "30 avril 2025 08:00", "Horodateur"),
        (
            "2025-05-13T10:00:00Z",
            "2025-05-12T10:00:00Z",
            "2025-05-11T10:00:00Z",
            "Sygnatura czasowa",
        ),
        ("2025-05-13", "2025-05-12", "2025-05-11"),
        ("1747130400", "1747040400", "1746950400"),
    ],
)
def test_timestamps_as_forms_export_them(times, is_newest_first):
    header, *rows = build_form(*times)
    form = "\n".join([header, *(rows if is_newest_first else rows[::-1])])
    assert read_text(form, keep_last=True).preferences("Ana") == {"Judo": 2, "Art": 1}


def test_timestamps_in_a_workbook():
    rows = [line.split(";") for line in build_form(13, 12, 11)]
    for row in rows[1:]:
        row[0] = datetime(2025, 5, int(row[0]), 10)
    instance = read_text(workbook({"Form": rows}), keep_last=True)
    assert instance.preferences("Ana") == {"Judo": 2, "Art": 1}


@pytest.mark.parametrize(
    ("times", "first_choices"),
    [
        (
            ("1/6/2025 10:00", "1/6/2025 9:00", "2/5/2025 10:00"),
            {"day-first": "Judo", "month-first": "Art"},
        ),
        (("today", "Monday", "last week"), {"newest-at-bottom": "Art", "newest-at-top": "Judo"}),
    ],
)
def test_an_unclear_order_is_a_question(times, first_choices):
    form = "\n".join(build_form(*times))
    offered = [reading.options["assume"] for reading in failure(form, keep_last=True).readings]
    assert offered == list(first_choices)
    for word, expected in first_choices.items():
        assert read_text(form, keep_last=True, assume=word).preferences("Ana")[expected] == 2


def test_a_positive_share_allows_at_least_one(copy_case, run_command):
    copy_case("share-closes-place")
    assert "Art" in run_command(f"{SOLVE} --quotas quotas.csv").json["assignment"].values()
    write_files(quotas="Who,Where,Most\neach Class,Art,0%\n")
    assert "Art" not in run_command(f"{SOLVE} --quotas quotas.csv").json["assignment"].values()


def test_wanted_any_gives_only_listed_places(copy_case):
    copy_case("wanted-any")
    result = el.solve(el.read("form.csv", "places.csv", wanted="any"))
    assert {person: list(places) for person, places in result.assignment.items()} == {
        "Ana": ["Art"],
        "Bo": ["Judo"],
    }


def test_any_in_a_column_gives_that_person_only_listed_places(copy_case):
    copy_case("wanted-any")
    write_files(people="Name,Number\nAna,any\nBo,2\n")
    result = el.solve(el.read("form.csv", "places.csv", people="people.csv", wanted="Number"))
    assert (list(result.assignment["Ana"]), len(result.assignment["Bo"])) == (["Art"], 2)


def test_times_of_one_day_in_two_time_zones_are_refused():
    form = "Name,Choice 1,Choice 2\nAna,Art,Judo"
    places = (
        "Place,Start,End\nArt,2025-06-02T09:00Z,2025-06-02T10:00Z\nJudo,{0}11:00{1},{0}12:00{1}"
    )
    error = failure(form, houses=places.format("2025-06-02T", "+02:00"), wanted=2)
    assert "in another time zone" in str(error)
    for day, offset in (("2025-06-02T", "+00:00"), ("2025-12-02T", "+01:00")):
        instance = read_text(form, houses=places.format(day, offset), wanted=2)
        assert el.solve(instance).assignment == {"Ana": ["Art", "Judo"]}
