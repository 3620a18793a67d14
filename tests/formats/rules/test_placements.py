import pytest

from envyless import EnvylessWarning
from tests.formats.helpers import failure, read_text, state

PREFS = "name,A,B\nAna,5,3\nBo,2,8"


@pytest.mark.parametrize(
    "pinned",
    [
        "Ana,B",
        "person,place\nana,b\nBo,",
        "B;Ana",
        "Room,Why,Student\nB,lift,Ana",
    ],
)
def test_pins(pinned):
    assert state(read_text(PREFS, pinned=pinned))["pinned"] == [1, -1]


def test_an_unknown_header_is_reported():
    with pytest.warns(EnvylessWarning, match="taken for a header"):
        assert state(read_text(PREFS, pinned="kuka,mikä\nAna,B"))["pinned"] == [1, -1]


def test_a_list_with_a_header_alone_is_empty():
    assert state(read_text(PREFS, pinned="person,place", forbidden="person,place")) == state(
        read_text(PREFS)
    )


def test_forbidden_pairs_may_share_a_row():
    found = state(read_text(PREFS, forbidden="Ana,A,B\nBo,B\nBo,B", only_listed=True))
    assert (found["forbidden"], found["only_listed"]) == ([(0, 0), (0, 1), (1, 1)], True)


@pytest.mark.parametrize(
    ("pinned", "message"),
    [
        ("Anna,B", 'cell A1: "Anna" is not in the list of people. Did you mean "Ana"?'),
        ("Ana,C", 'cell B1: "C" is not in the list of places'),
        ("Anna,C\nBo,A", "cell A1"),
        ("Ana,A\nAna,B", '"Ana" is in rows 1 and 2'),
        ("Ana,A\nBo,A", '"A" has 1 seat, but has "Ana" and "Bo" pinned to it'),
        ("Ana\nBo", "it has one column"),
    ],
)
def test_bad_pins(pinned, message):
    assert message in str(failure(PREFS, pinned=pinned))
