"""Files as other programs deliver them: zipped, in old code pages, or with a sheet's formats."""

import io
import zipfile

import openpyxl
import pytest
import xlwt
from odf.table import TableColumn, TableRow
from odf.text import P

from envyless import EnvylessWarning
from envyless.formats import Upload, limits, preview
from tests.formats.helpers import _ods, failure, read_text, readings, workbook

FORM = "Name,1st,2nd\nAna,Attic,Den\nBo,Den,Loft"


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return Upload("export.zip", buffer.getvalue())


def test_an_archive_with_one_table():
    book = workbook({"Form": [line.split(",") for line in FORM.splitlines()]}).data
    for members in ({"a.csv": FORM, "__MACOSX/._a.csv": "\0"}, {"form/a.xlsx": book}):
        assert read_text(zipped(members)).agents == ("Ana", "Bo")
        assert preview(zipped(members)).rows[1] == ["Ana", "Attic", "Den"]


def test_archives_that_are_refused(monkeypatch):
    assert '"a.csv" and "b.csv"' in failure(zipped({"a.csv": FORM, "b.csv": FORM})).problem
    monkeypatch.setattr(limits, "FILE_BYTES", 1000)
    assert "unpacked" in failure(zipped({"a.csv": FORM * 100})).problem


@pytest.mark.parametrize(
    ("names", "encoding"),
    [(["Çağla Iş\u0131k", "Gül Öz"], "cp1254"), (["Jānis Bērziņš", "Līga"], "cp1257")],
)
def test_letters_of_no_one_language_are_asked_about(names, encoding):
    data = FORM.replace("Ana", names[0]).replace("Bo", names[1]).encode(encoding)
    assert names in [list(found) for found in readings(data)]


@pytest.mark.parametrize("names", [["Jörg Weiß", "René"], ["Søren Muñoz", "Zoë Gonçalves"]])
def test_western_names_are_no_question(names):
    data = FORM.replace("Ana", names[0]).replace("Bo", names[1]).encode("cp1252")
    with pytest.warns(EnvylessWarning, match="read as cp1252"):
        assert list(read_text(data).agents) == names


def test_quotation_marks_inside_a_quoted_cell():
    text = '"Name","1st"\n"Ana","Den"\n"Bo","The "Big" Hall"\n"Cy","A ""B"" C"'
    assert read_text(text).houses == ("Den", 'The "Big" Hall', 'A "B" C')
    assert "not closed" in failure('"Name","1st"\n"Ana,"Den"\n"Bo","Den"').problem


def formatted(suffix):
    """A matrix whose ids have the format 000, and whose column C is hidden."""
    rows = [["Student ID", "Attic", "Old", "Den"], [7, 50, 60, 10], [42, 20, 0, 90]]
    buffer = io.BytesIO()
    if suffix == ".xlsx":
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        book.active.column_dimensions["C"].hidden = True
        for cell in book.active["A"]:
            cell.number_format = "000"
    elif suffix == ".xls":
        book = xlwt.Workbook()
        sheet, padded = book.add_sheet("S"), xlwt.easyxf(num_format_str="000")
        sheet.col(2).hidden = True
        for r, row in enumerate(rows):
            sheet.write(r, 0, row[0], padded)
            for c in range(1, 4):
                sheet.write(r, c, row[c])
    else:
        book = _ods({"S": rows}, ())
        lines = book.getElementsByType(TableRow)
        for column in (TableColumn(numbercolumnsrepeated=2), TableColumn(visibility="collapse")):
            lines[0].parentNode.insertBefore(column, lines[0])
        for line, row in zip(lines[1:], rows[1:], strict=True):
            line.childNodes[0].addElement(P(text=f"{row[0]:03}"))
    book.save(buffer)
    return Upload(f"book{suffix}", buffer.getvalue())


@pytest.mark.parametrize("suffix", [".xlsx", ".xls", ".ods"])
def test_a_sheet_is_read_as_it_is_shown(suffix):
    every, visible = readings(formatted(suffix))
    assert every["007"] == {"Old": 60, "Attic": 50, "Den": 10}
    assert visible == {"007": {"Attic": 50, "Den": 10}, "042": {"Den": 90, "Attic": 20}}
