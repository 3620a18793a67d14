"""``--opinions``. All people are made up."""

import pytest

import envyless as el
from envyless.model.instance import market_of
from tests.formats.helpers import failure, outcomes, read_text

PREFS = "Name,Choice 1,Choice 2\nAna Roy,Maps,Bees\nBo Li,Maps,Kites\nCy Dunn,Bees,Maps"
HOUSES = "Project,Seats,Supervisor\nMaps,1,Dr Oak\nBees,1,Dr Elm\nKites,1,Dr Oak"
MAPS = {("Maps", "Bo Li"): 2, ("Maps", "Ana Roy"): 1}
BOTH = MAPS | {("Bees", "Cy Dunn"): 2, ("Bees", "Ana Roy"): 1}


def scores(instance):
    opinions = market_of(instance).opinions
    rows = opinions.by_house
    return {
        (instance.houses[house], instance.agents[agent]): int(value) * opinions.unit
        for agent, house, value in zip(rows.owners(), rows.house, rows.value, strict=True)
    }


def read(opinions, **options):
    return scores(read_text(PREFS, houses=HOUSES, opinions=opinions, **options))


@pytest.mark.parametrize(
    "opinions",
    [
        "Project,Choice 1,Choice 2\nMaps,Bo Li,Ana Roy\nBees,Cy Dunn,Ana Roy",
        "Project,Student 1,Student 2\nMaps,Bo Li,Ana Roy\nBees,Cy Dunn,Ana Roy",
        "Supervisor,Project,1st,2nd\nDr Oak,Maps,Bo,Ana\nDr Elm,Bees,Cy,Ana",
        "Maps,Bo Li,Ana Roy\nBees,Cy Dunn,Ana Roy",
        "Maps,Bees\nBo Li,Cy Dunn\nAna Roy,Ana Roy",
        "Project,Ranking\nMaps,Bo Li > Ana Roy\nBees,Cy Dunn > Ana Roy",
        "Project,Student,Score\nMaps,Bo Li,2\nMaps,Ana Roy,1\nBees,Cy Dunn,2\nBees,Ana Roy,1",
        "Student,Project,Rank\nBo Li,Maps,1\nAna Roy,Maps,2\nCy Dunn,Bees,1\nAna Roy,Bees,2",
        "First name,Last name,Project,Rank\nBo,Li,Maps,1\nAna,Roy,Maps,2\nCy,Dunn,Bees,1\n"
        "Ana,Roy,Bees,2",
    ],
)
def test_every_layout_gives_the_same_scores(opinions):
    assert read(opinions) == BOTH


@pytest.mark.parametrize(
    "opinions",
    [
        "Project,Ana Roy,Bo Li,Cy Dunn\nMaps,1,2,\nBees,1,,2",
        "Student,Maps,Bees\nAna Roy,1,1\nBo Li,2,\nCy Dunn,,2",
        "Project,Student\nMaps,Bo Li\nMaps,Ana Roy\nBees,Cy Dunn\nBees,Ana Roy",
        "Project,Student,Interview,Essay\nMaps,Bo Li,2,50\nMaps,Ana Roy,1,60\nBees,Cy Dunn,2,70\n"
        "Bees,Ana Roy,1,80",
    ],
)
def test_the_answers_to_a_question_are_about_this_file_alone(opinions):
    error = failure(PREFS, houses=HOUSES, opinions=opinions)
    assert error.file == "opinions.csv"
    assert all(list(reading.options) == ["assume"] for reading in error.readings)
    found = list(map(scores, outcomes(PREFS, houses=HOUSES, opinions=opinions)))
    assert BOTH in found
    assert any(other != BOTH for other in found)


@pytest.mark.parametrize(
    "opinions",
    [
        "Supervisor,Project,Student,Score\nOak,1,2,90\nOak,1,1,50\nElm,2,3,80",
        "Student,1,2,3\n1,50,,\n2,90,,\n3,,80,",
        "Project,1,2,3\n1,50,90,\n2,,,80\n3,,,",
    ],
)
def test_where_numbers_name_both_sides_the_headers_tell(opinions):
    prefs = "Student,Choice 1,Choice 2\n1,1,2\n2,1,3\n3,2,1"
    houses = "Project,Seats,Supervisor\n1,1,Oak\n2,1,Elm\n3,1,Oak"
    found = scores(read_text(prefs, houses=houses, opinions=opinions))
    assert found == {("1", "1"): 50, ("1", "2"): 90, ("2", "3"): 80}
    question = failure(prefs, houses=houses, opinions="x,1,2,3\n1,50,,\n2,90,,\n3,,80,")
    assert len(question.readings) == 2


def test_a_supervisor_speaks_for_each_of_her_places():
    kites = {("Kites", person): score for (_, person), score in MAPS.items()}
    assert read("Supervisor,Choice 1,Choice 2\nDr Oak,Bo Li,Ana Roy") == MAPS | kites


def test_scores_keep_their_decimals():
    assert read("Project,Student,Score\nMaps,Bo Li,7.5\nMaps,Ana Roy,0.25") == {
        ("Maps", "Bo Li"): 7.5,
        ("Maps", "Ana Roy"): 0.25,
    }


@pytest.mark.parametrize(
    ("opinions", "problem"),
    [
        ("Project,Choice 1,Choice 2\nMaps,Bo Li,Ana Roi\nBees,Cy Dunn,Bo Li", '"Ana Roi"'),
        ("Project,Choice 1,Choice 2\nMaps,Bo Li,Ana Roy\nBeez,Cy Dunn,Bo Li", 'mean "Bees"'),
        ("Student,Score\nBo Li,3\nAna Roy,4", "no column and no header names the places"),
    ],
)
def test_an_unknown_name_is_an_error(opinions, problem):
    assert problem in failure(PREFS, houses=HOUSES, opinions=opinions).problem


def test_an_opinion_of_somebody_who_did_not_answer_is_named():
    people = "Name,Year\nAna Roy,3\nBo Li,3\nCy Dunn,3\nDi Fox,3"
    opinions = "Project,Student,Score\nMaps,Bo Li,2\nMaps,Ana Roy,1\nMaps,Di Fox,9"
    with pytest.warns(el.EnvylessWarning) as caught:
        assert read(opinions, people=people) == MAPS
    assert any('opinions of "Di Fox" do not count' in str(w.message) for w in caught)
