"""Check an experiment against every complete allocation, and try the authors' tie-breaks.

Usage: python -m docs.scripts.study_enumeration FOLDER

FOLDER is an experiment with the default cells, about 5 agents, and at least as many houses.
Allocations are enumerated in lexicographic order. The exit code is 1 if any row disagrees.
"""

import functools
import sys
from itertools import permutations

import numpy as np

import envyless as el
from docs.scripts.study_tables import MEASURES, MINIMISED, mean, print_table, read_trials


@functools.cache
def complete_allocations(agents, houses):
    """A row for each agent, and a column for each allocation."""
    return np.array(list(permutations(range(houses), agents))).T.copy()


def measure_all(row):
    """The three measures of every complete allocation of a row's market, from the definitions."""
    n, m = row["agents"], row["houses"]
    market = el.generate(row["valuation"], n, m, density=float(row["density"]), seed=row["seed"])
    house_of, measures = complete_allocations(n, m), dict.fromkeys(MEASURES, 0)
    for agent in range(n):
        stated = market.preferences(agent)
        held = np.array([stated.get(house, 0) for house in range(m)], np.int32).take(house_of)
        envy = np.maximum(held - held[agent], 0).sum(axis=0)
        measures["envious"] += envy > 0
        measures["total_envy"] += envy
        measures["utilitarian"] += held[agent]
    return measures


def agrees(row, measures):
    """Whether a row has the best envy and welfare, in the order of its cell."""
    name = MINIMISED[row["allocation"]]
    envy, welfare = measures[name], measures["utilitarian"]
    if row["allocation"].endswith("MW"):
        best = envy[welfare == welfare.max()].min(), welfare.max()
    else:
        best = envy.min(), welfare[envy == envy.min()].max()
    return (row[name], row["utilitarian"]) == best


def authors_choices(measures):
    """The first allocation with the fewest envious, and the last with the largest welfare."""
    picks = {
        "first": measures["envious"].argmin(),
        "last": -1 - measures["utilitarian"][::-1].argmax(),
    }
    return {pick: {name: int(m[at]) for name, m in measures.items()} for pick, at in picks.items()}


def main(folder):
    verdicts, firsts, lasts = [], [], []
    for kind, markets in read_trials(folder).items():
        for market in markets:
            measures = measure_all(market["MEC"])
            verdicts += [agrees(row, measures) for row in market.values()]
            market |= authors_choices(measures)

        def means(*pairs, markets=markets):
            return [f"{mean(markets, cell, measure):.2f}" for cell, measure in pairs]

        best = mean(markets, "last", "utilitarian") or 1
        lost = [f"{1 - mean(markets, cell, 'utilitarian') / best:.1%}" for cell in ("first", "MEC")]
        firsts.append([kind, *means(("first", "total_envy"), ("MEC", "total_envy")), *lost])
        envious = means(("last", "envious"), ("MEMW", "envious"))
        lasts.append([kind, *envious, *means(("last", "total_envy"), ("MTEMW", "total_envy"))])

    print(f"{sum(verdicts):,} of {len(verdicts):,} rows agree with the enumeration.")
    ours = "With most welfare"
    columns = ["Total envy, first optimum", ours, "Welfare lost, first optimum", ours]
    print_table("MEC.", ["Market", *columns], firsts)
    columns = ["Envious agents, last optimum", "MEMW", "Total envy, last optimum", "MTEMW"]
    print_table("The largest welfare.", ["Market", *columns], lasts)
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
