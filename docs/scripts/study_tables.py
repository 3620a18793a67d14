"""The tables of docs/studies.md, and the differences that its text quotes, in Markdown.

Usage: python -m docs.scripts.study_tables FOLDER

FOLDER is an experiment with the default cells. Figures for a single density are in its summary.csv.
"""

import csv
import sys
from collections import defaultdict
from pathlib import Path
from statistics import fmean

from envyless.study.summary import margin

CELLS = ("MEC", "MTEC", "MEMW", "MTEMW")
MEASURES = {"envious": "Envious agents", "total_envy": "Total envy", "utilitarian": "Welfare"}
MINIMISED = {"MEC": "envious", "MTEC": "total_envy", "MEMW": "envious", "MTEMW": "total_envy"}
PAIRS = [("envious", "MEMW", "MEC"), ("envious", "MTEC", "MEMW"), ("total_envy", "MEC", "MTEMW")]


def read_trials(folder):
    """{kind of market: [{cell: row} for each market]}, with whole numbers as ints."""
    kinds = defaultdict(lambda: defaultdict(dict))
    with Path(folder, "trials.csv").open(newline="") as stream:
        for fields in csv.DictReader(stream):
            row = {name: int(text) if text.isdigit() else text for name, text in fields.items()}
            kind = f"{row['valuation'].capitalize()}, {row['houses']} houses"
            kinds[kind][row["density"], row["trial"]][row["allocation"]] = row
    return {kind: list(markets.values()) for kind, markets in kinds.items()}


def print_table(title, columns, rows):
    print(f"\n{title}\n\n| {' | '.join(columns)} |\n{'|---' * len(columns)}|")
    for row in rows:
        print(f"| {' | '.join(row)} |")


def mean(markets, cell, column):
    return fmean(market[cell][column] for market in markets)


def means(markets):
    for measure in MEASURES:
        yield " / ".join(f"{mean(markets, cell, measure):.2f}" for cell in CELLS)


def proofs(markets):
    for cell, measure in MINIMISED.items():
        proved = sum(market[cell]["status"] == "optimal" for market in markets)
        bound, found = mean(markets, cell, "bound"), mean(markets, cell, measure)
        yield f"{proved} of {len(markets)}; {bound:.1f} to {found:.1f}"


def differences(markets):
    for measure, first, second in PAIRS:
        gaps = [market[first][measure] - market[second][measure] for market in markets]
        more, fewer = sum(gap > 0 for gap in gaps), sum(gap < 0 for gap in gaps)
        spread = "" if len(gaps) < 2 else f" ± {margin(gaps):.2f}"
        yield f"{fmean(gaps):.2f}{spread}; {more} above, {fewer} below"


def welfare_lost(markets):
    best = mean(markets, "MEMW", "utilitarian")
    for cell in ("MEC", "MTEC"):
        yield f"{1 - mean(markets, cell, 'utilitarian') / best if best else 0:.2%}"


def main(folder):
    kinds = read_trials(folder)
    pairs = [f"{MEASURES[measure]}: {first} - {second}" for measure, first, second in PAIRS]
    for title, columns, entries in [
        (f"Means. Each entry is {' / '.join(CELLS)}.", MEASURES.values(), means),
        ("Solves proved; the mean bound and the mean envy found.", CELLS, proofs),
        ("Differences, market by market, with their 95% intervals.", pairs, differences),
        ("The share of the largest welfare that is lost.", ["MEC", "MTEC"], welfare_lost),
    ]:
        rows = ([kind, *entries(markets)] for kind, markets in kinds.items())
        print_table(title, ["Market", *columns], rows)


if __name__ == "__main__":
    main(*sys.argv[1:])
