"""Real files read with the right size, and give the optima that were computed independently."""

import json

import pytest

import envyless as el
from benchmarks.timetables import konsti
from envyless.formats import ReadError
from tests.formats.helpers import upload, wishes
from tests.formats.rounds.state import seats, values

pytestmark = pytest.mark.filterwarnings("ignore::envyless.EnvylessWarning")

HOUSES = {
    "student_preference.csv": "project_capacity.csv",
    "students.csv": "projects.csv",
    "students.txt": "projects.txt",
}


def test_sizes_and_optima(data):
    for name, expected in json.loads((data / "expected.json").read_text()).items():
        houses = next((data / name.replace(a, b) for a, b in HOUSES.items() if a in name), None)
        instance = el.read(data / name, houses)
        metrics = el.solve(instance, "total-envy").metrics
        found = len(instance.agents), len(instance.houses), sum(instance.capacities.values())
        assert found == (expected["agents"], expected["houses"], expected["seats"]), name
        assert metrics.utilitarian == expected["max_utilitarian"], name
        assert metrics.total_envy == expected["least"]["total-envy/utilitarian"], name


@pytest.mark.parametrize(
    ("old", "new"), [("00038-00000001.soi", "glasgow"), ("00009-00000001.soc", "preflib")]
)
def test_the_legacy_format_says_the_same(data, old, new):
    def lists(path):
        return sorted(list(values.items()) for values in wishes(el.read(path)).values())

    assert lists(data / "preflib-legacy" / old) == lists(data / new / old)


@pytest.mark.parametrize(
    ("source", "files", "size"),
    [
        ("sheets/cardinal-pdn/test6_multiple_students_per_project.xlsx", {}, (10, 11, 22, 0)),
        ("sheets/seko-seminars/input.xlsx", {}, (47, 10, 140, 0)),
        ("sheets/timrcv-ms-forms/msforms_data.xlsx", {}, (1, 3, 3, 0)),
        (
            "sheets/hageman-google-forms/dummy_data.csv",
            {"houses": "experiments.txt"},
            (32, 3, 32, 0),
        ),
        (
            "sheets/morey-spa/students.txt",
            {"houses": "projects.txt", "groups": "lecturers.txt"},
            (100, 20, 100, 20),
        ),
        (
            "sheets/matching-tutorial/students.csv",
            {"houses": "projects.csv", "groups": "supervisors.csv"},
            (100, 70, 206, 26),
        ),
        (
            "glasgow/00038-00000004.soi",
            {"houses": "00038-00000004-houses.csv", "groups": "00038-00000004-groups.csv"},
            (34, 63, 63, 29),
        ),
    ],
)
def test_files_read_with_the_options_that_they_suggest(data, source, files, size):
    options = {role: (data / source).with_name(name) for role, name in files.items()}
    for _ in range(2):
        try:
            el.read(data / source, **options)
        except ReadError as error:
            options |= error.readings[0].options
    market = el.read(data / source, **options)._market
    assert (
        len(market.agents),
        len(market.houses),
        market.capacity.sum(),
        len(market.groups),
    ) == size


def test_a_camp_with_choices_for_each_period(data):
    files = data / "sheets/hugim/preferences.csv", data / "sheets/hugim/hugim.csv"
    with pytest.raises(ReadError, match="--rounds Aleph,Beth,Gimmel"):
        el.read(*files)
    camp = el.read(*files, rounds="Aleph,Beth,Gimmel")
    first = values(camp)["P001"]
    assert (len(seats(camp)), sum(seats(camp).values()), len(first)) == (19, 304, 15)
    assert [first[f"Drama {name}"] for name in ("Aleph", "Beth")] == [4, 5]


def test_a_convention_with_clock_times(data):
    files = data / "konsti/choices.csv", data / "konsti/places.csv"
    with pytest.raises(ReadError, match="--wanted any"):
        el.read(*files)
    answers = "best-rank,ranks-as-given,place-in-one-column"
    games = el.read(*files, wanted="any", only_listed=True, assume=answers)
    expected = konsti(data)
    assert wishes(games) == wishes(expected)
    assert games.capacities == expected.capacities
    assert clashes(games) == clashes(expected)


def clashes(instance):
    quotas = instance._market.quotas
    sets = {frozenset(instance.houses[h] for h in quota.limits.houses) for quota in quotas}
    return {own for own in sets if len(own) > 1 and not any(own < other for other in sets)}


def test_a_school_with_parallel_groups_and_long_workshops(data):
    form = upload("Name,Choice 1\nAna,Wienführung")
    places = data / "sheets/tomwl-two-days/Workshops_LIO.xlsx"
    found = seats(el.read(form, places, rounds=2, assume="runs-where-filled"))
    assert (found["Führung im Parlament 1"], found["Führung im Parlament 2"]) == (75, 50)
    assert found["Erste-Hilfe 1+2"] == 18
    assert "Das humanitäre Völkerrecht 1" not in found
