import json
from pathlib import Path

import pytest

import envyless as el
from envyless import EnvylessWarning
from envyless.formats import Upload
from envyless.model.instance import market_of
from envyless.report.outputs import result_bytes
from tests.formats.helpers import SILENT_GONE, failure, outcomes, read_text, state, wishes, workbook

PREFS = "Name,Choice 1,Choice 2\nAna,Attic,Den\nBo,Attic,Loft\nCy,Loft,Den\nDev,Attic,\n"
ROOMS = "Room,Seats\nAttic,1\nDen,1\nLoft,1\n"
NOW = "person,place\nAna,Den\nBo,Attic\nCy,Loft\nDev,\n"
RELEASED = Path(__file__).parents[2] / "released/files"
SUFFIXES = [".json", ".csv", ".xlsx"]


def holds(instance):
    market = market_of(instance)
    places = [*instance.houses, None]
    pairs = enumerate(market.current.tolist())
    return {instance.agents[i]: places[h] for i, h in pairs if i not in market.newcomers}


def saved(result, suffix):
    return Upload(f"result{suffix}", result_bytes(result, suffix))


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize("allow_worse", [False, True])
def test_unchanged_data_moves_nobody_whatever_the_seed(suffix, allow_worse):
    names = ["Na", "=Bo", "007", "Zoë, Jr.", "Name", "Eli", "Dev"]
    prefs = "Student,Choice 1,Choice 2\n" + "".join(f'"{name}",None,1.5\n' for name in names)
    files = {"houses": "Room,Seats\nNone,2\n1.5,3"}
    before = el.solve(read_text(prefs, **files), seed=1)
    assert el.solve(before.instance, seed=2).assignment != before.assignment
    for _ in range(2):  # the second time, the file is the result of a change
        instance = read_text(prefs, current=saved(before, suffix), allow_worse=allow_worse, **files)
        after = el.solve(instance, seed=2)
        assert holds(instance) == after.assignment == before.assignment
        assert (market_of(instance).gone, market_of(instance).newcomers) == ((), ())
        before = after


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_the_results_of_the_release(suffix):
    result = RELEASED / "results/all-rules.json"
    instance = el.read(RELEASED / "instances/all-rules.json", current=result.with_suffix(suffix))
    assert holds(instance) == json.loads(result.read_text())["assignment"]


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_a_result_can_be_pinned(suffix):
    result = el.solve(read_text(PREFS, houses=ROOMS, current=NOW))
    assert state(read_text(PREFS, houses=ROOMS, pinned=saved(result, suffix)))["pinned"] == [
        *(1, 0, 2, -1)
    ]


@pytest.mark.parametrize(
    "current",
    [
        "Ana,Den\nBo,Attic\nCy,Loft\nDev,-",
        "Rooms 2026\n\nZimmer;Teilnehmer;Bemerkung\nden;ANA;\nAttic;Bo;x\nLoft;Cy;\n;Dev;",
        NOW + "Total,3\n",
        '{"Ana": "Den", "Bo": "Attic", "Cy": "Loft", "Dev": null}',
        workbook({"Notes": [["a", "b"]], "Current": [r.split(",") for r in NOW.split()]}),
    ],
)
def test_anybodys_table(current):
    instance = read_text(PREFS, houses=ROOMS, current=current)
    assert holds(instance) == {"Ana": "Den", "Bo": "Attic", "Cy": "Loft", "Dev": None}
    assert (market_of(instance).gone, instance.houses) == ((), ("Attic", "Den", "Loft"))


@pytest.mark.parametrize(
    "current",
    [
        "Attic,Ana,Bo,Ivo\nDen,Cy\nLoft",
        "Room,Seats,Students\nAttic,3,Ana; Bo; Ivo\nDen,3,Cy",
        "Room,Teacher,Pupil 1,Pupil 2,Pupil 3\nAttic,Roy,Ana,Bo,Ivo\nDen,Ott,Cy,,",
        "Attic,Den\nAna,Cy\nBo,\nIvo,",
    ],
)
def test_a_list_of_people_for_each_place(current):
    instance = read_text(PREFS, capacity=3, current=current, assume=SILENT_GONE)
    assert holds(instance) == {"Ana": "Attic", "Bo": "Attic", "Cy": "Den"}
    assert market_of(instance).gone == (("Ivo", "Attic"),)


def test_a_partner_is_not_in_the_place_too():
    instance = read_text(PREFS, current="Room,Name,Partner\nAttic,Ana,Bo\nDen,Cy,")
    assert holds(instance) == {"Ana": "Attic", "Cy": "Den"}


def test_people_who_have_gone_are_reported_and_left_out_of_the_rules():
    prefs = PREFS.replace("Bo,", "Eli,")
    change = {"current": NOW, "assume": SILENT_GONE}
    instance = read_text(prefs, pinned="Bo,Attic", forbidden="Bo,Den\nCy,Den", **change)
    market = market_of(instance)
    assert (market.gone, market.newcomers) == ((("Bo", "Attic"),), (1,))
    assert (state(instance)["pinned"], state(instance)["forbidden"]) == ([-1] * 4, [(2, 1)])
    assert {'Gone since then: "Bo".', 'New since then: "Eli".'} <= set(instance.notes)
    assert "is not in the list of people" in str(failure(prefs, pinned="Ivo,Attic", **change))


def test_a_namesake_keeps_their_place_when_the_other_has_gone():
    prefs = "Name,Student ID,Choice 1,Choice 2\nWei Li,102,Attic,Den\nBo,103,Den,Attic"
    instance = read_text(
        prefs, current="Wei Li (101),Attic\nWei Li (102),Den\nBo,", assume=SILENT_GONE
    )
    assert holds(instance) == {"Wei Li": "Den", "Bo": None}


def test_people_without_names_cannot_be_followed():
    prefs, current = "Choice 1,Choice 2\nAttic,Den", "Row 2,Den\nRow 3,Attic"
    question = failure(prefs, current=current, assume=SILENT_GONE)
    assert "removing a row renames those below it" in str(question)
    instance = read_text(prefs, current=current, assume=[SILENT_GONE, "current-rows-unmoved"])
    assert holds(instance) == {"Row 2": "Den"}


def test_a_name_that_may_be_misspelt_is_a_question():
    gone, staying, corrected = outcomes(PREFS, current=NOW.replace("Ana", "Anna"))
    assert holds(staying)["Anna"] == "Den"
    assert (market_of(gone).gone, holds(corrected)["Ana"]) == ((("Anna", "Den"),), "Den")


@pytest.mark.parametrize(
    "prefs",
    [
        PREFS,
        "Name,Ranking\nAna,Attic > Den\nBo,Attic > Loft\nCy,Loft > Den\nDev,Attic",
        "Name,Rank [Attic],Rank [Den],Rank [Loft]\nAna,1st,2nd,\nBo,1st,,2nd\nCy,,,1st\nDev,1st,,",
        "Name,Attic,Den,Loft\nAna,20,10,\nBo,20,,10\nCy,,10,20\nDev,20,,",
        "Name,Room,Rank\nAna,Attic,1\nAna,Den,2\nBo,Attic,1\nBo,Loft,2\nCy,Loft,1\nDev,Attic,1",
    ],
)
@pytest.mark.parametrize("rooms", [ROOMS, "Room\nAttic\nDen\nLoft\n"])
def test_a_cancelled_place_stays_with_no_seats(prefs, rooms):
    left = "".join(line for line in rooms.splitlines(True) if "Attic" not in line)
    instance = read_text(prefs, houses=left, current=NOW)
    assert instance.capacities == {"Den": 1, "Loft": 1, "Attic": 0}
    assert wishes(instance) == wishes(read_text(prefs, houses=rooms))
    assert 'Cancelled, because not in houses.csv: "Attic".' in instance.notes
    assert el.solve(instance).assignment == {"Ana": "Den", "Bo": None, "Cy": "Loft", "Dev": None}


def test_a_place_with_no_seats_may_keep_its_minimum():
    rooms = "Room,Seats,Minimum\nAttic,0,2\nDen,3,2\nLoft,1,"
    assert state(read_text(PREFS, houses=rooms, current=NOW))["minimum"] == [0, 2, 0]


def test_a_cancelled_place_that_nobody_has_gets_a_warning():
    with pytest.warns(EnvylessWarning, match='"Tower" is not in houses.csv and nobody has it'):
        instance = read_text(PREFS + "Eli,Tower,Den", houses=ROOMS, current=NOW)
    assert (instance.capacities["Tower"], wishes(instance)["Eli"]) == (0, {"Tower": 2, "Den": 1})


def test_a_cancelled_place_may_look_like_another():
    prefs = "Name,Choice 1,Choice 2\nAna,Robotics,Robotics+\nBo,Robotics+,Art"
    instance = read_text(prefs, houses="Robotics+\nArt", current="Ana,Robotics\nBo,Robotics+")
    assert instance.capacities == {"Robotics+": 1, "Art": 1, "Robotics": 0}


def test_a_place_that_has_left_the_preferences_is_cancelled():
    instance = read_text(
        "Name,Den,Loft\nAna,20,10\nBo,5,8",
        current="Ana,Attic\nBo,Den\nCy,Tower",
        assume=SILENT_GONE,
    )
    assert instance.capacities == {"Den": 1, "Loft": 1, "Attic": 0}


@pytest.mark.parametrize(
    ("changed", "message"),
    [
        ({"prefs": PREFS + "Eli,Atic,"}, 'B6: "Atic" is not in houses.csv. Did you mean "Attic"?'),
        ({"prefs": PREFS + "Eli,Dne,"}, '"Dne" is not in houses.csv'),
        ({"houses": ROOMS.replace("Attic", "Atic")}, '"Attic" is not in houses.csv. Did you mean'),
        ({"current": NOW.replace("Attic", "Atic")}, 'current.csv, cell B3: "Atic" is not in'),
        ({"current": None, "houses": ROOMS.replace("Den,1", "")}, "list it there with 0 seats"),
        ({"current": "person,place\nIvo,Den"}, "None of its people is in the preferences"),
        ({"current": '{"format": 1, "assignment": {"Ivo": "Den"}}'}, "none of its people is in"),
        ({"current": "person,place\nAna,Pond"}, "none of its places is in the other files"),
        ({"current": "Attic,Ana,Bo\nDen,Bo"}, 'B2: "Bo" is in rows 1 and 2'),
        ({"current": NOW + "Ana,Loft"}, '"Ana" is in rows 2 and 6'),
        ({"current": '{"format": 1, "options": []}'}, 'it has no "assignment"'),
        ({"current": '{"Ana": ["Den"]}'}, 'it has no "assignment"'),
    ],
)
def test_what_is_no_cancellation(changed, message):
    given = {"prefs": PREFS, "houses": ROOMS, "current": NOW} | changed
    assert message in str(failure(given.pop("prefs"), **given))


def test_more_holders_than_seats():
    crowded = NOW.replace("Dev,", "Dev,Attic")
    [note] = [note for note in read_text(PREFS, current=crowded).notes if "--allow-worse" in note]
    assert note.startswith('"Attic" has 1 seat now, but 2 people hold it.')


def test_the_options_of_a_change():
    market = market_of(read_text(PREFS, current=NOW, max_moves="0", allow_worse=True, even=True))
    assert (market.max_moves, market.allow_worse, market.even) == (0, True, True)
    for wrong, message in (
        ({"max_moves": 0}, "--max-moves is about changing"),
        ({"allow_worse": True}, "--allow-worse is about changing"),
        ({"current": NOW, "max_moves": "-1"}, "max_moves: .* is not allowed"),
    ):
        with pytest.raises(el.InputError, match=message):
            read_text(PREFS, **wrong)


PUPILS = "Name,Student ID,Choice 1,Choice 2\nWei Li,101,Attic,Den\nBo,102,Den,Loft\n"
NAMESAKE = "Wei Li,103,Attic,Loft\n"


def test_a_workbook_tells_a_newcomer_from_her_namesake():
    before = saved(el.solve(read_text(PUPILS)), ".xlsx")
    assert holds(read_text(PUPILS + NAMESAKE, current=before))["Wei Li (101)"] == "Attic"
    with pytest.warns(EnvylessWarning, match='"Wei Li" has another "Student ID"'):
        replaced = read_text(PUPILS.replace("101", "103"), current=before)
    assert holds(replaced) == {"Bo": "Den"}
    assert market_of(replaced).gone == (("Wei Li (101)", "Attic"),)


@pytest.mark.parametrize("suffix", [".json", ".csv"])
def test_without_ids_a_namesake_is_a_question(suffix):
    before = saved(el.solve(read_text(PUPILS)), suffix)
    assert [set(holds(found)) for found in outcomes(PUPILS + NAMESAKE, current=before)] == [
        {"Bo"},
        {"Bo", "Wei Li (101)"},
        {"Bo", "Wei Li (103)"},
    ]
