import json
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import envyless as el
from envyless.formats import Upload
from envyless.formats.instance_json import instance_json
from envyless.formats.writers.instance_csv import instance_csv
from tests.formats.helpers import failure, read_text, state, upload
from tests.profiles import scale_examples
from tests.strategies import cases

AWKWARD = [
    "capacity",
    "name",
    "Total",
    "1",
    "2",
    "007",
    "=1+1",
    "'-x",
    "a,b",
    'q"',
    "A;B",
    "Choice 1",
    "Zoë",
    "email",
    "Q [x]",
]
QUOTA = {"name": "Q", "agents": None, "houses": [0], "least": 0, "most": 1}
names = st.lists(st.sampled_from(AWKWARD), unique=True, max_size=4)


@given(cases(rules="all"))
@pytest.mark.filterwarnings("ignore:.*cannot get a place")
def test_json_keeps_everything(case):
    try:
        instance = case.instance()
    except el.InputError:
        return
    written = instance_json(instance._market)
    assert state(read_text(Upload("a.json", written))) == state(instance)
    newer = case.together or case.apart or case.quotas or case.even or case.current is not None
    assert json.loads(written)["format"] == (2 if newer else 1)


def test_json_keeps_a_change_and_says_its_rules_back():
    files = {"together": "Ana,Bo", "quotas": "where,least\nDen,1", "current": "Ana,Den\nCy,Den"}
    instance = read_text(
        "Name,Attic,Den\nAna,5,3\nBo,2,8",
        capacity=2,
        max_moves=1,
        assume="current-silent-gone",
        **files,
    )
    again = read_text(Upload("a.json", instance_json(instance._market)))
    assert state(again) == state(instance)
    assert again.notes[1:] == (
        'The team of "Ana" and "Bo" stays together.',
        'The quota "Everybody in Den" wants at least 1 person in "Den".',
        'The change leaves "Ana" no worse off.',
        "At most 1 person may move.",
        'Gone since then: "Cy".',
        'New since then: "Bo".',
    )


def test_json_keeps_odd_names_and_values(tmp_path):
    values = {("a", 1): {1: Fraction(1, 3), "1": 2}, " \ud800\n": {2.5: 10**9}, None: {}}
    el.write(el.Instance(values), tmp_path / "a.json")
    assert state(el.read(tmp_path / "a.json")) == state(el.Instance(values))
    with pytest.raises(el.InputError, match="cannot be kept in JSON"):
        el.write(el.Instance({frozenset(): {}}), tmp_path / "b.json")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format": 4}, "Upgrade envyless"),
        ({"together": [0]}, '"together" must have a list of lists'),
        ({"apart": [[0, 1]]}, '"apart" must have positions from 0 to 0'),
        ({"quotas": {}}, '"quotas" must have a list'),
        ({"quotas": [{"name": "Q"}]}, "a name, agents, houses, least and most each"),
        ({"quotas": [QUOTA | {"agents": 0}]}, "lists of positions"),
        ({"quotas": [QUOTA | {"least": [1]}]}, "Use a whole number"),
        ({"quotas": [QUOTA | {"least": 2}]}, "least is 2, but most is only 1"),
        ({"quotas": [QUOTA | {"name": {}}]}, "a list of names"),
        ({"quotas": [QUOTA, QUOTA]}, "a different name for each quota"),
        ({"even": 1}, "true or false"),
        ({"current": [[0]]}, "[agent, house or null] pairs"),
        ({"current": [[0, -1]]}, "positions from 0 to 0"),
        ({"current": [[0, 0], [0, None]]}, "one pair per agent at most"),
        ({"current": [], "gone": [["Bo"]]}, '"gone" must have'),
        ({"current": [], "max_moves": 0.5}, "Use a whole number"),
        ({"max_moves": 0}, '"current" beside it'),
        ({"capacites": [1]}, 'Did you mean "capacities"?'),
        ({"listed": [[1]]}, "positions from 0 to 0"),
        ({"listed": [[0, 0]], "values": [[1, 2]]}, "no house twice"),
        ({"values": [[-1]]}, "-1 is not allowed"),
        ({"values": [[[1]]]}, "is not allowed"),
        ({"unit": 0}, "a number above 0"),
        ({"agents": [{}]}, "a list of names"),
        ({"pinned": [[0]]}, "[agent, house] pairs"),
        ({"groups": [{"name": "G", "houses": [0], "cap": "x"}]}, "Use a whole number"),
        ({"assignment": {}}, "this is an allocation"),
    ],
)
def test_bad_json(change, message):
    good = {"format": 1, "agents": ["Ana"], "houses": ["A"], "listed": [[0]], "values": [[1]]}
    assert message in str(failure(upload(json.dumps(good | change), "a.json")))


@scale_examples(150)
@given(names, names, st.randoms(use_true_random=True))
@pytest.mark.filterwarnings("ignore:.* has no answers")
def test_csv_keeps_values_and_seats(agents, houses, rng):
    values = {i: {h: rng.choice([0, 1, 2, 1.234]) for h in houses} for i in agents}
    instance = el.Instance(values, {h: rng.choice([1, 1, 0, 3]) for h in houses})
    assert state(read_text(instance_csv(instance._market))) == state(instance)


def test_a_sparse_market_is_written_as_pairs(tmp_path):
    instance = el.Instance({f"p{i}": {f"h{i}": i % 3} for i in range(1100)}, 2)
    el.write(instance, tmp_path / "a.csv")
    assert (tmp_path / "a.csv").stat().st_size < 40_000
    assert state(el.read(tmp_path / "a.csv")) == state(instance)


@pytest.mark.parametrize(
    ("instance", "message"),
    [
        (
            el.Instance([[1]], only_listed=True, pinned={0: 0}),
            "lose these rules: keeping people to their lists, the pins",
        ),
        (
            el.Instance([[1], [2]], together=[(0, 1)], apart=[(0, 1)], even=True, current={}),
            "the separations, the teams, even sizes, the promise .* current places. Write a .json",
        ),
        (el.Instance([[1]], quotas={"Q": el.Quota(most=1)}), "lose these rules: the quotas"),
        (el.Instance([[Fraction(1, 3)]]), "no exact decimal form"),
        (el.Instance({"a": {"A": 1}, "A": {"A": 2}}), "would not give these names back"),
    ],
)
def test_csv_refuses_what_it_would_lose(tmp_path, instance, message):
    with pytest.raises(el.InputError, match=message):
        el.write(instance, tmp_path / "a.csv")
    assert not list(tmp_path.iterdir())
