"""Lists, letters and published reports print only what is recognised, or chosen."""

import re
from pathlib import Path

import pytest

import envyless as el
from tests.defaults.helpers import load_uploads, read_page_text, write_files
from tests.report.handouts.helpers import sheets
from tests.web.helpers import typed_in

SOLVE = "solve form.csv --houses places.csv"
HANDOUTS = "--lists l.html --lists l.xlsx --letters m.html --letters m.csv --letters m.xlsx"
CONFIDENTIAL = re.compile("bullying|depression|0171|250|Internal|mobile|Fee")


def read_handouts():
    """Return the text of each file that `HANDOUTS` writes."""
    workbooks = [str(sheets(Path(name).read_bytes())) for name in ("l.xlsx", "m.xlsx")]
    return [*map(read_page_text, ("l.html", "m.html")), Path("m.csv").read_text(), *workbooks]


def test_only_the_room_is_printed(copy_case, run_command):
    copy_case("places-notes-on-wall")
    run_command(f"{SOLVE} {HANDOUTS}")
    for text in read_handouts():
        assert "Gym" in text
        assert not CONFIDENTIAL.search(text)


def test_a_chosen_column_is_printed_and_stored(copy_case, run_command):
    copy_case("places-notes-on-wall")
    run_command(f"{SOLVE} --print-columns 'fee paid to leader' -o week.envyless")
    run_command(f"export week.envyless {HANDOUTS}")
    for text in read_handouts():
        assert set(CONFIDENTIAL.findall(text)) == {"Fee", "250"}
    result = el.solve(el.read("form.csv", "places.csv"))
    el.write(result, "library.html", lists=True, print_columns=["Fee paid to leader"])
    assert read_page_text("library.html") == read_page_text("l.html")


def test_an_unknown_column_is_refused(copy_case, run_command):
    copy_case("places-notes-on-wall")
    error = run_command(f"{SOLVE} --print-columns 'Leader mobil' --lists l.html", 2).err
    assert 'Did you mean "Leader mobile"' in error


@pytest.mark.parametrize(
    ("header", "is_printed"),
    [
        *((h, True) for h in ("Raum", "Kursleitung", "Uhrzeit", "Salle", "Animatrice", "Horaire")),
        *((h, True) for h in ("Aula", "Profesor", "Lokaal", "Begeleider", "Workshop leader(s)")),
        *((h, False) for h in ("Bemerkung", "Notizen zur Leitung", "Téléphone", "Observaciones")),
        *((h, False) for h in ("Room notes", "Leader phone", "Room code", "Uwagi", "备注")),
    ],
)
def test_headers_are_matched_against_allow_lists(header, is_printed, copy_case, run_command):
    copy_case("places-notes-on-wall")
    write_files(places=f"Place,Seats,{header}\nArt,2,marker\nJudo,2,marker\nChess,2,\n")
    run_command(f"{SOLVE} --lists l.html")
    assert ("marker" in read_page_text("l.html")) == is_printed


def test_contact_details_are_removed_and_their_column_stays(copy_case, run_command):
    copy_case("places-notes-on-wall")
    write_files(
        places="Place,Seats,Leader\nArt,2,Ms Oak <oak@school.example>\n"
        "Judo,2,Mr Elm (0171 555 0102)\nChess,2,Dr Ash\n"
    )
    run_command(f"{SOLVE} --lists l.html")
    leaders = re.findall(r"Leader: (.*?) \d+ pe", read_page_text("l.html"))
    assert leaders == ["Ms Oak", "Dr Ash", "Mr Elm"]


@pytest.mark.parametrize(
    ("header", "cell", "expected"),
    [
        ("Leader", "Mr Oak ext. 4417", "Mr Oak"),
        ("Leitung", "Herr D / 089/123456", "Herr D"),
        ("Lieu", "Lac (tél. 06 12 34 56 78)", "Lac"),
        ("Room", "101-102-103", "101-102-103"),
        ("Room", "0.12", "0.12"),
        ("Date", "09.06.2027 08:00", "09.06.2027 08:00"),
    ],
)
def test_phone_numbers_are_removed(header, cell, expected, copy_case, run_command):
    copy_case("places-notes-on-wall")
    write_files(places=f"Place,Seats,{header}\nArt,2,{cell}\nJudo,2,\nChess,2,\n")
    run_command(f"{SOLVE} --lists l.html --assume times-unused")
    assert f"{header}: {expected} 2 people" in read_page_text("l.html")


def test_the_page_shows_each_columns_values_beside_its_checkbox(copy_case, user):
    copy_case("places-notes-on-wall")
    user.upload(**load_uploads(source="form.csv", houses="places.csv"))
    user.search()
    user.open("/A/lists.html")
    assert not CONFIDENTIAL.search(user.sees)
    user.open("/A/handouts")
    assert "Always printed: Room." in user.sees
    assert "Fee paid to leader 250; 300" in user.sees
    user.send(user.page.url.path, **{"print-place-4": "Fee paid to leader"})
    user.open("/A/lists.html")
    assert "Fee paid to leader: 250" in user.sees
    assert "bullying" not in user.sees


def test_letters_quote_only_conditions_on_chosen_columns(copy_case, run_command):
    copy_case("letter-tells-private-column")
    write_files(places="Place,Seats\nArt,3\nJudo,3\nChess,3\n")
    solve = f"{SOLVE} --people people.csv --quotas quotas.csv --letters m.html"
    run_command(solve)
    assert read_page_text("m.html").count("for organisational reasons") == 2
    assert not re.search("Behaviour|Fees", read_page_text("m.html"))
    run_command(f"{solve} --print-columns 'Fees paid'")
    assert re.findall("Behaviour|Fees paid = no", read_page_text("m.html")) == ["Fees paid = no"]


@pytest.mark.parametrize(
    ("header", "is_quoted"),
    [
        *((header, True) for header in ("Year", "Age", "Jahrgang", "Alter", "Leeftijd")),
        *((header, False) for header in ("Grade", "Note", "Reading age", "Betragen", "Years here")),
    ],
)
def test_conditions_on_year_and_age_are_quoted(header, is_quoted, copy_case, run_command):
    copy_case("letter-tells-private-column")
    write_files(
        places="Place,Seats\nArt,3\nJudo,3\nChess,3\n",
        people=f"Name,{header}\nAna Berg,2\nBo Chen,9\nCy Diaz,8\nDi Evans,7\n",
        quotas=f"Who,Where,Most\n{header}<5,Art,0\n",
    )
    run_command(f"{SOLVE} --people people.csv --quotas quotas.csv --letters m.html")
    assert (f"Art is for {header} 5 and up" in read_page_text("m.html")) == is_quoted


def test_a_published_report_names_no_file(copy_case, run_command):
    copy_case("amend-drops-rules")
    Path("apart.csv").rename("ana-bullied-by-cy.csv")
    run_command(f"{SOLVE} --apart ana-bullied-by-cy.csv -o report.html --publish")
    page = Path("report.html").read_text()
    assert "Ana Berg" in page
    assert not re.search(r"bullied|\.csv|--apart|>Envy<", page)


def test_the_page_offers_lists_by_class_and_by_chosen_columns(user):
    form = "Name,Klasse,Allergie,Bemerkung,Choice 1\nAna,7a,nuts,shy,Attic\nBo,7b,,loud,Den\n"
    user.upload(form)
    user.search()

    def list_groupings():
        select = re.search('<select id="by".*?</select>', user.page.text, re.S)[0]
        return re.findall('value="([^"]+)"', select)

    user.open("/A/handouts")
    assert list_groupings() == ["Klasse"]
    user.send(user.page.url.path, **{"print-person-2": "Allergie"})
    assert list_groupings() == ["Klasse", "Allergie"]


def test_saving_the_table_of_places_keeps_rooms_and_leaders(user):
    places = (
        "Place,Seats,Room,Teacher\nAttic,2,A1,Mr Kay\nDen,2,Kitchen,Mr Kay\nLoft,2,Gym,Ms Oak\n"
    )
    user.upload(houses=places)
    user.send(
        f"{user.url}/places", **typed_in(user.visit(f"{user.url}/places")) | {"action": "save"}
    )
    assert user.workspace.inputs.files["houses"].data != places.encode()
    user.search()
    user.open("/A/letters.html")
    assert "Teacher: Mr Kay Room: Kitchen" in user.sees
