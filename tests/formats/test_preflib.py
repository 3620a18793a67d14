import pytest

from envyless import EnvylessWarning, InputError
from tests.formats.helpers import failure, read_text, state, upload, wishes

HEADER = "# TITLE: \n# NUMBER ALTERNATIVES: 4\n" + "".join(
    f"# ALTERNATIVE NAME {k}: {name}\n" for k, name in enumerate("ABCD", 1)
)
TIED = {"A": 2, "B": 1, "C": 1}
EXPECTED = {"Voter 1": TIED, "Voter 2": TIED, "Voter 3": {"C": 2}}


@pytest.mark.parametrize(
    "text",
    [
        HEADER + "2: 1, {2, 3}\n\n1: 3\n",
        "4\n1,A \n2,B \n3,C \n4,D \n3,3,2\n2,1,{2,3}\n1,3\n",
        "4\r\n0,A \r\n1,B \r\n2,C \r\n3,D \r\n3,3,2\r\n2,0,{},{1,2},\r\n1,2\r\n",
    ],
)
def test_rankings_are_recognised_by_their_content(text):
    instance = read_text(text)
    assert (wishes(instance), instance.houses) == (EXPECTED, tuple("ABCD"))


def test_a_scale():
    assert read_text(HEADER + "1: 2,1", scores=[10, 2.5]).preferences("Voter 1") == {
        "B": 10,
        "A": 2.5,
    }


def test_categories():
    names = "".join(
        f"# CATEGORY NAME {k}: {n}\n" for k, n in enumerate(["Conflict", "Yes", "No"], 1)
    )
    instance = read_text(f"# DATA TYPE: cat\n{names}{HEADER}1: 4,{{1,2}},3\n1: {{}},{{}},{{1,2,3}}")
    assert wishes(instance) == {"Voter 1": {"A": 1, "B": 1}, "Voter 2": {}}
    assert state(instance)["forbidden"] == [(0, 3), (1, 3)]


def test_a_houses_file_by_name_or_by_number():
    text = HEADER + "1: 2"
    assert read_text(text, houses="D,1\nC,1\nB,5\nA,1").preferences("Voter 1") == {"B": 1}
    assert read_text(text, houses="1,1\n2,5\n3,1\n4,1").capacities["2"] == 5
    assert '"D" is not in houses.csv' in str(failure(text, houses="A,1\nB,1\nC,1"))


def test_a_file_that_was_cut_short():
    with pytest.warns(EnvylessWarning, match="announces 3 voters but holds 1"):
        read_text(HEADER + "# NUMBER VOTERS: 3\n1: 2")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEADER + "1: 1,5", "row 7: there is no place number 5"),
        (HEADER + "1: 1,{2", "row 7: " + '"1: 1,{2" is not a PrefLib line'),
        (HEADER + "1: 1 2", "is not a PrefLib line"),
        (HEADER + "-1: 1", "is not a PrefLib line"),
        (HEADER + "999999999999: 1,2", "more than 5,000,000 people"),
        ("# NUMBER ALTERNATIVES: 999999999999\n1: 1", "more than 5,000,000 places"),
        ("# DATA TYPE: wmd\n", 'the type "wmd" holds no preferences'),
        ("1: 1,2", "does not say what the places are"),
        ("3\n1,A\n2,B\n", "announces 3 places"),
    ],
)
def test_bad_files(text, message):
    assert message in str(failure(upload(text, "bids.soi")))


def test_options_for_tables_are_refused():
    with pytest.raises(InputError, match="--layout does not apply to a PrefLib file"):
        read_text(HEADER + "1: 2", layout="matrix")


def test_one_category_is_approval():
    instance = read_text(f"# DATA TYPE: cat\n# NUMBER CATEGORIES: 1\n{HEADER}1: {{1,3}}\n1: 2")
    assert wishes(instance) == {"Voter 1": {"A": 1, "C": 1}, "Voter 2": {"B": 1}}
    assert not state(instance)["forbidden"]
