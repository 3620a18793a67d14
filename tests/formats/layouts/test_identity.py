import pytest

from envyless import EnvylessWarning
from tests.formats.helpers import failure, outcomes, read_text, wishes


@pytest.mark.parametrize(
    ("header", "ids"),
    [
        ("E-mail", ["w@example.org", "x@example.org", "b@example.org"]),
        ("Matrikelnummer", ["1", "2", "3"]),
        ("ID", ["4711", "4712", "4713"]),
        ("Username", ["wli", "wli2", "bo"]),
    ],
)
@pytest.mark.parametrize("keep_last", [False, True])
def test_namesakes_stay_two_people(header, ids, keep_last):
    first, second, third = ids
    text = f"Name,{header},1st\nWei,{first},A\nWei,{second},B\nBo,{third},A"
    found = wishes(read_text(text, keep_last=keep_last))
    assert found == {f"Wei ({first})": {"A": 1}, f"Wei ({second})": {"B": 1}, "Bo": {"A": 1}}


def test_in_pairs_an_id_holds_for_the_rows_below_it():
    text = "Name,Student no,Room,Score\nWei,7,A,5\nWei,,B,3\nWei,9,A,4\nWei,,C,8"
    assert wishes(read_text(text)) == {"Wei (7)": {"A": 5, "B": 3}, "Wei (9)": {"C": 8, "A": 4}}


@pytest.mark.parametrize("header", ["ID", "Response ID", "Parent email", "#"])
def test_what_is_not_the_persons_own_tells_nobody_apart(header):
    cell = "{}@example.org" if "email" in header else "{}"
    text = f"{header},Name,1st\n{cell.format(1)},Wei,A\n{cell.format(2)},Wei,B"
    assert wishes(read_text(text, keep_last=True)) == {"Wei": {"B": 1}}


def test_one_shared_id_makes_one_person():
    text = "Name,Student ID,Email,1st\nWei,7,w@example.org,A\nWei,7,li@example.org,B"
    assert "answered more than once" in failure(text).problem


def test_one_address_with_two_spellings():
    text = "Name,Email,1st\nAna,a@example.org,A\nAnna,A@example.org,B\nBo,b@example.org,A"
    assert '"Ana" and "Anna" have the same "Email"' in failure(text, keep_last=True).problem
    assert [len(instance.agents) for instance in outcomes(text)] == [2, 3]


def test_an_address_that_everybody_shares_is_nobodys():
    rows = "".join(f"\n{name},office@example.org,A" for name in ("Ana", "Bo", "Cy"))
    assert len(read_text(f"Name,Email,1st{rows}").agents) == 3


def test_person_decides_but_a_merge_is_reported():
    text = "Name,Email,1st\nWei,w@example.org,A\nWei,x@example.org,B"
    with pytest.warns(EnvylessWarning, match='"Wei" differ in "Email"'):
        assert read_text(text, person="Name", keep_last=True).agents == ("Wei",)


def test_a_bid_for_a_numbered_submission():
    text = "member #,member name,submission #,bid\n1,Wei,21,yes\n2,Wei,21,maybe\n2,Wei,22,yes"
    [instance] = outcomes(text, questions=1)
    assert wishes(instance) == {"Wei (1)": {"21": 2}, "Wei (2)": {"22": 2, "21": 1}}


def test_turkish_letter_case():
    instance = read_text("Name,1st\nAna,ILIK\nBo,ılık\nCy,İnci\nDi,inci")  # noqa: RUF001
    assert len(instance.houses) == 2


def test_codes_under_an_unknown_header_are_asked_about():
    text = "Name,Kennung,Room,Rank\nWei,101,A,1\nWei,101,B,2\nWei,102,C,1\nBo,103,A,1"
    assert [len(instance.agents) for instance in outcomes(text, questions=1)] == [3, 2]
