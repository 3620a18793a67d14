"""The page with rounds, and with several places each. The people are made up."""

import html
import re

import pytest

from envyless.model.instance import fingerprint_of
from tests.web.helpers import CHOICES, PROJECT_DAY, typed_in
from tests.web.page_client import below, rows_of

FORM, WORKSHOPS = (path.read_text() for path in PROJECT_DAY)
COURSES = "Room,Capacity\nAttic,2\nDen,2\nLoft,2\n"
TRIP = "Name,First choice,Second choice,Third choice\nAna,Trip,Clay,Judo\nBo,Clay,Judo,Trip\n"
TRIP_PLACES = "Place,Round,Seats\nTrip,1+2,1\nClay,1,2\nJudo,2,2\n"


def start(user, form=FORM, places=WORKSHOPS, **options):
    user.upload(form, houses=places)
    user.change(**options)
    assert user.workspace.attempt.error is None


@pytest.fixture
def day(user):
    start(user, rounds="3")
    return user


def suggested(user, **options):
    """The address of the suggested option."""
    search = user.search(shown="{}", **options)
    return f"{user.url}/{search.menu.suggested.path}"


def by_hand(user, address, **fields):
    return user.send(below(address, "move"), **fields).url.raw_path.decode().partition("#")[0]


def places_in(user, address):
    rows = rows_of(user.visit(below(address, "allocation.csv")).content)
    headers = [header for header in rows[0] if header.startswith(("round", "place "))]
    return {row["person"]: [row[header] for header in headers] for row in rows}


def test_the_check_page_shows_the_runs_and_each_wish_once(day):
    assert "Robots 1 2 Robots 2 2 Robots 3 3 Pottery 2 3" in day.sees
    assert "Farm trip 1+2 3" in day.sees
    assert "Ana Robots (4), Pottery (3), Circus (2), Baking (1) 3" in day.sees


def test_too_few_seats_in_a_round_are_counted(user):
    start(user, places=WORKSHOPS.replace("all,3", "all,1"), rounds="3")
    assert 'Round "2" has 9 seats for 10 people: 1 is missing.' in user.sees


def test_the_table_of_places_keeps_rounds_and_rooms(day):
    before = fingerprint_of(day.workspace.attempt.instance)
    fields = typed_in(day.visit(f"{day.url}/places"))
    day.send(f"{day.url}/places", **fields)
    assert fingerprint_of(day.workspace.attempt.instance) == before
    new = {"place-11-name": "Pottery", "place-11-round": "1", "place-11-seats": "5"}
    day.send(f"{day.url}/places", **fields | new | {"place-2-seats": "4"})
    lines = day.visit(f"{day.url}/files/houses").text.splitlines()
    assert {"Robots,4,3,Library", "Pottery,5,1,", "Farm trip,3,1+2,Main gate"} <= set(lines)


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"place-1-round": "1"}, "two rows for round"),
        ({"place-1-round": ""}, "has no round"),
        ({"place-1-round": "4"}, '"Robots": '),
    ],
)
def test_a_slip_in_a_round_is_not_saved(day, change, said):
    day.send(f"{day.url}/places", **typed_in(day.visit(f"{day.url}/places")) | change)
    assert said in day.sees
    assert day.workspace.inputs.files["houses"].data.decode() == WORKSHOPS


def test_clock_times_are_left_to_the_file(user):
    places = "Room,Seats,Start,End\nAttic,2,10:00,12:00\nDen,2,11:00,13:00\nLoft,2,14:00,15:00\n"
    start(user, CHOICES, places, wanted="2")
    user.send(f"{user.url}/places", **{"place-0-name": "Attic", "place-0-seats": "1"})
    assert "Change your own file of places" in user.sees
    assert user.workspace.inputs.files["houses"].data.decode() == places


def test_rules_with_a_round_are_added_shown_and_edited(day):
    def add(role, **cells):
        day.send(f"{day.url}/rules", **{f"{role}:{name}": text for name, text in cells.items()})
        assert "is not saved" not in day.sees

    add("forbidden", person="Eli", round="3")
    add("forbidden", person="Fay", place="Circus")
    add("forbidden", person="Ana", place="Robots", round="2")
    add("pinned", person="Jun", place="Robots", round="1")
    add("pinned", person="Jun", place="Baking")
    add("quotas", where="Circus; Farm trip", most="1", per="person")
    add("quotas", who="Class=7a", where="Baking", most="3", per="round")
    assert '"Eli" absent in round "3"' in day.sees
    day.visit(day.url)
    for sentence in (
        '"Eli" gets no place in round "3".',
        '"Fay" must not get "Circus".',
        '"Ana" must not get "Robots" in round "2".',
        '"Jun" is pinned to "Robots" in round "1".',
        '"Jun" is pinned to "Baking".',
        "gives each person at most 1 seat",
        "in each round",
    ):
        assert sentence in day.sees
    day.send(f"{day.url}/rules", **{"pinned:edit": '["Jun", "Robots", "1"]'})
    assert '<option value="1" selected>' in day.page.text


def test_the_cards_count_places(day):
    menu = day.search(shown="{}").menu
    score = menu.suggested.score
    assert f"Places from own list {score.listed_places} of 30" in day.sees
    assert "A usual draft" in day.sees
    assert "No option for" not in day.sees
    first = html.unescape(day.page.text).partition("</svg>")[0].rpartition("<svg")[2]
    assert sum(map(float, re.findall(r'width="([0-9.]+)%" height="22"/', first))) == (
        pytest.approx(100, abs=0.1)
    )


def test_a_long_run_is_swapped_moved_and_given_up_whole(user):
    start(user, TRIP, TRIP_PLACES, rounds="2")
    address = suggested(user)
    assert places_in(user, address) == {"Ana": ["Trip", "Trip"], "Bo": ["Clay", "Judo"]}
    address = by_hand(user, address, who="Bo", partner="Ana", round="2", action="swap")
    assert '"Ana" from "Trip" in rounds "1" and "2" to "Clay" in round "1" and "Judo"' in user.sees
    assert places_in(user, address) == {"Ana": ["Clay", "Judo"], "Bo": ["Trip", "Trip"]}
    by_hand(user, address, who="Bo", place="Clay", round="2", action="move")
    assert '"Clay" does not run in round "2". It runs in "1".' in user.sees
    address = by_hand(user, address, who="Bo", place="Clay", round="1", action="move")
    address = by_hand(user, address, who="Ana", round="1", action="remove")
    by_hands = {"Ana": ["", "Judo"], "Bo": ["Clay", ""]}
    assert places_in(user, address) == by_hands

    header, *rows = TRIP_PLACES.splitlines()
    user.change({"houses": "\n".join([header, *reversed(rows)])}, shown="{}")
    assert places_in(user, address) == by_hands
    saved = user.visit(below(address, "work.envyless")).content
    opened = user.send("/open", {"work": ("work.envyless", saved)}).url.raw_path.decode()
    assert places_in(user, opened) == by_hands


def test_a_place_twice_breaks_a_rule_and_can_be_saved(user):
    start(user, CHOICES, COURSES, rounds="2")
    address = suggested(user)
    first = places_in(user, address)["Ana"][0]
    address = by_hand(user, address, who="Ana", place=first, round="2", action="move")
    assert "more than once" in user.sees
    saved = user.visit(below(address, "work.envyless")).content
    user.send("/open", {"work": ("work.envyless", saved)})
    assert "more than once" in user.sees


def test_without_rounds_a_change_names_the_place_that_is_given_up(user):
    start(user, CHOICES, COURSES, wanted="2")
    address = suggested(user)
    before = places_in(user, address)
    assert "Loft" in before["Bo"]
    by_hand(user, address, who="Bo", action="remove")
    assert "Name the place that they give up." in user.sees
    [new] = {"Attic", "Den", "Loft"} - set(before["Bo"])
    crowded = by_hand(user, address, who="Bo", place=new, action="move")
    assert "is to get at most 2" in user.sees
    assert user.visit(below(crowded, "work.envyless")).status_code == 200
    partner = next(name for name, own in before.items() if new in own and "Loft" not in own)
    fields = {"who": "Bo", "instead": "Loft", "place": new, "partner": partner}
    after = places_in(user, by_hand(user, address, action="swap", **fields))
    assert set(after["Bo"]) == set(before["Bo"]) - {"Loft"} | {new}
    assert "Loft" in after[partner]


def test_an_amendment_keeps_the_timetables_and_writes_to_those_who_change(day):
    address = suggested(day)
    before = places_in(day, address)
    day.url = day.send(below(address, "amend")).url.path
    day.change({"houses": WORKSHOPS.replace("Robots,1,2,Lab\n", "")}, shown="{}")
    address = suggested(day, max_moves="0")
    assert "People who move 0" in day.sees
    changed = {name for name, own in places_in(day, address).items() if own != before[name]}
    assert changed >= {name for name, own in before.items() if own[0] == "Robots"}
    assert "Letters only to those" in day.visit(below(address, "handouts")).text
    day.send(below(address, "handouts"), changed_only="on")
    letters = rows_of(day.visit(below(address, "letters.csv")).content)
    assert {row["person"] for row in letters} == changed
    assert any("Robots (Round 1), which was cancelled" in row["letter"] for row in letters)
