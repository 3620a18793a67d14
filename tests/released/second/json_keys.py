"""The keys of each command's JSON."""

from tests.released.second.jobs import (
    FILES,
    INPUTS,
    RESULTS,
    SCHOOL,
    command,
    command_words,
)

_SCHOOL = command_words(SCHOOL)
_CHANGE = command_words(RESULTS["changes"])
# No allocation is envy-free here, so a comparison has missing goals.
_MUST_OPEN = command_words(SCHOOL | {"houses": "rooms-must-open.csv"})
_TABLE = FILES / "results" / "pins.csv"
_SMALL = "--agents 2 --houses 2 --densities 1 --valuations binary --cells MEMW --trials 1 --jobs 1"
# Every command that has --json, in each of its positional forms. Some write to the current folder.
COMMANDS = {
    "solve FILE": ["solve", *_SCHOOL],
    "solve FILE --current": ["solve", *_CHANGE],
    "compare FILE": ["compare", *_MUST_OPEN, "--allocation", INPUTS / "by-hand.csv"],
    "frontier FILE": ["frontier", *_SCHOOL],
    "frontier FILE --current": ["frontier", *_CHANGE],
    "explain FILE RESULT PERSON": ["explain", *_SCHOOL, _TABLE, "Bo"],
    "explain FILE RESULT --all": ["explain", *_SCHOOL, _TABLE, "--all"],
    "check FILE ALLOCATION": ["check", *_SCHOOL, _TABLE, "--fairness", "envious"],
    "generate KIND": ["generate", "ranked", "--agents", "6", "-o", "market.json"],
    "experiment": ["experiment", "-o", "study", *_SMALL.split()],
}
# The keys of these objects are people or places.
_BY_NAME = {"assignment", "prices", "envied", "moves", "letters"}


def json_keys(form):
    """Each key that a command prints, as a path such as "points[].result.metrics.size"."""
    return sorted(set(_paths(command(*COMMANDS[form]), "")))


def _paths(member, path):
    if isinstance(member, list):
        for item in member:
            yield from _paths(item, f"{path}[]")
    elif isinstance(member, dict) and path.rpartition(".")[2] not in _BY_NAME:
        for key, value in member.items():
            inner = f"{path}.{key}".removeprefix(".")
            yield inner
            yield from _paths(value, inner)
