import html
import re
import threading
from concurrent.futures import ThreadPoolExecutor

from envyless import formats
from envyless.formats.work.record import Inputs
from envyless.web.reading import attempt
from tests.web.helpers import CHOICES, PATIENCE, ROOMS


def test_warnings_reach_their_own_attempt_when_two_overlap(monkeypatch):
    both, read = threading.Barrier(2, timeout=PATIENCE), formats.read

    def read_together(**keywords):
        both.wait()
        instance = read(**keywords)
        both.wait()
        return instance

    def repeating(name):
        text = f"{CHOICES}{name},Den,Den\n"
        return attempt(Inputs({"source": formats.Upload("a.csv", text.encode())})).warnings

    monkeypatch.setattr(formats, "read", read_together)
    with ThreadPoolExecutor(2) as pool:
        [dev], [eli] = pool.map(repeating, ["Dev", "Eli"])
    assert dev.startswith('"Dev" listed a place more than once')
    assert eli.startswith('"Eli" listed a place more than once')


def test_an_error_far_down_is_shown_among_its_neighbours(user):
    rows = "".join(f"Person {k},{'Atic' if k == 40 else 'Den'},Loft\n" for k in range(60))
    user.upload(CHOICES + rows, houses=ROOMS)
    assert "source.csv, cell B45" in user.sees
    assert "Person 39" in user.sees
    assert user.page.text.count("<mark>") == user.page.text.count("<mark>Atic</mark>") == 1


def test_an_error_in_another_file_shows_that_file(user):
    user.upload(houses=ROOMS.replace("Den,1", "Den,-1"))
    assert "houses.csv, cell B3" in user.sees
    assert "<mark>-1</mark>" in user.page.text


def test_what_was_understood_is_shown(user):
    user.upload(CHOICES + "Dev,,\n")
    assert "Cleo Den (2), Attic (1) Dev (nothing)" in user.sees
    assert "at least 1 person will get no place" in user.sees


def test_a_german_file_gives_no_talk_of_code_pages(user):
    user.upload(("form.csv", CHOICES.replace("Bo", "Jörg Müßig").encode("cp1252")))
    assert "Jörg Müßig" in user.sees
    assert user.workspace.attempt.warnings == []
    user.upload(("form.csv", CHOICES.replace("Bo", "Hélène").encode("cp1252")))
    assert 'Check the letters of form.csv, as in "Hélène"' in user.sees
    assert "cp125" not in user.sees


def test_every_rule_is_listed(user):
    people = "".join(f"P{k},Attic,Den\n" for k in range(50))
    apart = "".join(f"P{k},P{k + 25}\n" for k in range(25))
    pairs = {"pinned": "Person,Place\nAna,Den\n", "forbidden": "Person,Place\nBo,Loft\n"}
    user.upload(CHOICES + people, apart=apart, **pairs)
    assert all(f'"P{k}" and "P{k + 25}"' in user.sees for k in range(25))
    assert '"Ana" is pinned to "Den". "Bo" must not get "Loft".' in user.sees


def test_a_column_of_teams_is_offered_as_a_button(user):
    user.upload("Name,Team name,First choice\nAna,Reds,Attic\nBo,Reds,Attic\nCy,,Den\n")
    offer = re.search(r'name="offer" value="(.*?)">Keep', user.page.text)[1]
    user.change(offer=html.unescape(offer), capacity="2")
    assert "2 places, 4 seats" in user.sees
    assert '"Ana" and "Bo" stays together' in user.sees
