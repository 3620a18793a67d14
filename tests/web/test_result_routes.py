import pytest

from tests.web.helpers import CHOICES


@pytest.fixture
def solved(user):
    user.upload(CHOICES.replace("Bo,", "Bo Lind,").replace("Cleo", "Cleo Lind"))
    user.search()
    return user


@pytest.mark.parametrize(
    ("typed", "answer"),
    [
        (" ana ", '"Ana" has "Attic", their 1st choice'),
        ("bo", 'Why not "Attic"'),
        ("lind", 'Did you mean one of "Bo Lind" and "Cleo Lind"?'),
        ("Anna", 'Nobody is called "Anna". Did you mean "Ana"?'),
    ],
)
def test_looking_somebody_up(solved, typed, answer):
    solved.open("/A", person=typed)
    assert answer in solved.sees


def test_downloads(solved):
    table = solved.open("/A/allocation.csv")
    assert table.content.decode("utf-8-sig").splitlines()[1:] == [
        "Ana,Attic,1,2,0",
        "Bo Lind,Loft,2,1,1",
        "Cleo Lind,Den,1,2,0",
    ]
    report = solved.open("/A/allocation.html")
    assert report.headers["Content-Disposition"] == 'attachment; filename="allocation-A.html"'
    assert "3 of 3 people got a place" in solved.sees


@pytest.mark.parametrize("path", ["/Z", "/A/allocation.exe", "/A/letters.json"])
def test_what_does_not_exist(solved, path):
    assert solved.open(path).status_code == 404
