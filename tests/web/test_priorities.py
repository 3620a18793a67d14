"""The page's forms for priorities, opinions and limits on open places. All people are made up."""

from envyless.model.instance import fingerprint_of, market_of
from tests.web.helpers import typed_in

FORM = "Name,Year,Mark,Choice 1,Choice 2\nAna,6,B,Maps,Bees\nBo,8,C,Maps,Kites\nCy,7,A,Bees,Maps\n"
PLACES = "Project,Seats,Supervisor,Min year\nMaps,2,Oak,7\nBees,2,Elm,\nKites,2,Oak,\n"


def market(user):
    return market_of(user.workspace.attempt.instance)


def test_a_priority_is_chosen_or_typed_and_can_be_taken_back(user):
    user.upload(FORM)
    assert '<option value="Year:high">' in user.page.text
    assert '<option value="Mark:high">' not in user.page.text
    user.change(priority="Year:high")
    assert market(user).class_of(0).tolist() == [2, 0, 1]
    assert '"Year" gives the priority. First comes the highest.' in user.sees
    user.change(priority="Year:high", own_priority="Mark=A,B,C")
    assert market(user).class_of(0).tolist() == [1, 2, 0]
    assert '<option value="Mark=A,B,C" selected>' in user.page.text
    user.change(priority="")
    assert market(user).priority is None


def test_a_question_about_the_opinions_is_answered_on_the_page(user):
    user.upload(FORM)
    user.change({"opinions": "Project,Student\nMaps,Bo\nMaps,Ana\nBees,Cy\nBees,Ana"}, rooms="2")
    answer = user.workspace.attempt.readings[0]
    user.send(f"{user.url}/answer", **answer.options)
    assert "Read 4 opinions for 2 places" in user.sees
    assert "At most 2 places may open." in user.sees
    user.change({"opinions": "Project,Student\nMaps,Ana\nMaps,Bo"}, assume=answer.options["assume"])
    assert user.workspace.attempt.is_question


def test_the_table_of_places_takes_open_limits_and_keeps_whom_a_place_is_for(user):
    user.upload(FORM, houses=PLACES)
    user.visit(f"{user.url}/places")
    user.send(f"{user.url}/places", **typed_in(user.page) | {"group-0-most_open": "1"})
    assert '"Oak" has at most 1 open place.' in user.sees
    assert '"Maps" is only for people with Year 7 and up.' in user.sees
    before = fingerprint_of(user.workspace.attempt.instance)
    user.send(f"{user.url}/places", **typed_in(user.visit(f"{user.url}/places")))
    assert fingerprint_of(user.workspace.attempt.instance) == before


def test_a_quota_counts_open_places(user):
    user.upload(FORM)
    user.send(f"{user.url}/rules", role="quotas", where="Bees", most="1")
    user.send(
        f"{user.url}/rules", role="quotas", where="Maps; Kites", most="1", count="open places"
    )
    assert "Everybody in Maps; Kites: at most 1, counting open places" in user.sees
    assert "the number of open places is at most 1" in user.visit(user.url).text
    assert len(market(user).quotas) == 2


def test_the_options_and_the_result_show_the_priority(user):
    user.upload(FORM, houses="Project,Seats\nMaps,1\nBees,1\nKites,1\n")
    user.search(priority="Year:high")
    assert "Strict priority" in user.sees
    assert "Balanced" not in user.sees
    user.open("/A", person="Ana")
    assert "Choices by priority" in user.sees
    assert "They are in priority class 3 of 3 (Year 6)." in user.sees


def test_a_swap_by_hand_against_the_priority_is_not_called_as_good(user):
    user.upload("Name,Year,Choice 1,Choice 2\nAna,6,Maps,Bees\nBo,8,Maps,Bees\n")
    user.search(priority="Year:high")
    user.send(f"{user.workspace.search_url}/A/move", action="swap", who="Ana", partner="Bo")
    assert 'the sum of values for "Bo" (priority class 1) is 1, where option A has 2' in user.sees
