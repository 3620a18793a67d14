"""Rule files and results with several places each."""

import pytest

import envyless as el
from envyless.formats.allocations import read_allocation
from envyless.model.by_hand import changed_by_hand
from envyless.model.errors import EnvylessWarning, InputError
from envyless.model.result import solution_of
from tests.formats.helpers import failure, read_text, upload
from tests.formats.rounds.state import FORM, PLACES, bans, holds, pins, said, seats

TIMETABLE = "Name,Round 1,Round 2\nAna,Art,Judo\nBo,Judo,Art\nCy,Zoo,Zoo"


def day(form=FORM, **options):
    return read_text(form, **{"houses": PLACES, "rounds": 2} | options)


@pytest.mark.parametrize(
    "table",
    [
        "Name,Round 1,Round 2\nAna,Art,Judo\nBo,,Art",
        "Name,Place round 1,Place round 2\nAna,Art,Judo\nBo,-,Art",
        "Name,1,2\nAna,Art,Judo\nBo,,Art",
        "Name,Place,Round\nAna,Art,1\nAna,Judo,2\nBo,Art,2",
        "Round,Place,People\n1,Art,Ana\n2,Judo,Ana\n2,Art,Bo",
        "Ana,Art,1\nAna,Judo,2\nBo,Art,2",
    ],
)
def test_pins_and_holds_with_rounds(table):
    meant = {("Ana", "Art", "1"), ("Ana", "Judo", "2"), ("Bo", "Art", "2")}
    assert pins(found := day(pinned=table)) == meant
    assert '"Ana" gets "Art" in round "1" and "Judo" in round "2".' in found.notes
    assert holds(day(current=table)) == meant


@pytest.mark.parametrize(
    "table",
    [
        "Name,Place\nAna,Art\nAna,Judo",
        "Name,Places\nAna,Art; Judo",
        "Name,Place 1,Place 2\nAna,Art,Judo",
    ],
)
@pytest.mark.parametrize("options", [{"rounds": 2}, {"wanted": 2}])
def test_pins_that_leave_the_round_open(table, options):
    found = read_text(FORM, pinned=table, **options)
    assert pins(found) == {("Ana", "Art", None), ("Ana", "Judo", None)}


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("Name,Place,Round\nAna,Art,3", 'cell C2: "3" is no round'),
        ("Name,Round 1,Round 3\nAna,Art,Judo", '"Round 3" is no round'),
        ("Name,Place,Round\nAna,Art,1\nAna,Judo,1", '"Ana" has two places in round "1"'),
        ("Name,Round 1,Round 2\nAna,Zoo,Art", "at once"),
        ("Name,Round 1,Round 2\nAna,Art,Art", "more than once"),
    ],
)
def test_pins_that_cannot_work(table, message):
    error = str(failure(FORM, houses=PLACES, rounds=2, pinned=table))
    assert "pinned.csv" in error
    assert message in error


@pytest.mark.parametrize(
    "table",
    [
        "Name,Place,Round\nAna,Art,1\nBo,,2\nCy,Judo,",
        "Name,Place,Round\nAna,Art,1\nBo,absent,2\nCy,Judo,all",
        "Name,Round 1,Round 2\nAna,Art,\nBo,,x\nCy,Judo,Judo",
    ],
)
def test_forbidden_pairs_and_absences(table):
    found = day(forbidden=table)
    assert bans(found) == {
        "Ana": {"Art 1"},
        "Bo": {"Art 2", "Judo 2", "Zoo 1+2"},
        "Cy": {"Judo 1", "Judo 2"},
    }
    assert '"Bo" does not get any place in round "2".' in found.notes


@pytest.mark.parametrize("table", ["Name,Absent\nBo,2", "Name,Round\nBo,Round 2", "Bo,2"])
def test_a_list_of_absences(table):
    assert bans(day(forbidden=table)) == {"Bo": {"Art 2", "Judo 2", "Zoo 1+2"}}


def test_a_round_that_is_written_once_may_go_on():
    table = "Round,Place,Name\n1,Art,Ana\n,Judo,Bo"
    assert "go on down" in str(failure(FORM, houses=PLACES, rounds=2, pinned=table))
    assert ("Bo", "Judo", "1") in pins(day(pinned=table, assume="pinned-fill-a"))


def test_a_column_of_absences_is_apart_from_the_places():
    found = day(forbidden="Name,Place,Absent\nBo,Art,2\nCy,Zoo,")
    assert bans(found) == {"Bo": {"Art 1", "Art 2", "Judo 2", "Zoo 1+2"}, "Cy": {"Zoo 1+2"}}


def limits(instance):
    return [
        (getattr(quota, "per", None), int(quota.limits.least[0]), int(quota.limits.most[0]))
        for quota in instance._market.quotas
    ]


def test_quotas_per_person_and_per_round():
    found = day(quotas="Who,Where,Most,Per\n,Art; Judo,1,person\nAna; Bo,Art,50%,round\n,Judo,75%,")
    assert limits(found) == [("person", 0, 1), ("round", 0, 1), (None, 0, 3)]
    assert "Row 2: in Art and Judo together, people each take at most 1 seat." in found.notes
    assert "Row 3: in Art and in each round, people of" in said(found)
    assert "Row 4: over all rounds, in Judo, people take" in said(found)
    assert limits(day(quotas="Where,Most per pupil\nArt; Judo,1")) == [("person", 0, 1)]


def test_a_limit_on_a_place_that_runs_twice_is_a_question():
    quotas = "Who,Where,Most\nAna; Bo,Art,1"
    assert "runs more than once" in str(failure(FORM, houses=PLACES, rounds=2, quotas=quotas))
    assert limits(day(quotas=quotas, assume="quotas-per-round")) == [("round", 0, 1)]


@pytest.mark.parametrize(
    ("row", "options", "message"),
    [
        ("Art,1,round", {"wanted": 2}, "cell C2: a limit for each round needs rounds"),
        ("Art,1,person", {}, "needs several places each"),
        ("Art,1,class", {"rounds": 2}, '"class" is not known here'),
        ("Art,50%,person", {"rounds": 2}, "not a share"),
    ],
)
def test_scopes_that_cannot_work(row, options, message):
    assert message in str(failure(FORM, quotas=f"Where,Most,Per\n{row}", **options))


def test_everybody_gets_some_place_unless_away():
    people, away = "Name\nAna\nBo\nCy\nDi", "Name,Absent\nBo,all"
    found = day(people=people, everybody=True, forbidden=away)
    assert found.agents[-1] == "Di"
    [quota] = found._market.quotas
    assert (quota.per, quota.limits.agents.tolist()) == ("person", [0, 2, 3])
    with pytest.raises(InputError, match="Add 1 seat"):
        read_text(FORM, wanted=2, people=people, everybody=True)


def test_cancelled_places_and_runs_and_people_who_have_gone():
    houses = 'Place,Rounds,Seats\nArt,1,2\nJudo,"1, 2",2'
    found = day(houses=houses, current=TIMETABLE + "\nDi,Art,Judo", assume="current-silent-gone")
    closed = {run for run, number in seats(found).items() if not number}
    assert closed == {"Art 2", "Zoo 1", "Zoo 2"}
    assert found._market.gone == (("Di", ("Art", "Judo")),)
    assert '"Bo" had "Art" in round "2"' in said(found)
    assert el.solve(found).timetable["Ana"] == {"1": "Art", "2": "Judo"}


def test_a_run_with_too_many_holders():
    found = day(
        houses=PLACES.replace(",2\n", ",1\n"), current="Name,Round 1,Round 2\nAna,Art,\nBo,Art,"
    )
    assert "has 1 seat now, but 2 people hold it" in said(found)


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".json", ".envyless"])
@pytest.mark.parametrize("options", [{"houses": PLACES, "rounds": 2}, {"wanted": 2, "capacity": 2}])
def test_results_are_read_back(suffix, options, tmp_path):
    instance = read_text(FORM, **options)
    result, path = el.solve(instance), tmp_path / f"result{suffix}"
    el.write(result, path)
    if suffix != ".envyless":
        assert read_allocation(path, instance).allocation.same_as(solution_of(result).allocation)
    file = upload(path.read_bytes(), path.name)
    amended = el.solve(read_text(FORM, current=file, max_moves=0, **options), seed=5)
    assert solution_of(amended).allocation.same_as(solution_of(result).allocation)
    assert {seat[0] for seat in holds(amended.instance)} == {"Ana", "Bo", "Cy"}
    unset = "all" if suffix == ".envyless" else None
    assert "--rounds or --wanted" in str(failure(FORM, current=file, unset=unset))


def test_an_allocation_must_say_its_rounds():
    with pytest.raises(InputError, match="in which round"):
        read_allocation(upload("Name,Place\nAna,Art"), day())


def test_people_stay_where_they_were_put_by_hand(tmp_path):
    solved = el.solve(day())
    el.write(changed_by_hand(solved, [{0: [1]}]), tmp_path / "day.envyless")  # Judo in round 1
    file = upload((tmp_path / "day.envyless").read_bytes(), "day.envyless")
    assert el.solve(day(current=file)).timetable["Ana"] == {"1": "Judo", "2": None}
    free = day(current=file, assume="by-hand-may-move")
    assert el.solve(free).timetable["Ana"] == {"1": "Judo", "2": "Art"}
    with pytest.warns(EnvylessWarning, match="no longer fits"):
        day(current=file, forbidden="Name,Absent\nAna,1")
