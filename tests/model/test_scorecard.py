"""Every figure of a scorecard, against the definitions."""

from hypothesis import given
from hypothesis import strategies as st

from tests.analysis.helpers import as_positions, context, feasible_cases, figures
from tests.profiles import scale_examples


def choice_of(case, agent, house):
    """1 for a house in the first of the agent's stated tiers, and 0 for an unlisted one or none."""
    tiers = sorted({value for value in case.values[agent] if value}, reverse=True)
    value = 0 if house is None else case.values[agent][house]
    return tiers.index(value) + 1 if value else 0


@scale_examples(60)
@given(feasible_cases(agents=4), st.randoms(use_true_random=False))
def test_the_figures(drawn, rng):
    case, instance = drawn
    for allocation in rng.choices(list(case.scores), k=4):
        score = context(instance, as_positions(allocation)).score
        free = {i: house for i, house in enumerate(allocation) if i not in case.pinned}
        choices = [choice_of(case, i, house) for i, house in free.items()]
        assert figures(score.metrics) == figures(case.scores[allocation])
        assert (score.people, score.pinned) == (len(free), len(case.pinned))
        assert score.first_choices == choices.count(1)
        assert score.lowest_choice == max(choices, default=0)
        assert score.on_list == score.metrics.served == len(choices) - choices.count(0)
        assert score.unplaced == allocation.count(None)
        assert score.off_list == choices.count(0) - allocation.count(None)
        agents, runs = score.allocation.pairs
        pairs = [(i, house) for i, house in enumerate(allocation) if house is not None]
        assert list(zip(agents.tolist(), runs.tolist(), strict=True)) == pairs


@scale_examples(60)
@given(feasible_cases(agents=4))
def test_values_are_rankings_if_each_stands_for_one_choice(drawn):
    case, instance = drawn
    market = context(instance, as_positions(next(iter(case.scores)))).score.market
    meanings = {
        (value, choice_of(case, agent, house))
        for agent, row in enumerate(case.values)
        for house, value in enumerate(row)
        if value
    }
    is_ranking = len(meanings) == len(dict(meanings)) == len({choice for _, choice in meanings})
    assert (market.choice_of_value is not None) == is_ranking
