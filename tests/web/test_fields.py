import inspect

import pytest

import envyless
from envyless.web.fields import FILES, OPTIONS, in_page_words


def test_every_option_of_read_has_a_control():
    keywords = set(inspect.signature(envyless.read).parameters)
    assert {*FILES, *OPTIONS} == keywords - {"unset"}  # there, an inherited field is emptied


@pytest.mark.parametrize(
    ("message", "shown"),
    [
        ("Add seats in the --houses file.", "Add seats in the “Places” file."),
        ("time_limit: -1 is not allowed.", "“Time limit”: -1 is not allowed."),
        ('"a --seed" is not in my--houses.csv.', '"a --seed" is not in my--houses.csv.'),
        ("Give --unknown.", "Give --unknown."),
    ],
)
def test_flags_become_labels_but_the_text_of_users_stays(message, shown):
    assert in_page_words(message) == shown
