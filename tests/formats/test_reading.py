"""`read` as a whole: options, messages, limits, and input of any kind."""

import contextlib
import subprocess
import sys
import time
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import envyless as el
from envyless.formats import ReadError, Upload, flags, limits, preview, printable, read_allocation
from tests.formats.helpers import failure, read_text, upload
from tests.profiles import scale_examples

EXAMPLES = Path(__file__).parents[2] / "examples"
CELLS = [
    *(
        "",
        "",
        "name",
        "Ana",
        "Bo",
        "A",
        "B",
        "0",
        "1",
        "2",
        "3",
        "1.5",
        "-1",
        "1,234",
        "1e308",
        "x",
    ),
    *(
        "yes",
        "maybe",
        "1st",
        "choice 1",
        "choice 2",
        "place",
        "score",
        "rank",
        "capacity",
        "minimum",
    ),
    *(
        "group",
        "email",
        "first name",
        "last name",
        "total",
        "A;B",
        "A=B",
        "Q [A]",
        "Q [B]",
        "-",
        "nan",
    ),
    *("person \\ score", "\x1b[2J", "# note", "=", ";"),
]
tables = st.lists(
    st.lists(st.sampled_from(CELLS), min_size=1, max_size=4), min_size=1, max_size=5
).map(lambda rows: "\n".join("\t".join(row) for row in rows))
options = st.fixed_dictionaries(
    {},
    optional={
        "layout": st.sampled_from(["matrix", "choices", "pairs"]),
        "cells": st.sampled_from(["scores", "ranks"]),
        "houses": tables | st.just("A,2\nB,1"),
    },
) | st.fixed_dictionaries(
    {},
    optional={
        "person": st.sampled_from(["none", "1", "2", "1,2"]),
        "columns": st.sampled_from(["1", "2", "2:3"]),
        "header": st.integers(0, 2),
        "transpose": st.booleans(),
        "keep_last": st.booleans(),
        "scores": st.sampled_from(["3,2,1", "yes=2,maybe=forbidden"]),
    },
)
pytestmark = pytest.mark.filterwarnings("ignore::envyless.EnvylessWarning")


def check_reads_or_refuses(content, **options):
    try:
        lines = read_text(content, **options).notes
    except el.InputError as error:
        lines = str(error).split("\n")
    assert lines
    assert all(printable(line) == line for line in lines)


@given(
    st.binary(max_size=60) | st.text(max_size=40).map(str.encode),
    st.sampled_from(["a.csv", "a.soi", "a.json"]),
)
def test_any_bytes_give_an_instance_or_an_input_error(data, name):
    check_reads_or_refuses(Upload(name, data))
    with contextlib.suppress(el.InputError):
        assert preview(Upload(name, data)).rows


@scale_examples(300)
@given(tables, options)
def test_any_table_gives_an_instance_or_an_input_error(text, options):
    check_reads_or_refuses(text, **options)


@given(tables, st.sampled_from(["houses", "groups", "pinned", "forbidden"]))
def test_any_side_file_gives_an_instance_or_an_input_error(text, role):
    files = {"houses": "place,seats,group\nA,2,x\nB,1,x", role: text}
    check_reads_or_refuses("name,A,B\nAna,5,3\nBo,2,8", **files)
    with contextlib.suppress(el.InputError):
        assert len(read_allocation(upload(text), el.Instance([[1]])).house_of) == 1


def test_the_example_shows_a_trade_off():
    instance = el.read(EXAMPLES / "choices.csv", houses=str(EXAMPLES / "rooms.csv"))
    best, fairest = (el.solve(instance, efficiency=e).metrics for e in ("utilitarian", "size"))
    assert best.utilitarian > fairest.utilitarian
    assert best.envious > fairest.envious


def test_paths_that_cannot_be_read(tmp_path):
    (tmp_path / "choices.csv").touch()
    for name, message in [
        ("choises.csv", 'Did you mean "choices.csv"'),
        ("", "a folder"),
        ("a\0", "cannot be opened"),
    ]:
        with pytest.raises(ReadError, match=message):
            el.read(tmp_path / name)
    with pytest.raises(el.InputError, match=r"use envyless\.Instance"):
        el.read([[1, 2]])


@pytest.mark.parametrize(
    "option",
    [
        {"layout": "grid"},
        {"cells": "rank"},
        {"capacity": "many"},
        {"capacity": -1},
        {"header": 1.5},
        {"scores": "3,x"},
        {"scores": "yes=2,maybe"},
        {"encoding": "base64"},
        {"separator": "::"},
        {"decimal": ";"},
        {"keep_last": "perhaps"},
    ],
)
def test_a_bad_option_is_named(option):
    with pytest.raises(el.InputError, match=f"^{next(iter(option))}: "):
        read_text("name,A\nAna,5", **option)


def test_flags():
    given = {
        "keep_last": True,
        "transpose": False,
        "sheet": "-x",
        "scores": {"yes": 2},
        "header": 0,
    }
    assert flags(given) == ["--keep-last", "--sheet=-x", "--scores", "yes=2", "--header", "0"]


def test_terminal_escapes_in_a_cell_are_shown_as_text():
    assert '"\\x1b[2J" is not in' in str(failure("name,1st\nAna,\x1b[2J", houses="A"))


@pytest.mark.parametrize(
    ("limit", "what"),
    [
        ("FILE_BYTES", "bytes"),
        ("CELLS", "cells"),
        ("COLUMNS", "columns"),
        ("NAMES", "people"),
        ("PREFERENCES", "preferences"),
    ],
)
def test_limits(monkeypatch, limit, what):
    monkeypatch.setattr(limits, limit, 1)
    assert f"more than 1 {what}" in str(failure("name,A,B\nAna,5,3\nBo,2,8"))


def test_time_grows_in_step_with_the_columns():
    def seconds(width):
        places = ",".join(f"H{h}" for h in range(width))
        start = time.process_time()
        read_text(f"name,{places}\nAna{',70' * width}\nBo{',20' * width}")
        return time.process_time() - start

    assert seconds(4000) < 25 * max(seconds(500), 0.02)


def test_reading_a_csv_file_loads_no_heavy_library():
    code = (
        "import sys, envyless; envyless.read(sys.argv[1]); print(*{'numba', 'ortools', 'scipy', "
        "'python_calamine', 'xlsxwriter', 'charset_normalizer'} & set(sys.modules))"
    )
    done = subprocess.run(
        [sys.executable, "-c", code, EXAMPLES / "choices.csv"], capture_output=True
    )
    assert (done.returncode, done.stdout.strip()) == (0, b"")


TWO_PEOPLE = "Name,First choice,Second choice\nAna,Attic,Den\nBo,Attic,Den\n"
TWO_ROOMS = "Room,Capacity,Group\nAttic,1,North\nDen,2,North\n"


@pytest.mark.parametrize(
    ("files", "at_fault"),
    [
        ({"pinned": "Ana,Attic\nBo,Attic\n"}, "pinned.csv and houses.csv"),
        ({"pinned": "Ana,Attic\nBo,Attic\n", "houses": None}, "pinned.csv"),
        ({"pinned": "Ana,Den\n", "forbidden": "Ana,Den\n"}, "pinned.csv and forbidden.csv"),
        (
            {"pinned": "Ana,Den\nBo,Den\n", "groups": "Group,Capacity\nNorth,1\n"},
            "pinned.csv and groups.csv",
        ),
        ({"houses": "Room,Capacity,Minimum\nAttic,1,2\nDen,1,\n"}, "houses.csv"),
    ],
)
def test_a_contradiction_names_the_files_of_its_rules(files, at_fault):
    assert failure(TWO_PEOPLE, **({"houses": TWO_ROOMS} | files)).place == at_fault


def test_places_given_as_preferences_are_recognised():
    assert "looks like a list of places" in failure(TWO_ROOMS).problem
    assert "swapped?" in failure(TWO_ROOMS, houses=TWO_PEOPLE).problem


@pytest.mark.parametrize("option", ["houses", "pinned", "forbidden"])
def test_a_text_file_given_twice_is_recognised(option):
    file = upload(TWO_PEOPLE)
    assert f"twice, as the preferences and as --{option}" in failure(file, **{option: file}).problem


def test_a_capacity_that_is_not_used_says_so():
    with pytest.warns(UserWarning, match="--capacity 3 was not used: a file gives"):
        read_text(TWO_PEOPLE, houses=TWO_ROOMS, capacity=3)
    with pytest.warns(UserWarning, match="not used for the places whose seats a file gives"):
        read_text(TWO_PEOPLE, houses="Room,Capacity\nAttic,1\nDen,\n", capacity=3)
