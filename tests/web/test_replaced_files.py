"""Dropping in a newer export. The people are made up."""

import pytest

FORM = "Name,Mates,x,y,z\nAna,Reds,Attic,Den,Loft\nBo,Reds,Den,Attic,Loft\n"
ANSWERS = {
    "header": "1",
    "person": "$A",
    "columns": "$C:$D",
    "together_column": "$B",
    "scores": "9,4",
    "capacity": "2",
}


def replace_source(user, text, answers=ANSWERS):
    user.upload(("form.csv", FORM))
    user.change(**answers)
    user.change({"source": ("form (1).csv", text)}, **answers)
    return user.workspace.inputs.options


def test_answers_stay_when_only_rows_are_added(user):
    assert replace_source(user, FORM + "Cy,,Den,Attic,Loft\n") == ANSWERS
    assert user.workspace.attempt.losses == []


def test_columns_and_the_header_row_are_followed_by_header_and_not_by_letter(user):
    newer = "Export,,,,\nz,y,x,Name,Mates\nLoft,Den,Attic,Ana,Reds\nLoft,Attic,Den,Bo,Reds\n"
    moved = {"header": "2", "person": "$D", "columns": "$C:$B", "together_column": "$E"}
    assert replace_source(user, newer) == ANSWERS | moved
    assert "Ana Attic (9), Den (4)" in user.sees
    assert '"Ana" and "Bo" stays together' in user.sees


@pytest.mark.parametrize(
    ("old", "new", "dropped", "sentence"),
    [
        ("Mates", "Pals", set(), 'no column "Mates"'),
        (",y,", ",w,", set(), '“Preference columns” is kept without "y"'),
        (",z", ",w", set(), 'New in form (1).csv, and not among “Preference columns”: "w"'),
        (
            "Mates,x,y,z",
            "a,b,c,d",
            {"header", "person", "columns"},
            '“Preference columns” ("$C:$D")',
        ),
    ],
)
def test_what_does_not_fit_is_listed(user, old, new, dropped, sentence):
    assert ANSWERS.keys() - replace_source(user, FORM.replace(old, new)).keys() == dropped
    assert sentence in user.sees


def test_rows_of_people_do_not_hide_the_newcomers(user):
    replace_source(user, FORM + "Cy,,Den,Attic,Loft\n", ANSWERS | {"rows": "2:3"})
    assert "3 people" in user.sees
    assert '“Rows of people” ("2:3") is not kept' in user.sees


def test_the_seats_column_belongs_to_the_file_of_places(user):
    user.upload(houses="Room,Spring,Autumn\nAttic,1,3\nDen,1,3\nLoft,1,3\n")
    user.change(capacity_column="$C")
    user.change({"source": ("b.csv", "Pupil,Choice 1\nAna,Den\n")}, capacity_column="$C")
    assert "9 seats" in user.sees
    newer = "Room,Autumn,Spring\nAttic,4,1\nDen,4,1\nLoft,4,1\n"
    user.change({"houses": ("rooms (1).csv", newer)}, capacity_column="$C")
    assert "12 seats" in user.sees
