import pytest

from tests.formats.helpers import failure, read_text, readings, wishes


@pytest.mark.parametrize("first", ["Ana", "Max", "Max Muster", "Min Li", "Major", "Student 1"])
def test_a_first_row_like_the_others_is_an_answer(first):
    assert read_text(f"{first},A,B,C\nBo,B,A\nCy,C\n").agents == (first, "Bo", "Cy")


def test_a_lone_name_on_the_first_row_is_a_person_and_a_sentence_is_a_title():
    assert read_text("Cy\nAna,A,B\nBo,B\n").agents == ("Cy", "Ana", "Bo")
    titled = read_text("Room choices for spring\nAna,A,B\nBo,B\n")
    assert titled.agents == ("Ana", "Bo")
    assert any("Skipped row 1" in note for note in titled.notes)


def test_a_row_that_could_be_either():
    assert readings("Ana,A,B\nBo,C,D\n") == [
        {"Bo": {"C": 2, "D": 1}},
        {"Ana": {"A": 2, "B": 1}, "Bo": {"C": 2, "D": 1}},
    ]


def test_the_houses_file_settles_it():
    assert read_text("Ana,A,B\nBo,C,D\n", houses="A\nB\nC\nD").agents == ("Ana", "Bo")
    assert read_text("Nimi,Eka,Toka\nBo,C,D\n", houses="A\nB\nC\nD").agents == ("Bo",)


def test_the_layout_or_the_first_column_settles_it():
    assert read_text("Nimi,1,2\nAna,2,1", layout="matrix", cells="ranks").agents == ("Ana",)
    assert read_text("Ana,1,2\nBo,1,1", layout="pairs", cells="ranks").agents == ("Ana", "Bo")
    assert read_text("Nimi,Eka,Toka\n17,A,B").agents == ("17",)


def test_the_three_header_rows_of_a_survey_tool():
    text = (
        "QID1,Q2_1,Q2_2\nName,Rank the rooms - Attic,Rank the rooms - Den\n"
        '"{""ImportId"":""a""}","{""ImportId"":""b""}","{""ImportId"":""c""}"\nAna,2,1\n'
    )
    assert wishes(read_text(text)) == {"Ana": {"Den": 2, "Attic": 1}}


def test_the_header_option_counts_rows_as_the_file_does():
    text = "a,b,c\n\nwer,A,B\nAna,5,7\n"
    assert wishes(read_text(text, header="3")) == {"Ana": {"A": 5, "B": 7}}
    assert "names an empty row" in str(failure(text, header=2))


@pytest.mark.parametrize("columns", ["B,X", "b,$D", "$C:$D", "3-4", [3, "X"]])
def test_columns_by_header_letter_or_number(columns):
    instance = read_text("name,Y,B,X\nAna,9,5,7\n", columns=columns)
    assert wishes(instance) == {"Ana": {"B": 5, "X": 7}}


def test_an_unknown_column_gets_the_nearest_header():
    assert 'Did you mean "Name"?' in str(failure("Name,A\nAna,5\n", person="Nmae"))


@pytest.mark.parametrize(
    "header",
    [
        "ResponseId,Q1,Q2_1,Q2_2\nResponse ID,Your name,Rank the rooms - A,Rank the rooms - B",
        "Respondent ID,Your name,Rank the rooms,\n,Open-Ended Response,A,B",
        "ID,Name,Rank the rooms,\n,,A,B",
    ],
)
def test_two_header_rows(header):
    assert wishes(read_text(f"{header}\n81,Ana,2,1\n82,Bo,1,2"))["Ana"] == {"B": 2, "A": 1}


def test_a_caption_merged_over_choices():
    text = "Name,Rooms,\n,1st,2nd\nAna,A,B\nBo,B,C"
    assert wishes(read_text(text)) == {"Ana": {"A": 2, "B": 1}, "Bo": {"B": 2, "C": 1}}


def test_an_answer_without_a_name_is_no_header():
    assert "no name" in str(failure("Name,Choices,\n,A,B\nBo,B,C"))


def test_captions_above_the_header_of_a_houses_file():
    houses = "Details,Values\nRoom,Capacity\nA,2\nB,1"
    assert read_text("Name,Choice 1\nAna,A", houses=houses).capacities == {"A": 2, "B": 1}


def test_a_first_row_whose_person_comes_again_is_an_answer():
    instance = read_text("Ana,A,1\nAna,B,2\nBo,B,1\nBo,C,2", cells="ranks")
    assert wishes(instance)["Ana"] == {"A": 2, "B": 1}
