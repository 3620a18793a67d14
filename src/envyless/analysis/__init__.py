"""What fairness costs, why somebody got what they got, and whether an allocation holds up.

The answers are data. `report` puts them into words. `run_compare`, `run_frontier` and `run_check`
take a `Monitor`, for callers that show progress or offer a way to stop.
"""

from envyless.analysis.audit import Check, check, run_check
from envyless.analysis.comparison import Comparison, Option, compare, run_compare
from envyless.analysis.explanation import Explanation, Reason, explain, explain_allocation
from envyless.analysis.pareto import Frontier, Point, frontier, run_frontier

__all__ = [
    "Check",
    "Comparison",
    "Explanation",
    "Frontier",
    "Option",
    "Point",
    "Reason",
    "check",
    "compare",
    "explain",
    "explain_allocation",
    "frontier",
    "run_check",
    "run_compare",
    "run_frontier",
]
