"""Instances and results with several places each, in JSON and in saved work."""

import json
import random
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

import envyless as el
from envyless.formats import Upload, read_allocation, result_object
from envyless.formats.instance_json import draft_of, instance_json
from envyless.formats.work.opening import open_work
from envyless.formats.work.record import Work
from envyless.formats.work.saving import work_bytes
from envyless.formats.writers.results import result_csv
from envyless.model.by_hand import changed_by_hand, placed_by_hand
from envyless.model.instance import fingerprint_of, market_of
from envyless.model.result import solution_of
from tests.profiles import scale_examples
from tests.several import DAY, DAY_TIMETABLE, project_day, result_of
from tests.strategies_several import cases


def written_and_read(instance):
    members = json.loads(instance_json(market_of(instance)))
    assert members["format"] == 3
    return draft_of(members, "day.json").instance()


@given(cases())
def test_an_instance_comes_back_from_json(case):
    instance = case.instance()
    again = written_and_read(instance)
    assert fingerprint_of(again) == fingerprint_of(instance)
    assert instance_json(market_of(again)) == instance_json(market_of(instance))


def test_fractions_for_one_run_come_back_exactly(tmp_path):
    runs = [el.Run(0, 0, values={0: 0.25}), el.Run(0, 1), el.Run(1, [0, 1])]
    instance = el.Instance([[0.5, 0.1]], rounds=2, runs=runs)
    el.write(instance, tmp_path / "day.json")
    again = el.read(tmp_path / "day.json")
    assert fingerprint_of(again) == fingerprint_of(instance)
    assert el.evaluate(again, {0: {0: 0}}).utilitarian == 0.25


@scale_examples(25)
@given(cases(), cases())
def test_cases_with_other_allocations_have_other_fingerprints(case, other):
    for field in ("wanted", "quotas", "even", "pinned", "forbidden", "current", "max_moves"):
        try:
            changed = replace(case, **{field: getattr(other, field)})
            is_same = fingerprint_of(changed.instance()) == fingerprint_of(case.instance())
        except el.InputError:
            continue
        assert not is_same or changed.allocations == case.allocations


def test_the_order_of_people_places_rounds_and_runs_does_not_change_the_fingerprint():
    rules = {
        "pinned": {"Ana": {"pm": "Trip"}},
        "forbidden": [("Bo", None, "am")],
        "quotas": {"arts": el.Quota(houses=["Clay", "Drama"], most=1, per="person")},
    }
    expected = fingerprint_of(project_day(**rules))
    shuffle = random.Random(1)
    for _ in range(5):
        values = dict(shuffle.sample(list(DAY["values"].items()), 4))
        rounds, runs = shuffle.sample(DAY["rounds"], 2), shuffle.sample(DAY["runs"], 6)
        assert fingerprint_of(el.Instance(values, rounds=rounds, runs=runs, **rules)) == expected


@pytest.mark.parametrize(
    ("member", "given", "message"),
    [
        ("runs", [{"house": 9, "rounds": [0]}], "positions from 0 to 3"),
        ("runs", [{"house": 0, "rounds": [0], "values": [[0, -1]]}], "agent, value"),
        ("runs", {}, "a list"),
        ("rounds", None, "runs"),
        ("wanted", [1], "there are 4 people but 1 numbers"),
        ("pinned", [[0, 0, 0, 0]], "agent, house, round"),
    ],
)
def test_a_damaged_member_is_named(member, given, message, tmp_path):
    members = json.loads(instance_json(market_of(project_day()))) | {member: given}
    (tmp_path / "day.json").write_text(json.dumps(members))
    with pytest.raises(el.InputError, match=message):
        el.read(tmp_path / "day.json")


def test_a_csv_file_cannot_hold_the_instance(tmp_path):
    with pytest.raises(el.InputError, match="several places"):
        el.write(project_day(), tmp_path / "day.csv")


@given(cases(), st.data())
def test_saved_work_opens_with_its_changes_by_hand(case, data):
    if not case.allocations:
        return
    instance = case.instance()
    solved, wanted = (
        result_of(instance, case.by_name(data.draw(st.sampled_from(case.allocations))))
        for _ in range(2)
    )
    steps = [{i: runs} for i, runs in enumerate(solution_of(wanted).allocation.bundles)]
    result = changed_by_hand(solved, steps)
    opened = open_work(Upload("day.envyless", work_bytes(Work.of(result)))).valid_result("day")
    assert result_object(opened) == result_object(result)
    assert (opened.timetable, opened.assignment) == (wanted.timetable, wanted.assignment)
    assert placed_by_hand(opened) == placed_by_hand(result)


def test_a_result_has_lists_and_a_timetable():
    members = result_object(result_of(project_day(), DAY_TIMETABLE))
    assert members["format"] == 2
    assert members["assignment"]["Ana"] == ["Trip"]
    assert members["timetable"]["Ana"] == {"am": "Trip", "pm": "Trip"}
    assert members["timetable"]["Di"] == {"am": "Clay", "pm": None}


def test_an_assignment_that_contradicts_its_timetable_is_refused():
    members = result_object(result_of(project_day(), DAY_TIMETABLE))
    members["assignment"]["Di"] = ["Judo"]
    with pytest.raises(el.InputError, match='differ for "Di"'):
        read_allocation(Upload("r.json", json.dumps(members).encode()), project_day())


def test_the_table_has_a_column_for_each_round_or_place():
    lines = result_csv(result_of(project_day(), DAY_TIMETABLE)).decode("utf-8-sig").splitlines()
    assert lines[:3] == [
        "person,round am,round pm,choices,value,envy",
        "Ana,Trip,Trip,1,6,0",
        'Bo,Drama,Clay,"2, 1",5,0',
    ]
    courses = el.Instance({"Ana": {"Art": 1, "Law": 2}, "Bo": {"Art": 1}}, 2, wanted=2)
    table = result_csv(result_of(courses, {"Ana": ["Art", "Law"], "Bo": ["Law"]}))
    assert table.decode("utf-8-sig").splitlines() == [
        "person,place 1,place 2,choices,value,envy",
        'Ana,Law,Art,"1, 2",3,0',
        "Bo,Law,,unlisted,0,1",
    ]
