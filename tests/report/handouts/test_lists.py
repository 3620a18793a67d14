"""The lists for the wall. The people are made up."""

import io
import re
from dataclasses import replace

import openpyxl
import pytest

import envyless as el
from envyless.formats import AmbiguousError
from envyless.model.instance import instance_of, market_of
from envyless.report.handouts import HandoutOptions, check_handouts, lists_bytes
from envyless.report.handouts.language import language_of
from envyless.report.handouts.lists import Lists
from envyless.report.handouts.options import LANGUAGES
from envyless.report.writing import result_bytes
from tests.report.handouts.helpers import all_in_one_place, described, papers, sheets, words_of


@pytest.fixture(scope="module")
def week():
    values = {
        "Zoe Adler": {"Pottery": 987},
        "Ana Young": {"Pottery": 987},
        "Bo Mayer": {"Canoeing": 987},
        "Cy Ng": {"Canoeing": 654},
    }
    instance = el.Instance(values, {"Pottery": 2, "Canoeing": 1, "Chess": 5}, only_listed=True)
    people = {
        "First name": ["Zoe", "Ana", "Bo", "Cy"],
        "Surname": ["Adler", "Young", "Mayer", "Ng"],
        "Class": ["10a", "9B", "9b", ""],
        "Email": [f"pupil{k}@example.org" for k in range(4)],
    }
    places = {
        "Room": ["Art room", "Lake", "B2"],
        "Plätze": ["2", "1", "5"],
        "Supervisor cap": ["4", "4", ""],
        "Contact": ["Ms Roy <roy@example.org>", "", ""],
    }
    return el.solve(described(instance, people, places))


def names_on(result, **options):
    return [row[0] for page in Lists(result, HandoutOptions(**options)) for row in page.rows]


def test_a_page_for_each_place_and_class_and_nothing_else(week):
    head = f"Project week {language_of('en').today()}"
    assert papers(lists_bytes(week, ".html", HandoutOptions("class", "Project week"))) == [
        f"{head} Canoeing Room: Lake 1 person Name Class Present 1 Bo Mayer 9B",
        f"{head} Pottery Room: Art room 2 people Name Class Present 1 Zoe Adler 10a 2 Ana Young 9B",
        f"{head} Class: 9B 2 people Name Place Room Present "
        "1 Bo Mayer Canoeing Lake 2 Ana Young Pottery Art room",
        f"{head} Class: 10a 1 person Name Place Room Present 1 Zoe Adler Pottery Art room",
        f"{head} Class: not given 1 person Name Place Room Present 1 Cy Ng (no place)",
        f"{head} Without a place 1 person Name Class 1 Cy Ng",
    ]


def test_the_workbook_has_a_sheet_for_each_page(week):
    book = sheets(lists_bytes(week, ".xlsx", HandoutOptions("Class", "Woche", language="de")))
    classes = ["Class 9B", "Class 10a", "Class keine Angabe"]
    assert list(book) == ["Canoeing", "Pottery", *classes, "Ohne Platz"]
    heading = ["Pottery", "Woche", language_of("de").today(), "Room: Art room", None]
    assert [row[0] for row in book["Pottery"][:5]] == heading
    assert book["Pottery"][5:] == [
        ("Name", "Class", "Anwesend"),
        ("Zoe Adler", "10a", None),
        ("Ana Young", "9B", None),
    ]


@pytest.mark.parametrize(
    ("language", "in_order"),
    [
        ("de", ["Ärmel", "Arndt", "Łukasz", "Öz", "Ozan", "Straße", "Strauch", "von Weber"]),
        ("es", ["Ávila", "de la Cruz", "Nuño", "Nuzco", "Ñandú", "Ortiz"]),
        ("nl", ["van der Berg", "de Jong", "Smit", "Van Damme"]),
        ("fr", ["Éluard", "Étienne", "de Gaulle", "Le Roy", "Lebrun", "Œuvray", "Ogier"]),
        ("en", ["Oakes", "O'Brien", "Smith", "van Dyke", "Иванов"]),
    ],
)
def test_family_names_are_in_the_order_of_the_language(language, in_order):
    family = in_order[::-1]
    given = list("ABCDEFGH"[: len(family)])
    names = [f"{first} {last}" for first, last in zip(given, family, strict=True)]
    result = all_in_one_place(names, {"First name": given, "Surname": family})
    assert names_on(result, language=language) == names[::-1]


def test_beside_a_given_name_the_name_is_the_family_name():
    people = {"First name": ["Ana", "Zoe"], "Name": ["Young", "Adler"]}
    assert names_on(all_in_one_place(["Ana Young", "Zoe Adler"], people))[0] == "Zoe Adler"


NAMESAKES = ["Ana Berg (a@example.org)", "Ana Berg b@example.org", "Cy Ng"]
ADDRESSES = ["a@example.org", "b@example.org", "c@example.org"]


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize(
    ("agents", "people", "shown"),
    [
        (NAMESAKES, {"Klasse": ["7a", "7b", "7a"]}, ["Ana Berg (7a)", "Ana Berg (7b)", "Cy Ng"]),
        (
            NAMESAKES,
            {"Class": ["7a"] * 3, "Number": ["12", "31", "5"]},
            ["Ana Berg (12)", "Ana Berg (31)", "Cy Ng"],
        ),
        (ADDRESSES, {"Name": ["Cy", "Bo", "Ana"]}, ["Ana", "Bo", "Cy"]),
        (ADDRESSES, {"Name": ["", "Bo", "Ana"], "Number": ["7", "8", "9"]}, ["7", "Ana", "Bo"]),
        ([f"{n} {a}" for n, a in zip("XYZ", ADDRESSES, strict=True)], {}, ["X", "Y", "Z"]),
        (
            ["Ana 7a", "Ana 7b", "Cy 7a"],
            {"Name": ["Ana", "Ana", "Cy"], "Class": ["7a", "7b", "7a"]},
            ["Ana (7a)", "Ana (7b)", "Cy"],
        ),
    ],
)
def test_no_list_has_an_address(agents, people, shown, language):
    result = all_in_one_place(agents, people | {"Email": ADDRESSES})
    options = HandoutOptions(language=language)
    assert names_on(result, language=language) == shown
    published = words_of(result_bytes(result, ".html", publish=True).decode())
    assert " Attic ".join(shown) in published
    for text in (published, *papers(lists_bytes(result, ".html", options))):
        assert "@" not in text
    assert "@" not in str(sheets(lists_bytes(result, ".xlsx", options)))


@pytest.mark.parametrize(
    ("agents", "answers"), [(NAMESAKES, ["addresses", "names-only"]), (ADDRESSES, ["addresses"])]
)
def test_an_address_goes_on_a_wall_only_after_a_question(agents, answers):
    result = all_in_one_place(agents, {"Allergy": ["nuts", "none", "milk"]})
    check_handouts(result.instance, HandoutOptions(), lists=False, letters=True)
    with pytest.raises(AmbiguousError, match="May the addresses") as asked:
        check_handouts(result.instance, HandoutOptions(), lists=True, letters=False)
    assert [reading.options["assume"] for reading in asked.value.readings] == answers
    with pytest.raises(AmbiguousError):
        result_bytes(result, ".html", publish=True)
    assert sorted(names_on(result, assume="addresses")) == agents
    assert sorted(names_on(all_in_one_place(agents, options={"assume": "x,addresses"}))) == agents


def test_namesakes_can_go_by_their_names_alone():
    assert names_on(all_in_one_place(NAMESAKES), assume="names-only") == [
        "Ana Berg",
        "Ana Berg",
        "Cy Ng",
    ]


def test_only_the_namesakes_in_one_class_need_their_addresses():
    result = all_in_one_place(ADDRESSES, {"Name": ["Ana"] * 3, "Class": ["7a", "7b", "7b"]})
    shown = ["Ana (7a)", "Ana (b@example.org)", "Ana (c@example.org)"]
    assert names_on(result, assume="addresses") == shown


def test_a_class_that_has_a_column_is_not_repeated_in_the_name():
    result = all_in_one_place(NAMESAKES, {"Class": ["7a", "7b", "7a"]})
    place, *_ = Lists(result, HandoutOptions("Class"))
    assert place.rows == [["Ana Berg", "7a"], ["Ana Berg", "7b"], ["Cy Ng", "7a"]]


def test_the_column_of_by_tells_namesakes_apart_in_a_published_report_too():
    result = all_in_one_place(NAMESAKES, {"House": ["Oak", "Elm", "Oak"]})
    page = result_bytes(result, ".html", publish=True, options=HandoutOptions("House"))
    assert "Attic 3 people Ana Berg (Elm) Ana Berg (Oak) Cy Ng" in words_of(page.decode())


def test_nobody_who_has_gone_is_named():
    instance = el.Instance({"Ana": {"Attic": 1}}, current={"Ana": None})
    result = el.solve(instance_of(replace(market_of(instance), gone=(("Evelyn", "Attic"),))))
    assert b"Evelyn" in result_bytes(result, ".html")
    assert b"Evelyn" not in result_bytes(result, ".html", publish=True)
    assert b"Evelyn" not in lists_bytes(result, ".html")


@pytest.mark.parametrize(
    ("by", "said"), [("Clas", 'Did you mean "Class"'), ("Email", "has e-mail addresses")]
)
def test_a_column_that_cannot_group_is_refused_before_solving(week, by, said):
    with pytest.raises(el.InputError, match=said):
        check_handouts(week.instance, HandoutOptions(by), lists=True, letters=False)


def test_text_stays_text():
    texts = ["=1+1", "<i>{value}", "'History'", "history", "a/b" * 20, "a:b" * 20, "[?]", "\x1b[m"]
    instance = el.Instance({text: {text: 1} for text in texts})
    result = el.solve(described(instance, {"<i>": texts}, {"=A1": texts}))
    options = HandoutOptions("<i>", "=<i>", print_columns="=A1")
    page = lists_bytes(result, ".html", options).decode()
    assert not re.search("<i>|\x1b", page)
    assert "=A1: <i>{value}" in words_of(page)
    book = openpyxl.load_workbook(io.BytesIO(lists_bytes(result, ".xlsx", options)))
    assert len(book.sheetnames) == 2 * len(texts)
    cells = [cell for sheet in book for row in sheet for cell in row if cell.value]
    assert {cell.data_type for cell in cells} == {"s"}
    assert {"=1+1", "=<i>", "=A1: =1+1"} <= {cell.value for cell in cells}
