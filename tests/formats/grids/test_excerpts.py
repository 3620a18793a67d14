"""A refusal shows the table, and the options that describe it."""

import re
import shlex

from tests.formats.helpers import failure, read_text

TEXT = "Scores\n\nName,Attic,Den\nAna,50,3\nBo,0,9\nCy,4,4\nDi,7,1\nEd,soon,8"


def test_the_first_rows_and_the_row_at_fault():
    assert str(failure(TEXT)).splitlines()[1:9] == [
        "The table starts like this:",
        "    | A      | B     | C",
        "  1 | Scores |       |",
        "  3 | Name   | Attic | Den",
        "  4 | Ana    | 50    | 3",
        "  5 | Bo     | 0     | 9",
        "  8 | Ed     | soon  | 8",
        "It was read as if with --header 3 --person Name --layout matrix --columns Attic,Den",
    ]


def test_the_options_that_are_shown_give_the_same_reading():
    [line] = [line for line in str(failure(TEXT)).splitlines() if line.startswith("It was read")]
    words = shlex.split(line[line.index("--") :])
    options = {flag[2:]: value for flag, value in zip(words[::2], words[1::2], strict=True)}
    assert read_text(TEXT.replace("soon", "2"), **options).preferences("Ed") == {
        "Den": 8,
        "Attic": 2,
    }


def test_cells_stay_text_and_never_look_like_answers():
    text = 'Name,--keep-last,\x1b[2JDen\n"\n  --rows 2",50,3\n--transpose,soon\u202e,9\nCy,4,4'
    lines = str(failure(text)).split("\n")
    assert "The table starts like this:" in lines
    assert all(line.isprintable() and not re.match(" *--", line) for line in lines)
