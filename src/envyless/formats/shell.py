"""Commands that the user can paste into their own shell."""

import os
import re
import shlex
import sys
from collections.abc import Iterable

_BARE = re.compile(r"--?[\w-]+|[\w./\\][\w./\\:-]*")
# What PowerShell would act on inside double quotes, and a backslash that would escape one.
_NEEDS_SINGLE_QUOTES = re.compile(r'\$[^\s)]|[`\u201c-\u201e]|\\(?:"|$)')
_SINGLE_QUOTE = re.compile("['\u2018-\u201b]")  # PowerShell takes the typographic ones too


def shell_line(words: Iterable[str]) -> str:
    """The words of a command, quoted for this computer's shell."""
    in_git_bash = "MSYSTEM" in os.environ
    if sys.platform == "win32" and not in_git_bash:
        return " ".join(map(_quoted_for_windows, words))
    return shlex.join(words)


def _quoted_for_windows(word: str) -> str:
    """For both PowerShell and the Command Prompt if they have a form in common; else the first."""
    if _BARE.fullmatch(word):
        return word
    if _NEEDS_SINGLE_QUOTES.search(word):
        return "'" + _SINGLE_QUOTE.sub(r"\g<0>\g<0>", word) + "'"
    return '"' + word.replace('"', '""') + '"'
