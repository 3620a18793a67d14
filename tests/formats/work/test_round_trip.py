"""Saved work gives back the same result under any rules. Fingerprints tell problems apart."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

import envyless as el
from envyless.formats import Upload, result_object
from envyless.formats.work.envelope import digest
from envyless.formats.work.opening import open_work
from envyless.formats.work.record import Work
from envyless.formats.work.saving import work_bytes
from envyless.model.instance import fingerprint_of, market_of
from envyless.model.rules import stored
from envyless.report.outputs import Outputs
from tests.oracle import CELLS
from tests.strategies import cases


def reopened(work):
    return open_work(Upload("a.envyless", work_bytes(work)))


@given(cases(rules=True), st.sampled_from(CELLS), st.integers(0, 9))
def test_any_result_comes_back_with_the_same_outputs_and_draw(case, cell, seed):
    try:
        result = el.solve(case.instance(), *cell, seed=seed)
    except el.InfeasibleError, el.InputError:
        return
    work = Work.of(result)
    opened = reopened(work)
    assert fingerprint_of(opened.instance) == fingerprint_of(result.instance)
    assert result_object(opened.result) == result_object(result)
    assert work_bytes(opened) == work_bytes(work)
    assert Outputs(opened, opened.result).letters(".csv") == Outputs(work, result).letters(".csv")
    assert el.check(opened.instance, opened.result).draw == "same"


VALUES = {"Ana": {"Attic": 3, "Den": 1}, "Bo": {"Attic": 2, "Loft": 1}, "Cy": {"Den": 2}}
RULES = [
    {},
    {"capacities": 2},
    {"capacities": 2, "minimums": {"Den": 2}},
    {"capacities": 2, "together": [("Ana", "Bo")]},
    {"capacities": 2, "together": [("Ana", "Cy")]},
    {"capacities": 2, "apart": [("Ana", "Bo")]},
    {"capacities": 2, "even": True},
    {"forbidden": [("Ana", "Attic")]},
    {"pinned": {"Ana": "Den"}},
    {"only_listed": True},
    {"groups": {"North": (["Attic", "Den"], 1)}},
    {"quotas": {"q": el.Quota(["Ana", "Bo"], ["Attic", "Den"], most=1)}},
    {"quotas": {"q": el.Quota(["Ana", "Bo"], ["Attic", "Den"], least=1)}},
    {"current": {"Ana": "Den"}},
    {"current": {"Ana": "Den"}, "allow_worse": True},
    {"current": {"Ana": "Den"}, "max_moves": 0},
]


def test_every_rule_changes_the_fingerprint_and_the_order_of_rows_does_not():
    backwards = {name: dict(reversed(row.items())) for name, row in reversed(VALUES.items())}
    prints = [fingerprint_of(el.Instance(VALUES, **rules)) for rules in RULES]
    assert len(set(prints)) == len(RULES)
    assert prints == [fingerprint_of(el.Instance(backwards, **rules)) for rules in RULES]
    assert fingerprint_of(el.Instance(VALUES | {"Cy": {"Den": 3}})) not in prints


def test_stored_fingerprints_stay_valid():
    rules = {"together": [("Ana", "Bo")], "apart": [("Bo", "Cy")], "minimums": {"Den": 2}}
    assert fingerprint_of(el.Instance(VALUES, 2, **rules)) == "b1affbc1cbdf128851eca1eb4784df30"


def edited(change):
    members = json.loads(work_bytes(Work.of(el.solve(el.Instance(VALUES)))))
    change(members["work"])
    return Upload("a.envyless", json.dumps(members | {"sha256": digest(members["work"])}).encode())


def test_a_result_is_not_opened_for_another_problem():
    with pytest.raises(el.InputError, match="solved for other values, seats or rules"):
        open_work(edited(lambda work: work["instance"].update(only_listed=True)))


@pytest.mark.parametrize(
    "change",
    [
        lambda work: work.update(instance=None),
        lambda work: work.update(provenance=[]),
        lambda work: work["provenance"].update(placed_by_hand=[9]),
        lambda work: work["provenance"].update(person_columns=[{"header": "a", "cells": []}]),
        lambda work: work["handouts"].update(colour="red"),
        lambda work: work["chosen"].update(efficiency_gap=["luck", 1, 2]),
    ],
)
def test_members_that_do_not_fit_are_damage(change):
    with pytest.raises(el.InputError, match="is damaged"):
        open_work(edited(change))


def test_the_stored_files_are_not_read_again():
    unreadable = {"name": "a.csv", "base64": "AAAA"}
    work = open_work(edited(lambda work: work["files"].update(source=unreadable)))
    assert work.result.assignment == el.solve(el.Instance(VALUES)).assignment


def test_quotas_in_each_place_are_stored_once_and_keep_their_order(monkeypatch):
    monkeypatch.setattr(stored, "_MOST_QUOTAS", 1)
    form = b"Name,Class,First choice,Second choice\nAna,7A,Attic,Den\nBo,7A,Attic,\nCy,7B,Den,"
    quotas = b"who,where,least,most\nCy,Den,1,\neach Class,each,,1\nAna,Attic,,0"
    instance = el.read(Upload("a.csv", form), capacity=2, quotas=Upload("q.csv", quotas))
    work = Work.of(el.solve(instance))
    opened = reopened(work)
    before, after = (market_of(one.instance).quotas for one in (work, opened))
    assert [(q.name, q.labels) for q in after] == [(q.name, q.labels) for q in before]
    assert [bool(quota.labels) for quota in after] == [False, True, True, False]
    assert fingerprint_of(opened.instance) == fingerprint_of(instance)
    assert work_bytes(opened) == work_bytes(work)
