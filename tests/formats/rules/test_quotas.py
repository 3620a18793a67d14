import csv

import pytest

import envyless as el
from envyless import EnvylessWarning
from tests.formats.helpers import failure, read_text, state, workbook

PREFS = """Name,Gender,Year,Major,Choice 1,Choice 2
Ana,F,9,Art and Design,Robotics,Drama
Bo,M,9,Law,Robotics,Chess
Cy,f,10,Law,Chess,Drama
Dev,M,,Maths,Drama,Chess
"""
PLACES = "Workshop,Seats,Teacher\nRobotics,5,Roy\nDrama,10,Ott\nChess,3,Roy\nGolf,0,Kim"
EVERYWHERE = ["Robotics", "Drama", "Chess", "Golf"]
HEADER = "who,where,least,most\n"


def read(quotas, **more):
    return read_text(PREFS, **({"houses": PLACES, "quotas": quotas} | more))


def quotas(row, **more):
    return state(read(HEADER + row, **more))["quotas"]


@pytest.mark.parametrize(
    ("who", "expected"),
    [
        ("", {"Everybody": None}),
        ("alle", {"Everybody": None}),
        ("gender = F", {"gender = F": ["Ana", "Cy"]}),
        ("each gender", {"Gender=F": ["Ana", "Cy"], "Gender=M": ["Bo", "Dev"]}),
        ("chaque Year", {"Year=10": ["Cy"], "Year=9": ["Ana", "Bo"]}),
        ("Year!=9", {"Year!=9": ["Cy", "Dev"]}),
        ("not Year=9", {"not Year=9": ["Cy", "Dev"]}),
        ("Year<10", {"Year<10": ["Ana", "Bo"]}),
        ("Major=Law or Maths", {"Major=Law or Maths": ["Bo", "Cy", "Dev"]}),
        ("Major=Art and Design", {"Major=Art and Design": ["Ana"]}),
        ("Major=Law; Gender=M", {"Major=Law and Gender=M": ["Bo"]}),
        ("Year=10 and each Gender", {"Year=10 and Gender=F": ["Cy"]}),
        ("Ana; Dev", {"Ana; Dev": ["Ana", "Dev"]}),
    ],
)
def test_who(who, expected):
    assert quotas(f"{who},Drama,,1") == {
        f"{label} in Drama": (names, ["Drama"], 0, 1) for label, names in expected.items()
    }


@pytest.mark.parametrize(
    ("where", "expected"),
    [
        ("", {"all places": (EVERYWHERE, 3, 9)}),
        ("robotics", {"Robotics": (["Robotics"], 1, 2)}),
        ("Roy", {"group Roy": (["Robotics", "Chess"], 2, 4)}),
        ("Drama; Chess", {"Drama and Chess": (["Drama", "Chess"], 2, 6)}),
        (
            "each",
            {p: ([p], *n) for p, n in zip(EVERYWHERE, [(1, 2), (2, 5), (1, 1)], strict=False)},
        ),
        (
            "each teacher",
            {"group Roy": (["Robotics", "Chess"], 2, 4), "group Ott": (["Drama"], 2, 5)},
        ),
    ],
)
def test_where_and_shares_of_its_seats(where, expected):
    assert quotas(f",{where},15%,50 %") == {
        f"Everybody in {label}": (None, *limits) for label, limits in expected.items()
    }


def test_shares_are_exact():
    found = quotas(",Drama,7%,29%", houses=PLACES.replace("10", "100"))
    assert found["Everybody in Drama"][2:] == (7, 29)  # as floats, they round to 8 and 28


@pytest.mark.parametrize(
    "content",
    [
        "Rules for 2026\n\nMax,Students,Workshop,Remark\n60%,Gender=F,Robotics,agreed",
        "Wer;Wo;Mindestens;Höchstens\nGender=F;Robotics;;0,6",
        "wie,waar,minstens,hoogstens\nGender=F,Robotics,-,3",
        "qui,où,au moins,au plus\nGender=F,Robotics,0,3",
        "quién,dónde,mínimo,máximo\nGender=F,Robotics,,3.0",
        workbook({"Sheet1": [["who", "where", "at most"], ["Gender=F", "Robotics", 0.6]]}),
    ],
)
def test_headers_and_numbers(content):
    assert state(read(content))["quotas"] == {
        "Gender=F in Robotics": (["Ana", "Cy"], ["Robotics"], 0, 3)
    }


def test_each_row_is_said_back():
    notes = read(HEADER + "each Gender,each,,60%\nYear!=9,Robotics,,0\n,Roy,1,4\n,Roy,2,").notes
    assert notes[notes.index("Read 4 rules from quotas.csv.") + 1 :] == (
        "Row 2: in each place, people of each Gender take at most 60% of the seats "
        "(rounded down to 1 or more).",
        "Row 3: in Robotics, people with Year!=9 take no seat.",
        "Row 4: in group Roy, people take at least 1 seat and at most 4 seats.",
        "Row 5: in group Roy, people take at least 2 seats.",
        'Year is empty for "Dev": "Year!=9" includes them.',
    )


def test_two_rules_on_the_same_people_both_count():
    assert [limits[2:] for limits in quotas(",Drama,1,\n,Drama,,2").values()] == [(1, None), (0, 2)]


def test_a_one_among_shares_is_pointed_out():
    with pytest.warns(EnvylessWarning, match="the 1 in row 3 counts as one person"):
        quotas(",Drama,,0.5\n,Chess,,1")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (HEADER + "Gendre=F,,,1", 'A2: no column says the "Gendre" of each person. Did you mean'),
        (HEADER + "each Class,,,1", "or in a --people file"),
        (HEADER + "Major=Math,,,1", '"Major" is "Math" for nobody. Did you mean "Maths"?'),
        (HEADER + "Major<3,,,1", "< compares numbers"),
        (HEADER + "Law,,,1", 'Did you mean "Major=Law"?'),
        (HEADER + "Gender,,,1", 'Did you mean "each Gender"?'),
        (HEADER + "Ana; Boo,,,1", '"Boo" is not in the list of people'),
        (HEADER + "Total,,1,2", '"Total" does not say who'),
        (HEADER + "?,,,1", '"?" does not say who'),
        (HEADER + ",Dramma,,1", 'B2: "Dramma" is no place or group. Did you mean "Drama"?'),
        (HEADER + ",each floor,,1", '"each place" or "each group"'),
        (HEADER + ",Drama,,", "row 2: this rule has no least and no most"),
        (HEADER + ",Chess,50%,50%", "the least is 2 in Chess, but the most is only 1"),
        *((f"{HEADER},Drama,,{most}", "D2: ") for most in ("1.5", "-1", "101%", "none", "1.000")),
        ("Gender=F,Drama,1,2", "no header says which column"),
        ("Gender,where,most\nF,Drama,1", 'not clear what "Gender" says'),
    ],
)
def test_bad_files(content, message):
    assert message in str(failure(PREFS, houses=PLACES, quotas=content))


def test_attributes_from_a_people_file():
    people = "Nr,Class,Pupil,Year\n1,7a,dev,8\n2,7b,Cy,8\n3,7a,Ivo,8\n4,7a,Ana,9"
    with pytest.warns(EnvylessWarning, match='people.csv has no row for "Bo"'):
        found = quotas("Class=7a and Year=8,Drama,,1", people=people)
    assert found == {"Class=7a and Year=8 in Drama": (["Dev"], ["Drama"], 0, 1)}


@pytest.mark.parametrize(
    ("people", "message"),
    [
        ("Name,Class\nAna,7a\nana,7b", '"Ana" is in rows 2 and 3'),
        ("Name,Class\nIvo,7a", "none of its people"),
        ("Ana,7a\nBo,7b", "Add a header"),
    ],
)
def test_bad_people_files(people, message):
    assert message in str(failure(PREFS, people=people))


@pytest.mark.parametrize("header", ["Must open", "Pflicht", "obligatoire"])
@pytest.mark.parametrize(("yes", "no"), [("yes", ""), ("1", "0"), ("x", "nein")])
def test_a_place_that_must_open(header, yes, no):
    places = f"{header},Room,Minimum,Seats\n{no},Attic,,3\n{yes},Den,2,3"
    instance = read_text("Name,Choice 1\nAna,Attic\nBo,Attic\nCy,Attic", houses=places)
    assert state(instance)["quotas"] == {"Den must open": (None, ["Den"], 1, None)}
    assert sorted(el.solve(instance).assignment.values()) == ["Attic", "Den", "Den"]


def test_must_open_is_yes_or_no():
    error = failure(PREFS, houses="Room,Must open\nRobotics,\nChess,maybe\nDrama,")
    assert 'B3: "maybe" is neither yes nor no' in str(error)


@pytest.mark.parametrize(
    "groups", ["Teacher,Min,Max\nRoy,,4\nOtt,3,", "Teacher,Minimum\nRoy,0\nOtt,3"]
)
def test_the_minimum_of_a_group(groups):
    instance = read_text(PREFS, houses=PLACES.replace("Kim", ""), groups=groups)
    assert state(instance)["quotas"] == {"Minimum of group Ott": (None, ["Drama"], 3, None)}
    assert list(el.solve(instance).assignment.values()).count("Drama") == 3


def test_a_minimum_above_the_cap():
    error = failure(PREFS, houses=PLACES, groups="Teacher,Min,Max\nRoy,5,4")
    assert "B2: the minimum is 5, but the cap is only 4" in str(error)


def test_the_real_files_of_wpi(data):
    files = {
        name: data / f"wpi/2019-2020_{part}.csv"
        for name, part in (("houses", "project_capacity"), ("people", "student_info"))
    }
    rules = el.formats.Upload(
        "q.csv", f"{HEADER}each Gender,each,,60%\neach Major,each,,4".encode()
    )
    instance = el.read(data / "wpi/2019-2020_student_preference.csv", quotas=rules, **files)
    found = state(instance)["quotas"]
    with files["people"].open(encoding="utf-8-sig") as stream:
        students = [{k: v.strip() for k, v in row.items()} for row in csv.DictReader(stream)]
    expected = {}
    for column in ("Gender", "Major"):
        for value in {student[column] for student in students}:
            names = [student["StudentID"] for student in students if student[column] == value]
            for place, seats in instance.capacities.items():
                most = seats * 6 // 10 if column == "Gender" else 4
                expected[f"{column}={value} in place {place}"] = names, [place], 0, most
    assert (len(students), found) == (1126, expected)
