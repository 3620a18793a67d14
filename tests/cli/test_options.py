import inspect

import pytest

import envyless as el
from envyless.cli.app import app
from envyless.formats import flags


def flags_of(command):
    return {flag: option for option in app.commands[command].params for flag in option.opts}


@pytest.mark.parametrize("command", ["solve", "compare", "frontier", "explain", "check"])
def test_every_keyword_of_read_has_its_flag(command):
    for name, parameter in list(inspect.signature(el.read).parameters.items())[1:]:
        [flag] = flags({name: True})
        assert flags_of(command)[flag].is_flag == (parameter.default is False)


def test_every_keyword_of_solve_has_its_flag():
    names = list(inspect.signature(el.solve).parameters)[1:]
    assert set(flags(dict.fromkeys(names, True))) <= set(flags_of("solve"))


def test_min_size_implies_size(envyless):
    assert envyless("solve choices.csv --min-size 1 --json").json["efficiency"] == "size"


def test_a_capacity_of_zero_is_passed_on(envyless):
    assert envyless("solve choices.csv --capacity 0 --json").json["metrics"]["size"] == 0


def test_a_value_may_start_with_a_dash(envyless, folder):
    (folder / "shifts.csv").write_text("Name,Early,Late\nAna,-3,5\nBo,-3,7\n")
    ran = envyless("solve shifts.csv --scores -3=forbidden --json")
    assert ran.json["assignment"] == {"Ana": None, "Bo": "Late"}
