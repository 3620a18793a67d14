import pytest

from envyless.formats.grids.grid import text_grid
from envyless.formats.layouts.tables import read_table
from envyless.formats.options import Options
from tests.formats.helpers import read_text, wishes


def details(text, **options):
    return read_table(text_grid("a.csv", text), None, Options.parse(**options), []).details


def test_the_other_columns_follow_the_people():
    text = (
        "Name,Email,Class,Choice 1,Class\nAna,a@x.org,5a,A,\nBo,b@x.org,5b,A,\nAna,a@x.org,5c,B,x"
    )
    found = details(text, keep_last=True)
    assert found.texts == {
        "Name": ["Bo", "Ana"],
        "Email": ["b@x.org", "a@x.org"],
        "Class": ["5b", "5c"],
        "column E": ["", "x"],
    }
    assert found.identifiers == ["Email"]


def test_in_pairs_the_first_filled_cell_counts():
    found = details("Name,Team,Place,Score\nAna,,A,5\nBo,,A,7\nAna,Red,B,9\n,Blue,,")
    assert found.texts == {"Name": ["Ana", "Bo"], "Team": ["Red", ""]}


@pytest.mark.parametrize(
    ("header", "ana", "bo"),
    [
        ("Team", "1", "2"),
        ("Team", "Red", "Red"),
        ("Partner", "Bo", "Ana"),
        ("Class", "5", "6"),
        ("Size", "2", "3"),
        ("Members", "Cy; Di", "Ed; Flo"),
        ("Members", "2", "3"),
    ],
)
@pytest.mark.parametrize(
    "table",
    [
        "Name,{},Attic,Den\nAna,{},50,30\nBo,{},20,80",
        "Name,Attic,Den,{}\nAna,50,30,{}\nBo,20,80,{}",
        "Name,Choice 1,Choice 2,{}\nAna,Attic,Den,{}\nBo,Den,Attic,{}",
    ],
)
@pytest.mark.filterwarnings("ignore:Each row takes one seat")
def test_a_column_about_people_holds_no_preferences(table, header, ana, bo):
    found = wishes(read_text(table.format(header, ana, bo)))
    assert {name: list(places) for name, places in found.items()} == {
        "Ana": ["Attic", "Den"],
        "Bo": ["Den", "Attic"],
    }
