import pytest

from envyless import EnvylessWarning
from tests.formats.helpers import failure, read_text, readings, wishes

RANKED = {"Ana": {"A": 2, "B": 1}, "Bo": {"B": 2, "C": 1}}


@pytest.mark.parametrize(
    "header",
    [
        "Name,First choice,Second choice",
        "Naam,Voorkeur 1,Voorkeur 2",
        "Name,Erstwunsch,Zweitwunsch",
        "Nom,1er choix,2e choix",
        "Student,0,1",
        "id,project1,project2",
        "What is your name?,3. Your 1st choice of room,4. Your 2nd choice (optional)",
        "Name,Rooms [1st choice],Rooms [2nd choice]",
        "Name,Preferred room,Backup room",
        "Name,choices",
        "",
    ],
)
def test_headers(header):
    assert wishes(read_text(f"{header}\nAna,A,B\nBo,B,C")) == RANKED


@pytest.mark.parametrize(
    "text",
    [
        "Choice 2,Name,Choice 1\nB,Ana,A\nC,Bo,B",
        "Name,Choice 1,Why choice 1?,Choice 2,Why choice 2?\nAna,A,big,B,\nBo,B,quiet,C,big",
        "Name,First choice,Backup\nAna,A,B\nBo,B,C",
        "name,rank,1,2,3\nAna,2,A,,B\nBo,1,B,C,none",
        "Zeit,Name,Choice 1,Choice 2\n1.3.2025 10:00,Ana,A,B\n1.3.2025 10:05,Bo,b,C",
        'Name,Preferences\nAna,"A, B"\nBo,"B, C"',
        "Name,Rooms\nAna,A > B\nBo,B > C",
    ],
)
def test_among_other_columns(text):
    assert wishes(read_text(text)) == RANKED


def test_notes_say_what_was_used():
    notes = read_text("Email,Name,Choice 1,Choice 2\na@example.org,Ana,A,B\n,Cy,,").notes
    assert notes[1] == 'People: "Name". Choices: "Choice 1" and "Choice 2". Ignored: "Email".'
    assert notes[-1] == '1 person has no preferences and is kept: "Cy".'


def test_a_repeat_counts_where_it_came_first():
    with pytest.warns(EnvylessWarning, match='"Ana" listed a place more than once'):
        assert wishes(read_text("name,1,2,3\nAna,A,a,B\nBo,B,C")) == RANKED


def test_ties():
    tied = {"A": 2, "B": 2, "C": 1}
    assert read_text("Name,Ranking\nAna,A = B > C").preferences("Ana") == tied
    assert read_text("Name,1st,2nd\nAna,A;B,C", houses="A\nB\nC").preferences("Ana") == tied


def test_a_comma_inside_a_known_name():
    instance = read_text('Name,Ranking\nAna,"Hall, east, Den"', houses='"Hall, east",1\nDen,1')
    assert instance.preferences("Ana") == {"Hall, east": 2, "Den": 1}


def test_ticked_boxes_are_not_taken_for_a_ranking():
    assert readings('Name,Rooms\nAna,"A, B"\nBo,"B, C"\nCy,"A, C"')[1]["Ana"] == {"A": 1, "B": 1}


def test_numbered_headers_over_numbers():
    text = "name,1,2,3\nAna,3,1,2"
    assert [people["Ana"] for people in readings(text)] == [
        {"3": 3, "1": 2, "2": 1},
        {"2": 3, "3": 2, "1": 1},
        {"1": 3, "3": 2, "2": 1},
    ]
    assert wishes(read_text("name,1,2\nAna,12.0,11", houses="11,1\n12,1")) == {
        "Ana": {"12": 2, "11": 1}
    }


def test_bids_by_number_under_headers_that_sound_like_places():
    rows = "".join(f"p{i},{i + 1},{i + 2}\n" for i in range(8))
    assert readings(f"name,Project 1,Project 2\n{rows}")[0]["p7"] == {"8": 2, "9": 1}


def test_two_questions():
    text = "Name,Room choice 1,Room choice 2,Desk choice 1,Desk choice 2\nAna,A,B,X,Y"
    assert readings(text) == [{"Ana": {"A": 2, "B": 1}}, {"Ana": {"X": 2, "Y": 1}}]
    assert wishes(read_text(text, houses="X\nY")) == {"Ana": {"X": 2, "Y": 1}}


def test_an_unknown_place_gets_its_cell_and_the_nearest_name():
    error = failure("name,c1,c2\nAna,Attic,Den\nBo,Den,Atic", houses="Attic\nDen")
    assert str(error) == (
        'prefs.csv, cell C3: "Atic" is not in houses.csv. Did you mean "Attic"? '
        "If it was cancelled, list it there with 0 seats."
    )


def test_a_likely_slip_without_a_houses_file():
    with pytest.warns(EnvylessWarning, match='"Atic" is listed once and looks like "Attic"'):
        read_text("name,1st\nAna,Attic\nBo,Attic\nCy,Atic")


def test_numbering_on_one_side_only():
    instance = read_text("name,1st,2nd\nAna,2. B,7", houses="B\n007")
    assert instance.preferences("Ana") == {"B": 2, "007": 1}
    assert '"2. Lab" is not in' in str(failure("name,1st\nAna,2. Lab", houses="1. Lab,1"))


@pytest.mark.parametrize(
    "header",
    [
        "Name,Which room would you like most?,Your second choice,Your third choice",
        "Name,First choice,And failing that?,Third choice",
        "Name,Dream room,Next best,Third choice",
    ],
)
def test_a_choice_without_a_number_keeps_its_position(header):
    instance = read_text(f"{header}\nAna,A,B,C\nBo,B,C,A")
    assert wishes(instance)["Ana"] == {"A": 3, "B": 2, "C": 1}


@pytest.mark.parametrize(
    "text",
    [
        "Name,Eka,Toka,Kolmas\nAna,12,7,3\nBo,7,12,5\nCy,3,7,9\nDi,12,5,7",
        "Nimi,Toive 1,Toive 2,Toive 3\nAna,12,7,3\nBo,8,12,5\nCy,4,7,9",
        "Name,Top,Next,Fallback\nAna,12,7,3\nBo,1,4,",
    ],
)
def test_place_numbers_under_unknown_headers(text):
    first = {"12": 3, "7": 2, "3": 1}
    assert readings(text)[0]["Ana"] == first
    houses = "Room\n" + "\n".join(map(str, range(1, 13)))
    assert wishes(read_text(text, houses=houses))["Ana"] == first


def test_many_rows_that_draw_on_one_run_of_numbers():
    text = "Name,X,Y\n" + "\n".join(f"p{i},{i + 1},{i + 11}" for i in range(10))
    assert readings(text)[0]["p0"] == {"1": 2, "11": 1}


def test_lists_whose_items_are_parts_of_names_are_asked_about():
    table = 'Name,Ranking\nAna,"1,a,1,b,2,a"\nBo,"2,b,1,b,2,a"\nCy,"3,a,3,c,1,c"'
    assert "several times" in failure(table).problem
    assert read_text(table, assume="repeated-choices").agents[0] == "Ana"
