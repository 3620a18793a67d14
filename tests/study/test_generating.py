import pytest

import envyless as el
from envyless.study import markets
from envyless.study.generating import KINDS


def values(instance):
    """Names as text, which is what a CSV file keeps."""
    lists = map(instance.preferences, instance.agents)
    return [{str(house): value for house, value in listed.items()} for listed in lists]


@pytest.mark.parametrize("kind", KINDS)
def test_the_seed_decides_the_market(kind):
    first, again, other = (values(el.generate(kind, 6, seed=seed)) for seed in (1, 1, 2))
    assert first == again != other


def test_the_options_reach_the_market():
    for made, array in [
        (el.generate("ranked", 6, 9, choices=3, seed=4), markets.ranked(6, 9, 3, 4)),
        (el.generate("ranked", 6, 2), markets.ranked(6, 2, 2)),
        (el.generate("dense", 6, seed=4), markets.dense(6, 6, 4)),
        (el.generate("borda", 6, 9, density=0.2), markets.random_graph(6, 9, 0.2, "borda")),
    ]:
        assert values(made) == values(el.Instance(array))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("suffix", [".csv", ".json"])
@pytest.mark.parametrize(("agents", "houses"), [(1, 1), (5, 5), (5, 8), (9, 2)])
@pytest.mark.parametrize(
    ("kind", "density"), [*((kind, None) for kind in KINDS), ("binary", 0), ("borda", 1)]
)
def test_the_file_is_read_back_without_questions(kind, density, agents, houses, suffix, tmp_path):
    made = el.generate(kind, agents, houses, density=density)
    el.write(made, tmp_path / f"market{suffix}")
    read = el.read(tmp_path / f"market{suffix}")
    assert values(read) == values(made)
    assert len(read.houses) == houses


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"kind": "borde"}, 'Did you mean "borda"'),
        ({"agents": 0}, "agents: 0 is not allowed"),
        ({"agents": True}, "agents: True is not allowed"),
        ({"houses": 2.5}, "houses: 2.5 is not allowed"),
        ({"seed": -1}, "seed: -1 is not allowed"),
        ({"density": 30}, "density: 30 is not a chance"),
        ({"density": float("nan")}, "density: nan is not a chance"),
        ({"choices": 2}, 'choices goes with "ranked"'),
        ({"kind": "ranked", "density": 0.5}, "leave density out"),
        ({"kind": "ranked", "choices": 6}, "nobody can rank 6 of 5"),
        ({"kind": "dense", "agents": 10**6}, "Use fewer agents"),
        ({"agents": 10**6}, "Use fewer agents"),
    ],
)
def test_bad_options(change, message):
    with pytest.raises(el.InputError, match=message):
        el.generate(**{"kind": "borda", "agents": 5} | change)
