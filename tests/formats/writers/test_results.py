import io
import json
from fractions import Fraction

import openpyxl
import pytest

import envyless as el
from envyless.formats import ReadError, read_allocation, result_object
from envyless.model.result import solution_of
from envyless.report.outputs import result_bytes
from tests.formats.helpers import upload

NAMES = [
    "=1+1",
    "+49",
    "-x",
    "@home",
    "'=y",
    "007",
    "7",
    "\x1b[31mZoë",
    "[bold]a,b",
    "<r>x</r>",
    "none",
    "person",
]


@pytest.fixture(scope="module")
def result():
    values = {"Ana": {"A": 3.5}, "Bo": {"A": 2, "B": 1}, "Cy": {"A": 1}, "Di": {"C": 1}}
    return el.solve(el.Instance(values, pinned={"Di": "C"}))


@pytest.fixture(scope="module")
def awkward():
    return el.solve(el.Instance({name: {name: 1} for name in NAMES} | {"left out": {}}))


def test_csv(result):
    assert result_bytes(result, ".csv").decode().split("\r\n") == [
        "\ufeffperson,place,choice,value,envy,pinned",
        "Ana,A,1,3.5,0.0,",
        "Bo,B,2,1.0,1.0,",
        "Cy,,,0.0,1.0,",
        "Di,C,1,,,yes",
        "",
    ]


def test_workbook(result):
    book = openpyxl.load_workbook(io.BytesIO(result_bytes(result, ".xlsx")))
    assert book.sheetnames == ["Allocation", "Places", "Summary"]
    assert list(book["Allocation"].values)[2] == ("Bo", "B", 2, 1, 1, None)
    assert list(book["Places"].values)[-2:] == [("C", 1, 1, "Di"), ("(no place)", None, None, "Cy")]
    assert dict(book["Summary"].values)["Total envy"] == 2


def test_json(result):
    found = json.loads(result_bytes(result, ".json"))
    assert found == result_object(result)
    assert (found["format"], found["status"], found["pinned"]) == (1, "optimal", ["Di"])
    assert found["assignment"] == {"Ana": "A", "Bo": "B", "Cy": None, "Di": "C"}
    assert found["metrics"]["utilitarian"] == 4.5


def test_no_name_becomes_a_formula(awkward):
    lines = result_bytes(awkward, ".csv").decode().split("\r\n")
    assert not any(cell.startswith(tuple("=+-@")) for line in lines for cell in line.split(","))
    sheet = openpyxl.load_workbook(io.BytesIO(result_bytes(awkward, ".xlsx")))["Allocation"]
    assert {cell.data_type for cell in sheet["A"]} == {"s"}
    assert [cell.value for cell in sheet["A"]][1:7] == NAMES[:6]


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".json"])
def test_results_are_read_back(result, awkward, suffix, tmp_path):
    for solved in (result, awkward, el.solve(el.Instance([[1, 2], [0, 3], [1, 1]]))):
        el.write(solved, path := tmp_path / f"result{suffix}")
        assert (
            read_allocation(path, solved.instance).house_of.tolist()
            == solution_of(solved).house_of.tolist()
        )


def test_json_gives_back_the_claims_and_exact_prices():
    solved = el.solve(el.Instance([[Fraction(1, 3)], [Fraction(1, 3)]]), seed=4)
    stored = read_allocation(upload(result_bytes(solved, ".json")), solved.instance)
    assert (stored.fairness, stored.seed, stored.status, stored.bound) == (
        "envious",
        4,
        "optimal",
        1,
    )
    assert stored.prices == {0: Fraction(1, 3)}


@pytest.mark.parametrize(
    "text", ["Ana,B\nBo,B\nCy,-", "Room;Student\nb;ana\nB;Bo", '{"Ana": "B", "Bo": "B"}']
)
def test_anybodys_allocation_is_not_held_to_the_rules(result, text):
    stored = read_allocation(upload(text), result.instance)
    assert (stored.house_of.tolist(), stored.status) == ([1, 1, -1, 2], None)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"assignment": {"Anna": "A"}}', 'Did you mean "Ana"'),
        ('{"assignment": {"Ana": "A", "Ana": "B"}}', "given twice"),
        ('{"assignment": {}, "fairness": "nice"}', "fairness"),
        ('{"assignment": {}, "metrics": {"size": "2"}}', "size"),
        ('{"assignment": {}, "prices": {"A": "1/0"}}', "not a number"),
        ('{"format": 1}', 'no "assignment"'),
    ],
)
def test_bad_result_files(result, text, message):
    with pytest.raises(ReadError, match=message):
        read_allocation(upload(text), result.instance)
