"""No documented argument, attribute or flag of a release has gone or changed. More may be added."""

import inspect
import json
from operator import attrgetter
from pathlib import Path

import pytest

import envyless as el
from envyless.cli.app import app

RELEASED = json.loads(Path(__file__).with_name("surface.json").read_text())

# None now selects the released default, except for an amendment or a lottery priority.
NOW_NONE = {"solve": {"fairness", "efficiency", "seed"}, "write": {"language"}}
NOW_NONE |= {name: {"seed"} for name in ("serial_dictatorship", "compare")}


def list_positional(parameters):
    return [name for name, one in parameters.items() if one.kind is one.POSITIONAL_OR_KEYWORD]


@pytest.mark.parametrize("signature", RELEASED["signatures"], ids=lambda text: text.split("(")[0])
def test_a_documented_signature_holds(signature):
    function_name, _, arguments = signature.removesuffix(")").partition("(")
    released = inspect.signature(eval(f"lambda {arguments}: None")).parameters
    current = dict(inspect.signature(attrgetter(function_name)(el)).parameters)
    current.pop("self", None)
    assert list_positional(current)[: len(list_positional(released))] == list_positional(released)
    for name, parameter in released.items():
        if name in NOW_NONE.get(function_name, ()):
            assert current[name].default is None, name
        elif parameter.default is not parameter.empty:
            assert current[name].default == parameter.default, name
    for name in current.keys() - released.keys():
        added = current[name]
        assert added.default is not added.empty or added.kind is added.VAR_KEYWORD, name


def test_none_selects_the_released_default():
    instance = el.Instance([[2, 1], [2, 0]])
    result = el.solve(instance)
    assert (result.fairness, result.efficiency, result.seed) == ("envious", "utilitarian", 0)
    assert el.serial_dictatorship(instance).seed == 0
    assert el.compare(instance).options[0].result.seed == 0


def test_documented_attributes_exist(tmp_path):
    values = {"Ana": {"Attic": 3, "Den": 2}, "Bo": {"Attic": 3, "Loft": 1}}
    rooms = el.Instance(values)
    result, comparison, front = el.solve(rooms), el.compare(rooms), el.frontier(rooms)
    explanation = el.explain(result, "Ana")
    small = {"houses": 2, "densities": 1, "valuations": "binary", "cells": "MEMW", "trials": 1}
    objects = {
        "envyless": el,
        "Instance": rooms,
        "Result": result,
        "Metrics": result.metrics,
        "Quota": el.Quota(),
        "Comparison": comparison,
        "Option": comparison.options[0],
        "Frontier": front,
        "Point": front.points[0],
        "Point of a change": el.frontier(el.Instance(values, current={"Ana": "Den"})).points[0],
        "Explanation": explanation,
        "Reason": explanation.reasons[0],
        "Check": el.check(rooms, result),
        "Study": el.experiment(tmp_path, agents=2, jobs=1, **small),
    }
    for kind, names in RELEASED["attributes"].items():
        assert [name for name in names if not hasattr(objects[kind], name)] == [], kind


@pytest.mark.parametrize("command", RELEASED["flags"])
def test_flags_exist(command):
    """A flag that takes a value ends in "="."""
    flags = {
        flag + ("" if getattr(option, "is_flag", False) else "=")
        for option in app.commands[command].params
        for flag in option.opts
    }
    assert flags >= set(RELEASED["flags"][command])
