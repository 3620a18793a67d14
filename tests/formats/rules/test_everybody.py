import pytest

import envyless as el
from envyless import EnvylessWarning
from envyless.model.instance import market_of, provenance_of
from tests.formats.helpers import failure, outcomes, read_text, state, wishes

PREFS = """Name,Email,Choice 1,Choice 2
Ulla Berg,ulla@example.org,Kites,Drums
Veit Roth,veit@example.org,Kites,Clay
"""
PEOPLE = """Last name,First name,Class,E-mail address
Berg,Ulla,7a,ulla@example.org
Roth,Veit,7a,veit@example.org
Ek,Wim,7b,wim@example.org
"""
NAMES = ["Ulla Berg", "Veit Roth", "Wim Ek"]


@pytest.mark.parametrize("people", [PEOPLE, "\n".join(NAMES), "\n".join(["Pupil", *NAMES])])
@pytest.mark.parametrize("efficiency", ["utilitarian", "served"])
def test_those_who_did_not_answer_get_a_place(people, efficiency):
    instance = read_text(PREFS, people=people, everybody=True)
    assert (list(instance.agents), wishes(instance)["Wim Ek"]) == (NAMES, {})
    assert None not in el.solve(instance, efficiency=efficiency).assignment.values()


def test_rules_and_letters_reach_them():
    quotas = "Who,Where,Most\nClass=7b,Clay,0"
    instance = read_text(PREFS, people=PEOPLE, everybody=True, quotas=quotas, apart="Wim,Ulla")
    assert el.solve(instance).assignment["Wim Ek"] == "Drums"
    assert state(instance)["apart"] == [["Ulla Berg", "Wim Ek"]]
    assert provenance_of(instance).carried[0].cells[-1] == "wim@example.org"


def test_a_misspelt_answer_does_not_make_two_people():
    people = "Name,Class\nUla Berg,7a\nVeit Roth,7a"
    found = outcomes(PREFS, people=people, everybody=True)
    assert [len(instance.agents) for instance in found] == [3, 2]
    assert (
        list(read_text(PREFS, people=PEOPLE.replace("Ulla", "Ula"), everybody=True).agents) == NAMES
    )


def test_a_namesake_who_did_not_answer_is_added():
    people = PEOPLE + "Berg,Ulla,8c,ulla2@example.org"
    assert (
        read_text(PREFS, people=people, everybody=True, capacity=2).agents[-1] == "Ulla Berg (8c)"
    )
    assert "is in rows 4 and 5" in str(
        failure(PREFS, people=PEOPLE + PEOPLE.splitlines()[-1], everybody=True)
    )


def test_the_members_of_a_team_have_answered():
    prefs = "Team,Members,Choice 1,Choice 2\nReds,Ulla Berg; Veit Roth,Kites,Drums"
    instance = read_text(
        prefs, people=PEOPLE, everybody=True, together_column="Members", capacity=2
    )
    assert list(instance.agents) == NAMES


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"houses": "Kites,1\nDrums,1\nClay,0"}, "each of 3 people, but the places have 2 seats"),
        ({"only_listed": True}, 'a place for "Wim Ek", who listed none'),
    ],
)
def test_when_not_everybody_can_get_a_place(options, message):
    with pytest.raises(el.InputError, match=message):
        read_text(PREFS, people=PEOPLE, everybody=True, **options)


def test_somebody_who_is_only_in_the_people_file_can_be_pinned():
    people = PEOPLE + "Fox,Xia,7b,"
    instance = read_text(
        PREFS,
        people=people,
        pinned="Wim,Kites",
        current="Wim Ek,Kites\nUlla Berg,",
        assume="current-silent-stay",
    )
    assert el.solve(instance).assignment == dict(
        zip(NAMES, ["Drums", "Clay", "Kites"], strict=True)
    )
    assert (market_of(instance).gone, market_of(instance).newcomers) == ((), (1,))


def test_other_rules_leave_them_out_with_a_warning():
    with pytest.warns(EnvylessWarning, match='"Wim Ek", who did not answer'):
        instance = read_text(PREFS, people=PEOPLE, apart="Wim,Ulla,Veit")
    assert state(instance)["apart"] == [NAMES[:2]]
