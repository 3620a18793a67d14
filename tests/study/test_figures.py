import pytest

from envyless.study.figures import draw, png
from envyless.study.plan import PAPER_CELLS, PAPER_VALUATIONS, Plan
from tests.oracle import CELLS


def test_a_panel_shows_the_means_and_intervals_of_its_markets(reference, small):
    plan = Plan.checked(
        **small, valuations=PAPER_VALUATIONS, cells=PAPER_CELLS, seed=0, time_limit=60
    )
    panel = draw(reference.summary, "utilitarian", plan).axes[3]
    assert panel.get_title() == "Truncated Borda, 6 houses"
    for cell, line, band in zip(plan.cells, panel.lines, panel.collections, strict=True):
        points = [
            (point["density"], point["utilitarian"], point["utilitarian_margin"])
            for point in reference.summary
            if (point["valuation"], point["houses"], point["allocation"]) == ("borda", 6, cell)
        ]
        assert line.get_xydata().tolist() == [[x, y] for x, y, _ in points]
        corners = {(x, y + side * margin) for x, y, margin in points for side in (-1, 1)}
        assert set(map(tuple, band.get_paths()[0].vertices)) == corners


@pytest.mark.filterwarnings("error")
def test_one_point_of_one_trial_in_all_cells():
    cells = tuple(map("/".join, CELLS))
    plan = Plan(5, (8,), (0.5,), ("uniform",), cells, trials=1, seed=0, time_limit=1)
    point = {"valuation": "uniform", "houses": 8, "density": 0.5, "trials": 1}
    point |= {"envious": 0, "envious_margin": None}
    summary = [point | {"allocation": cell, "proved": "size" not in cell} for cell in cells]
    figure = draw(summary, "envious", plan)
    assert "24 of 28 allocations proved" in figure.axes[0].get_title()
    assert tuple(text.get_text() for text in figure.legends[0].texts) == cells
    assert png(figure).startswith(b"\x89PNG")
