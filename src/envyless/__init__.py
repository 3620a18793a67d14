"""Fair house allocation: the least envy among the efficient allocations.

The names in ``__all__`` are the public interface. Every submodule is private.
"""

lazy from importlib import metadata as _metadata

from envyless.model.display import display_with as _display_with
from envyless.model.errors import EnvylessError, EnvylessWarning, InfeasibleError, InputError
from envyless.model.instance import Instance
from envyless.model.metrics import Metrics
from envyless.model.result import Result
from envyless.model.rules.quota import Quota
from envyless.model.runs import Run
lazy from envyless.analysis import check, compare, explain, frontier
lazy from envyless.analysis.dictatorship import serial_dictatorship
lazy from envyless.analysis.evaluation import evaluate
lazy from envyless.formats import read
lazy from envyless.formats.work.opening import load
lazy from envyless.report import display as _display
lazy from envyless.report.writing import write
lazy from envyless.solver import solve
lazy from envyless.study import experiment, generate

__all__ = [
    "EnvylessError",
    "EnvylessWarning",
    "InfeasibleError",
    "InputError",
    "Instance",
    "Metrics",
    "Quota",
    "Result",
    "Run",
    "check",
    "compare",
    "evaluate",
    "experiment",
    "explain",
    "frontier",
    "generate",
    "load",
    "read",
    "serial_dictatorship",
    "solve",
    "write",
]

# The lambdas defer the import of `report` until something is displayed.
_display_with(
    as_text=lambda value: _display.as_text(value), as_html=lambda value: _display.as_html(value)
)


def __getattr__(name: str) -> str:
    if name == "__version__":
        return _metadata.version(__name__)
    raise AttributeError(f"module 'envyless' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
