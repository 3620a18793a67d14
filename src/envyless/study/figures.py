"""The figures of an experiment: a row of panels per valuation, a column per number of houses."""

import io
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from envyless.model.errors import count
from envyless.study.plan import DICTATORSHIP, Plan
from envyless.study.trials import Row

_MEASURE = {"envious": "Envious agents", "total_envy": "Total envy", "utilitarian": "Welfare"}
_VALUATION = {"binary": "Binary", "borda": "Truncated Borda", "uniform": "Uniform 1 to 100"}
_CELL = {
    "MEC": "MEC: fewest envious, complete",
    "MTEC": "MTEC: least total envy, complete",
    "MEMW": "MEMW: fewest envious, max welfare",
    "MTEMW": "MTEMW: least total envy, max welfare",
    DICTATORSHIP: "Random serial dictatorship",
}
# Lines often coincide, so each differs in colour (Okabe and Ito's), dashes and marker.
_COLOURS = ("#0072B2", "#009E73", "#D55E00", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
_DASHES = ("-", "--", "-.", ":")
_MARKERS = "o+sx^vD1<>p2"
_LEGEND_FITS = 12  # cells; with more, the figure grows


def draw(summary: Sequence[Row], measure: str, plan: Plan) -> Figure:
    """The mean of one measure against the density, a line per allocation."""
    rows, columns = len(plan.valuations), len(plan.houses)
    legend = 0.11 * max(len(plan.cells) - _LEGEND_FITS, 0)  # inches: a line holds two cells
    figure = Figure(
        (max(3.2 * columns, 7), 2.5 * rows + 1.2 + legend), dpi=110, layout="constrained"
    )
    panels = figure.subplots(rows, columns, sharex=True, sharey="row", squeeze=False)
    for valuation, across in zip(plan.valuations, panels, strict=True):
        for houses, panel in zip(plan.houses, across, strict=True):
            here = [p for p in summary if (p["valuation"], p["houses"]) == (valuation, houses)]
            for index, cell in enumerate(plan.cells):
                _line(panel, [p for p in here if p["allocation"] == cell], measure, index)
            _frame(panel, f"{_VALUATION[valuation]}, {count(houses, 'house')}", here)
        across[0].set_ylabel(_MEASURE[measure])
        top = max(*(panel.dataLim.ymax for panel in across), 0) or 1
        across[0].set_ylim(-0.03 * top, 1.05 * top)
    for panel in panels[-1]:
        panel.set_xlabel("Density")
    spread = f"mean of {plan.trials:,} trials and its 95% interval"
    figure.suptitle(
        f"{_MEASURE[measure]} with {count(plan.agents, 'agent')}: "
        + (spread if plan.trials > 1 else "one trial")
    )
    labels = [_CELL.get(cell, cell) for cell in plan.cells]
    figure.legend(panels[0, 0].lines, labels, loc="outside lower center", ncols=2, frameon=False)
    return figure


def png(figure: Figure) -> bytes:
    picture = io.BytesIO()
    figure.savefig(picture, format="png", dpi="figure")
    return picture.getvalue()


def _line(panel: Axes, points: Sequence[Row], measure: str, index: int) -> None:
    density = [point["density"] for point in points]
    mean = np.array([point[measure] for point in points])
    margin = np.array([point[f"{measure}_margin"] or 0 for point in points])
    colour = _COLOURS[index % len(_COLOURS)]
    if len(points) > 1:
        panel.fill_between(density, mean - margin, mean + margin, color=colour, alpha=0.13, lw=0)
    else:  # a band would have no width
        panel.vlines(density, mean - margin, mean + margin, color=colour, alpha=0.5)
    panel.plot(
        density,
        mean,
        color=colour,
        linestyle=_DASHES[index % len(_DASHES)],
        linewidth=1.4,
        marker=_MARKERS[index % len(_MARKERS)],
        markersize=5.5,
        markerfacecolor="none",
    )


def _frame(panel: Axes, title: str, points: Sequence[Row]) -> None:
    solved = [point for point in points if point["allocation"] != DICTATORSHIP]
    proved, solves = (sum(point[column] for point in solved) for column in ("proved", "trials"))
    if proved < solves:
        title += f"\n({proved:,} of {solves:,} allocations proved)"
    panel.set_title(title, fontsize=10)
    panel.grid(axis="y", color="#e6e6e6")
    panel.set_axisbelow(True)
    panel.spines[["top", "right"]].set_visible(False)
