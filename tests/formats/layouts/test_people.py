import pytest

from tests.formats.helpers import failure, read_text, wishes


@pytest.mark.parametrize(
    ("text", "agents"),
    [
        ("Last name,First name,A\nLi,Ana,5\nOz,Ana,4", ("Ana Li", "Ana Oz")),
        ("Voornaam,Tussenvoegsel,Achternaam,A\nBo,de,Wit,5\nCy,,Vos,4", ("Bo de Wit", "Cy Vos")),
        ("ID,Email,Name,A\n1,anonymous,,5\n2,anonymous,,4", ("1", "2")),
        ("ID,Email,A\n1,a@example.org,5\n2,b@example.org,4", ("a@example.org", "b@example.org")),
        ("id,A\n1.0,5\n007,4", ("1", "007")),
        ("id,A\n1.0,5\n1.1,4", ("1.0", "1.1")),
        ("Name,A,B\n,5,3\n,4,7", ("Row 2", "Row 3")),
        ("First choice,Second choice\nA,B\nB,A", ("Row 2", "Row 3")),
    ],
)
def test_names(text, agents):
    assert read_text(text).agents == agents


def test_answering_twice():
    text = "ID,Name,A\n1,Ana,5\n2,Bo,4\n3,ANA,7"
    error = failure(text)
    assert '"Ana" answered more than once, in rows 2 and 4' in str(error)
    assert "--keep-last" in str(error)
    last, both = (read_text(text, **reading.options) for reading in error.readings)
    assert wishes(last) == {"Bo": {"A": 4}, "Ana": {"A": 7}}
    assert len(both.agents) == 3


def test_an_earlier_answer_is_not_checked():
    instance = read_text("name,1st\nAna,Atic\nAna,Attic", houses="Attic", keep_last=True)
    assert wishes(instance) == {"Ana": {"Attic": 1}}
