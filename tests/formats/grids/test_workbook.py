import io
import zipfile
from pathlib import Path

import openpyxl
import pytest
from odf.table import CoveredTableCell, TableCell, TableRow
from odf.text import P

from envyless import EnvylessWarning
from envyless.formats import Upload, limits, preview
from envyless.formats.grids import unpack
from tests.formats.helpers import _ods, _xls, failure, read_text, readings, state, wishes, workbook

SCORES = [["Name", "Attic", 2], ["007", 0.1 + 0.2, 5], [12, None, 0.3]]
CHOICES = [["Name", "Choice 1", "Choice 2"], ["Ana", "A", "B"], ["Bo", "B"]]


@pytest.mark.parametrize("suffix", [".xlsx", ".xls", ".ods"])
def test_each_kind_of_workbook(suffix):
    book = workbook({"Answers": [["Spring"], [], *([None, *row] for row in SCORES)]}, suffix)
    instance = read_text(Upload("misnamed.csv", book.data))
    assert wishes(instance) == {"007": {"Attic": 0.3, "2": 5}, "12": {"2": 0.3}}
    assert 'sheet "Answers"' in instance.notes[0]


def test_an_error_gives_the_sheet_and_the_cell():
    book = workbook({"Form1": [[], *([None, *row] for row in CHOICES)]})
    error = failure(book, houses="A\nC")
    assert (error.file, error.sheet, error.row, error.column) == ("book.xlsx", "Form1", 3, 4)
    assert str(error).startswith('book.xlsx, sheet "Form1", cell D3: "B" is not in houses.csv.')


def test_empty_hidden_and_prose_sheets_are_passed_over():
    sheets = {"Empty": [], "Old": SCORES, "Read me": [["Hello"], ["there"]], "Form": CHOICES}
    instance = read_text(workbook(sheets, hidden=["Old"]))
    assert instance.agents == ("Ana", "Bo")
    assert instance.notes[-1].endswith('not read: "Read me".')


def test_two_likely_sheets():
    book = workbook({"Spring term": CHOICES, "Autumn": SCORES})
    assert "--sheet 'Spring term'" in str(failure(book))
    assert [list(people) for people in readings(book)] == [["Ana", "Bo"], ["007", "12"]]
    assert 'Did you mean "Autumn"?' in str(failure(book, sheet="Autum"))


def test_one_workbook_holds_everything():
    book = workbook(
        {
            "Supervisors": [["Supervisor", "Max projects", "Max students"], ["Dr Oak", 1, 3]],
            "Projects": [
                ["Project", "Seats", "Min", "Supervisor"],
                ["A", 2, 0, "Dr Oak"],
                ["B", 4, 2, "Dr Oak"],
            ],
            "Form": CHOICES,
            "Pinned": [["Person", "Place"], ["Ana", "A"]],
        }
    )
    found = state(read_text(book, pinned=book))
    assert (found["capacity"], found["minimum"], found["pinned"]) == ([2, 4], [0, 2], [0, -1])
    assert found["groups"] == {"Dr Oak": ([0, 1], 3)}
    assert state(read_text(book, houses=book, groups=book, pinned=book)) == found


def test_a_sheet_of_places_by_name():
    book = workbook({"One": CHOICES, "Two": [["A", 2], ["B", 3]]})
    assert read_text(book, houses_sheet="two").capacities == {"A": 2, "B": 3}


@pytest.mark.parametrize("cell", ["=1+1", "#N/A"])
def test_a_formula_without_a_result_is_reported(cell):
    with pytest.warns(EnvylessWarning, match='"C2"'):
        read_text(workbook({"S": [["Name", "A", "B"], ["Ana", 5, cell]]}))


def test_a_far_cell_does_not_exhaust_memory():
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"] = book.active["XFD1048576"] = "x"
    book.save(buffer)
    assert "stray cell" in str(failure(buffer.getvalue()))


def test_a_zip_bomb_is_not_unpacked(monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 10**6)
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(2 * 10**6))
    assert "more than 1,000,000 bytes when unpacked" in str(failure(buffer.getvalue()))


@pytest.mark.parametrize("suffix", [".xlsx", ".xls", ".ods"])
def test_a_cut_workbook_is_one_error_and_no_noise(suffix, capfd):
    assert "cannot be opened" in str(failure(workbook({"S": SCORES}, suffix).data[:1200]))
    assert capfd.readouterr() == ("", "")


def replace_in_part(file, path, old, new):
    """Return the bytes of the zipped workbook `file`, with `old` replaced in the member `path`."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(file.data)) as source, zipfile.ZipFile(buffer, "w") as target:
        assert old in source.read(path)
        for name in source.namelist():
            data = source.read(name)
            target.writestr(name, data.replace(old, new) if name == path else data)
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("suffix", "path", "old", "new"),
    [
        (".ods", "content.xml", b'rows-spanned="2"', b'rows-spanned="two"'),
        (".ods", "content.xml", b"</office:body>", b"</office:bod>"),
        (".xlsx", "xl/worksheets/sheet1.xml", b"</sheetData>", b""),
        (".xlsx", "xl/_rels/workbook.xml.rels", b"sheet1.xml", b"missing.xml"),
    ],
)
def test_a_damaged_part_is_reported_as_damage(suffix, path, old, new):
    assert "it is damaged" in str(failure(replace_in_part(marked(suffix), path, old, new)))


@pytest.mark.parametrize(
    ("old", "new", "exception"),
    [
        ("load_merged_cells=not is_ods", "load_merged_cells=True", "MergedCellsNotSupported"),
        ("sheet.start or (0, 0)", "sheet.begin", "AttributeError"),
        (
            "top, left =",
            "__import__('warnings').warn('old', DeprecationWarning); top, left =",
            "DeprecationWarning",
        ),
    ],
)
def test_a_bug_in_the_child_is_not_reported_as_damage(old, new, exception, tmp_path, monkeypatch):
    script = tmp_path / "unpack.py"
    script.write_text(Path(unpack.__file__).read_text().replace(old, new))
    monkeypatch.setattr(unpack, "__file__", str(script))
    with pytest.raises(RuntimeError, match=f"(?s)a bug in envyless.*{exception}"):
        read_text(workbook({"S": CHOICES}, ".ods"))


def test_preview_of_a_sheet():
    shown = preview(workbook({"One": SCORES, "Two": CHOICES}), "Two", height=2)
    assert (shown.sheet, shown.sheets, shown.total_rows) == ("Two", ["One", "Two"], 3)
    assert shown.rows == CHOICES[:2]


def test_preview_around_a_cell_keeps_the_header():
    text = "name,A\n\n" + "".join(f"p{row},\x1b\n" for row in range(3, 100))
    shown = preview(Upload("a.csv", text.encode()), row=50, height=4)
    assert (shown.row_numbers, shown.column_letters) == ([1, 48, 49, 50], ["A", "B"])
    assert shown.rows[-1] == ["p50", "\\x1b"]


def marked(suffix):
    """A sheet whose cell C2 is merged with C3, whose row 3 is hidden, and whose D4 is an error."""
    rows = [["Room", "Seats", "Supervisor", "Notes"], ["A", 1, "Oak"], ["B", 1], ["C", 1, "Elm"]]
    buffer = io.BytesIO()
    if suffix == ".xlsx":
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        book.active.merge_cells("C2:C3")
        book.active.row_dimensions[3].hidden = True
        book.active["D4"] = "#N/A"
    elif suffix == ".xls":
        book = _xls({"S": rows}, ())
        sheet = book.get_sheet(0)
        sheet.merge(1, 2, 2, 2)
        sheet.row(2).hidden = True
        sheet.row(3).set_cell_error(3, "#DIV/0!")
    else:
        book = _ods({"S": rows}, ())
        lines = book.getElementsByType(TableRow)
        lines[1].childNodes[2].setAttribute("numberrowsspanned", 2)
        lines[2].addElement(CoveredTableCell())
        lines[2].setAttribute("visibility", "filter")
        lines[3].addElement(cell := TableCell(formula="of:=1/0", valuetype="float", value=0))
        cell.addElement(P(text="#DIV/0!"))
    book.save(buffer)
    return Upload(f"rooms{suffix}", buffer.getvalue())


@pytest.mark.parametrize("suffix", [".xlsx", ".xls", ".ods"])
def test_merged_cells_hidden_rows_and_errors(suffix):
    with pytest.warns(EnvylessWarning, match='errors .* in "D4"'):
        instance = read_text(
            "Name,1st\nAna,A",
            houses=marked(suffix),
            groups="Oak,1\nElm,1",
            assume="hidden-places-count",
        )
    assert state(instance)["groups"] == {"Oak": ([0, 1], 1), "Elm": ([2], 1)}
    assert any(note.startswith("Hidden") and note.endswith(": 3.") for note in instance.notes)


def test_a_name_merged_with_an_empty_row_and_a_header_merged_over_two():
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for row in [["Name", "Rooms"], [None, "1st", "2nd"], ["Ana", "A", "B"], [], ["Bo", "B"]]:
        book.active.append(row)
    for cells in ("A1:A2", "B1:C1", "A3:A4"):
        book.active.merge_cells(cells)
    book.save(buffer)
    assert wishes(read_text(buffer.getvalue())) == {"Ana": {"A": 2, "B": 1}, "Bo": {"B": 2}}
