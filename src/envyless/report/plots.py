"""View data as pictures. Each function returns the bytes of an SVG or PNG file."""

import io
import threading
import warnings
from collections.abc import Callable, Sequence
from functools import wraps
from typing import Any, Concatenate

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator
from matplotlib.transforms import Bbox

from envyless.formats import printable
from envyless.report import words
from envyless.report.moves_view import Gains
from envyless.report.result_view import Demand
from envyless.report.trade_off import Mark, TradeOff
from envyless.report.view import Bar

BLUE, PALE, AMBER, INK, GREY = "#2563a8", "#a9c6e8", "#c96a10", "#1f2933", "#66717e"
_WIDTH, _NARROW = 7.6, 3.6  # inches; the second is a phone's screen, so no letter shrinks there
_LONGEST_LABEL, _LONGEST_NARROW_LABEL = 38, 18
_STYLE = {
    "text.parse_math": False,  # a name with dollar signs is text
    "svg.fonttype": "none",  # the browser draws the letters, so that every script shows
    "svg.hashsalt": "envyless",
    "font.size": 9.5,
    "text.color": INK,
    "axes.labelcolor": INK,
    "axes.edgecolor": GREY,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "grid.color": "#e4e8ec",
    "xtick.color": GREY,
    "ytick.color": GREY,
    "xtick.labelcolor": INK,
    "ytick.labelcolor": INK,
    "legend.frameon": False,
}
_MARKS: dict[str, dict[str, Any]] = {
    "own": {"marker": "o", "s": 170, "facecolor": "none", "edgecolor": AMBER, "linewidth": 2},
    "proved": {"marker": "o", "s": 38, "color": BLUE, "label": "Proved optimal"},
    "unproved": {
        "marker": "o",
        "s": 38,
        "facecolor": "white",
        "edgecolor": BLUE,
        "label": "Best found",
    },
    "lottery": {"marker": "D", "s": 38, "color": AMBER},
}
_SIDES = [  # where a label may go: its offset in points, and its alignment
    (0, 9, "center", "bottom"),
    (-4, 9, "left", "bottom"),
    (0, -10, "center", "top"),
    (6, -8, "left", "top"),
    (4, 9, "right", "bottom"),
    (10, 0, "left", "center"),
    (-10, 0, "right", "center"),
]
_SETTINGS = threading.Lock()  # Matplotlib's settings are global, and a server draws in threads


def _picture[**P](draw: Callable[Concatenate[Axes, P], float]) -> Callable[..., bytes]:
    """Turns a function that draws and returns a height into one that returns a file."""

    @wraps(draw)
    def drawn(*data: Any, suffix: str = ".svg", narrow: bool = False) -> bytes:
        with _SETTINGS, matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing")
            figure = Figure((_NARROW if narrow else _WIDTH, 4), layout="constrained")
            figure.set_figheight(draw(figure.add_subplot(), *data))  # type: ignore[call-arg]
            buffer = io.BytesIO()
            blank = {"Date": None, "Creator": None, "Format": None, "Type": None}
            metadata = blank if suffix == ".svg" else {"Software": None}
            figure.savefig(buffer, format=suffix[1:], dpi=130, metadata=metadata)
        return buffer.getvalue()

    return drawn


@_picture
def choices(axes: Axes, bars: Sequence[Bar]) -> float:
    """How many people got which choice."""
    everybody = max(sum(bar.people for bar in bars), 1)
    colours = [BLUE if bar.listed else AMBER for bar in bars]
    drawn = axes.barh(range(len(bars)), [bar.people for bar in bars], 0.7, color=colours)
    labels = [f"{bar.people:,} ({words.percent(bar.people / everybody)})" for bar in bars]
    axes.bar_label(drawn, labels, padding=5)
    _rows(axes, [bar.label for bar in bars])
    axes.set_xlim(0, (1.7 if _is_narrow(axes) else 1.2) * max(1, *(bar.people for bar in bars)))
    axes.xaxis.set_visible(False)
    axes.spines["bottom"].set_visible(False)
    return 0.15 + 0.32 * len(bars)


@_picture
def demand(axes: Axes, places: Sequence[Demand]) -> float:
    """First choices against seats."""
    rows, most = range(len(places)), max(1, *(place.first for place in places))
    widest = min(
        max(most, *(place.seats for place in places)), 3 * most + max(p.taken for p in places)
    )
    axes.barh(rows, [p.first for p in places], 0.75, color=PALE, label="First choices")
    axes.barh(rows, [p.taken for p in places], 0.3, color=BLUE, label="Seats taken")
    seats = [min(place.seats, 2 * widest) for place in places]
    axes.scatter(seats, rows, s=110, marker="|", linewidth=2, color=INK, label="Seats", zorder=3)
    _rows(axes, [place.place for place in places])
    axes.set_xlim(0, 1.04 * widest)
    axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True))
    axes.set(xlabel="People", ylabel="Place")
    axes.tick_params(axis="x", labeltop=len(places) > 30)
    axes.grid(axis="x")
    axes.figure.legend(ncols=3, loc="outside upper center", columnspacing=1, handlelength=1.2)
    return 0.9 + (0.28 if len(places) < 20 else 0.175) * len(places)


@_picture
def envy_graph(axes: Axes, arrows: Sequence[tuple[str, str]]) -> float:
    """The envious on the left, with an arrow to everybody whom they envy on the right."""
    left = list(dict.fromkeys(source for source, _ in arrows))
    pull: dict[str, list[int]] = {}
    for source, target in arrows:
        pull.setdefault(target, []).append(left.index(source))
    right = sorted(pull, key=lambda name: sum(pull[name]) / len(pull[name]))  # fewer crossings
    height = [
        {name: (k + 0.5) / len(side) for k, name in enumerate(side)} for side in (left, right)
    ]
    style = {"arrowstyle": "-|>", "color": GREY, "shrinkA": 5, "shrinkB": 5, "linewidth": 0.8}
    for source, target in arrows:
        axes.annotate("", (1, height[1][target]), (0, height[0][source]), arrowprops=style)
    for x, (colour, align, offset) in enumerate([(AMBER, "right", -8), (BLUE, "left", 8)]):
        axes.scatter([x] * len(height[x]), list(height[x].values()), color=colour, zorder=4)
        for name, y in height[x].items():
            where: dict[str, Any] = {"textcoords": "offset points", "ha": align, "va": "center"}
            axes.annotate(_label(axes, name), (x, y), (offset, 0), **where)
    axes.set(xlim=(-0.05, 1.05), ylim=(1, 0))
    axes.axis("off")
    return 0.3 + 0.27 * max(len(left), len(right))


@_picture
def trade_off(axes: Axes, data: TradeOff) -> float:
    """The sum of values against envy. Up and to the left is better."""
    solved = [mark for mark in data.marks if mark.kind in ("proved", "unproved")]
    if data.front:
        envy, welfare = [mark.envy for mark in solved], [mark.welfare for mark in solved]
        axes.step(envy, welfare, where="post", color=PALE, linewidth=2, zorder=1)
    for kind, style in _MARKS.items():
        if marks := [mark for mark in data.marks if mark.kind == kind]:
            axes.scatter([m.envy for m in marks], [m.welfare for m in marks], zorder=3, **style)
    if any(mark.kind == "unproved" for mark in solved):
        axes.figure.legend(ncols=2, loc="outside upper center")
    ticks = 4 if _is_narrow(axes) else 8
    for axis, name in ((axes.xaxis, "envy"), (axes.yaxis, "welfare")):
        whole = all(float(getattr(mark, name)).is_integer() for mark in solved)
        axis.set_major_locator(
            MaxNLocator(ticks, integer=whole, steps=[1, 2, 5, 10], min_n_ticks=1)
        )
        axis.set_major_formatter(FuncFormatter(lambda amount, _: words.number(amount + 0.0)))
    most_envy = max(mark.envy for mark in data.marks) or 1
    most_welfare = max(mark.welfare for mark in data.marks) or 1
    axes.set_xlim(-0.04 * most_envy, 1.1 * most_envy)
    axes.set_ylim(-0.04 * most_welfare, (1.22 if _is_narrow(axes) else 1.14) * most_welfare)
    axes.set_xlabel(f"{data.measure} (lower is fairer)")
    axes.set_ylabel("Sum of values (higher is better)")
    axes.grid()
    _name_marks(axes, data.marks)
    return 4


@_picture
def gains(axes: Axes, data: Gains) -> float:
    """A panel for each figure, against the number of moves allowed."""
    figure, stacked = axes.figure, _is_narrow(axes)
    axes.remove()
    rows, columns = (len(data.figures), 1) if stacked else (1, len(data.figures))
    panels = figure.subplots(rows, columns, sharex=True)
    for panel, (name, amounts) in zip(panels, data.figures.items(), strict=True):
        panel.step(data.limits, amounts, where="post", color=PALE, linewidth=2, zorder=1)
        for kind, proved in (("proved", True), ("unproved", False)):
            if at := [k for k, known in enumerate(data.proved) if known == proved]:
                x, y = [data.limits[k] for k in at], [amounts[k] for k in at]
                panel.scatter(x, y, zorder=3, **_MARKS[kind] | {"s": 18})
        if data.impossible:
            panel.axvspan(
                -0.5, data.impossible - 0.5, color=GREY, alpha=0.2, lw=0, label="Impossible"
            )
        whole = all(float(amount).is_integer() for amount in amounts)
        if min(amounts) == max(amounts):
            panel.set_ylim(amounts[0] - 1, amounts[0] + 1)
        panel.xaxis.set_major_locator(MaxNLocator(5, integer=True, min_n_ticks=1))
        panel.yaxis.set_major_locator(MaxNLocator(5, integer=whole, min_n_ticks=1))
        panel.yaxis.set_major_formatter(FuncFormatter(lambda amount, _: words.number(amount + 0.0)))
        panel.set(title=name, xlabel="Moves allowed", xlim=(-0.5, 1.04 * data.limits[-1] + 0.5))
        panel.grid()
        if stacked:
            panel.label_outer()
    if data.impossible or not all(data.proved):
        figure.legend(
            *panels[0].get_legend_handles_labels(),
            ncols=2 if stacked else 3,
            loc="outside lower center",
        )
    return 2 * rows if stacked else 3


def _name_marks(axes: Axes, marks: Sequence[Mark]) -> None:
    """Marks that overlap share a label, which takes the first side of them that is free."""
    axes.figure.draw_without_rendering()  # type: ignore[union-attr]
    spots = [Bbox([at, at]).padded(5) for m in marks for at in [axes.transData.transform(m[1:3])]]
    labels: dict[int, list[str]] = {}
    for index, mark in enumerate(marks):
        if mark.label:
            near = next((k for k in labels if spots[k].overlaps(spots[index])), index)
            labels.setdefault(near, []).append(mark.label)
    frame = axes.get_window_extent()
    for index, names in labels.items():
        sides = _SIDES[2:] + _SIDES[:2] if marks[index].kind == "lottery" else _SIDES
        label = ", ".join(names)
        if _is_narrow(axes) and len(label) > _LONGEST_NARROW_LABEL:
            label = ",\n".join(names)
        for x, y, across, up in [*sides, sides[0]]:
            where: dict[str, Any] = {"textcoords": "offset points", "ha": across, "va": up}
            text = axes.annotate(label, marks[index][1:3], (x, y), **where)
            box = text.get_window_extent()
            inside = frame.contains(box.x0, box.y0) and frame.contains(box.x1, box.y1)
            if inside and not box.count_overlaps(spots):
                break
            text.remove()
        else:
            axes.add_artist(text)
        text.set_in_layout(False)
        spots.append(box)


def _rows(axes: Axes, labels: Sequence[str]) -> None:
    axes.set_yticks(range(len(labels)), [_label(axes, label) for label in labels])
    axes.set_ylim(len(labels) - 0.4, -0.6)
    axes.tick_params(axis="y", length=0)


def _is_narrow(axes: Axes) -> bool:
    return axes.figure.bbox.width < _WIDTH * axes.figure.dpi - 1


def _label(axes: Axes, text: str) -> str:
    """Users' text, cut to fit and without the characters that XML refuses."""
    text = printable(text).replace("\ufffe", "").replace("\uffff", "")
    most = _LONGEST_NARROW_LABEL if _is_narrow(axes) else _LONGEST_LABEL
    return text if len(text) <= most else f"{text[: most - 3]}..."
