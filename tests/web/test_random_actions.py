"""Random sequences of the page's actions, old addresses included. The people are made up.

The machine keeps its own account of the people, seats and rules, and judges downloads by that.
"""

import html
import json
import re
from collections import Counter
from types import MappingProxyType

import pytest
from fastapi.testclient import TestClient
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule

from envyless.web.app import create_app
from tests.profiles import scale_examples
from tests.report.handouts.helpers import papers
from tests.web.conftest import ADDRESS
from tests.web.helpers import PATIENCE, PROJECT_DAY, User, typed_in
from tests.web.page_client import below, rows_of, work_of

pytestmark = pytest.mark.slow

WISHES = {"Ana": "Attic,Den", "Bo": "Attic,Loft", "Cleo": "Den,Attic", "Dev": "Loft,Den"}
PLACES = ["Attic", "Den", "Loft"]
people, places = st.sampled_from(list(WISHES)[:3]), st.sampled_from(PLACES)
positions = st.integers(0, 5)


def export(names):
    rows = (f"{name},{WISHES[name]}\n" for name in names)
    return "".join(["Name,First choice,Second choice\n", *rows])


class Coordinator(RuleBasedStateMachine):
    SETTINGS = MappingProxyType({})

    def __init__(self):
        super().__init__()
        self.user = User(TestClient(create_app(), ADDRESS, headers={"Origin": ADDRESS}))
        self.people, self.seats, self.seed = list(WISHES)[:3], dict.fromkeys(PLACES, 1), ""
        self.rules = set()
        self.seen = {}
        """For each address of an option: what was in force when it was found."""
        self.allocation_of_letter = {}

    @property
    def in_force(self):
        return set(self.people), dict(self.seats), set(self.rules), self.seed

    def old_address(self, position):
        return list(self.seen)[-1 - position % len(self.seen)]

    @initialize()
    def upload(self):
        self.user.upload(export(self.people))
        self.search()

    @rule()
    def search(self):
        address = self.user.send(f"{self.user.url}/search").url.path
        assert self.user.workspace.search.done.wait(PATIENCE)
        for link in re.findall(r'href="([^"]*)">Choose [A-Z]', self.user.visit(address).text)[:1]:
            self.seen[html.unescape(link)] = self.in_force

    @rule(role=st.sampled_from(["pinned", "forbidden"]), person=people, place=places)
    def add_rule(self, role, person, place):
        typed = {f"{role}:person": person, f"{role}:place": place}
        self.user.send(f"{self.user.url}/rules", action="done", **typed)
        if "is not saved" not in self.user.sees:
            self.rules.add((role, person, place))

    @rule(person=people)
    def forbid_a_first_choice_and_search(self, person):
        self.add_rule("forbidden", person, WISHES[person].partition(",")[0])
        self.search()

    @rule(position=positions)
    def remove_rule(self, position):
        for role, *cells in sorted(self.rules)[position % max(len(self.rules), 1) :][:1]:
            self.user.send(f"{self.user.url}/rules", **{f"{role}:remove": json.dumps(cells)})
            self.rules.remove((role, *cells))

    @rule(place=places, number=st.integers(1, 2))
    def enter_seats(self, place, number):
        seats, fields = self.seats | {place: number}, {}
        for k, name in enumerate(PLACES):
            fields |= {f"place-{k}-name": name, f"place-{k}-seats": str(seats[name])}
        self.user.send(f"{self.user.url}/places", **fields)
        if "is not saved" not in self.user.sees:
            self.seats = seats

    @rule(order=st.permutations(list(WISHES)[:3]), has_latecomer=st.booleans())
    def drop_in_export(self, order, has_latecomer):
        self.people = [*order, "Dev"] if has_latecomer else order
        self.user.change({"source": ("form (1).csv", export(self.people))}, shown="{}")

    @rule(seed=st.sampled_from(["", "1"]))
    def set_lottery_number(self, seed):
        self.seed = seed
        self.user.change(seed=seed, **self.SETTINGS)

    @rule(position=positions)
    def go_back(self, position):
        address = self.old_address(position)
        if self.user.visit(address).status_code != 404:
            assert ("Out of date" in self.user.sees) == (self.seen[address] != self.in_force)

    @rule(position=positions, who=people, partner=people, action=st.sampled_from(["swap", "undo"]))
    def change_by_hand(self, position, who, partner, action):
        self.send_change(position, action=action, who=who, partner=partner)

    def send_change(self, position, **fields):
        address = self.old_address(position)
        page = self.user.send(below(address, "move"), **fields)
        if page.history:
            self.seen[page.url.raw_path.decode().partition("#")[0]] = self.seen[address]

    @rule()
    def go_on_from_saved_work(self):
        saved = self.user.visit(f"{self.user.url}/work.envyless").content
        opened = self.user.send("/open", {"work": ("work.envyless", saved)}).url.raw_path.decode()
        self.user.url, self.seen, self.allocation_of_letter = work_of(opened), {}, {}
        if opened != self.user.url:
            self.seen[opened] = self.in_force
        else:
            self.search()

    @invariant()
    def every_download_obeys_the_rules_and_agrees_with_the_others(self):
        for address, then in self.seen.items():
            table = self.user.visit(below(address, "allocation.csv"))
            if table.status_code == 404:
                assert "See the latest options" in self.user.sees
            elif then != self.in_force:
                assert table.status_code == 409
            elif table.status_code != 200:
                assert "hand=" in address
                assert "breaks a rule" in self.user.sees
            else:
                self.check_downloads(address, table)

    def check_downloads(self, address, table):
        place_of = {row["person"]: row["place"] for row in rows_of(table.content)}
        assert list(place_of) == self.people
        taken = Counter(place_of.values())
        assert all(taken[place] <= seats for place, seats in self.seats.items())
        for role, person, place in self.rules:
            assert (place_of[person] == place) == (role == "pinned")

        letters = rows_of(self.user.visit(below(address, "letters.csv")).content)
        assert {row["person"]: row["place"] for row in letters} == place_of
        chosen = self.user.visit(below(address, "work.envyless")).json()["work"]["chosen"]
        saved = chosen["result"]["assignment"]
        assert self.allocation_of_letter.setdefault(chosen["letter"], dict(saved)) == saved
        for step in chosen["by_hand"]:
            saved |= step
        assert {person: place or "" for person, place in saved.items()} == place_of
        self.user.visit(below(address, "lists.html"))
        for place, number in taken.items():
            if place:
                [listed] = re.findall(rf"{place} {number} (?:person|people) (.*)", self.user.sees)[
                    :1
                ]
                first = re.findall("|".join(WISHES), listed)[:number]
                assert {place_of[person] for person in first} == {place}

    @invariant()
    def saving_and_opening_gives_the_same_work(self):
        saved = self.user.visit(f"{self.user.url}/work.envyless").content
        opened = self.user.client.post(
            "/open", files={"work": ("work.envyless", saved)}, follow_redirects=False
        )
        copy = work_of(opened.headers["Location"])
        assert self.user.visit(f"{copy}/work.envyless").content == saved
        self.user.client.post(f"{copy}/forget", follow_redirects=False)


HEADER, *ANSWERS = PROJECT_DAY[0].read_text().splitlines()
ANSWER_OF = {line.split(",")[1]: line for line in ANSWERS}
pupils, rounds = st.sampled_from(list(ANSWER_OF)[:4]), st.sampled_from("123")
workshops = st.sampled_from(["Robots", "Circus", "Farm trip"])
runs = st.sampled_from([("Robots", "1"), ("Robots", "3"), ("Circus", "3"), ("Farm trip", "2")])


class ProjectDayCoordinator(Coordinator):
    """The same with three rounds. Seats are by workshop and rounds, and each rule has a round."""

    SETTINGS = MappingProxyType({"rounds": "3", "time_limit": "0"})

    def table_of_places(self):
        """The form's fields, and the name of the field with the seats of each run."""
        fields = typed_in(self.user.visit(f"{self.user.url}/places"))
        rows = (field.removesuffix("name") for field in fields if field.endswith("-name"))
        runs = {(fields[f"{row}name"], fields[f"{row}round"]): f"{row}seats" for row in rows}
        return fields, {run: field for run, field in runs.items() if run[0]}

    @initialize()
    def upload(self):
        self.people = list(ANSWER_OF)
        self.user.upload(PROJECT_DAY[0].read_text(), houses=PROJECT_DAY[1].read_text())
        self.user.change(**self.SETTINGS)
        fields, field_of = self.table_of_places()
        self.seats = {run: int(fields[field]) for run, field in field_of.items()}
        self.search()

    @rule(role=st.sampled_from(["pinned", "forbidden"]), who=pupils, run=runs)
    def add_rule(self, role, who, run):
        place, when = run
        typed = {f"{role}:person": who, f"{role}:place": place, f"{role}:round": when}
        self.user.send(f"{self.user.url}/rules", action="done", **typed)
        if "is not saved" not in self.user.sees:
            self.rules.add((role, who, place, when))

    @rule(position=positions, number=st.integers(1, 3))
    def enter_seats(self, position, number):
        fields, field_of = self.table_of_places()
        run = sorted(self.seats)[position]
        self.user.send(f"{self.user.url}/places", **fields | {field_of[run]: str(number)})
        if "is not saved" not in self.user.sees:
            self.seats[run] = number

    @rule(order=st.permutations(list(ANSWER_OF)), has_withdrawal=st.booleans())
    def drop_in_export(self, order, has_withdrawal):
        self.people = [name for name in order if not (has_withdrawal and name == "Jun")]
        text = "\n".join([HEADER, *map(ANSWER_OF.get, self.people)])
        self.user.change({"source": ("form (1).csv", text)}, shown="{}")

    @rule(
        position=positions,
        action=st.sampled_from(["swap", "move", "remove", "undo"]),
        fields=st.fixed_dictionaries(
            {"who": pupils, "partner": pupils, "place": workshops, "round": rounds}
        ),
    )
    def change_by_hand(self, position, action, fields):
        self.send_change(position, action=action, **fields)

    def check_downloads(self, address, table):
        timetables = timetables_in(table)
        assert list(timetables) == self.people
        for (place, own), seats in self.seats.items():
            inside = [{p for p, at in timetables.items() if at[k] == place} for k in own.split("+")]
            assert all(people == inside[0] and len(people) <= seats for people in inside)
        for role, person, place, when in self.rules:
            assert (timetables[person][when] == place) == (role == "pinned")

        assert timetables_in(self.user.visit(below(address, "letters.csv"))) == timetables
        saved = self.user.visit(below(address, "work.envyless")).content
        opened = self.user.send("/open", {"work": ("work.envyless", saved)}).url.raw_path.decode()
        assert timetables_in(self.user.visit(below(opened, "allocation.csv"))) == timetables
        self.user.client.post(f"{work_of(opened)}/forget", follow_redirects=False)
        lists = papers(self.user.visit(below(address, "lists.html")).content)
        for person, timetable in timetables.items():
            own = [text for text in lists if f" {person} " in f"{text} " and "Without" not in text]
            headings = [re.search(r"\d{4} (.*?) \(Rounds? (.*?)\)", text) for text in own]
            listed = {k: found[1] for found in headings for k in found[2].split(" and ")}
            assert listed == {k: place for k, place in timetable.items() if place}


def timetables_in(table):
    return {row["person"]: {k: row[f"round {k}"] for k in "123"} for row in rows_of(table.content)}


TestCoordinator = Coordinator.TestCase
TestCoordinator.settings = scale_examples(4, stateful_step_count=15)
TestProjectDay = ProjectDayCoordinator.TestCase
TestProjectDay.settings = scale_examples(2, stateful_step_count=15)
