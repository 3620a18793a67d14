"""A clean table, saved again as people and spreadsheets save it, reads the same."""

import csv
import io
import unicodedata

import pytest

from envyless import EnvylessWarning
from tests.formats.helpers import failure, read_text, readings, wishes

TABLES = {
    "matrix": [
        ["Name", "Attic", "Café"],
        ["Ana", "7.5", "2"],
        ["Zoë Li", "", "30"],
        ["007", "4", "5"],
    ],
    "choices": [
        ["Name", "Choice 1", "Choice 2"],
        ["Ana", "Attic", "Café"],
        ["Zoë Li", "Café", ""],
        ["007", "Café", "Attic"],
    ],
    "one cell": [
        ["Name", "Ranking"],
        ["Ana", "Attic;Café;"],
        ["Zoë Li", "Café;"],
        ["007", "Café;Attic;"],
    ],
    "pairs": [
        ["Name", "Room", "Score"],
        ["Ana", "Attic", "7.5"],
        ["Ana", "Café", "2"],
        ["Zoë Li", "Café", "30"],
        ["007", "Attic", "4"],
        ["007", "Café", "5"],
    ],
}
SCORED = {"Ana": {"Attic": 7.5, "Café": 2}, "Zoë Li": {"Café": 30}, "007": {"Attic": 4, "Café": 5}}
RANKED = {"Ana": {"Attic": 2, "Café": 1}, "Zoë Li": {"Café": 2}, "007": {"Attic": 1, "Café": 2}}


def saved(rows, change=str, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows([change(cell) for cell in row] for row in rows)
    return text.getvalue()


WAYS = {
    "plain": saved,
    "bom": lambda rows: saved(rows).encode("utf-8-sig"),
    "utf-16": lambda rows: saved(rows, delimiter="\t").encode("utf-16"),
    "utf-16 unmarked": lambda rows: saved(rows).encode("utf-16-be"),
    "utf-32": lambda rows: saved(rows).encode("utf-32"),
    "old mac line ends": lambda rows: saved(rows, lineterminator="\r"),
    "decimal commas": lambda rows: saved(rows, lambda c: c.replace(".", ","), delimiter=";"),
    "quoted decimal commas": lambda rows: saved(rows, lambda c: c.replace(".", ",")),
    "pipes": lambda rows: saved(rows, delimiter="|"),
    "declared separator": lambda rows: "sep=;\r\n" + saved(rows, delimiter=";"),
    "all quoted": lambda rows: saved(rows, quoting=csv.QUOTE_ALL).replace('","', '" , "'),
    "stray spaces": lambda rows: saved(rows, lambda c: f" {c.replace(' ', '  ')}\u00a0\u200b"),
    "decomposed": lambda rows: unicodedata.normalize("NFD", saved(rows)),
    "titles": lambda rows: saved([["Rooms, spring"], ["Exported:", "today"], [], *rows]),
    "empty rows and columns": lambda rows: saved([r for row in rows for r in ([], ["", *row, ""])]),
    "second header": lambda rows: saved([*rows[:2], rows[0], *rows[2:]]),
    "closing remark": lambda rows: saved([*rows, [], ["Exported by the office today"]]),
    "code fence": lambda rows: f"```\n{saved(rows)}```\n",
}


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("layout", TABLES)
def test_saved_another_way(layout, way):
    expected = SCORED if layout in ("matrix", "pairs") else RANKED
    assert wishes(read_text(WAYS[way](TABLES[layout]))) == expected


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("cp1252", "Zoë Müller"),
        ("mac_roman", "José Müller"),
        ("cp1250", "Michał"),
        ("cp1251", "Екатерина Смирнова"),
        ("cp932", "山田太郎"),
        ("euc_jp", "田中さくら"),
        ("gb18030", "王小明"),
        ("big5", "陳怡君"),
        ("cp949", "김민수"),
        ("cp949", "숲속의 꽃집 김민수"),
        ("gb18030", "陈静"),
    ],
)
def test_a_code_page_is_guessed_with_a_warning(encoding, name):
    with pytest.warns(EnvylessWarning, match="--encoding"):
        assert read_text(f"name,A\n{name},5\n".encode(encoding)).agents == (name,)


def test_a_given_encoding_leaves_unicode_files_alone():
    instance = read_text("name,Łąka\nAna,5\n".encode("cp1250"), houses="Łąka,2", encoding="cp1250")
    assert instance.capacities == {"Łąka": 2}


def test_spaces_between_the_cells():
    text = 'Ana  B A \n"Bo Li" A\n'
    assert wishes(read_text(text)) == {"Ana": {"B": 2, "A": 1}, "Bo Li": {"A": 2}}


def test_names_before_a_colon():
    assert wishes(read_text("Ana: B, A\nBo: A\n")) == {"Ana": {"B": 2, "A": 1}, "Bo": {"A": 2}}


def test_two_likely_separators():
    assert readings("Ana,B;A;C\nBo,A;C;B\n") == [
        {"Ana": {"B": 3, "A": 2, "C": 1}, "Bo": {"A": 3, "C": 2, "B": 1}},
        {"Ana,B": {"A": 2, "C": 1}, "Bo,A": {"C": 2, "B": 1}},
    ]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "the file is empty"),
        (b" \n,,\n", "the file is empty"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR" + bytes(range(256)), "neither text nor a workbook"),
        (b"<html><table></table></html>", "a web page"),
        ('name,A\n"Ana,5\nBo,2\n', "row 2: a quotation mark"),
        ("name,Café\nZoë,5\n".encode() + b"Jos\xe9,2\n", "row 3: this is not valid utf-8"),
    ],
)
def test_what_is_no_table(content, message):
    assert message in str(failure(content))


@pytest.mark.parametrize("comment", ['"Quiet" please', '"Quiet', 'a 5" screen', '"a" or "b"'])
def test_a_stray_quote_between_tabs_is_text(comment):
    text = f'Name\t1st\tComment\nAna\tA\t{comment}\n"Bo ""B"""\tB\t"two\nlines"\nCy\tA\t7"\n'
    assert read_text(text).agents == ("Ana", 'Bo "B"', "Cy")
