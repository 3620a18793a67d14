import envyless as el
from envyless.study.plan import objectives
from tests.oracle import Case


def test_every_row_is_the_optimum_on_the_market_that_its_seed_generates(reference):
    cases = {}
    for row in reference.rows:
        if row["seed"] not in cases:
            sizes = row["valuation"], row["agents"], row["houses"]
            market = el.generate(*sizes, density=row["density"], seed=row["seed"])
            lists = map(market.preferences, market.agents)
            values = [[listed.get(house, 0) for house in market.houses] for listed in lists]
            cases[row["seed"]] = Case(values, [1] * row["houses"])
        fairness, efficiency = objectives(row["allocation"])
        best = cases[row["seed"]].optimum(fairness, efficiency)
        assert row[fairness.replace("-", "_")] == row["bound"] == best.envy(fairness)
        assert row["utilitarian"] == best.utilitarian
        assert (row["status"], row["settled"]) == ("optimal", 1)
    assert len(cases) == 24
