"""A row about each place is one rule for each set of people, and means what its parts mean."""

import json
from unittest.mock import patch

import pytest

import envyless as el
from benchmarks.weeks import write_school
from envyless.formats.instance_json import instance_json
from envyless.model.fingerprint import fingerprint
from envyless.model.instance import market_of
from envyless.report.rules_view import rules_in_force


@pytest.fixture
def school(tmp_path):
    rows = [("each Gender", 11), ("each Class", 6), ("Gender=F", 10)]
    paths = write_school(tmp_path, 100, rows)
    return el.read(paths.pop("choices"), **paths)


@pytest.fixture
def reopened(school, tmp_path):
    (path := tmp_path / "instance.json").write_bytes(instance_json(market_of(school)))
    return el.read(path)


def test_json_has_a_quota_for_each_place_in_format_2(school):
    assert len(market_of(school).quotas) == 2 + 4 + 1
    written = json.loads(instance_json(market_of(school)))
    names = {quota["name"] for quota in written["quotas"]}
    assert (written["format"], len(names)) == (2, 7 * 5)
    assert {"Gender=F in Project 0", "Gender=F in Project 0 (2)"} <= names


def test_its_parts_give_the_same_rules_draw_and_reasons(school, reopened):
    whole, parts = market_of(school), market_of(reopened)
    assert fingerprint(whole) == fingerprint(parts)
    assert sorted(rules_in_force(whole)) == sorted(rules_in_force(parts))
    one, other = (el.solve(instance, time_limit=None) for instance in (school, reopened))
    assert one.assignment == other.assignment
    placed = [person for person, place in one.assignment.items() if place]
    reasons = [[str(el.explain(r, person)) for person in placed] for r in (one, other)]
    assert reasons[0] == reasons[1]
    assert any("Gender=M in Project" in reason for reason in reasons[0])


def test_too_many_for_json_is_one_clear_error(school):
    with (
        patch("envyless.model.rules.stored._MOST_QUOTAS", 34),
        pytest.raises(el.InputError, match="would list 35 quotas"),
    ):
        instance_json(market_of(school))
