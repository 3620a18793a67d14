"""Lists for the wall and letters to each person, made from a result without solving anything."""

from envyless.report.handouts.files import check_handouts, letters_bytes, lists_bytes
from envyless.report.handouts.options import LETTER_SUFFIXES, LIST_SUFFIXES, HandoutOptions

__all__ = [
    "LETTER_SUFFIXES",
    "LIST_SUFFIXES",
    "HandoutOptions",
    "check_handouts",
    "letters_bytes",
    "lists_bytes",
]
