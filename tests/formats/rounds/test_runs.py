"""Places files that say when places run."""

import pytest

import envyless as el
from envyless.model.errors import EnvylessWarning, InputError
from envyless.model.instance import provenance_of
from tests.formats.helpers import failure, read_text
from tests.formats.rounds.state import FORM, PLACES, minimums, run_names, said, seats, wanted

RUNS = {"Art 1": 2, "Art 2": 2, "Judo 1": 3, "Zoo 2": 1}


@pytest.mark.parametrize(
    "houses",
    [
        'Place,Rounds,Seats\nArt,"1, 2",2\nJudo,1,3\nZoo,2,1',
        "Place,Offered in,Seats\nArt,all,2\nJudo,Round 1,3\nZoo,R2,1",
        "Period,Workshop,Seats\n1,Art,2\n1,Judo,3\n2,art,2\n2,Zoo,1",
        "Room,Workshop,Slot,Max\nA,Art,1,2\nB,Judo,1,1\nC,Judo,1,2\nD,Art,2,2\nE,Zoo,2,1",
        "Place,Round 1,Round 2\nArt,2,2\nJudo,3,\nZoo,0,1",
        "Place,Seats 1,Seats 2\nArt,2,2\nJudo,3,-\nZoo,,1",
        "Place,1,2,Seats\nArt,x,x,2\nJudo,x,,3\nZoo,,x,1",
        "Place,Seats,Round 1,Round 2\nArt,2,1,1\nJudo,3,1,0\nZoo,1,0,1",
        "Place,Seats,Round 1,Round 2\nArt,2,x,x\nJudo,9,3,\nZoo,1,no,yes",
    ],
)
def test_every_layout_gives_the_same_runs(houses):
    assert seats(read_text(FORM, houses=houses, rounds=2)) == RUNS


@pytest.mark.parametrize(
    ("houses", "answer"),
    [
        (PLACES, {"rounds": "2"}),
        ("Place,Day,Seats\nArt,Tue,2\nJudo,Mon,2\nZoo,Mon,2", {"rounds": "Mon,Tue"}),
        ("Place,Seats Mon,Seats Tue\nArt,1,2\nJudo,2,2\nZoo,2,0", {"rounds": "Mon,Tue"}),
        ("Place,Time,Seats\nArt,11:00,2\nJudo,9:00,2\nZoo,9:00,2", {"rounds": "9:00,11:00"}),
        ("Place,Start,End\nArt,9:00,11:00\nJudo,10:00,12:00\nZoo,12:00,13:00", {"wanted": "any"}),
    ],
)
@pytest.mark.filterwarnings("ignore:With any number")
def test_rounds_and_times_are_never_dropped_in_silence(houses, answer):
    offered = [reading.options for reading in failure(FORM, houses=houses).readings]
    assert answer in offered
    assert read_text(FORM, houses=houses, **answer)._market.several is not None


@pytest.mark.parametrize("word", ["times-unused", "as-written"])
def test_one_place_each_can_be_kept(word):
    assert read_text(FORM, houses=PLACES, assume=word)._market.several is None


def test_a_day_that_is_the_same_for_all_is_no_question():
    assert read_text(FORM, houses="Place,Day\nArt,Mon\nJudo,Mon\nZoo,Mon")._market.several is None


@pytest.mark.parametrize(
    ("houses", "word"),
    [
        ('Place,Available,Seats\nArt,"1, 2",2\nJudo,1,3\nZoo,2,1', "rounds-in-B"),
        ("Wann,Place,Seats\n1,Art,2\n2,Art,2\n1,Judo,3\n2,Zoo,1", "rounds-in-A"),
        ("Round,Place,Seats\n1,Art,2\n,Judo,3\n2,Zoo,1\n,Art,2", "empty-is-as-above"),
    ],
)
def test_doubtful_columns_of_rounds_are_questions(houses, word):
    assert {"assume": word} in [r.options for r in failure(FORM, houses=houses, rounds=2).readings]
    assert seats(read_text(FORM, houses=houses, rounds=2, assume=word)) == RUNS


def test_a_place_with_several_times_needs_rounds():
    houses = "Place,Start,End\nArt,9:00,10:00\nArt,11:00,12:00\nJudo,9:00,10:00\nZoo,9:00,10:00"
    [reading] = failure(FORM, houses=houses, wanted=2).readings
    assert reading.options == {"rounds": "9:00,11:00"}


def test_a_block_may_be_a_building():
    assert read_text(FORM, houses="Place,Block\nArt,A\nJudo,B\nZoo,B")._market.several is None


def test_a_day_and_a_period_name_a_round_together():
    houses = "Place,Day,Period\nArt,Mon,1\nArt,Tue,1\nJudo,Mon,2\nZoo,Tue,2"
    answer = {"rounds": "Mon 1,Mon 2,Tue 1,Tue 2"}
    for options in ({}, {"rounds": 2}):
        assert answer in [r.options for r in failure(FORM, houses=houses, **options).readings]
    found = read_text(FORM, houses=houses, **answer)
    assert run_names(found) == ["Art Mon 1", "Judo Mon 2", "Art Tue 1", "Zoo Tue 2"]


def test_wanted_alone_still_asks_about_rounds():
    assert {"rounds": "2"} in [r.options for r in failure(FORM, houses=PLACES, wanted=2).readings]


@pytest.mark.parametrize(
    ("houses", "assume"),
    [
        (PLACES, None),
        ("Place,Seats,Two days\nArt,2,no\nJudo,2,\nZoo,1,yes", None),
        ("Place,Seats,Length in rounds\nArt,2,1\nJudo,2,\nZoo,1,2", None),
        ("Place,Seats,Rounds\nArt,2,1\nJudo,2,1\nZoo,1,2", "length-in-rounds"),
        ("Place,Seats,Rounds\nArt,2,both\nJudo,2,1;2\nZoo,1,1-2", "range-lasts"),
        ("Place,Seats,Rounds\nArt,2,1 2\nJudo,2,1 and 2\nZoo,1,all day", None),
        ("Place,Seats,Round,Length\nArt,2,all,1\nJudo,2,all,1\nZoo,1,1,2", "length-in-rounds"),
    ],
)
def test_long_runs(houses, assume):
    if assume:
        offered = failure(FORM, houses=houses, rounds=2).readings
        assert {"assume": assume} in [reading.options for reading in offered]
    found = read_text(FORM, houses=houses, rounds=2, assume=assume)
    assert seats(found) == {"Art 1": 2, "Art 2": 2, "Judo 1": 2, "Judo 2": 2, "Zoo 1+2": 1}


def test_starting_times_as_rounds_make_long_runs():
    houses = "Place,Start,End\nArt,9:00,10:30\nArt,11:00,12:00\nJudo,9:00,11:00\nZoo,09:00,12:00"
    found = read_text(FORM, houses=houses, rounds="9:00,11:00")
    assert set(run_names(found)) == {"Art 9:00", "Art 11:00", "Judo 9:00", "Zoo 9:00+11:00"}


def test_minimums_of_parallel_groups_and_of_rounds():
    houses = "Place,Round,Min,Max\nArt,1,2,3\nArt,1,3,4\nJudo,2,1,2\nZoo,2,,2"
    found = read_text(FORM, houses=houses, rounds=2)
    assert (seats(found)["Art 1"], minimums(found)["Art 1"]) == (7, 2)
    assert 'add up: "Art"' in said(found)
    houses = "Place,Min Mon,Max Mon,Min Tue,Max Tue\nArt,2,3,1,2\nJudo,,3,,\nZoo,0,0,2,2"
    found = read_text(FORM, houses=houses, rounds="Mon,Tue")
    assert minimums(found) == {"Art Mon": 2, "Judo Mon": 0, "Art Tue": 1, "Zoo Tue": 2}


def test_one_run_can_be_cancelled():
    houses = "Place,Round,Seats,Status\nArt,1,2,\nArt,2,2,cancelled\nJudo,2,2,\nZoo,1,1,"
    found = read_text(FORM, houses=houses, rounds=2, assume="closed-by-status")
    assert seats(found) == {"Art 1": 2, "Art 2": 0, "Judo 2": 2, "Zoo 1": 1}


def test_a_place_without_a_round_keeps_its_rank():
    with pytest.warns(EnvylessWarning, match='no round for "Art"'):
        found = read_text(FORM, houses="Place,Mon,Tue\nArt,,\nJudo,2,\nZoo,,2", rounds="Mon,Tue")
    assert seats(found) == {"Art Mon": 0, "Art Tue": 0, "Judo Mon": 2, "Zoo Tue": 2}


@pytest.mark.parametrize(
    "houses",
    [
        "Place,Round,Room\nArt,1,A1\nJudo,1,Gym\nZoo,2,Bus\nArt,2,A2",
        "Place,Room round 1,Room round 2\nArt,A1,A2\nJudo,Gym,\nZoo,,Bus",
    ],
)
def test_each_run_has_its_own_room(houses, tmp_path):
    found = read_text(FORM, houses=houses, rounds=2, assume="runs-where-filled")
    el.write(el.solve(found, time_limit=0), tmp_path / "day.envyless")
    for instance in (found, el.load(tmp_path / "day.envyless").instance):
        [column] = provenance_of(instance).run_columns
        rooms = dict(zip(run_names(instance), column.cells, strict=True))
        assert column.header == "Room"
        assert rooms == {"Art 1": "A1", "Art 2": "A2", "Judo 1": "Gym", "Zoo 2": "Bus"}


@pytest.mark.parametrize(
    ("houses", "message"),
    [
        ("Place,Round\nArt,1\nJudo,2\nZoo,3", 'cell B4: "3" is no round. The rounds are "1" and'),
        ("Place,Round 1,Round 2,Round 3\nArt,1,1,1\nJudo,1,1,1\nZoo,1,1,1", '"Round 3" is no r'),
        ("Place,Day\nArt,Mon\nJudo,Tue\nZoo,Tue", '"Mon" is no round'),
        ("Place,Round\nArt,1\nJudo,1\nZoo,1", 'no place runs in the round "2"'),
        ("Place,Round\nArt,1+2\nArt,1\nJudo,1\nZoo,1", "a long run and another one"),
        ("Place,Round 1,Round 2\nArt,2,2\nJudo,2,many\nZoo,1,1", 'cell C3: "many" is no number'),
        ("Place,Round\nArt,1\nJudo,\nZoo,2", "When does such a place run"),
        ("Place,Start,End\nArt,9:00,10:00\nJudo,9:30,11:00\nZoo,9:00,9:30", "would set no rule"),
    ],
)
def test_what_cannot_work(houses, message):
    assert message in str(failure(FORM, houses=houses, rounds=2))


def clashes(houses):
    found = read_text(FORM, houses=houses, wanted=2)
    assert all(quota.per == "person" for quota in found._market.quotas)
    return [{found.houses[h] for h in quota.limits.houses} for quota in found._market.quotas]


@pytest.mark.parametrize(
    "houses",
    [
        "Place,Start,End\nArt,9:00,11:00\nJudo,10:00,13:00\nZoo,11:00,14:00",
        "Place,From,To\nArt,9 am,11 am\nJudo,10 am,1 pm\nZoo,11:00 AM,2:00 PM",
        "Place,Time\nArt,9.00-11.00\nJudo,10-1 pm\nZoo,12-2 pm",
        "Place,Start,Duration (min)\nArt,9:00,120\nJudo,10:00,180\nZoo,11:00,3 h",
        "Place,Days,Start,End\nArt,Mon,9:00,11:00\nJudo,Mon/Wed,9:00,11:00\nZoo,Wed,9:00,11:00",
        "Place,From,To\nArt,2025-06-02,2025-06-03\nJudo,2025-06-03,2025-06-09\n"
        "Zoo,2025-06-04,2025-06-04",
        "Place,Start,End\nArt,22:00,23:00\nJudo,22:30,1:00\nZoo,23:00,23:30",
        "Place,start,end\nArt,2025-06-02T22:00:00.000Z,2025-06-02T23:00:00.000Z\n"
        "Judo,2025-06-02 22:30,2025-06-03 01:00\nZoo,2025-06-03 00:30,2025-06-03 22:15",
    ],
)
def test_places_that_overlap_on_the_clock(houses):
    assert clashes(houses) == [{"Art", "Judo"}, {"Judo", "Zoo"}]


@pytest.mark.parametrize(
    ("last", "message"),
    [("soon,12:00", '"soon" is no time'), ("11:00,", "no end"), ("11:00,1:00", "does not end")],
)
def test_times_that_cannot_be_read(last, message):
    houses = f"Place,Start,End\nArt,9:00,11:00\nJudo,10:00,13:00\nZoo,{last}"
    assert message in str(failure(FORM, houses=houses, wanted=2))


@pytest.mark.parametrize(
    "houses",
    [
        "Place,Start,End\nArt,2 June 9:00,2 June 11:00\nJudo,2 June 9:00,2 June 10:00\nZoo,,",
        "Place,Start,End\nArt,45810.375,45810.5\nJudo,45810.4,45810.6\nZoo,,",
        "Place,Start,End\nArt,9.5,11\nJudo,10,12\nZoo,,",
        "Place,Time\nArt,MWF 9-10\nJudo,TTh 9-10\nZoo,MWF 9-10",
    ],
)
def test_times_in_unknown_forms_are_not_dropped_in_silence(houses):
    offered = [reading.options for reading in failure(FORM, houses=houses, wanted=2).readings]
    assert {"assume": "times-unused"} in offered


def test_wanted():
    assert wanted(read_text(FORM, wanted=2)) == [2, 2, 2]
    assert wanted(read_text(FORM, wanted="any", only_listed=True)) == [3, 3, 3]
    assert wanted(read_text(FORM, rounds=3, wanted="2")) == [2, 2, 2]
    assert wanted(read_text(FORM, wanted="n", people="Name,N\nCy,0\nAna,any\nBo,2")) == [3, 2, 0]


@pytest.mark.parametrize("column", ["How many", "B"])
def test_the_column_of_wanted_is_no_place(column):
    matrix = "Name,How many,Art,Judo\nAna,2,5,7\nBo,1,3,9"
    found = read_text(matrix, wanted=column, cells="scores")
    assert (found.houses, wanted(found)) == (("Art", "Judo"), [2, 1])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"wanted": 4}, "the files have 3 places"),
        ({"wanted": 3, "rounds": 2}, "one place at a time, in 2 rounds"),
        ({"wanted": 0}, "Give 1 or more"),
        ({"wanted": "Number"}, 'no column "Number"'),
        ({"wanted": "N", "people": "Name,N\nAna,1\nBo,5\nCy,1"}, 'cell B3: "Bo" wants 5 places'),
        ({"wanted": "N", "people": "Name,N\nAna,1\nBo,1.5\nCy,1"}, "no number of places"),
        ({"rounds": 0}, "Give 1 to 1,000"),
        ({"rounds": "Mon,mon"}, "comes twice"),
    ],
)
def test_options_that_cannot_work(options, message):
    with pytest.raises(InputError, match=message):
        read_text(FORM, **options)
