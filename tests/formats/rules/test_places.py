import pytest

from envyless import EnvylessWarning, InputError
from tests.formats.helpers import failure, read_text, state

PREFS = "name,Room 1,Room 2\nAna,5,3\nBo,2,8"
GROUPED = "room,seats,supervisor\nRoom 1,4,Oak\nRoom 2,2,Elm"


@pytest.mark.parametrize(
    "houses",
    [
        "Room 1,4\nRoom 2,2",
        "4;Room 1\n2.0;Room 2",
        "capacity,name\n4,Room 1\n2,Room 2\n",
        "id,title,floor,Max number of students\n1,Room 1,3,4\n2,Room 2,5,2",
        "Our rooms\n\nZimmer\tPlätze\nRoom 1\t4\nRoom 2\t2\nTotal\t6",
        "Room 1,Room 2\n4,2",
        "Room 1: 4\nRoom 2: 2",
    ],
)
def test_names_and_seats(houses):
    assert read_text(PREFS, houses=houses).capacities == {"Room 1": 4, "Room 2": 2}


@pytest.mark.parametrize("header", ["", "Room\n"])
def test_names_alone(header):
    instance = read_text(PREFS, houses=header + "Room 2\nRoom 3\nRoom 1", capacity="3")
    assert list(instance.capacities.items()) == [("Room 2", 3), ("Room 3", 3), ("Room 1", 3)]


def test_numbered_places():
    instance = read_text("id,1,2\n1.0,0.5,1\n2.0,1,0", houses="ProjectID,Capacity\n1,2\n2,1")
    assert instance.capacities == {"1": 2, "2": 1}


def test_numbers_under_an_unknown_header_are_not_taken_for_seats():
    houses = "room,floor\nRoom 1,4\nRoom 2,2"
    options = [reading.options for reading in failure(PREFS, houses=houses).readings]
    assert [state(read_text(PREFS, houses=houses, **o))["capacity"] for o in options] == [
        [4, 2],
        [1, 1],
    ]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("Room 1,two\nRoom 2,2", 'cell B2: "two" is not a number of seats'),
        ("Room 1,1.5\nRoom 2,2", '"1.5" is not a number of seats'),
        ("Room 1,1.000\nRoom 2,2", '"1.000" is not a number of seats'),
        ("Room 1,-1\nRoom 2,2", '"-1" is not a number of seats'),
        ("Room 1,\nRoom 2,2", "cell B2: the number of seats is missing"),
        ("Room 1,1\nRoom 2,2\nRoom 1,3", '"Room 1" is in rows 2 and 4'),
        ("Room 1,1", '"Room 2" is not in houses.csv'),
    ],
)
def test_bad_rows(rows, message):
    assert message in str(failure(PREFS, houses=f"room,capacity\n{rows}"))


def test_capacity_fills_the_gaps():
    with pytest.warns(EnvylessWarning, match="not used for the places whose seats a file gives"):
        instance = read_text(PREFS, houses="room,seats\nRoom 1,\nRoom 2,0", capacity=3)
    assert instance.capacities == {"Room 1": 3, "Room 2": 0}


def test_minimums():
    houses = "room,min size,max size\nRoom 1,2,4\nRoom 2,,2"
    assert state(read_text(PREFS, houses=houses))["minimum"] == [2, 0]
    assert "a minimum of 5 but only 4" in str(failure(PREFS, houses=houses.replace("2,4", "5,4")))


@pytest.mark.parametrize("houses", [GROUPED, GROUPED.partition("\n")[2]])
@pytest.mark.parametrize("groups", ["name,capacity\nOak,3\nElm,1", "oak 3\nelm 1", "3,Oak\n1,Elm"])
def test_groups(houses, groups):
    assert list(state(read_text(PREFS, houses=houses, groups=groups))["groups"].values()) == [
        ([0], 3),
        ([1], 1),
    ]


def test_a_place_in_two_groups_and_a_group_without_a_cap():
    houses, groups = GROUPED.replace("Oak", "Oak & Elm"), "group,cap\nOak,\nElm,1"
    assert state(read_text(PREFS, houses=houses, groups=groups))["groups"] == {"Elm": ([0, 1], 1)}


def test_groups_without_caps_are_reported():
    with pytest.warns(EnvylessWarning, match='"supervisor" sets no limit'):
        assert not state(read_text(PREFS, houses=GROUPED))["groups"]
    with pytest.warns(EnvylessWarning, match='no row for "Elm"'):
        read_text(PREFS, houses=GROUPED, groups="Oak,3")


def test_bad_groups():
    assert 'Did you mean "Elms"?' in str(failure(PREFS, houses=GROUPED, groups="Oak,3\nElms,1"))
    assert 'headed "group"' in str(failure(PREFS, houses="Room 1\nRoom 2", groups="Oak,3"))
    with pytest.raises(InputError, match="--groups needs --houses"):
        read_text(PREFS, groups="Oak,3")
