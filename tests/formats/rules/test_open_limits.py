"""Limits on open places, from each file that can give them. All people are made up."""

import pytest

import envyless as el
from envyless.model.instance import market_of
from envyless.model.rules.open_quota import OpenQuota
from tests.formats.helpers import failure, outcomes, read_text, state

PREFS = "Name,Choice 1,Choice 2\nAna,Maps,Bees\nBo,Kites,Maps\nCy,Bees,Maps"
HOUSES = "Project,Seats,Supervisor\nMaps,2,Oak\nBees,2,Elm\nKites,2,Oak"


def open_limits(instance):
    """The places, the most and the scope of each quota on open places."""
    market = market_of(instance)
    return [
        (
            sorted({instance.houses[h] for h in market.runs.house[quota.limits.houses]}),
            int(quota.limits.most[0]),
            quota.per,
        )
        for quota in market.quotas
        if isinstance(quota, OpenQuota)
    ]


@pytest.mark.parametrize(("rounds", "per"), [(None, None), (2, "round")])
def test_rooms(rounds, per):
    instance = read_text(PREFS, rooms=2, rounds=rounds)
    assert open_limits(instance) == [(["Bees", "Kites", "Maps"], 2, per)]


@pytest.mark.parametrize("header", ["Max projects", "Most open places", "Maximum number of topics"])
def test_a_group_has_a_cap_and_a_most_open(header):
    instance = read_text(PREFS, houses=HOUSES, groups=f"Supervisor,{header},Cap\nOak,1,3\nElm,,2")
    assert open_limits(instance) == [(["Kites", "Maps"], 1, None)]
    assert '"Oak" has at most 1 open place.' in instance.notes
    assert [group.cap for group in market_of(instance).groups] == [3, 2]


def test_max_projects_alone_may_be_the_cap():
    groups = "Supervisor,Max projects\nOak,1\nElm,1"
    as_cap, as_open = outcomes(PREFS, houses=HOUSES, groups=groups)
    assert (open_limits(as_cap), len(open_limits(as_open))) == ([], 2)
    assert not market_of(as_open).groups
    single = read_text(PREFS, houses=HOUSES.replace(",2,", ",1,"), groups=groups)
    assert state(single)["groups"] == state(as_cap)["groups"] != {}


@pytest.mark.parametrize("header", ["Max runs", "Maximum runs", "Most runs", "Max times"])
def test_a_place_has_a_most_runs(header):
    houses = f"Project,Seats,{header}\nMaps,3,2\nBees,3,\nKites,3,1"
    instance = read_text(PREFS, houses=houses, rounds=2)
    assert open_limits(instance) == [(["Maps"], 2, None), (["Kites"], 1, None)]
    assert set(market_of(instance).capacity.tolist()) == {3}


def test_most_runs_need_rounds():
    with pytest.warns(el.EnvylessWarning, match="It needs --rounds"):
        read_text(PREFS, houses="Project,Seats,Max runs\nMaps,3,2\nBees,3,\nKites,3,1")


def test_a_quota_counts_open_places():
    quotas = "where,most,per,count\ngroup Oak,1,round,open\nBees,2,,people"
    instance = read_text(PREFS, houses=HOUSES, quotas=quotas, rounds=2)
    assert open_limits(instance) == [(["Kites", "Maps"], 1, "round")]
    said = "Row 2: in group Oak and in each round, the number of open places is at most 1."
    assert said in instance.notes


@pytest.mark.parametrize(
    ("row", "problem"),
    [
        ("1,,opne", "not known here"),
        ("50%,,open", "whole numbers"),
        ("1,person,open", "each person"),
    ],
)
def test_what_cannot_be_counted_is_an_error(row, problem):
    assert problem in failure(PREFS, quotas=f"most,per,count\n{row}", rounds=2).problem
