"""Loading OR-Tools, which only hard problems need, and which does not load on every computer."""

import logging
import threading
from functools import cache
from typing import Any

from envyless.model.libraries import load_failure
from envyless.model.versions import record_not_loaded

_LOADING = threading.Lock()  # so that two threads give one notice


def load_cp_model() -> Any:
    """The module ``ortools.sat.python.cp_model``, or None after one notice that says why."""
    with _LOADING:
        return _import_once()


@cache
def _import_once() -> Any:
    try:
        from ortools.sat.python import cp_model
    except (ImportError, OSError) as error:  # on Windows, a library that fails is an OSError
        logging.getLogger("envyless").warning(
            "OR-Tools cannot be loaded, so SciPy's HiGHS is used instead. Hard problems may take "
            "longer, and fewer may be proved optimal. %s",
            load_failure(error),
        )
        record_not_loaded("ortools")
        return None
    return cp_model
