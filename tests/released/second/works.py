"""What the coordinator did on the page before each work was saved."""

from tests.released.second.jobs import EVERY_RULE, RESULTS, SCHOOL

# Between them, these three jobs use every option of reading.
UNTIDY = {
    "source": "untidy.csv",
    "encoding": "cp1250",
    "separator": "semicolon",
    "decimal": "comma",
    "layout": "matrix",
    "cells": "scores",
    "header": "2",
    "person": "B",
    "columns": "D:E",
    "rows": "3:6",
    "blank": "nothing",
    "keep_last": True,
    "carry": "Class",
    "capacity": "2",
}
SHEETS = {
    "source": "sheets.xlsx",
    "sheet": "New",
    "transpose": True,
    "scores": "yes=5,maybe=2,no=0",
    "houses_sheet": "One",
    "groups_sheet": "Two",
    "capacity_column": "Autumn",
}
PARTNERS = SCHOOL | {"source": "partners.csv", "together_column": "Partner"}

# Saved before any search. Each has one best allocation.
UNCHOSEN = {
    "unchosen": SCHOOL | {"time_limit": "30", "seed": "4"},
    "unchosen-every-rule": EVERY_RULE,
}


def _doubtful(source, **keywords):
    job = {"source": source, **keywords}
    return {
        name: f"doubtful/{value}" if value.endswith((".csv", ".xlsx")) else value
        for name, value in job.items()
    }


def _doubtful_rule(**keywords):
    return _doubtful("people.csv", capacity="4", **keywords)


# Saved with option A chosen.
CHOSEN = {
    "chosen": SCHOOL,
    "every-rule": EVERY_RULE,
    "namesakes": RESULTS["namesakes"],
    "untidy": UNTIDY,
    "sheets": SHEETS,
    "partners": PARTNERS,
    "apart-label-zero": _doubtful_rule(apart="apart-label-zero.csv"),
    "apart-two-labels": _doubtful_rule(apart="apart-two-labels.csv"),
    "quota-percent-header": _doubtful_rule(quotas="quota-percent-header.csv"),
    "quota-selects-nobody": _doubtful_rule(quotas="quota-selects-nobody.csv"),
    "together-label-once": _doubtful_rule(together="together-label-once.csv"),
    "together-misspelt": _doubtful_rule(together="together-misspelt.csv"),
    "current-room-once": _doubtful_rule(current="current-room-once.csv", max_moves="0"),
    "friends-by-first-name": _doubtful(
        "friends-by-first-name.csv", capacity="2", together_column="C"
    ),
    "modules": _doubtful("modules.csv", capacity="2", quotas="modules-quotas.csv"),
    "cap-for-nobody": _doubtful(
        "cap-for-nobody-form.csv", houses="cap-for-nobody-places.csv", groups="cap-for-nobody.csv"
    ),
    "co-supervisor": _doubtful(
        "two-pupils.csv", houses="co-supervisor-places.csv", groups="co-supervisor-caps.csv"
    ),
    "first-last": _doubtful("first-last.csv", capacity="2"),
    "ban-mark-in-matrix": _doubtful("ban-mark-in-matrix.csv", cells="scores", scores="B=forbidden"),
    "rank-gaps": _doubtful("rank-gaps.csv", cells="ranks"),
    "score-in-cell": _doubtful("score-in-cell.csv"),
    "places-in-first-row": _doubtful("places-in-first-row.csv"),
    "baltic-code-page": _doubtful("baltic-code-page.csv"),
    "hidden-column": _doubtful("hidden-column.xlsx"),
    "padded-ids": _doubtful("padded-ids.xlsx"),
}
