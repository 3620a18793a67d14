import pytest

from envyless.formats.person_finder import PersonFinder

NAMES = [
    "Rosa Okafor",
    "Tina Smith",
    "Müller, Jörg",
    "Wei Li (101)",
    "Wei Li (102)",
    "Finn Roth",
    "Finn Kern",
    "Anna-Lena Voss",
    "Joe Bell",
    "Student 12",
]
IDS = [["7", "8", "9", "101", "102", "", "", "", "", ""], ["rosa@example.org", *[""] * 9]]
CLASSES = [["5a", "5a", "5a", "5a", "8b", "5a", "8b", "5a", "5a", "5a"]]
FINDER = PersonFinder(NAMES, IDS, traits=CLASSES)


@pytest.mark.parametrize(
    ("name", "spellings"),
    [
        ("Rosa Okafor", ["OKAFOR, Rosa", "okafor rosa", "Rosa", "Rosa O.", "007", " Rosa  Okafor"]),
        ("Rosa Okafor", ["Rosa@Example.org", "Rosa Okafor <rosa@example.org>"]),
        ("Müller, Jörg", ["Jörg Müller", "Joerg Mueller", "Jorg Muller", "Jörg"]),
        ("Wei Li (102)", ["102", "Li, Wei (102)", "Wei Li (8b)"]),
        ("Finn Kern", ["Finn K", "Finn (8b)"]),
        ("Anna-Lena Voss", ["Anna Lena", "Voss, Anna-Lena"]),
    ],
)
def test_ways_to_write_somebody(name, spellings):
    assert [NAMES[FINDER.find(typed)] for typed in spellings] == [name] * len(spellings)


@pytest.mark.parametrize(
    "typed",
    [
        *("Ina Smith", "Ros", "Okafor", "Rosa Smith", "Anna", "Jo Bell", "Student", "", "-"),
        *("Wei Li (103)", "Rosa Okafor (8)", "Rosa; Okafor"),
    ],
)
def test_what_names_nobody(typed):
    assert not FINDER.match(typed).people


def test_a_name_that_several_have_finds_none_of_them():
    assert (FINDER.find("Wei Li"), FINDER.find("Finn")) == (None, None)
    assert FINDER.why_not_found("Finn").startswith('"Finn" fits "Finn Roth" and "Finn Kern".')


def test_the_order_as_written_wins():
    finder = PersonFinder(["Li Wei", "Wei Li", "1.2"])
    assert [finder.find(typed) for typed in ("li wei", "Wei Li", "2.1")] == [0, 1, None]


def test_people_who_are_called_by_their_ids_are_found_by_name():
    finder = PersonFinder([101, 102], name_parts=[["Ana", "Bo"], ["Berg", "Li"]])
    assert [finder.find(typed) for typed in ("101", "Li, Bo", "Ana")] == [0, 1, 0]
