"""The table of reading options is the one source of keywords, flags and fields."""

import inspect

import envyless as el
from envyless.cli.solve import solve
from envyless.formats.options import READING_OPTIONS, Kind, as_typed


def test_read_has_a_documented_keyword_for_each_option():
    parameters = inspect.signature(el.read).parameters
    assert set(parameters) == {"source", "unset", *READING_OPTIONS}
    for name, option in READING_OPTIONS.items():
        assert parameters[name].default is (False if option.kind is Kind.SWITCH else None)
        assert f"\n        {name}: " in el.read.__doc__ or f"\n    {name}: " in el.read.__doc__


def test_the_command_has_a_flag_for_each_option():
    assert {option.name for option in solve.params} >= set(READING_OPTIONS)


def test_python_values_are_stored_as_they_would_be_typed():
    given = {"scores": {"yes": 2}, "person": ["A", 2], "even": "true", "transpose": False}
    assert as_typed(given | {"houses": "a.csv", "capacity": 0, "sheet": ""}) == {
        "scores": "yes=2",
        "person": "A,2",
        "even": True,
        "capacity": "0",
    }
