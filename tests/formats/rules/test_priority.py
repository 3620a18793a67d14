"""``--priority``. All people are made up."""

import pytest

import envyless as el
from envyless.model.instance import market_of, provenance_of
from envyless.report.handouts.names import People
from envyless.report.handouts.options import HandoutOptions
from tests.formats.helpers import failure, outcomes, read_text, wishes


def form(*cells, header="Grade"):
    names = ["Ana", "Bo", "Cy", "Di"]
    rows = [f'{name},"{cell}",Den,Loft' for name, cell in zip(names, cells, strict=False)]
    return "\n".join([f"Name,{header},Choice 1,Choice 2", *rows])


def classes(instance):
    return market_of(instance).class_of(0).tolist()


@pytest.mark.parametrize(
    ("cells", "order", "expected"),
    [
        (["9", "10", "9.0", "-1"], ":high", [1, 0, 1, 2]),
        (["1,3", "2,0", "1,0", "1,30"], ":low", [1, 2, 0, 1]),
        (["85%", "9%", "100%"], ":HIGH", [1, 2, 0]),
        (["3.125", "3.5", "4"], ":high", [2, 1, 0]),
        (["B", "a", "C", "A"], "=A, B,C", [1, 0, 2, 0]),
        (["no", "Yes", "no"], "=yes", [1, 0, 1]),
        (["9/30/2025 1:00:00 PM", "9/30/2025 11:00:00 AM", "10/1/2025 0:05"], ":low", [1, 0, 2]),
        (["2025/09/02 9:00:00 AM GMT+1", "2025/09/01 12:30:00 PM GMT+1"], ":low", [1, 0]),
    ],
)
def test_classes_from_a_column(cells, order, expected):
    assert classes(read_text(form(*cells), priority=f"grade{order}")) == expected


@pytest.mark.parametrize("order", [":high", ":low", "=1,2"])
def test_somebody_without_a_value_is_last_and_named(order):
    with pytest.warns(
        el.EnvylessWarning, match='empty for "Ana" and "Di", so they are in the last'
    ):
        found = classes(read_text(form("", "1", "2", "n/a"), priority=f"Grade{order}"))
    assert found[0] == found[3] == 2


def test_values_that_the_list_lacks_or_that_nobody_has_are_named():
    with pytest.warns(el.EnvylessWarning) as caught:
        assert classes(read_text(form("A", "B+", "A"), priority="Grade=A,B")) == [0, 1, 0]
    assert ['"B" for nobody' in str(caught[0].message), '"B+"' in str(caught[1].message)] == [1, 1]


@pytest.mark.parametrize(
    ("cells", "priority", "problem"),
    [
        (["no", "yes"], "Grade:high", 'B2: .* has no order.*"Grade=yes,no"'),
        (["1", "2+"], "Grade:high", 'B3: "2\\+" is no number'),
        (["50%", "0.6"], "Grade:high", "B3: other cells are in percent"),
        (["2025-01-02", "soon"], "Grade:low", 'B3: "soon" is no date'),
        (["1", "2"], "Grade", "does not say who goes first"),
        (["1", "2"], "Grade=1,1", "a value twice"),
        (["1", "2"], "Grades:low", 'Did you mean "Grade"'),
        (["A", "B"], "Grade=yes", '"yes" for nobody'),
        (["-", "-"], "Grade:low", "empty for everybody"),
    ],
)
def test_a_priority_without_an_order_is_an_error(cells, priority, problem):
    with pytest.raises(el.InputError, match=problem):
        read_text(form(*cells), priority=priority)


@pytest.mark.parametrize("cells", [["1/2/2025", "2/1/2025"], ["999", "1,200"]])
def test_two_possible_orders_are_a_question(cells):
    assert failure(form(*cells), priority="Grade:low").readings
    assert sorted(map(classes, outcomes(form(*cells), priority="Grade:low"))) == [[0, 1], [1, 0]]


def test_the_column_is_no_place_in_a_matrix():
    instance = read_text(
        "Name,Merit,Den,Loft\nAna,3,5,1\nBo,7,4,2", priority="Merit:high", cells="scores"
    )
    assert (list(instance.houses), classes(instance)) == (["Den", "Loft"], [1, 0])


def test_the_rows_of_one_person_must_agree():
    pairs = "Name,Merit,Room,Score\nAna,3,Den,2\nAna,,Loft,1\nBo,7,Den,2\nBo,{},Loft,1"
    assert classes(read_text(pairs.format(7), priority="Merit:high")) == [1, 0]
    assert "one priority" in failure(pairs.format(2), priority="Merit:high").problem


def test_the_people_file_counts_first_and_gives_the_labels():
    people = "Name,Grade\nAna,5\nBo,\nCy,4"
    instance = read_text(
        form("1", "2"), people=people, everybody=True, capacity=2, priority="Grade:high"
    )
    assert (list(wishes(instance)), classes(instance)) == (["Ana", "Bo", "Cy"], [0, 2, 1])
    assert provenance_of(instance).priority_labels == ("Grade 5", "Grade 4", "Grade 2")


def test_the_column_tells_namesakes_apart_only_if_asked():
    prefs = "Name,Grade,Email,Choice 1\nAna,71.5,a@x.test,Den\nAna,64.5,b@x.test,Den"
    instance = read_text(prefs, priority="Grade:high", person="Name,Email")
    assert People(instance, HandoutOptions()).distinct_names == ["Ana a@x.test", "Ana b@x.test"]
    asked = People(instance, HandoutOptions(by="Grade"))
    assert asked.distinct_names == ["Ana (71.5)", "Ana (64.5)"]


def test_the_lottery_needs_no_column():
    assert market_of(read_text(form("1", "2"), priority="Lottery")).priority.is_lottery
