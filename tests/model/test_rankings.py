import pytest

import envyless as el


def values(rankings, **options):
    instance = el.Instance.from_rankings(rankings, **options)
    return [instance.preferences(agent) for agent in instance.agents]


def test_the_longest_list_sets_the_scale_and_ties_share_a_tier():
    found = values({"Ana": ["A", ["B", "C"], "D"], "Bo": ["D"], "Cy": []})
    assert found == [{"A": 3, "B": 2, "C": 2, "D": 1}, {"D": 3}, {}]


def test_a_repeat_counts_where_it_came_first_and_gaps_close_up():
    with pytest.warns(el.EnvylessWarning, match='"Ana" listed a place more than once'):
        assert values({"Ana": ["A", "A", [], None, ["A", "B"]]}) == [{"A": 2, "B": 1}]


def test_scores_replace_the_scale():
    assert values([["A", "B", "C"]], scores=[100, 0.5, 0]) == [{"A": 100, "B": 0.5}]


@pytest.mark.parametrize(
    ("rankings", "options", "message"),
    [
        ([["A", "B"]], {"scores": [1]}, "2 choices, but the scale covers 1"),
        ([["A", "B"]], {"scores": [1, 2]}, "never rising"),
        ([["A"]], {"scores": 3}, "not a scale"),
        ({"Ana": "Attic"}, {}, "expected a list"),
        ({"Ana": [[["A"]]]}, {}, "one level"),
        ({"Ana": ["Atic"]}, {"houses": ["Attic"]}, 'person "Ana": .* Did you mean "Attic"'),
        (3, {}, "rankings must be"),
    ],
)
def test_bad_rankings(rankings, options, message):
    with pytest.raises(el.InputError, match=message):
        el.Instance.from_rankings(rankings, **options)
