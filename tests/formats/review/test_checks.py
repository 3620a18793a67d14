"""The checks of a finished reading ask where it disagrees with the file, and only there."""

import pytest

from tests.formats.helpers import failure, read_text, readings, wishes

FORM = "{}\n1,{},Attic,Den\n2,{},Den,Loft\n3,{},Loft,Attic"


@pytest.mark.parametrize(
    ("header", "names"),
    [
        ("Kuka", ["Ana Roy", "Bo Li", "Cy O'Neil"]),
        ("お名前", ["山田 花子", "佐藤 健", "鈴木 愛"]),
    ],
)
def test_numbers_for_people_who_have_names(header, names):
    text = FORM.format(f"ID,{header},1st,2nd", *names)
    assert [list(found) for found in readings(text)] == [["1", "2", "3"], names]
    assert read_text(text, person="ID").agents == ("1", "2", "3")


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Comments", ["Thanks", "No stairs", "Late"]),
        ("Parent", ["Di Roy", "Ed Li", "Flo Day"]),
        ("Campus", ["North", "South", "North"]),
        ("Motivation", ["I like the view from up there", "a 2nd try", "Quiet!"]),
    ],
)
def test_other_words_are_no_names(header, cells):
    assert read_text(FORM.format(f"ID,{header},1st,2nd", *cells)).agents == ("1", "2", "3")


def test_a_table_of_first_choices_and_no_names():
    text = "Attic,Den,Loft\nDen,Loft,Attic\nLoft,Attic,Den"
    assert readings(text)[-1]["Row 1"] == {"Attic": 3, "Den": 2, "Loft": 1}


def test_people_and_places_may_share_numbers_and_letters():
    assert read_text("Name,1st,2nd\n1,1,2\n2,2,1").agents == ("1", "2")
    assert read_text("Name,1st,2nd\nA,A,B\nB,B,A").agents == ("A", "B")


def test_an_unused_column_of_places():
    text = "Name,1st,2nd,Notes,If all else fails\nAna,Attic,Den,,Loft\nBo,Den,Loft,late,Attic"
    unread, later, only = (list(found["Ana"]) for found in readings(text))
    assert (unread, later, only) == (["Attic", "Den"], ["Attic", "Den", "Loft"], ["Loft"])
    assert read_text(text, carry="If all else fails").preferences("Ana") == {"Attic": 2, "Den": 1}


def test_a_class_that_is_numbered_like_the_places():
    assert read_text("Name,Band,1st,2nd\nAna,1,1,2\nBo,2,2,3").houses == ("1", "2", "3")


def test_one_choice_beside_a_larger_block_of_places():
    text = "Name,First choice of meal,Age,a,b,c\nAna,fish,9,A,B,C\nBo,meat,8,B,C,A"
    assert [list(found["Ana"]) for found in readings(text)] == [["fish"], ["A", "B", "C"]]


def test_facts_about_people_are_not_taken_for_choices():
    text = "Name,Town,Wanted\nAna,Aton,Den\nBo,Brel,Loft\nCy,Aton,Den"
    assert {"Den": 1} in [found["Ana"] for found in readings(text)]


def test_two_series_of_places_on_one_scale():
    text = "Name,Lab 1,Lab 2,Room 1,Room 2\nAna,80,20,35,90\nBo,10,70,75,5\nCy,55,60,0,40"
    assert len(read_text(text).houses) == 4


def test_a_header_that_sounds_like_a_cost():
    text = "Name,Place,Distance (km)\nAna,Attic,12\nAna,Den,30\nBo,Den,25"
    higher, lower = (found["Ana"] for found in readings(text))
    assert (higher, lower) == ({"Den": 30, "Attic": 12}, {"Attic": 19, "Den": 1})


def test_a_second_column_of_the_place_that_repeats_no_pair():
    text = "Name,Site,Ward,Rank\nAna,N,Eyes,1\nAna,S,Skin,2\nBo,N,Skin,1\nBo,S,Eyes,2"
    text = text.replace("Site", "Place")
    assert [list(found["Bo"]) for found in readings(text)] == [["N", "S"], ["N Skin", "S Eyes"]]


def test_choices_in_two_columns_each():
    text = "Name,Site,Ward,Site 2,Ward 2\nAna,North,Eyes,South,Skin\nBo,South,Skin,-,"
    instance = read_text(text, layout="choices", columns="Site+Ward,D+E")
    assert wishes(instance) == {"Ana": {"North Eyes": 2, "South Skin": 1}, "Bo": {"South Skin": 2}}
    assert not any("Ignored" in note for note in instance.notes)
    assert 'no column "Wing"' in failure(text, columns="Site+Wing").problem


def test_a_plus_sign_in_a_header_joins_nothing():
    text = "Name,C,C++,A+B\nAna,5,30,7"
    assert read_text(text, columns="C++,A+B").houses == ("C++", "A+B")
    assert read_text(text, columns="C:C++").houses == ("C", "C++")


def test_a_column_of_places_after_the_numbered_choices():
    text = "Name,Choice 1,Choice 2,Avoid\nAna,Attic,Den,Loft\nBo,Den,Loft,Attic"
    assert [len(found["Ana"]) for found in readings(text)] == [3, 2]
    assert len(read_text(text.replace("Avoid", "Backup")).preferences("Ana")) == 3


def test_a_column_without_a_number_beside_numbered_places():
    text = "Name,P1,P2,P3,P4,P5,Hours\nAna,9,0,3,3,8,8\nBo,0,7,7,2,9,4"
    assert ["Hours" in found["Ana"] for found in readings(text)] == [True, False]


def test_a_list_of_places_below_the_answers():
    text = "Name,1st,2nd\nAna,Den,Loft\nBo,Loft,Den\nCy,Den,\n\nWorkshop,Seats\nDen,2\nLoft,1"
    assert list(readings(text)[1]) == ["Ana", "Bo", "Cy"]


@pytest.mark.parametrize("form", ["{} {}", "{}/{}", "{} - {}", "1. {} 2. {}"])
def test_lists_whose_sign_could_be_part_of_a_name(form):
    cells = [form.format(*pair) for pair in [("Den", "Loft"), ("Loft", "Attic"), ("Attic", "Den")]]
    whole, parted = readings("Name,Preferences\nAna,{}\nBo,{}\nCy,{}".format(*cells))
    assert (whole["Ana"], parted["Ana"]) == ({cells[0]: 1}, {"Den": 2, "Loft": 1})


@pytest.mark.parametrize("form", ["[{}, {}]", "['{}', '{}']", '[""{}"",""{}""]'])
def test_lists_as_programs_write_them(form):
    text = (
        f'Name,Preferences\nAna,"{form.format("Den", "Loft")}"\nBo,"{form.format("Loft", "Den")}"'
    )
    assert wishes(read_text(text)) == {"Ana": {"Den": 2, "Loft": 1}, "Bo": {"Loft": 2, "Den": 1}}


@pytest.mark.parametrize("header", ["Least favourite choice", "Not preferred", "Last year's pick"])
def test_a_last_column_that_may_be_no_wish(header):
    table = f"Name,Choice 1,Choice 2,{header}\nAna,Art,Band,Chess\nBo,Band,Chess,Art"
    assert "Are they wishes?" in failure(table).problem
    assert len(read_text(table.replace(header, "Backup choice")).preferences("Ana")) == 3


def test_an_unread_column_of_supervisors():
    table = "Name,Choice 1,Choice 2,Whom would you like?\nAna,Art,Band,Oak\nBo,Band,Art,Elm"
    files = {"houses": "Club,Supervisor\nArt,Oak\nBand,Elm", "groups": "Oak,1\nElm,1"}
    assert "only wishes for places count" in failure(table, **files).problem
    assert len(read_text(table, carry="D", **files).agents) == 2
