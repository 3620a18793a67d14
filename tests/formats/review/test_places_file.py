"""Each column and row of a places file takes effect, or is accounted for."""

import pytest

from envyless import EnvylessWarning
from tests.formats.helpers import failure, outcomes, read_text, state

PREFS = "Name,1st,2nd\nAna,Attic,Café\nBo,Café,Loft"
PLACES = "Room,Seats,Quorum,Running\nAttic,4,2,yes\nCafé,3,2,no\nLoft,2,,yes"


def limits(instance):
    return state(instance)["capacity"], state(instance)["minimum"]


@pytest.mark.parametrize(
    "houses",
    [
        PLACES,
        PLACES.replace(",", ";"),
        PLACES.replace(",", "\t").encode("utf-16"),
        PLACES.upper(),
        PLACES.lower(),
        PLACES.replace("\n", "\n\n"),
        f"Rooms of the spring term\n\n{PLACES}",
    ],
)
def test_unused_columns_are_asked_about_however_the_file_is_saved(houses):
    assert list(map(limits, outcomes(PREFS, houses=houses))) == [
        ([4, 3, 2], [0, 0, 0]),
        ([4, 3, 2], [2, 2, 0]),
        ([4, 0, 2], [0, 0, 0]),
        ([4, 0, 2], [2, 0, 0]),
        ([0, 3, 0], [0, 0, 0]),
        ([0, 3, 0], [0, 2, 0]),
    ]


def test_an_answer_about_one_column_settles_no_other():
    assert '"Running"' in failure(PREFS, houses=PLACES, assume="minimum-in-quorum").problem
    instance = read_text(PREFS, houses=PLACES, assume="minimum-in-quorum,closed-unless-running")
    assert limits(instance) == ([4, 0, 2], [2, 0, 0])
    assert not any("Descriptions" in note for note in instance.notes)


@pytest.mark.parametrize("header", ["Floor", "Price", "Credits", "Year"])
def test_numbers_that_only_describe_a_place(header):
    instance = read_text(PREFS, houses=f"Room,Seats,{header}\nAttic,4,2\nCafé,3,0\nLoft,2,1")
    assert any(f'Descriptions: "{header}"' in note for note in instance.notes)


def test_a_place_that_is_marked_as_cancelled():
    houses = "Room,Seats,Status\nAttic,4,open\nCafé,3,Cancelled\nLoft,2,"
    seats = [limits(found)[0] for found in outcomes(PREFS, houses=houses)]
    assert seats == [[4, 3, 2], [4, 0, 2]]
    assert limits(read_text(PREFS, houses=houses.replace(",3,", ",0,")))[0] == [4, 0, 2]


def test_counts_that_cannot_be_minimums_are_asked_about_too():
    houses = "Room,Seats,Supervisor load\nAttic,4,5\nCafé,3,5\nLoft,2,2"
    assert '"Supervisor load" would not be used' in failure(PREFS, houses=houses).problem
    assert list(map(limits, outcomes(PREFS, houses=houses))) == [([4, 3, 2], [0, 0, 0])]


@pytest.mark.parametrize("header", ["Min year", "Grades", "Prerequisite"])
def test_a_condition_on_people_gets_a_warning(header):
    with pytest.warns(EnvylessWarning, match=f'no rule comes from "{header}"'):
        read_text(PREFS, houses=f"Room,Seats,{header}\nAttic,14,7\nCafé,13,9\nLoft,12,")


def test_a_block_of_ticks_closes_nothing():
    houses = "Room,Seats,Wifi,Sink,Lift\nAttic,4,1,0,1\nCafé,3,0,1,1\nLoft,2,1,1,0"
    with pytest.warns(EnvylessWarning, match='"Lift" were not used'):
        assert limits(read_text(PREFS, houses=houses))[0] == [4, 3, 2]


def test_a_second_column_of_supervisors():
    files = {
        "houses": "Room,Seats,Supervisor,Reader\nAttic,1,Oak,\nCafé,1,Elm,Ash\nLoft,1,Elm,Oak",
        "groups": "Supervisor,Cap\nOak,1\nElm,2\nAsh,1",
    }
    assert '"Reader"' in failure(PREFS, **files).problem
    first, both = (state(found)["groups"] for found in outcomes(PREFS, **files))
    assert first == {"Oak": ([0], 1), "Elm": ([1, 2], 2)}
    assert both == {"Oak": ([0, 2], 1), "Elm": ([1, 2], 2), "Ash": ([1], 1)}


def test_groups_that_go_by_number_are_no_minimums():
    houses = "Room,Seats,Prof\nAttic,4,1\nCafé,3,2\nLoft,2,2"
    instance = read_text(PREFS, houses=houses, groups="Prof,Cap\n1,3\n2,4")
    assert state(instance)["groups"] == {"1": ([0], 3), "2": ([1, 2], 4)}
