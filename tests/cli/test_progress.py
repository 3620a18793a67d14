import signal
import sys

import pytest

from envyless.cli.progress import watching
from envyless.kernels.waiting import report_compiling
from envyless.solver import Progress


def test_progress_overwrites_one_line_of_a_terminal(capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    with watching() as monitor:
        monitor.report(Progress("envy", 81, 76, 3.2))
    out, err = capsys.readouterr()
    _, shown, blank, _ = err.split("\r")
    assert shown.startswith("Reducing envy: best 81, bound 76, 3 s")
    assert (out, blank.strip(), len(blank) >= len(shown)) == ("", "", True)


def test_there_is_no_progress_in_a_file(capsys):
    with watching() as monitor:
        assert monitor.report is None


def test_the_second_ctrl_c_interrupts():
    before = signal.getsignal(signal.SIGINT)
    with watching() as monitor:
        signal.raise_signal(signal.SIGINT)
        assert monitor.stop.is_set()
        with pytest.raises(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)
    assert signal.getsignal(signal.SIGINT) is before


def test_the_compiler_has_the_line_until_it_is_done(capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    with watching() as monitor:
        report_compiling(3, 15)
        monitor.report(Progress("envy", 81, 76, 0))
        assert capsys.readouterr().err == "\rCompiling: 3 of 15 steps are done"
        report_compiling(15, 15)
        assert not capsys.readouterr().err.strip()
