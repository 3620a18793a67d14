import re
import threading

from envyless.analysis import shortlisting
from envyless.kernels.waiting import report_compiling
from envyless.web import search
from tests.web.helpers import PATIENCE


def test_the_page_answers_and_says_why_it_waits_while_the_solver_compiles(user, monkeypatch):
    compiling, compiled, budget = threading.Event(), threading.Event(), shortlisting.Budget

    def budget_after_compiling(*given):
        report_compiling(3, 15)
        compiling.set()
        compiled.wait(PATIENCE)
        report_compiling(15, 15)
        return budget(*given)

    monkeypatch.setattr(shortlisting, "Budget", budget_after_compiling)
    user.upload()
    user.change(action="search")
    assert compiling.wait(PATIENCE)
    user.open("")
    assert "This is done once on a computer" in user.sees
    assert user.open("/progress").json()["detail"] == "3 of 15 steps are done."
    user.send(f"{user.workspace.search_url}/stop")
    assert user.open("/progress").json()["stage"].startswith("Stopping")
    compiled.set()
    assert user.workspace.search.done.wait(PATIENCE)
    user.open("/A")
    assert "3 of 3 people got a place" in user.sees


def test_a_stop_after_the_quick_look_leaves_every_goal(user, monkeypatch):
    hear = search.Search._hear

    def stop_when_balancing(self, progress):
        hear(self, progress)
        if "balanced" in progress.stage:
            self.stop()

    monkeypatch.setattr(search.Search, "_hear", stop_when_balancing)
    user.upload()
    assert len(user.search().menu.view.comparison.results) == 28
    assert "You stopped the search" in user.sees


def test_rules_that_cannot_be_met_are_explained(user):
    houses = "Room,Capacity,Minimum\nAttic,5,5\nDen,1,\nLoft,1,\n"
    user.upload(houses=houses, pinned="Person,Place\nAna,Attic\n")
    found = user.search()
    assert "No allocation was found" in user.sees
    assert '"Attic"' in found.failure


def test_a_bug_ends_the_wait_and_is_logged(user, monkeypatch, caplog):
    monkeypatch.setattr(shortlisting, "compare_within", None)
    user.upload()
    user.search()
    assert "a bug in envyless" in user.sees
    assert "TypeError" in caplog.text


def test_goals_that_a_stop_left_out_are_named(user, monkeypatch):
    monkeypatch.setattr(search.Search, "_hear", lambda self, progress: self.stop())
    user.upload()
    user.search()
    assert "No option for these goals: Everybody on their own list; Worst-off first" in user.sees


def test_the_first_cards_can_be_used_while_the_search_goes_on(user, monkeypatch):
    hear, reached, go_on = search.Search._hear, threading.Event(), threading.Event()

    def wait_at_a_hard_goal(self, progress):
        hear(self, progress)
        if self.early:
            reached.set()
            go_on.wait(PATIENCE)

    monkeypatch.setattr(search.Search, "_hear", wait_at_a_hard_goal)
    user.upload()
    user.change(action="search")
    assert reached.wait(PATIENCE)
    user.open("")
    assert "The first options" in user.sees
    assert "Suggested A Everybody on their own list" in user.sees
    early = user.open("/1A/allocation.csv").content
    assert b"Bo,Loft" in early
    assert user.open("/A").status_code == 404
    go_on.set()
    assert user.workspace.search.done.wait(PATIENCE)
    assert user.open("/1A/allocation.csv").content == early


def test_each_conflicting_rule_leads_to_the_form_that_sets_it(user):
    user.upload(houses="Room,Seats,Must open\nAttic,1,\nDen,1,\nLoft,1,\nShed,1,yes\n")
    user.search(only_listed="on")
    links = re.findall(r'href="([^"]*)" aria-label="Change: ', user.page.text)
    assert links == [f"{user.url}/places", f"{user.url}#only_listed"]
