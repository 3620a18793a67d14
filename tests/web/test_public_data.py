"""The advice of the page, and its table of places, on every public data set."""

import pytest

import envyless as el
from envyless.model.result import solution_of
from envyless.model.validity import violations
from envyless.web.place_table import PlaceTable
from tests.web.helpers import PATIENCE

GLASGOW = "glasgow/00038-0000000"
SETS = [
    *([f"{GLASGOW}{name}"] for name in ("1.soi", "1.toc", "2.soi", "4.soi", "7.soi")),
    *([f"{GLASGOW}{y}.soi", f"{GLASGOW}{y}-houses.csv", f"{GLASGOW}{y}-groups.csv"] for y in "47"),
    *([f"preflib/{name}"] for name in ("00009-00000001.soc", "00032-00000004.toi")),
    *([f"preflib/00039-0000000{k}.cat"] for k in "13"),
    *(
        [f"preflib-legacy/{name}"]
        for name in ("00009-00000001.soc", "00038-00000001.soi", "00039-00000001.toi")
    ),
    *(
        [f"wpi/{year}_student_preference.csv", f"wpi/{year}_project_capacity.csv"]
        for year in ("2017-2018", "2019-2020")
    ),
    ["sheets/cardinal-pdn/test6_multiple_students_per_project.xlsx"],
    [f"sheets/hageman-google-forms/{name}" for name in ("dummy_data.csv", "experiments.txt")],
    [f"sheets/matching-tutorial/{name}.csv" for name in ("students", "projects", "supervisors")],
    [f"sheets/morey-spa/{name}.txt" for name in ("students", "projects", "lecturers")],
    ["sheets/seko-seminars/input.xlsx"],
    ["sheets/timrcv-ms-forms/msforms_data.xlsx"],
]


@pytest.fixture(params=SETS, ids=lambda paths: f"{paths[0]}+{len(paths) - 1}")
def reader(request, user, data):
    """A user who has uploaded a data set, and given the first answer to each question."""
    roles = zip(("source", "houses", "groups"), map(data.joinpath, request.param), strict=False)
    user.upload(**{role: (path.name, path.read_bytes()) for role, path in roles})
    for _ in range(3):
        for reading in user.workspace.attempt.readings[:1]:
            user.send(f"{user.url}/answer", **{k: str(v) for k, v in reading.options.items()})
    assert user.workspace.attempt.error is None
    return user


@pytest.mark.slow
def test_the_suggested_card_can_be_defended(reader):
    options = {name: str(value) for name, value in reader.workspace.attempt.inputs.options.items()}
    reader.change(action="search", time_limit="1", **options)
    search = reader.workspace.search
    assert search.done.wait(PATIENCE)
    cards, suggested = search.menu.cards.values(), search.menu.suggested
    assert suggested.score.on_list == max(card.score.on_list for card in cards)
    assert len({card.title for card in cards}) == len(cards)
    assert len(search.menu.main) <= 4
    assert takeable(suggested.result) == []


def takeable(result):
    """From the definition: each move to a free seat that the mover prefers and the rules allow."""
    market, house_of = solution_of(result).market, solution_of(result).house_of
    free, found = market.occupancy(house_of) < market.capacity, []
    for agent, own in enumerate(house_of.tolist()):
        span = market.values.span(agent)
        value = dict(
            zip(market.values.house[span].tolist(), market.values.value[span], strict=True)
        )
        for house in (h for h in value if free[h] and value[h] > value.get(own, 0)):
            moved = house_of.copy()
            moved[agent] = house
            found += [(agent, house)] * (not any(violations(market, moved)))
    return found


@pytest.mark.slow
def test_saving_the_table_of_places_unchanged_changes_nothing(reader, tmp_path):
    before = reader.workspace.attempt.instance
    table = PlaceTable.found_in(before)
    fields = {
        f"{name}-{k}-{column}": text
        for name, rows in (("place", table.places), ("group", table.groups))
        for k, row in enumerate(rows)
        for column, text in row._asdict().items()
    }
    assert reader.send(f"{reader.url}/places", **fields).url.path == reader.url
    assert reader.workspace.attempt.inputs.files["houses"].name == "places.csv"
    el.write(before, tmp_path / "before.json")
    el.write(reader.workspace.attempt.instance, tmp_path / "after.json")
    assert (tmp_path / "after.json").read_bytes() == (tmp_path / "before.json").read_bytes()
