"""The made-up markets and requests behind the stored files, in the released interface alone."""

from fractions import Fraction
from pathlib import Path

import envyless as el

FILES = Path(__file__).with_name("files")

VALUES = {
    "Ana": {"Attic": 3, "Den": 2, "Loft": 0.5},
    "Bo": {"Attic": 3, "Loft": 1.25},
    "Zoë": {"Attic": 4, "Den": 1, "007": 2},
    "=Dev": {"Den": 2.5, "007": 1},
    "Eli, Jr.": {"Attic": 1},
    "Farah": {"Loft": 2, "Den": 1},
    "Gus": {"Den": 3, "Loft": 2},
}
SEATS = {"Attic": 1, "Den": 3, "Loft": 2, "007": 1}
RULES = {
    "forbidden": [("Zoë", "Attic")],
    "only_listed": True,
    "pinned": {"Farah": "Loft"},
    "groups": {"North": (["Attic", "Den"], 3)},
    "minimums": {"Den": 2},
}
MARKETS = {
    "plain": lambda: el.Instance(VALUES, SEATS),
    "all-rules": lambda: el.Instance(VALUES, SEATS, **RULES),
    "odd-names": lambda: el.Instance(
        {1: {("A", 1): Fraction(2, 3), 7: Fraction(1, 3)}, ("Bo", 2): {("A", 1): Fraction(1, 3)}}
    ),
}
# The name of a result: its market, and the keywords of `solve`.
RESULTS = {
    "priced": ("plain", {}),
    "all-rules": ("all-rules", {"fairness": "total-envy", "efficiency": "egalitarian", "seed": 7}),
    "envy-free": ("plain", {"fairness": "envy-free", "efficiency": "size"}),
    "min-size": ("plain", {"fairness": "max-envy", "efficiency": "size", "min_size": 5}),
    "min-welfare": ("plain", {"min_welfare": Fraction(2, 3)}),
    "odd-names": ("odd-names", {}),
}
TABLES = ["priced.csv", "priced.xlsx", "all-rules.csv", "all-rules.xlsx"]
EXPERIMENT = {
    "agents": 3,
    "houses": [3, 4],
    "densities": [0.7],
    "valuations": ["borda"],
    "cells": ["MEC", "MTEMW", "max-envy/egalitarian"],
    "trials": 2,
    "seed": 5,
    "time_limit": 30,
    "jobs": 1,
}
