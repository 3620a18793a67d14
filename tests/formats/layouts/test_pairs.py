import pytest

from tests.formats.helpers import failure, read_text, readings, wishes

SCORED = {"Ana": {"A": 30, "B": 10}, "Bo": {"A": 20}}


@pytest.mark.parametrize(
    "text",
    [
        "person,place,score\nAna,A,30\nAna,B,10\nBo,A,20",
        "Ana,A,30\nana,B,10\nBo,A,20",
        "wer,was,wieviel\nAna,A,30\nBo,A,20\nAna,B,10",
        "rating,project,student,comment\n30,A,Ana,\n10,B,Ana,far\n20,A,Bo,",
    ],
)
def test_scores(text):
    assert wishes(read_text(text)) == SCORED


def test_the_header_says_ranks():
    instance = read_text("student,choice,project\nAna,2,A\nAna,1,B\nBo,1,A")
    assert wishes(instance) == {"Ana": {"B": 2, "A": 1}, "Bo": {"A": 2}}


def test_all_numbers():
    assert wishes(read_text("agent,house,value\n0,0,3\n0,1,1\n1,0,2"))["0"] == {"0": 3, "1": 1}
    [reading, *_] = failure("1,1,30\n1,2,10\n2,1,20\n2,2,5").readings
    assert reading.options == {"layout": "pairs"}


def test_without_a_value():
    ranked, ticked = readings("student,project\nAna,A\nAna,B\nBo,B")
    assert (ranked["Ana"], ticked["Ana"]) == ({"A": 2, "B": 1}, {"A": 1, "B": 1})


def test_a_pair_given_twice():
    text = "person,place,score\nAna,A,5\nAna,B,10\nBo,A,20\nAna,A,30"
    assert "in rows 2 and 5" in str(failure(text))
    assert wishes(read_text(text, keep_last=True)) == SCORED


def test_seats_beside_the_pairs():
    text = "person,place,score,capacity\n,C,,4\nAna,A,5,2\nBo,A,3,2\nCy,,,"
    instance = read_text(text)
    assert (instance.agents, instance.capacities) == (("Ana", "Bo", "Cy"), {"C": 4, "A": 2})
    assert "Make them agree" in str(failure(text.replace("3,2", "3,1")))


@pytest.mark.parametrize(("row", "message"), [(",B,3", "no name"), ("Bo,,3", "no place")])
def test_half_a_pair(row, message):
    assert message in str(failure(f"person,place,score\nAna,A,5\n{row}"))
