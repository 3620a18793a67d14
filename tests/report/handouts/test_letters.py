"""Letters from a school's files: their text, templates and mail merge. The people are made up."""

import csv
import io
import random
import re

import openpyxl
import pytest

import envyless as el
from envyless.analysis.letters import Letters
from envyless.formats import Upload
from envyless.model.by_hand import changed_by_hand
from envyless.model.request import Request
from envyless.report.handouts import HandoutOptions, check_handouts, letters_bytes
from envyless.report.handouts.language import language_of
from envyless.report.handouts.options import LANGUAGES
from envyless.report.letters_view import LettersView
from tests.analysis.helpers import as_positions, context
from tests.report.handouts.helpers import described, papers, sheets

FORM = """Name,Friend,First choice,Second choice
Ana Young,,Canoeing,Pottery
Bo Mayer,Cy Ng,Canoeing,Chess
Cy Ng,Bo Mayer,Canoeing,Chess
Di Adler,,Canoeing,
"""
PEOPLE = """First name,Surname,Year,Class,Parent email,Swimmer,Modules,Risk,Teacher
Ana,Young,6,6a,young@example.org,no,Art,high,Mr Ito
Bo,Mayer,7,7b,mayer@example.org,yes,Rescue; Art,low,Ms Sen
Cy,Ng,7,7a,ng@example.org,yes,Rescue; Knots,low,Mr Lam
Di,Adler,8,8a,adler@example.org,yes,Knots; Rescue,low,Ms Roy
Eli,Lang,8,8a,lang@example.org,yes,Rescue,low,Ms Roy
"""
PLACES = """Workshop,Seats,Room,Teacher
Canoeing,1,Lake,Ms Okafor
Pottery,1,B2,Mr Hale
Chess,4,B3,Ms Diaz
"""


def school(quota="Year<7,Canoeing,0", places=PLACES, **more):
    files = {"houses": places, "people": PEOPLE, "quotas": f"who,where,most\n{quota}", **more}
    uploads = {role: Upload(f"{role}.csv", text.encode()) for role, text in files.items()}
    form = Upload("form.csv", FORM.encode())
    return el.solve(el.read(form, together_column="Friend", everybody=True, **uploads))


@pytest.fixture(scope="module")
def week():
    return school()


def texts(result, **options):
    view = LettersView(el.explain(result), HandoutOptions(**options))
    return {letter.person: letter.text for letter in view}


def test_the_default_letter(week):
    printed = papers(letters_bytes(el.explain(week), ".html", HandoutOptions("Class", "Week")))
    assert printed[0] == (
        f"Week {language_of('en').today()} Ana Young Class: 6a Week: Your place Dear Ana Young, "
        "Your place is Pottery, your 2nd choice. Room: B2 Teacher: Mr Hale "
        "Why not Canoeing, your 1st choice? Canoeing is for Year 7 and up. "
        "If you have a question, please get in touch. Kind regards, The organisers"
    )
    assert [re.search(r"Dear (\w+)", text)[1] for text in printed] == [
        "Ana",
        "Cy",
        "Bo",
        "Di",
        "Eli",
    ]


def test_the_reasons_that_are_a_persons_own_affair(week):
    letters = texts(week)
    assert "You asked to be with a friend" in letters["Bo Mayer"]
    assert "We had no answer from you" in letters["Eli Lang"]
    with_a_file = texts(school(together="Name,Team\nBo Mayer,1\nCy Ng,1"))
    assert "Your team stays together" in with_a_file["Bo Mayer"]


@pytest.mark.parametrize(
    ("who", "said"),
    [
        ("Year≤6", "Canoeing is only for Year above 6."),
        ("not Year>=7", "Canoeing is for Year 7 and up."),
        ("Year!=7 or 8", "Canoeing is only for this group: Year = 7 or 8."),
        ("Class=6a", "This group cannot take part: Class = 6a."),
        ("Swimmer=no", "This group cannot take part: Swimmer = no."),
        ("Swimmer!=yes", "Canoeing is only for this group: Swimmer = yes."),
        ("Modules lacks Rescue", "Canoeing requires Rescue (Modules)."),
        ("Year<8 and Swimmer=no", "This group cannot take part: Year < 8, Swimmer = no."),
        ("Risk=high", "This was not possible for organisational reasons."),
        ("Risk!=low", "This was not possible for organisational reasons."),
        ("Year<8 and Risk=high", "This was not possible for organisational reasons."),
        ("Ana Young", "This was not possible for organisational reasons."),
    ],
)
def test_a_requirement_is_told_and_a_ban_is_not(who, said, tmp_path):
    result = school(f"{who},Canoeing,0", PLACES.replace("Canoeing,1", "Canoeing,9"))
    chosen = {"print_columns": "Swimmer,Modules"}
    assert f"your 1st choice?\n{said}\n" in texts(result, **chosen)["Ana Young"]
    if re.search("Swimmer|Modules", who):
        assert "organisational reasons" in texts(result)["Ana Young"]
    el.write(result, tmp_path / "week.envyless")
    assert texts(el.load(tmp_path / "week.envyless"), **chosen) == texts(result, **chosen)


@pytest.mark.parametrize(
    ("quota", "person", "said"),
    [
        ("Year>7,Canoeing,0", "Di Adler", "Canoeing is for Year 7 and below."),
        ("Year>=8,Canoeing,0", "Di Adler", "Canoeing is only for Year below 8."),
        ("not Modules has Rescue and Knots,Canoeing,0", "Bo Mayer", "requires Rescue and Knots"),
        ("each Year,Canoeing,1", "Bo Mayer", "You stay together"),
        ("Year<8,Canoeing,1", "Bo Mayer", "1 person from this group has been reached: Year < 8."),
    ],
)
def test_other_conditions_in_words(quota, person, said):
    result = school(quota, PLACES.replace("Canoeing,1", "Canoeing,9"))
    assert said in texts(result, print_columns="Modules")[person]


def test_after_a_change_by_hand_nothing_else_is_claimed(week):
    moved = changed_by_hand(week, [{3: 1, 0: 2, 4: 0}])
    why = texts(moved, template="{outcome} {why}")
    assert why["Di Adler"] == "Your place is Pottery. The organisers placed you there."
    assert "organisers" not in why["Bo Mayer"]


def test_only_those_whose_place_changed_get_the_old_and_the_new():
    current = "Name,Workshop\nAna Young,Pottery\nBo Mayer,Chess\nCy Ng,Chess\nDi Adler,Canoeing"
    places = PLACES.replace("Pottery,1", "Pottery,0")
    letters = el.explain(school(places=places, current=current))
    options = HandoutOptions(template="{outcome}\n{before}", changed_only=True)
    ana, eli = csv.DictReader(
        io.StringIO(letters_bytes(letters, ".csv", options).decode("utf-8-sig"))
    )
    assert (ana["before"], ana["place"], ana["subject"]) == (
        "Pottery",
        "Chess",
        "Your place has changed",
    )
    assert ana["letter"].endswith("Before, you had Pottery, which was cancelled.\nPottery")
    assert (eli["person"], eli["before"]) == ("Eli Lang", "")
    assert len(papers(letters_bytes(letters, ".html", options))) == 2


def test_changed_only_needs_a_change(week):
    options = HandoutOptions(changed_only=True)
    with pytest.raises(el.InputError, match="--current"):
        check_handouts(week.instance, options, lists=False, letters=True)
    same = el.solve(el.Instance({"Ana": {"Attic": 1}}, current={"Ana": "Attic"}))
    with pytest.warns(el.EnvylessWarning, match="no letters"):
        assert papers(letters_bytes(el.explain(same), ".html", options)) == []


def test_a_mail_merge_has_the_address_the_subject_and_the_room(week):
    options = HandoutOptions("Class", "Semaine", language="fr")
    header, ana, *_ = sheets(letters_bytes(el.explain(week), ".xlsx", options))["Letters"]
    row = dict(zip(header, ana, strict=True))
    assert "Pourquoi pas Canoeing, votre 1er choix" in row.pop("letter")
    assert row == {
        "person": "Ana Young",
        "place": "Pottery",
        "choice": 2,
        "subject": "Semaine\u00a0: Votre affectation",
        "First name": "Ana",
        "Surname": "Young",
        "Class": "6a",
        "Parent email": "young@example.org",
        "Room": "B2",
        "Teacher": "Mr Hale",
    }


def test_a_template_has_the_fields_of_the_result_the_person_and_the_place(week):
    template = (
        "Betreff: {title} für {First name}\r\n\r\n{person}, { class }\r\n{{{place}}}, {choice} Wahl"
        "\r\n\r\n\r\n{why}\r\n\r\n{Room}: {Teacher (place)}, nicht {Teacher (person)}"
    )
    view = LettersView(el.explain(week), HandoutOptions(None, "Woche", template, language="de"))
    assert view.letter(3).subject == "Woche für Di"
    assert (
        view.letter(3).text == "Di Adler, 8a\n{Canoeing}, 1. Wahl\n\nLake: Ms Okafor, nicht Ms Roy"
    )


@pytest.mark.parametrize(
    ("template", "said"),
    [
        ("Hi\n{Rom}", r'line 2: .* Did you mean "Room"\? The fields are \{person\}, .*\{Class\}'),
        ("{Teacher}", r"\{Teacher \(person\)\}.*\{Teacher \(place\)\}"),
        ("{person.__class__}", "no field"),
        ("{person!r:>9}", "no field"),
        ("{% if x %}", "no field"),
        ("{}", "no field"),
        ("Dear {person", "no partner"),
        ("Subject: Hello\n \n", "no text"),
    ],
)
def test_a_faulty_template_is_refused_before_solving(week, template, said):
    with pytest.raises(el.InputError, match=said):
        check_handouts(week.instance, HandoutOptions(template=template), lists=False, letters=True)


def test_a_template_without_words_for_having_no_place_is_warned_of():
    letters = el.explain(el.solve(el.Instance([[2], [1]])))
    with pytest.warns(el.EnvylessWarning, match="1 person has no place"):
        printed = letters_bytes(letters, ".html", HandoutOptions(template="Go to {place}."))
    assert papers(printed)[1].endswith("Go to (no place).")


def test_a_choice_that_somebody_did_not_make_is_warned_of(week):
    with pytest.warns(el.EnvylessWarning, match="is empty for 1 person"):
        letters_bytes(el.explain(week), ".csv", HandoutOptions(template="Your {choice} choice."))


def test_an_address_or_a_number_is_no_name_to_greet():
    instance = el.Instance({"a@example.org": {}, "b@example.org": {}, "S12": {}}, {"Den": 1})
    people = {"Name": ["Ana", "", "Cy"], "Number": ["", "", "S12"]}
    greetings = texts(el.solve(described(instance, people)), template="{greeting}")
    assert list(greetings.values()) == ["Dear Ana,", "Hello,", "Dear Cy,"]


def test_text_stays_text():
    odd = "=<i>{why}\x1b\n\n"
    instance = described(el.Instance({odd: {odd: 1}}), {"Note": [odd]}, {"=Room": [odd]})
    letters = el.explain(el.solve(instance))
    options = HandoutOptions("Note", odd, "{Note} <i> {=Room} {person} {place} {title}")
    page = letters_bytes(letters, ".html", options)
    assert not re.search(b"<i>|\x1b", page)
    assert papers(page)[0].count(r"=<i>{why}\x1b\n\n") == 9
    rows = csv.reader(io.StringIO(letters_bytes(letters, ".csv", options).decode(), newline=""))
    assert not any(cell.startswith("=") for row in rows for cell in row)
    sheet = openpyxl.load_workbook(io.BytesIO(letters_bytes(letters, ".xlsx", options))).active
    assert {cell.data_type for row in sheet for cell in row} == {"s", "n"}


@pytest.fixture(scope="module")
def with_every_rule():
    """Groups and quotas are named after people, and a column names each one's partner."""
    rng, places = random.Random(1), [f"Seminar {h}" for h in range(30)]
    names = [f"Pupil{i:03}" for i in range(500)]
    inside = [names[h * 16 : h * 16 + 16] for h in range(30)]
    instance = el.Instance.from_rankings(
        {name: rng.sample(places, 9) for name in names},
        capacities=17,
        houses=places,
        together=[members[k : k + 2] for members in inside for k in (0, 2, 4)],
        apart=[(inside[h][9], inside[h + 1][10]) for h in range(29)],
        forbidden=[(name, places[0]) for name in names[100:200]],
        groups={names[h]: (places[h : h + 2], 32) for h in range(0, 10, 2)},
        quotas={names[h]: el.Quota(names[::2], [places[h]], most=8) for h in range(30)},
    )
    house_of = as_positions(i // 16 if i < 480 else None for i in range(500))
    return Letters(context(described(instance, {"Friend": names[::-1]}), house_of, Request()))


@pytest.mark.parametrize("language", LANGUAGES)
def test_no_letter_names_anybody_else(with_every_rule, language):
    options, own = HandoutOptions(language=language), [{f"Pupil{i:03}"} for i in range(500)]
    printed = papers(letters_bytes(with_every_rule, ".html", options))
    merged = list(LettersView(with_every_rule, options).rows())[1:]
    for letters in (printed, merged):
        assert [set(re.findall(r"Pupil\d+", str(letter))) for letter in letters] == own
    assert any("Why not" in letter for letter in printed) == (language == "en")
