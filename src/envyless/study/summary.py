"""Means over the trials, with their 95% intervals."""

import math
import statistics
from collections.abc import Iterable, Sequence

lazy from scipy.special import stdtrit

from envyless.study.trials import Row

MEASURES = ("envious", "total_envy", "utilitarian")
_POINT = ("valuation", "agents", "houses", "density", "allocation")


def summarise(rows: Iterable[Row]) -> list[Row]:
    """A row for each point of the figures. A measure's interval is its mean +- its margin."""
    points: dict[tuple[object, ...], list[Row]] = {}
    for row in rows:
        points.setdefault(tuple(row[column] for column in _POINT), []).append(row)
    summary = []
    for point, trials in points.items():
        line: Row = dict(zip(_POINT, point, strict=True))
        line["trials"] = len(trials)
        line["proved"] = sum(row["status"] == "optimal" for row in trials)
        for measure in MEASURES:
            sample = [row[measure] for row in trials]
            line[measure] = round(statistics.fmean(sample), 6)
            line[f"{measure}_margin"] = margin(sample)
        summary.append(line)
    return summary


def margin(sample: Sequence[float]) -> float | None:
    """Half the width of Student's 95% interval for the mean. One trial gives none.

    >>> margin([1, 2, 3])
    2.484138
    """
    if len(sample) < 2:
        return None
    standard_error = statistics.stdev(sample) / math.sqrt(len(sample))
    return round(float(stdtrit(len(sample) - 1, 0.975)) * standard_error, 6)
