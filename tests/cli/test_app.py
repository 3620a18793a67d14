import pytest


@pytest.mark.parametrize(
    ("line", "code", "message"),
    [
        ("solve", 2, "Missing argument 'FILE'"),
        ("slove x", 2, "No such command"),
        ("solve choices.csv --hoses x", 2, "--houses"),
        ("solve choices.csv --seed x", 2, "--seed"),
        ("solve min_size.csv", 2, "min_size.csv: there is no such file"),
        ("solve seed", 2, "Error: seed: there is no such file"),
        ("solve choices.csv --fairness envius", 2, '--fairness: "envius" is not known'),
        ("solve choices.csv --fairness min_size", 2, '--fairness: "min_size" is not known'),
        ("solve choices.csv --layout grid", 2, '--layout: "grid" is not known'),
        ("solve choices.csv --time-limit nan", 2, "--time-limit: nan"),
        ("solve choices.csv --min-welfare 95", 2, "--min-welfare: 95"),
        (
            "solve choices.csv --min-size 1 --efficiency utilitarian",
            2,
            "--min-size goes with --efficiency size",
        ),
        ("solve choices.csv --min-size 4 --json", 3, "Lower --min-size."),
        ("solve choices.csv --min-size 3 --fairness envy-free", 3, "use --fairness envious"),
        ("frontier choices.csv --fairness envy-free", 2, '--fairness: "envy-free" is one end'),
        ("compare choices.csv -o out.csv", 2, ".html, .png, .svg"),
    ],
)
def test_one_clear_error(envyless, line, code, message):
    ran = envyless(line)
    assert (ran.code, ran.out, ran.err.count("Error: ")) == (code, "", 1)
    assert message in ran.err


def test_errors_spell_out_escapes(envyless):
    assert "\x1b" not in envyless("solve choices.csv --fairness", "\x1b[2J").err


def test_help_and_version(envyless):
    assert envyless("--version").out.startswith("envyless 0.")
    assert (envyless("--help").code, envyless("").code) == (0, 2)
    assert "Commands:\n  solve" in envyless("").out


def failing(error):
    def read(_):
        raise error

    return read


def test_only_ctrl_c_is_reported_as_a_stop(envyless, monkeypatch):
    monkeypatch.setattr("envyless.cli.options.read", failing(KeyboardInterrupt))
    ran = envyless("solve choices.csv")
    assert (ran.code, ran.err.strip()) == (130, "Stopped.")
    monkeypatch.setattr("envyless.cli.options.read", failing(EOFError("Ran out of input")))
    with pytest.raises(EOFError, match="Ran out of input"):
        envyless("solve choices.csv")
