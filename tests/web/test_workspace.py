"""A result belongs to what it was solved for, and changes by hand are kept. People are made up."""

import re

import pytest

from envyless.cli.app import run
from envyless.web import workspace
from tests.web.helpers import BARGAIN, CHOICES, PATIENCE
from tests.web.page_client import below, rows_of

WITH_IDS = """Name,Student ID,First choice,Second choice
Ana,11,Attic,Den
Bo,12,Attic,Loft
Cleo,13,Den,Attic
"""


def places_at(user, option):
    rows = rows_of(user.visit(below(option, "allocation.csv")).content)
    return {row["person"]: row["place"] for row in rows}


def address_of(page):
    return page.url.raw_path.decode()


def swap(user, option, who, partner):
    return address_of(user.send(below(option, "move"), action="swap", who=who, partner=partner))


def amend(user, option):
    user.url = user.send(below(option, "amend")).url.path


@pytest.fixture
def option(user):
    user.upload(WITH_IDS)
    user.search()
    return address_of(user.open("/A"))


def test_a_new_rule_puts_the_old_options_out_of_date_until_it_is_removed(user, option):
    user.send(f"{user.url}/rules", role="forbidden", person="Ana", place="Attic")
    user.visit(user.url)
    assert "is out of date, so saved work leaves it out" in user.sees
    for address in (option, option.removesuffix("/A")):
        user.visit(address)
        assert "Out of date." in user.sees
        assert "Download for Excel" not in user.sees
        assert "Proved" not in user.sees
    for name in ("allocation.csv", "allocation.xlsx", "letters.html", "lists.html"):
        assert user.visit(below(option, name)).status_code == 409
        assert "Search again" in user.sees
    saved = user.visit(below(option, "work.envyless")).json()["work"]
    assert ("forbidden" in saved["files"], saved["chosen"]) == (True, None)
    user.send(f"{user.url}/rules", role="forbidden", remove='["Ana", "Attic"]')
    assert places_at(user, option)["Ana"] == "Attic"


def test_searching_again_takes_one_click_and_old_pages_lead_on(user, option):
    user.send(f"{user.url}/rules", role="forbidden", person="Ana", place="Attic")
    latest = user.send(f"{user.url}/search").url.path
    assert user.workspace.search.done.wait(PATIENCE)
    assert places_at(user, f"{latest}/A")["Ana"] != "Attic"
    user.visit(option)
    assert user.link("See the latest options") == latest


def test_a_forgotten_search_leads_on_but_one_with_changes_by_hand_stays(user, option, monkeypatch):
    monkeypatch.setattr(workspace, "MOST_SEARCHES", 1)
    changed = swap(user, option, "Ana", "Bo")
    second, third = (user.search(seed=seed) for seed in "12")
    assert user.visit(f"{user.url}/{second.id}").status_code == 404
    assert user.link("See the latest options") == f"{user.url}/{third.id}"
    user.change()
    assert places_at(user, changed)["Bo"] == "Attic"


def test_a_letter_always_means_the_same_allocation(user):
    user.upload(BARGAIN)
    user.search()
    user.search({"forbidden": "person,place\nAna,Den\n"})
    user.search({"forbidden": "person,place\nBo,Attic\n"})
    cards = [c for search in user.workspace.searches.values() for c in search.cards.values()]
    named = {(card.letter, frozenset(card.result.assignment.items())) for card in cards}
    assert len(named) == len(dict(named)) == len({assignment for _, assignment in named}) > 2


def test_a_newer_export_of_the_same_problem_keeps_the_allocation(user, option, tmp_path):
    changed = swap(user, option, "Ana", "Bo")
    before = places_at(user, changed)
    header, *rows = WITH_IDS.replace("12", "99").splitlines()
    user.change({"source": ("form (1).csv", "\n".join([header, *rows[1:], rows[0]]))})
    assert places_at(user, changed) == before
    user.visit(f"{changed}&person=99")
    assert '"Bo" has "Attic"' in user.sees
    for address in (option, changed):
        (tmp_path / "a.envyless").write_bytes(user.visit(below(address, "work.envyless")).content)
        assert run(["check", str(tmp_path / "a.envyless")]) == 0


def test_changes_by_hand_stay_with_their_card_until_they_are_undone(user, option):
    changed = swap(user, option, "Ana", "Bo")
    user.visit(option)  # as Back does
    assert user.link("Show it with those changes") == changed
    assert user.visit(f"{user.url}/work.envyless").json()["work"]["chosen"]["by_hand"]
    user.open("")
    assert user.link("Choose A, with your changes by hand") == changed
    user.send(below(changed, "move"), action="undo")
    user.open("")
    assert user.link("Choose A<") == option


@pytest.mark.parametrize("is_out_of_date", [False, True])
def test_an_amendment_leaves_people_where_they_were_put(user, option, is_out_of_date):
    changed = swap(user, option, "Ana", "Bo")
    if is_out_of_date:
        user.send(f"{user.url}/rules", role="forbidden", person="Cleo", place="Loft")
    amend(user, changed)
    assert ("forbidden" in user.workspace.inputs.files) == is_out_of_date
    user.search(allow_worse="on")
    found = places_at(user, f"{user.workspace.search_url}/A")
    assert found == {"Ana": "Loft", "Bo": "Attic", "Cleo": "Den"}


def test_a_newcomer_does_not_take_the_seat_of_her_namesake(user, option):
    amend(user, option)
    header, *rows = WITH_IDS.splitlines()
    user.change({"source": "\n".join([header, "Ana,14,Attic,Den", *rows])})
    user.search(max_moves="0")
    rows = rows_of(user.open("/A/allocation.csv").content)
    in_attic = [" ".join(row.values()) for row in rows if row["place"] == "Attic"]
    assert ["11" in row for row in in_attic] == [True]


def test_an_amendment_says_how_few_moves_would_do(user):
    user.upload(current="person,place\nAna,Den\nBo,Loft\nCleo,Attic\n")
    user.search()
    user.open("/A")
    assert "2 people move from a place that is still open to them, but nobody has to" in user.sees
    assert "A limit of 0 moves" in user.sees


def test_the_downloads_are_the_files_of_export(user, option, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.envyless").write_bytes(user.open("/A/work.envyless").content)
    files = ["-o", "allocation.csv", "-o", "allocation.html"]
    files += ["--lists", "lists.html", "--letters", "letters.html"]
    assert run(["export", "a.envyless", *files]) == 0
    for name in files[1::2]:
        assert user.open(f"/A/{name}").content == (tmp_path / name).read_bytes()


def test_an_old_form_undoes_no_newer_setting(user):
    user.upload(CHOICES)
    shown = re.search(r'name="shown" value="(.*?)"', user.page.text)[1]
    user.change(only_listed="on")
    user.change(shown=shown, capacity="2")
    assert user.workspace.inputs.options == {"only_listed": True, "capacity": "2"}
