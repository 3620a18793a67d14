"""Made-up files in the shapes that poll and survey tools write."""

import pytest

import envyless as el
from envyless.formats import Upload
from envyless.report.outputs import result_bytes
from tests.formats.helpers import failure, outcomes, read_text, readings, wishes

POLLS = {
    "doodle": 'Umfrage "Dienst"\nhttps://example.org/p\n\n,Mai,,\n,Mo 5,,Di 6\n,9:00,13:00,9:00\n'
    "Ana,OK,,(OK)\nBo,,OK,\nAnzahl,1,1,0\n\nKommentare\nAna,bis dann\n",
    "doodle with names": "Poll\n\n,,Mai Mo 5,,Mai Di 6\nName,Email,9:00,13:00,9:00\n"
    "Ana,a@example.org,YES,NO,IF NEED BE\nBo,b@example.org,NO,YES,NO\nCount,,1:0:1,1:0:1,0:1:1",
    "framadate": ',"Mai Mo 5","Mai Mo 5","Mai Di 6",\n,"9:00","13:00","9:00",\n'
    '"Ana","Oui","Non","Si nécessaire",\n"Bo","Non","Oui","Inconnu",\n',
}


@pytest.mark.parametrize("tool", POLLS)
def test_polls(tool):
    [found] = readings(POLLS[tool])
    assert list(found) == ["Ana", "Bo"]
    assert [(place.removeprefix("Mai "), value) for place, value in found["Ana"].items()] == [
        ("Mo 5 9:00", 2),
        ("Di 6 9:00", 1),
    ]


def test_a_poll_whose_times_are_all_the_same():
    text = ",May 5,May 6\n,09:00,09:00\nAna,Yes,No\nBo,No,Yes"
    assert wishes(read_text(text)) == {"Ana": {"May 5 09:00": 1}, "Bo": {"May 6 09:00": 1}}


def test_a_conflict_is_offered_as_forbidden():
    text = "Name,A,B,C\nAna,Conflict,Preferred,Available but not preferred"
    [reading] = failure(text).readings
    assert reading.options["scores"] == (
        "preferred=2,available but not preferred=1,conflict=forbidden"
    )


def test_moodle():
    text = (
        "ID,Username,First name,Last name,Judo,Judo - Text,Judo - Allocation,"
        "Art,Art - Text,Art - Allocation\n7,al,Ana,Li,1,Low,No,2,High,Yes\n9,bo,Bo,Oz,2,High,No,,,"
    )
    assert wishes(read_text(text)) == {"Ana Li": {"Art": 2, "Judo": 1}, "Bo Oz": {"Judo": 2}}


def test_surveymonkey_with_rooms_that_are_numbered_like_ranks():
    text = (
        "RespondentID,CollectorID,Name,Who with?,,Rank the rooms.,,\n?,?,?,Mate 1,Mate 2,2,3,61\n"
        "91,7,Ana,Bo,,1,2,3\n92,7,Bo,Ana,Cy,3,2,1"
    )
    assert read_text(text).preferences("Bo") == {"61": 3, "3": 2, "2": 1}


def test_surveymonkey_with_ticked_boxes():
    text = "ID,Your name,Which do you like?,,\n,Open-Ended Response,A,B,C\n1,Ana,A,,C\n2,Bo,,B,"
    assert wishes(read_text(text)) == {"Ana": {"A": 1, "C": 1}, "Bo": {"B": 1}}


def test_qualtrics_with_codes_only():
    header = "Progress,LocationLatitude,ResponseId,Q1_1,Q1_2,Q2_1,Q2_2"
    first, second = readings(f"{header}\n100,42.1,R_a,70,30,5,9\n100,42.3,R_b,20,80,8,4")
    assert (first["R_a"], second["R_a"]) == ({"Q1_1": 70, "Q1_2": 30}, {"Q2_2": 9, "Q2_1": 5})
    ticked = read_text(f'{header}\n100,42.1,R_a,"1,2,3","2,4",5,9\n100,42.3,R_b,"1,3",2,8,4')
    assert ticked.houses == ("Q2_1", "Q2_2")


def test_codes_outside_a_survey_are_places():
    text = "Name,101_1,101_2,102_1,102_2\nAna,70,30,5,9"
    assert len(read_text(text).houses) == 4


def test_a_ranking_beside_another_question_with_one_answer():
    text = "Name,Kies je klas,Zet op volgorde\nAna,3b,A;B;C;"
    assert wishes(read_text(text)) == {"Ana": {"A": 3, "B": 2, "C": 1}}


@pytest.mark.parametrize(
    "header",
    ["序号,姓名,第一志愿,第二志愿", "No,1. 氏名,第1希望,第2希望", "Nr,ФИО,Выбор 1,Выбор 2"],
)
def test_headers_in_other_scripts(header):
    [instance] = outcomes(f"{header}\n1,Ana,3,1\n2,Bo,3,2", questions=0)
    assert wishes(instance) == {"Ana": {"3": 2, "1": 1}, "Bo": {"3": 2, "2": 1}}


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_our_own_result_is_no_preferences(suffix):
    result = el.solve(el.Instance({"Ana": {"A": 3}, "Bo": {"A": 2, "B": 1}}))
    file = Upload(f"out{suffix}", result_bytes(result, suffix))
    assert "this is a result of envyless" in failure(file).problem
