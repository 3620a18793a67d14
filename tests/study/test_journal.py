import pytest

import envyless as el
from envyless.study.journal import Journal
from envyless.study.plan import PAPER_CELLS, PAPER_VALUATIONS, Plan


@pytest.fixture
def plan(small):
    return Plan.checked(
        **small, valuations=PAPER_VALUATIONS, cells=PAPER_CELLS, seed=0, time_limit=60
    )


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_a_file_cut_at_any_byte_keeps_exactly_its_whole_trials(finished, table, plan, reference):
    for length in range(len(b"".join(table.splitlines(keepends=True)[:10]))):
        (finished / "trials.csv").write_bytes(table[:length])
        whole = max(table[:length].count(b"\n") - 1, 0) // 4
        assert Journal(finished, plan).rows == reference.rows[: 4 * whole]


def test_rows_in_any_order_and_twice_are_put_right(finished, table, plan):
    header, *lines = table.splitlines(keepends=True)
    (finished / "trials.csv").write_bytes(b"".join([header, *lines[::-1], *lines[:6]]))
    Journal(finished, plan).begin()
    assert (finished / "trials.csv").read_bytes() == table


def test_a_torn_line_is_gone_before_anything_is_appended(finished, table, plan, reference):
    (finished / "trials.csv").write_bytes(table[:-5])
    journal = Journal(finished, plan)
    journal.begin()
    journal.append(list(plan)[-1], reference.rows[-4:])
    assert (finished / "trials.csv").read_bytes() == table


def test_a_run_killed_while_it_set_up_the_folder_starts_again(finished, plan, tmp_path):
    (finished / "trials.csv").unlink()
    assert Journal(finished, plan).rows == []
    (tmp_path / "new").mkdir()
    (tmp_path / "new" / ".envyless-0.tmp").write_text("{")
    assert Journal(tmp_path / "new", plan).rows == []


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"agents": 3}, "agents 4 (now 3)"),
        ({"houses": 4}, "houses 4,6 (now 4)"),
        ({"densities": 0.3}, "densities 0.3,0.9 (now 0.3)"),
        ({"valuations": "borda"}, "valuations binary,borda (now borda)"),
        ({"cells": "MEC"}, "cells MEC,MTEC,MEMW,MTEMW (now MEC)"),
        ({"trials": 4, "seed": 1}, "trials 3 (now 4); seed 0 (now 1)"),
        ({"time_limit": None}, "time limit 60.0 (now inf)"),
    ],
)
def test_other_settings_are_refused_by_name(finished, small, change, named):
    before = contents(finished)
    with pytest.raises(el.InputError) as refusal:
        el.experiment(finished, **small | change)
    assert f"other settings: {named}." in str(refusal.value)
    assert contents(finished) == before


@pytest.mark.parametrize(
    ("name", "spoil", "message"),
    [
        ("trials.csv", lambda data: data.replace(b",", b";"), "columns have been changed"),
        ("trials.csv", lambda data: data.replace(b"MTEC,", b"", 1), "line 3: this is no row"),
        ("trials.csv", lambda data: data + b"\xff\n", "line 98: this is no row"),
        ("settings.json", lambda data: data[:20], "not the settings of an experiment"),
        ("settings.json", lambda data: b"[1]", "not the settings of an experiment"),
    ],
)
def test_edited_files_are_refused_and_left_alone(finished, small, name, spoil, message):
    (finished / name).write_bytes(spoil((finished / name).read_bytes()))
    before = contents(finished)
    with pytest.raises(el.InputError, match=message):
        el.experiment(finished, **small)
    assert contents(finished) == before


@pytest.mark.parametrize(
    ("name", "message"),
    [
        (".", "has files in it, but no experiment"),
        ("trials.csv", "this is a file"),
        ("trials.csv/inside", "it cannot be made"),
    ],
)
def test_other_files_are_never_overwritten(tmp_path, name, message):
    (tmp_path / "trials.csv").write_text("mine")
    with pytest.raises(el.InputError, match=message):
        el.experiment(tmp_path / name)
    assert contents(tmp_path) == {"trials.csv": b"mine"}
