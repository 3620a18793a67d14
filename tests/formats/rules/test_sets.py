import pytest

from envyless import EnvylessWarning
from tests.formats.helpers import SILENT_GONE, failure, read_text, state, workbook

NAMES = ["Ana Roy", "Bo Li", "Cy Ott", "Dev Rao", "Eli Kim", "Fay Orr"]
PREFS = "Name,Email,Attic,Den\n" + "".join(
    f"{name},{name.split()[0].lower()}@example.org,50,30\n" for name in NAMES
)
SETS = [NAMES[:2], NAMES[2:5]]
NUMBERED = "Student ID,Attic,Den\n" + "".join(f"{n},50,30\n" for n in range(1, 6))


def read(content, option="together", prefs=PREFS, **more):
    return state(read_text(prefs, capacity=3, **{option: content}, **more))[option]


@pytest.mark.parametrize("option", ["together", "apart"])
@pytest.mark.parametrize(
    "content",
    [
        "Ana Roy,Bo Li\nCy Ott,Dev Rao,Eli Kim",
        "Ana Roy and Bo Li\nCy Ott & Dev Rao & Eli Kim",
        "Person 1,Person 2,Person 3,Why\nana roy,Bo Li,-,twins\nCy Ott,Dev Rao,Eli Kim,twins",
        "Reds,Ana Roy,Bo Li\nBlues,Cy Ott,Dev Rao,Eli Kim",
        'Team,Members\nReds,"Ana Roy, Bo Li"\nBlues,"Cy Ott; Dev Rao; Eli Kim"',
        "Name,Team\nAna Roy,1\nBo Li,1\nCy Ott,2\nDev Rao,2\nEli Kim,2\nFay Orr,\nTotal,8",
        "Ana Roy,a\nCy Ott,b\nBo Li,A\nDev Rao,b\nEli Kim,b\nFay Orr,c",
        "Teams 2026\n\nGruppe;Vorname;Nachname;Klasse\nx;Ana;Roy;7\nx;Bo;Li;7\ny;Cy;Ott;7\n"
        "y;Dev;Rao;7\ny;Eli;Kim;8",
        "ana@example.org,bo@example.org\ncy@example.org,Dev Rao,eli@example.org",
    ],
)
def test_forms(option, content):
    assert read(content, option) == SETS


def test_people_who_are_numbers():
    teams = [["1", "2"], ["3", "4"]]
    assert read("1,2\n3,4", prefs=NUMBERED) == read("1 2\n3 4", prefs=NUMBERED) == teams
    assert read("Student,Team\n1,1\n2,1\n3,2\n4,2", prefs=NUMBERED) == teams
    assert "Add a header" in str(failure(NUMBERED, together="1,1\n2,1\n3,2\n4,2"))


def test_teams_that_overlap_merge_but_separations_do_not():
    content = "Ana Roy,Bo Li\nBo Li,Cy Ott"
    assert (read(content), read(content, "apart")) == ([NAMES[:3]], [NAMES[:2], NAMES[1:3]])


def test_somebody_who_has_gone_leaves_their_team():
    current = "Ivo,Den\nAna Roy,Den"
    assert read("Ivo,Ana Roy,Bo Li\nCy Ott,Ivo", current=current, assume=SILENT_GONE) == [NAMES[:2]]


def test_one_workbook_may_hold_it_all():
    book = workbook(
        {
            "Teams": SETS,
            "Answers": [row.split(",") for row in PREFS.splitlines()],
            "Quotas": [["who", "place", "max"], [None, "Den", 2]],
        }
    )
    found = state(read_text(book, capacity=3, together=book, quotas=book))
    assert (found["together"], list(found["quotas"])) == (SETS, ["Everybody in Den"])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            "Ana Roy,Bo Li\nCy Ott,Dev Rao,Eli Kin",
            'C2: "Eli Kin" is not in the list of people. Did',
        ),
        ("Ana Roi,Bo Li\nCy Ott,Dev Rao", 'cell A1: "Ana Roi" is not in'),
        ("Ana Roy,Bo Lee", "no team has two people"),
        ("Ana Roy,Bo Lee\nCy Ott,Dev Roa\nEli Kim,Fay Orr", '"Bo Lee" is not in'),
        ("Ana Roy\nBo Li", "no team has two people"),
        ("Name,Team\nIvo,1\nJun,1", '"Ivo" is not in'),
        ("Name,Year,Class\nAna Roy,7,a\nBo Li,7,b", 'which of "Year" and "Class" has the labels'),
    ],
)
def test_bad_files(content, message):
    assert message in str(failure(PREFS, together=content))


def test_teams_that_cannot_get_a_place_are_pointed_out():
    with pytest.warns(EnvylessWarning, match="cannot get a place: none has 2 seats"):
        read_text(PREFS, together="Ana Roy,Bo Li")
    with pytest.warns(EnvylessWarning, match="to be together and also apart"):
        read("Ana Roy,Bo Li,Cy Ott", apart="Cy Ott,Ana Roy,Eli Kim")


def test_hundreds_of_teams_get_a_summary():
    prefs = "Name,Attic,Den\n" + "".join(f"P{n},50,30\n" for n in range(600))
    teams = "".join(f"P{n},P{n + 1}\n" for n in range(0, 600, 2))
    assert read_text(prefs, capacity=2, together=teams).notes[-1] == (
        'There are 300 teams of 2 people. The first: The team of "P0" and "P1" stays together.'
    )
