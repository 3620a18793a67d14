import pytest

from envyless import EnvylessWarning, InputError
from tests.formats.helpers import failure, read_text, readings, state, wishes

PLAIN = {"Ana": {"A": 5, "B": 3}, "Bo": {"A": 2, "B": 8}}


@pytest.mark.parametrize(
    "text",
    [
        "name,A,B\nAna,5,3\nBo,2,8",
        ",A,B\nAna,5,3\nBo,2,8",
        "kuka,A,B\nAna,5,3\nBo,2,8",
        ",name,A,B\n0,Ana,5,3\n1,Bo,2,8",
        "name,Age,A,B,Total\nAna,20,5,3,8\nBo,21,2,8,10\nTotal,41,7,11,18",
        "name,Dept,A,B,Comments\nAna,Maths,5,3,\nBo,Art,2,8,1 more thing",
        "A,B,Student\n5,3,Ana\n2,8,Bo",
        "Name,Rate [A],Rate [B],How many terms?\nAna,5,3,4\nBo,2,8,6",
    ],
)
def test_plain_scores_need_no_options(text):
    assert wishes(read_text(text)) == PLAIN


@pytest.mark.parametrize(
    "places",
    [
        "1A,2A,3A",
        "Room 1,Room 2,Room 3",
        "Art,Time,Office",
        "Lab [east],Lab [west],Max Planck Hall",
    ],
)
def test_places_that_sound_like_something_else(places):
    assert read_text(f"name,{places}\nAna,5,3,9\nBo,2,8,4").houses == tuple(places.split(","))


def test_numbers_that_could_be_ranks_or_scores():
    assert readings("name,A,B,C\nAna,1,2,3\nBo,,1,1") == [
        {"Ana": {"A": 3, "B": 2, "C": 1}, "Bo": {"B": 3, "C": 3}},
        {"Ana": {"A": 1, "B": 2, "C": 3}, "Bo": {"B": 1, "C": 1}},
    ]


def test_ranks_close_up_and_take_a_scale():
    instance = read_text("name,A,B,C\nAna,1,7,1\nBo,0,2,", scores="100,60")
    assert wishes(instance) == {"Ana": {"A": 100, "B": 60, "C": 100}, "Bo": {"B": 100}}


def test_ranks_from_zero_get_a_warning():
    with pytest.warns(EnvylessWarning, match="rank 0"):
        read_text("name,A,B,C\nAna,0,1,2\nBo,2,0,1", cells="ranks")


def test_a_column_of_large_numbers_beside_ranks():
    text = "name,Shoe,A,B,C\nAna,38,1,2,3\nBo,41,2,1,3\nCy,44,3,2,1"
    assert readings(text, cells="ranks")[0]["Ana"] == {"A": 3, "B": 2, "C": 1}


def test_a_grid_with_its_own_scale_is_asked_about():
    text = "Name,Rank (2 is best) [A],Rank (2 is best) [B]\nAna,1,2"
    assert readings(text)[1] == {"Ana": {"A": 1, "B": 2}}
    assert readings("name,A,B\nAna,5 (best),4 - good")[1] == {"Ana": {"A": 5, "B": 4}}


@pytest.mark.parametrize(("yes", "no"), [("x", ""), ("Yes", "no"), ("TRUE", "FALSE"), ("1", "0")])
def test_ticks(yes, no):
    instance = read_text(f"name,A,B,C\nAna,{yes},{no},{yes}\nBo,{no},{yes},{no}")
    assert wishes(instance) == {"Ana": {"A": 1, "C": 1}, "Bo": {"B": 1}}


def test_words_need_scores():
    text = "name,A,B,C\nAna,Yes,no,maybe\nBo,no,yes,yes"
    assert readings(text) == [{"Ana": {"A": 2, "C": 1}, "Bo": {"B": 2, "C": 2}}]
    found = state(read_text(text, scores={"yes": 2, "maybe": 0.5, "no": "forbidden"}))
    assert (found["values"][0, 2], found["forbidden"]) == (0.5, [(0, 1), (1, 0)])
    assert 'cell D2: "maybe" has no score' in str(failure(text, scores="yes=1,no=0"))
    assert '"gern=N,nie=N"' in str(failure("name,A,B,C\nAna,gern,nie,gern\nBo,nie,nie,gern"))


def test_decimals_are_exact():
    values = state(read_text("name,A,B\nAna,0.1,1234567890123456.7"))["values"]
    assert [value * 10 for value in values.values()] == [1, 12345678901234567]


def test_a_mark_that_could_be_decimal_or_thousands():
    assert readings("name;A\nAna;1.234") == [{"Ana": {"A": 1.234}}, {"Ana": {"A": 1234}}]
    assert wishes(read_text("name;A;B\nAna;1.234;0,5")) == {"Ana": {"A": 1234, "B": 0.5}}
    assert wishes(read_text("name,A\nAna,1.234")) == {"Ana": {"A": 1.234}}


def test_rows_about_the_places():
    instance = read_text("name,A,B\ntype,1,2\nCapacity,2,3\nminimum,,2\nAna,5,3\nMax,2,8")
    assert (instance.agents, instance.capacities) == (("Ana", "Max"), {"A": 2, "B": 3})
    assert state(instance)["minimum"] == [0, 2]


def test_places_down_the_side():
    assert readings("Room,Ana,Bo\nA,5,2\nB,3,8")[0] == PLAIN
    assert wishes(read_text(",Ana,Bo\nA,5,2\nB,3,8", houses="A,1\nB,2")) == PLAIN
    error = failure("Room,Ana,Bo\nA,5,2\nB,-3,8", transpose=True)
    assert (error.row, error.column) == (3, 2)


def test_bare_numbers():
    instance = read_text("5,3\n2,8", layout="matrix", cells="scores")
    assert wishes(instance) == {"Row 1": {"1": 5, "2": 3}, "Row 2": {"1": 2, "2": 8}}
    assert readings("A,B\n5,3\n2,8") == [
        {"5": {"B": 3}, "2": {"B": 8}},
        {"Row 2": PLAIN["Ana"], "Row 3": PLAIN["Bo"]},
    ]


@pytest.mark.parametrize(
    ("text", "agents", "houses"),
    [("name,A,B", 0, 2), ("name\nAna\nBo", 2, 0), ("name,A\nAna,0", 1, 1)],
)
@pytest.mark.filterwarnings("ignore:.* has no answers")
def test_nothing_to_allocate_is_legal(text, agents, houses):
    instance = read_text(text)
    assert (len(instance.agents), len(instance.houses)) == (agents, houses)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("Ana,5,-1\nBo,2,8", "cell C2: -1 is below 0"),
        ("Ana,5,NaN\nBo,2,nan", 'cell C2: "NaN" is not a number'),
        ("Ana,5,1e999\nBo,2,8", 'cell C2: "1e999" is not a number'),
        ("Ana,5,3\nBo,two,8", 'cell B3: "two" is not a number'),
        ("Ana,5\nBo,2,8", "row 2: this row has cells for 1 of the 2 places"),
        ("Ana,5,3\nBo,2,8,5", "cell D3: this cell is in a column without a header"),
        ("Ana,5,3\n,2,8", "cell A3: there is an answer but no name"),
    ],
)
def test_bad_cells(rows, message):
    assert message in str(failure(f"name,A,B\n{rows}"))


def test_bad_headers():
    assert 'cell C1: "A" heads two columns' in str(failure("name,A,A\nAna,5,3"))
    text, houses = "name,Shoe,A,B\nAna,40,5,3\nBo,41,2,8", "A\nB"
    [reading] = failure(text, houses=houses).readings
    assert wishes(read_text(text, houses=houses, **reading.options)) == PLAIN


def test_options_that_contradict():
    with pytest.raises(InputError, match="a scale for ranks"):
        read_text("name,A\nAna,1", cells="scores", scores="3,1")


@pytest.mark.parametrize("header", ["Name,A,B,C", "Name,Room 1,Room 2,Room 3", "Name,h1,h2,h3"])
def test_a_few_scores_that_differ_are_not_taken_for_place_numbers(header):
    instance = read_text(f"{header}\nAna,9,4,2\nBo,3,8,4\nCy,7,2,9")
    assert list(wishes(instance)["Ana"].values()) == [9, 4, 2]


@pytest.mark.parametrize("filler", [5, 99])
def test_ranks_with_a_large_number_for_the_rest(filler):
    text = "Name,A,B,C,D\nAna,1,2,_,_\nBo,_,1,2,_".replace("_", str(filler))
    assert readings(text)[0]["Ana"] == {"A": 3, "B": 2, "C": 1, "D": 1}


def test_seats_under_no_header_and_no_people():
    assert "without a header" in str(failure("person \\ score,,B\ncapacity,1,2"))
