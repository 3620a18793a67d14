"""Cells of labels, such as teams, classes or modules: lists of them, and misspelt ones."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Hashable, Sequence
from functools import lru_cache
from itertools import combinations

from envyless.formats.cell_words import CROSSES, TICKS, is_blank
from envyless.formats.likeness import is_misspelling, numbering_and_letters, words_of
from envyless.formats.rules.rule_file import RuleFile
from envyless.formats.rules.words import Word
from envyless.formats.text import key, shown

_SURE_MARK = re.compile(r" ?[;|] ?")
_COMMA = re.compile(r" ?, ?")
_WEAK_MARK = re.compile(r" ?[/&+] ?| (?:and|und|en|et|y) ", re.IGNORECASE)
_NO_TEAM = ("alone", "solo", "nobody", "no one", "no team", "allein", "niemand")
_DITTO_MARKS = ('"', "''", "\u201d", "\u3003", '-"-', "^")
_MOST_COMPARED = 1000
_PAIRS_SHOWN = 6


def is_nobody(cell: str) -> bool:
    """Whether a cell says that somebody has no team or partner."""
    if key(cell) == "0" or key(cell) in _NO_TEAM or is_blank(cell):
        return True
    return len(cell) > 1 and key(cell) in CROSSES


def items_of(cells: Sequence[str]) -> list[list[str]]:
    """The items that each cell lists.

    A semicolon or a comma always parts two items. A slash or "and" does so only if one side is an
    item in another cell.

    >>> items_of(["ML; Stats", "ML and Art", "Food and Drink", "-"])
    [['ML', 'Stats'], ['ML', 'Art'], ['Food and Drink'], []]
    """
    pieces = {
        cell: [piece for part in _SURE_MARK.split(cell) for piece in _COMMA.split(part) if piece]
        for cell in set(cells)
    }
    alone = {key(piece) for found in pieces.values() for piece in found}
    items: dict[str, list[str]] = {}
    for cell, found in pieces.items():
        items[cell] = []
        for piece in found:
            parts = _WEAK_MARK.split(piece)
            if not is_blank(piece):
                several = all(parts) and any(key(part) in alone for part in parts)
                items[cell] += parts if several else [piece]
    return [items[cell] for cell in cells]


def one_spelling(
    file: RuleFile,
    labels: Sequence[str],
    where: str,
    among: Collection[str] | None = None,
    column: int | None = None,
) -> dict[str, str]:
    """For each label's `key`, the key under which it counts. Asks about labels that look alike.

    `where` names the column of the labels. If only the keys in `among` matter, other labels may
    look like each other without a question.
    """
    uses = Counter(map(key, labels))
    spelling = {key(label): label for label in reversed(labels)}
    counts_as = {label: label for label in uses}
    pairs = [pair for pair in _lookalikes(uses) if among is None or not set(pair).isdisjoint(among)]
    if not pairs:
        return counts_as
    both = "; ".join(
        f"{shown(spelling[a])} and {shown(spelling[b])}" for a, b in pairs[:_PAIRS_SHOWN]
    )
    if len(pairs) > _PAIRS_SHOWN:
        both += f"; and {len(pairs) - _PAIRS_SHOWN:,} more pairs"
    answers = {
        f"{where} spellings differ": f"these are different: {both}",
        f"{where} spellings same": f"these are the same: {both}",
    }
    if file.ask(f"{where} has {both}. Are they the same?", answers, column=column):
        for pair in pairs:
            kept, dropped = sorted((counts_as[label] for label in pair), key=lambda k: -uses[k])
            counts_as = {label: kept if now == dropped else now for label, now in counts_as.items()}
    return counts_as


def _lookalikes(uses: Counter[str]) -> list[tuple[str, str]]:
    """The pairs of labels that may be one. `uses` counts each label's cells."""
    by_numbering: dict[tuple[str, ...], list[str]] = defaultdict(list)
    for label in uses:
        by_numbering[numbering_and_letters(label)[0]].append(label)
    pairs = [
        (first, second)
        for labels in by_numbering.values()
        for first, second in combinations(labels[:_MOST_COMPARED], 2)
        if _look_alike(first, second, min(uses[first], uses[second]))
    ]
    if len(uses) <= _MOST_COMPARED:  # "F" beside "Female"
        initials = [label for label in uses if len(label) == 1 and label.isalpha()]
        pairs += [(i, word) for i in initials for word in uses if _spells_out(word, i)]
    return pairs


def _look_alike(first: str, second: str, rarer_uses: int) -> bool:
    letters, other = numbering_and_letters(first)[1], numbering_and_letters(second)[1]
    if _without_team_word(first) == _without_team_word(second):  # "Red team" beside "Red"
        return True
    if not is_misspelling(first, second):
        return False
    if len(letters) != len(other) or sorted(letters) == sorted(other):
        return True
    # One letter stands for another. That is also so of "Cats" and "Bats", or "TeamA" and "TeamB".
    counted_off = letters[:-1] == other[:-1] and Word.TEAM.said_by(letters[:-1])
    return not counted_off and (rarer_uses == 1 or len(letters) > 4)


@lru_cache(maxsize=2 * _MOST_COMPARED)
def _without_team_word(label: str) -> list[str]:
    return [word.lstrip("0") for word in words_of(label) if not Word.TEAM.said_by(word)]


def _spells_out(word: str, initial: str) -> bool:
    return len(word) > 2 and word.isalpha() and word.startswith(initial)


def sets_by_label(file: RuleFile, rows: Sequence[Sequence[str]], column: int) -> list[list[int]]:
    """The rows that share a label, for each label. `rows` has each row's cells of labels.

    `column` is where the labels are in the file's frame.
    """
    where = file.frame.describe([column])
    rows = _without_dittos(file, rows, column)
    cells = [cell for row in rows for cell in row]
    labels_in = dict(zip(cells, _labels(file, cells, column), strict=True))
    every = [label for cell in cells for label in labels_in[cell]]
    counts_as = one_spelling(file, every, where, column=column)
    sets: dict[Hashable, dict[int, None]] = defaultdict(dict)
    for position, row in enumerate(rows):
        for cell in row:
            for label in labels_in[cell]:
                sets[counts_as[key(label)]][position] = None
    return [list(members) for members in sets.values()]


def _without_dittos(
    file: RuleFile, rows: Sequence[Sequence[str]], column: int
) -> Sequence[Sequence[str]]:
    """The rows with each "ditto" replaced by the cell above it, if the user says so."""
    cells = {cell for row in rows[1:] for cell in row}
    dittos = sorted(cell for cell in cells if cell in _DITTO_MARKS or Word.DITTO.said_by(cell))
    if not dittos:
        return rows
    answers = {
        "ditto is a label": f"{shown(dittos[0])} is a label",
        "ditto repeats": f"{shown(dittos[0])} repeats the label above it",
    }
    problem = f"{file.frame.describe([column])} has {shown(dittos[0])}. Is that a label?"
    if file.ask(problem, answers, column=column) == 0:
        return rows
    filled = [rows[0]]
    for row in rows[1:]:
        pairs = zip(row, filled[-1], strict=True)
        filled.append([above if cell in dittos else cell for cell, above in pairs])
    return filled


def _labels(file: RuleFile, cells: Sequence[str], column: int) -> list[list[str]]:
    """The labels in each cell, after the questions on lists and on placeholders."""
    where = file.frame.describe([column])
    surely = [list(filter(None, _SURE_MARK.split(cell))) for cell in cells]
    listed = [cell for cell, labels in zip(cells, surely, strict=True) if len(labels) > 1]
    if listed and file.is_taken_literally(f"{shown(listed[0])} counts as one label"):
        return [[] if is_nobody(cell) else [cell] for cell in cells]
    found = items_of(cells)
    alone = {key(label) for labels in surely for label in labels}
    cells_with = Counter(key(i) for items in set(map(tuple, found)) for i in items)
    doubtful = [
        cell
        for cell, items in zip(cells, found, strict=True)
        if any(key(item) not in alone and cells_with[key(item)] > 1 for item in items)
        or len({key(item) in alone for item in items}) > 1
    ]
    if doubtful:
        answers = {
            "one label": f"a cell such as {shown(doubtful[0])} is one label",
            "several labels": f"a cell such as {shown(doubtful[0])} lists several labels",
        }
        problem = f"{where} has {shown(doubtful[0])}. Is that one label or several?"
        if file.ask(problem, answers, column=column) == 0:
            found = surely
    uses = Counter(key(label) for labels in found for label in labels)
    counts = {label: _is_a_label(file, label, people, column) for label, people in uses.items()}
    return [[label for label in labels if counts[key(label)]] for labels in found]


def _is_a_label(file: RuleFile, text: str, people: int, column: int) -> bool:
    """Whether a text that `people` have is a label. Asks about 0, and about words like "tbd"."""
    says_yes = file.option != "apart" and len(text) > 1 and text in TICKS
    if people < 2 or not (text == "0" or says_yes or Word.NO_TEAM_YET.said_by(text)):
        return not is_nobody(text)
    name = "zero" if text == "0" else text
    meanings = [
        (f"{name} is a label", f"{shown(text)} is a label", True),
        (f"{name} is empty", f"{shown(text)} stands for no label", False),
    ]
    if is_nobody(text):
        meanings.reverse()
    where = file.frame.describe([column])
    problem = f"{where} is {shown(text)} for {people:,} people. Is that a label like the others?"
    answer = file.ask(problem, {word: label for word, label, _ in meanings}, column=column)
    return meanings[answer][2]
