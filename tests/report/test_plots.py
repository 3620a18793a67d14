from xml.etree import ElementTree

import pytest

from envyless.report import plots
from envyless.report.result_view import Demand
from envyless.report.trade_off import Mark, TradeOff


def texts(svg):
    return [node.text for node in ElementTree.fromstring(svg).findall(".//{*}text")]


@pytest.mark.filterwarnings("error")
def test_names_stay_text():
    names = [r"$\nosuch{$", "<script>&", "部屋", "_under"]
    places = [Demand(name, 1, 1, 2, 2) for name in [*names, "a\x00b", "x" * 500]]
    shown = texts(plots.demand(places))
    assert {*names, r"a\x00b", "x" * 35 + "..."} <= set(shown)
    assert set(names[:2]) <= set(texts(plots.envy_graph([tuple(names[:2])])))


def test_marks_in_one_spot_share_a_label():
    marks = [
        Mark("A", 5, 100, "proved"),
        Mark("B", 5, 100.1, "unproved"),
        Mark("C", 0, 3, "proved"),
    ]
    assert {"A, B", "C", "Best found"} <= set(texts(plots.trade_off(TradeOff("Envy", marks))))


def test_a_picture_is_the_same_every_time():
    data = TradeOff("Envy", [Mark("No envy", 0, 0, "proved")], front=True)
    assert plots.trade_off(data) == plots.trade_off(data)
    assert plots.trade_off(data, suffix=".png").startswith(b"\x89PNG")
