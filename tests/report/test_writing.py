"""The files of a change, of rules and of letters. The people are made up."""

import csv
import datetime
import html
import io
import json
import re
from dataclasses import replace

import openpyxl
import pytest

import envyless as el
from envyless.formats import Upload
from envyless.model.instance import instance_of, market_of
from envyless.model.notes import Note
from envyless.model.provenance import Provenance
from envyless.report.display import as_text
from envyless.report.handouts import letters_bytes
from envyless.report.outputs import result_bytes
from envyless.report.rules_view import rules_in_force

FORM = """Name,Student ID,Email,Partner email,Room,Place,Note,First choice,Second choice
Ana,007,ana@example.org,bo@example.org,Den,Den,=1+1,Attic,Den
Bo,008,bo@example.org,,Loft,Loft,<i>;a;b;c,Attic,Loft
Cy,009,cy@example.org,,Attic,Attic,\x1b[31m,Attic,
"""
READ = {"person": "Name", "columns": "H:I"}
CHANGES = [
    ("Ana", "moves", "Den", "Attic", "up"),
    ("Bo", "moves", "Attic", "Den", "down"),
    ("Cy", "place cancelled", "Shed", "Loft", "down"),
    ("Di", "new", None, "(no place)", None),
    ("Eve", "gone", "Loft", None, None),
]


@pytest.fixture(scope="module")
def changed():
    instance = el.Instance(
        {
            "Ana": {"Attic": 987, "Den": 1},
            "Bo": {"Attic": 654, "Den": 600},
            "Cy": {"Shed": 9, "Loft": 8},
            "Di": {"Attic": 1},
        },
        {"Shed": 0},
        groups={"Dr Top": (["Attic", "Loft"], 2), "Dr Idle": (["Shed"], 1)},
        apart=[("Ana", "Di")],
        current={"Ana": "Den", "Bo": "Attic", "Cy": "Shed"},
        allow_worse=True,
    )
    notes = (Note("Di came late.", "Add --allow-worse."),)
    return el.solve(
        instance_of(replace(market_of(instance), gone=(("Eve", "Loft"),)), Provenance(notes))
    )


def carrying(carry=None):
    return el.solve(el.read(Upload("form.csv", FORM.encode()), carry=carry, **READ))


def sheets(data):
    return {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(io.BytesIO(data))}


def table(data):
    return list(csv.reader(io.StringIO(data.decode("utf-8-sig"), newline="")))


def words_of(page):
    body = re.sub(r"<(style|script)>.*?</\1>|<[^>]*>", " ", page.decode(), flags=re.S)
    return " ".join(html.unescape(body).split())


def test_the_terminal_leads_with_the_changes(changed):
    lines = [" ".join(line.split()) for line in as_text(changed).splitlines()]
    assert lines[3] == (
        "2 people move: 1 up their list, 1 down their list. 1 person had a place that was "
        'cancelled: "Shed". 1 person is new. 1 person has gone.'
    )
    assert lines[5:10] == [" ".join(filter(None, row)) for row in CHANGES]


def test_the_workbook_of_a_change(changed):
    book = sheets(result_bytes(changed, ".xlsx"))
    assert list(book) == ["Allocation", "Changes", "Places", "Groups", "Summary"]
    assert book["Changes"][1:] == CHANGES
    assert book["Groups"][1:] == [
        ("Dr Top", 2, 2, "Attic", "Ana"),
        ("Dr Top", 2, 2, "Loft", "Cy"),
        ("Dr Idle", 1, 0, None, None),
    ]
    summary = dict(book["Summary"])
    assert abs((datetime.date.fromisoformat(summary["Date"]) - datetime.date.today()).days) <= 1
    assert summary["Goal"] == "Largest sum of values, then fewest envious people."
    assert (summary["1st choice"], summary["2nd choice"], summary["No place"]) == (1, 2, 1)
    assert ("Rule", 'No two of "Ana" and "Di" share a place.') in book["Summary"]
    assert any(item == "Notice" and '"Di"' in text for item, text in book["Summary"])
    assert not any("--" in str(text) for _, text in book["Summary"])


def test_the_json_of_a_change(changed, tmp_path):
    el.write(changed, path := tmp_path / "result.json")
    written = json.loads(path.read_text())
    assert written["format"] == 1
    assert written["changes"]["moves"] == [
        {"person": "Ana", "from": "Den", "to": "Attic", "direction": "up"},
        {"person": "Bo", "from": "Attic", "to": "Den", "direction": "down"},
    ]
    assert written["changes"]["gone"][0]["person"] == "Eve"
    assert el.check(changed.instance, path).ok


def test_the_report_of_a_change_has_flags_in_its_command_alone(changed):
    page = result_bytes(changed, ".html", "envyless solve x.csv --even")
    headings = re.findall("<h2>(.*)</h2>", page.decode())
    assert (headings[0], headings[-2]) == ("Changes", "A list for each place")
    assert re.findall("<h3>(.*)</h3>", page.decode())[-2:] == ["Loft", "Without a place"]
    assert re.findall(r"--\w+", words_of(page)) == ["--even"]
    for said in ("Ana moves Den Attic up", "Di came late.", 'No two of "Ana" and "Di"', "987"):
        assert said in words_of(page)


def test_a_published_report_gives_names_with_places_only(changed):
    page = result_bytes(changed, ".html", publish=True)
    said = words_of(page)
    assert "Ana Attic Bo Den Cy Loft Di (no place)" in said
    assert not re.search(r'987|600|\bup\b|\bdown\b|"Di"|came late|envies whom', said)
    assert set(re.findall("<th [^>]*>(.*)</th>", page.decode())) == {
        "Person",
        "Place",
        "From",
        "To",
    }


def test_many_rules_of_a_kind_are_counted():
    instance = el.Instance(
        [[1]] * 600, 600, together=[(i, i + 1) for i in range(0, 600, 2)], minimums={0: 2}
    )
    minimum, teams = rules_in_force(market_of(instance))
    assert minimum == "Either nobody or at least 2 people are in place 0."
    assert teams.startswith("300 teams stay together. For example: The team of people 0 and 1")
    assert rules_in_force(market_of(instance), names=False)[1] == "300 teams stay together."


def test_the_name_of_a_quota_is_never_taken_apart():
    quotas = {
        "Limit in case of rain": el.Quota(houses=["Yard"], most=1),
        "Limit in summer": el.Quota(houses=["Roof"], most=0),
    }
    instance = el.Instance({"Ana": {"Yard": 1, "Roof": 1}}, quotas=quotas)
    for name, sentence in zip(quotas, rules_in_force(market_of(instance)), strict=True):
        assert f'"{name}"' in sentence


def test_quotas_over_each_place_are_one_sentence_for_each_set_of_people():
    files = {
        "houses": "Room,Seats,Must open\nAttic,4,yes\nDen,4,yes\nLoft,2,",
        "people": "Name,Class\nAna,7A\nBo,7A\nCy,7B",
        "quotas": "who,where,most\neach Class,each,50%",
    }
    instance = el.read(
        Upload("form.csv", b"Name,First choice,Second choice\nAna,Attic,Den\nBo,Den,\nCy,Loft,"),
        **{key: Upload(f"{key}.csv", text.encode()) for key, text in files.items()},
    )
    limits = 'at most 2 people in each of "Attic" and "Den"; at most 1 person in "Loft"'
    assert rules_in_force(market_of(instance)) == [
        '"Attic" and "Den" must open.',
        f'The 3 quotas for "Class=7A" want {limits}.',
        f'The 3 quotas for "Class=7B" want {limits}.',
    ]
    assert rules_in_force(market_of(instance), names=False)[1:] == ["6 quotas apply."]
    assert el.check(instance, {"Ana": "Attic"}).violations == (
        '"Den" must open, but it has nobody.',
    )


def test_own_ids_and_addresses_go_unasked_to_workbooks_and_letters_only():
    result = carrying()
    assert table(result_bytes(result, ".csv"))[0] == ["person", "place", "choice", "value", "envy"]
    book, letters = sheets(result_bytes(result, ".xlsx")), el.explain(result)
    [merge] = sheets(letters_bytes(letters, ".xlsx")).values()
    merges = [[row[:6] for row in rows] for rows in (merge, table(letters_bytes(letters, ".csv")))]
    for rows in (book["Allocation"], book["Places"], *merges):
        assert list(rows[0][-2:]) == ["Student ID", "Email"]
        assert [list(row[-2:]) for row in rows if "Ana" in row] == [["007", "ana@example.org"]]
    assert "example.org" not in result_bytes(result, ".html").decode()
    assert letters_bytes(letters, ".html").decode().count("bo@example.org") == 1


def test_carried_text_stays_text():
    result = carrying("Place,Note")
    letters = el.explain(result)
    merge = [row[:8] for row in table(letters_bytes(letters, ".csv"))]
    for rows in (table(result_bytes(result, ".csv")), merge):
        assert (rows[0][-2:], rows[1][-1]) == (["Place (input)", "Note"], "'=1+1")
    cell = openpyxl.load_workbook(io.BytesIO(result_bytes(result, ".xlsx")))["Allocation"]["I2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")
    for page in (result_bytes(result, ".html"), letters_bytes(letters, ".html")):
        assert b"&lt;i&gt;" in page
        assert b"<i>" not in page
    assert r"\x1b[31m" in as_text(result)
    assert b"=1+1" not in result_bytes(result, ".html", publish=True)


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_files_with_carried_columns_are_read_back(suffix, tmp_path):
    result = carrying("A:I")
    el.write(result, path := tmp_path / f"result{suffix}")
    assert el.check(result.instance, path).metrics == result.metrics
    again = el.solve(el.read(Upload("form.csv", FORM.encode()), current=path, **READ), seed=5)
    assert again.assignment == result.assignment
    assert "Nothing changes" in as_text(again)


def test_people_are_listed_by_supervisor_without_caps_too():
    places = Upload("places.csv", b"Place,Supervisor\nAttic,Roy\nDen,Roy\nLoft,Sen\n")
    with pytest.warns(el.EnvylessWarning, match="no caps"):
        instance = el.read(Upload("form.csv", FORM.encode()), places, **READ)
    rows = sheets(result_bytes(el.solve(instance), ".xlsx"))["Groups"]
    assert [row[:6] for row in rows[1:]] == [
        ("Roy", None, 2, "Attic", "Cy", "009"),
        ("Roy", None, 2, "Den", "Ana", "007"),
        ("Sen", None, 1, "Loft", "Bo", "008"),
    ]


def test_a_column_that_is_not_there_is_an_error():
    with pytest.raises(el.InputError, match='Did you mean "Note"'):
        carrying("Notes")


def test_letters_are_written_and_printed(changed, tmp_path):
    el.write(el.explain(changed), path := tmp_path / "letters.csv")
    person, place, choice, letter = table(path.read_bytes())[3][:4]
    assert (person, place, choice) == ("Cy", "Loft", "2")
    assert letter.split("\n\n")[1:3] == [
        "Your place is Loft, your 2nd choice. Before, you had Shed, which was cancelled.",
        "Why not Shed, your 1st choice?\nIt was cancelled.",
    ]
    assert "It was cancelled." in str(el.explain(changed))
    with pytest.raises(el.InputError, match=r"\.xlsx, \.csv, \.html"):
        el.write(el.explain(changed), tmp_path / "letters.json")


def test_text_too_long_for_a_cell_is_refused_not_cut(tmp_path):
    with pytest.raises(el.InputError, match="32,767 characters"):
        el.write(el.solve(el.Instance({"x" * 40_000: {"A": 1}})), tmp_path / "result.xlsx")
    assert not list(tmp_path.iterdir())


def test_an_address_is_carried_unless_it_is_the_name():
    form = Upload("form.csv", b"Email,Size,First choice\na@example.org,2,Attic\n")
    for column, addresses in (("none", []), ("Size", ["a@example.org"])):
        result = el.solve(el.read(form, capacity=2, together_column=column))
        assert table(letters_bytes(el.explain(result), ".csv"))[-1][4:] == [
            *addresses,
            "Your place",
        ]
