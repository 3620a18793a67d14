"""The requests behind the stored instances and results. A job is the keywords of `read`."""

import contextlib
import io
import itertools
import json
from pathlib import Path

import envyless as el
from envyless.cli.app import run

INPUTS = Path(__file__).with_name("inputs")
FILES = Path(__file__).with_name("files")
FILE_KEYWORDS = [
    *("source", "houses", "groups", "pinned", "forbidden"),
    *("together", "apart", "quotas", "people", "current"),
]

SCHOOL = {"source": "scores.csv", "cells": "scores", "houses": "rooms.csv"}
SILENT_GONE = {"assume": "current-silent-gone"}  # the upgrade step of 0.4.0
CHANGE = SCHOOL | SILENT_GONE | {"current": "current.csv"}
EVERY_RULE = CHANGE | {
    "houses": "rooms-in-groups.csv",
    "groups": "groups.csv",
    "pinned": "pinned.csv",
    "forbidden": "forbidden.csv",
    "only_listed": True,
    "together": "together.csv",
    "apart": "apart.csv",
    "quotas": "quotas-year.csv",
    "people": "people.csv",
    "even": True,
    "max_moves": "2",
    "allow_worse": True,
}
INSTANCES = {
    "teams": SCHOOL | {"together": "together.csv"},
    "separations": SCHOOL | {"apart": "apart.csv"},
    "quotas": SCHOOL | {"quotas": "quotas.csv"},
    "must-open": SCHOOL | {"houses": "rooms-must-open.csv"},
    "each-class": SCHOOL | {"quotas": "quotas-each.csv"},
    "even": SCHOOL | {"even": True},
    "current": CHANGE,
    "max-moves": CHANGE | {"max_moves": "1"},
    "allow-worse": CHANGE | {"allow_worse": True},
    "every-rule": EVERY_RULE,
}
RESULTS = {
    "changes": SCHOOL
    | SILENT_GONE
    | {
        "houses": "rooms-cancelled.csv",
        "forbidden": "forbidden.csv",
        "current": "current-every-change.csv",
    },
    "pins": SCHOOL | {"pinned": "pinned.csv", "carry": "Class"},
    "namesakes": {"source": "namesakes.csv", "carry": "Class,Email"},
    "namesakes-by-class": {"source": "namesakes-by-class.csv", "person": "Name,Class"},
}
RESULT_SUFFIXES = (".json", ".csv", ".xlsx")


def stored(name):
    """The members of a JSON file in `files/`."""
    return json.loads((FILES / name).read_text())


def with_paths(job):
    return {
        keyword: INPUTS / value if keyword in FILE_KEYWORDS else value
        for keyword, value in job.items()
    }


def read(job):
    return el.read(**with_paths(job))


def command_words(job):
    """The FILE of a command, and the flags that stand for the job's other keywords."""
    keywords = with_paths(job)
    words = [keywords.pop("source")]
    for keyword, value in keywords.items():
        words.append("--" + keyword.replace("_", "-"))
        if value is not True:
            words.append(value)
    return words


def command(*words):
    """What a command prints with --json. It must succeed."""
    with contextlib.redirect_stdout(io.StringIO()) as output:
        code = run([*map(str, words), "--json"])
    assert code == 0, words
    return json.loads(output.getvalue())


def valid_welfares(instance):
    """The welfare of every allocation that obeys the rules, by exhaustive search."""
    welfares = []
    for houses in itertools.product([*instance.houses, None], repeat=len(instance.agents)):
        with contextlib.suppress(el.InputError):
            metrics = el.evaluate(instance, dict(zip(instance.agents, houses, strict=True)))
            welfares.append(metrics.utilitarian)
    return welfares


def behaviour(path):
    """What a file of an instance means: which allocations it allows, the best, and the changes."""
    welfares = valid_welfares(el.read(path))
    result = command("solve", path)
    changes = result.get("changes", {})
    return {
        "valid allocations": len(welfares),
        "their total welfare": sum(welfares),
        "best allocations": welfares.count(max(welfares)),
        "assignment": result["assignment"],
        "changes": sorted(
            [kind, row["person"], row["from"], row["to"]]
            for kind, rows in changes.items()
            for row in rows
        ),
    }
