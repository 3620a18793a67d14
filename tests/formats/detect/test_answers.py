import os
import threading

import pytest

import envyless as el
from envyless.formats import AmbiguousError
from envyless.formats.detect.evidence import HINT, SIGN, STRONG, Candidate, leaders
from tests.formats.helpers import failure, outcomes, read_text, wishes, workbook

RANKS = "name,A,B,C\nAna,1,2,3\nBo,2,1,"


def test_a_candidate_is_taken_only_if_it_is_clearly_ahead():
    weak, plain = Candidate("weak").clue(HINT, "a"), Candidate("plain")
    assert leaders([plain, weak]) == [weak, plain]
    strong = Candidate("strong").clue(SIGN, "b").clue(STRONG, "c").clue(-SIGN, "d")
    assert (leaders([plain, weak, strong]), strong.why) == ([strong], "c")


def test_the_notes_say_why():
    notes = " ".join(read_text("Ana,A,B\nBo,B,A").notes)
    assert "and no header, because the cells are names." in notes
    assert "no header, because its cells come again in other rows." in notes


def test_each_answer_shows_what_it_leads_to():
    ranks, scores = (reading.label for reading in failure(RANKS).readings)
    assert ranks.endswith('(2 people, 3 places, 2 to 3 choices each; "Ana" wants "A" most)')
    assert scores.endswith('"Ana" wants "C" most)')


def test_an_answer_that_drops_rows_says_so():
    [reading] = failure("name,A\nAna,5\nBo,7\nAna,9").readings
    assert reading.label.endswith("(2 people, 1 place, 1 choice each, 1 row left out)")


def test_an_answer_that_fails_is_not_offered_but_its_cause_is_told():
    text = "Name,Room choice 1,Room choice 2,Desk choice 1,Desk choice 2\nAna,A,Atic,A,B"
    error = failure(text, houses="A\nB\nAttic")
    assert [reading.options["columns"] for reading in error.readings] == [
        "Desk choice 1,Desk choice 2"
    ]
    assert 'does not work yet: cell C2: "Atic" is not in houses.csv' in error.problem


def test_an_error_behind_every_answer_comes_first():
    error = failure(RANKS, pinned="Zed,A")
    assert (error.file, error.readings) == ("pinned.csv", [])
    assert not isinstance(error, AmbiguousError)


@pytest.mark.filterwarnings("ignore::envyless.EnvylessWarning")
def test_three_questions_become_two():
    text = "name,slots,A,B,C\nAna,2,2,-5,1\nBo,1,1,2,-5\nCy,1,-5,1,2"
    assert {"A": 2, "C": 1} in [found.preferences("Ana") for found in outcomes(text, questions=2)]


def test_trials_give_no_warnings(recwarn):
    assert failure("name,A,B,C\nAna,0,1,2\nBo,2,0,1").readings
    assert not recwarn


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="Windows has no FIFOs")
def test_a_pipe_is_read_once(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    threading.Thread(target=pipe.write_text, args=[RANKS], daemon=True).start()
    with pytest.raises(AmbiguousError, match="2 people"):
        el.read(pipe)


def test_a_question_about_sheets_names_them():
    table = [["Name", "Choice 1"], ["Ana", "A"]]
    book = workbook({"Spring": table, "Autumn": table})
    error = failure(book)
    assert error.problem == 'which of the sheets "Spring" and "Autumn" holds the preferences?'
    assert error.readings[1].label.startswith('"Autumn"')
    assert 'the sheets "Spring" and "Autumn"' in str(failure("Name,A\nAna,5", pinned=book))


def test_a_number_below_zero_gets_a_meaning():
    barred, unwanted = outcomes("name,A,B\nAna,5,-3\nBo,7,9")
    assert wishes(barred) == wishes(unwanted) == {"Ana": {"A": 5}, "Bo": {"B": 9, "A": 7}}
    [reading] = failure("name,A,B\nAna,5,-3\nBo,7,9", pinned="Ana,B").readings
    assert reading.options == {"scores": "-3=0"}
