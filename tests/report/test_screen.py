import sys

from envyless.report.screen import Screen
from envyless.report.view import Bar


def test_a_terminal_gets_colours_and_blocks(monkeypatch):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    screen = Screen()
    screen.opening("3 people", ("Read as choices.",))
    screen.bars([Bar("1st choice", 3, True)])
    text = screen.text()
    assert "3 people" in text
    assert "\x1b[" in text
    assert "\N{LOWER SEVEN EIGHTHS BLOCK}" * 3 in text
