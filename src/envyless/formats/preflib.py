"""PrefLib's soc, soi, toc, toi and cat files, and the format that they had before 2022."""

import re
from array import array
from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from envyless.formats import limits
from envyless.formats.catalog import Catalog
from envyless.formats.draft import Draft
from envyless.formats.errors import ReadError
from envyless.formats.options import Options
from envyless.formats.sources import Upload
from envyless.formats.text import clean, printable, shown
from envyless.model.arrays import Ints, starts
from envyless.model.errors import count, warn
from envyless.model.rankings import tier_values
from envyless.model.rules.arguments import IndexPairs

_KINDS = ("soc", "soi", "toc", "toi", "cat")
_SIGNATURE = re.compile(
    r"^\s*#\s*(DATA TYPE|NUMBER ALTERNATIVES|ALTERNATIVE NAME \d+)\s*:", re.I | re.M
)
_LEGACY = re.compile(r"\s*([0-9]{1,9}) *\n+(?: *[0-9]+ *,.*\n+){1,2}")
_ID = "[0-9]{1,9}"
_ITEM = rf"(?:{_ID}|\{{(?:{_ID}(?:,{_ID})*+)?\}})"
_LINE = re.compile(rf"([0-9]{{1,30}})(?:[:,]({_ITEM}(?:,{_ITEM})*+)?,?)?")
_VOTERS = re.compile(r"^ *([0-9]{1,30}) *:", re.M)
_TIER = re.compile(r"\{[^}]*\}|[0-9]+")
_SPLIT_NUMBER = re.compile(r"[0-9]\s+[0-9]")
_NAMED = re.compile(rf"(ALTERNATIVE|CATEGORY) NAME ({_ID})")


@dataclass
class Profile:
    """A PrefLib file, split into what its header says and its numbered data lines."""

    file: str
    kind: str
    names: dict[int, str] = field(default_factory=dict)
    categories: dict[int, str] = field(default_factory=dict)
    totals: dict[str, int] = field(default_factory=dict)
    lines: list[tuple[int, str]] = field(default_factory=list)


def is_preflib(file: Upload, text: str) -> bool:
    if file.suffix[1:] in _KINDS or _SIGNATURE.search(text[:4096]):
        return True
    legacy = _LEGACY.match(text)
    if not legacy:
        return False
    totals = text.strip().split("\n", int(legacy[1]) + 2)[int(legacy[1]) + 1 :][:1]
    return any(re.fullmatch(r"\d+,\d+,\d+", line.strip()) for line in totals)


def profile_of(file: Upload, text: str) -> Profile:
    profile = Profile(file.name, file.suffix[1:] if file.suffix[1:] in _KINDS else "soi")
    if text.count("\n") >= limits.NAMES:  # count before the lines take the memory
        voters = sum(int(found[1]) for found in _VOTERS.finditer(text))
        limits.within(voters, limits.NAMES, "people", file.name)
    lines = [(row, s) for row, line in enumerate(text.split("\n"), 1) if (s := line.strip())]
    if _LEGACY.match(text):
        _legacy_header(profile, lines)
    else:
        for row, line in lines:
            if line.startswith("#"):
                _header_line(profile, row, line)
            else:
                profile.lines.append((row, line))
    declared = profile.totals.get("ALTERNATIVES", 0)
    limits.within(declared, limits.NAMES, "places", file.name)
    if len(profile.names) < declared:
        first = 0 if 0 in profile.names else 1
        profile.names = {k: str(k) for k in range(first, first + declared)} | profile.names
    if not profile.names:
        raise ReadError(
            'it does not say what the places are. A PrefLib file starts with lines such as "# '
            'NUMBER ALTERNATIVES: 3" and "# ALTERNATIVE NAME 1: Attic".',
            file.name,
        )
    uses = Counter(profile.names.values())
    profile.names = {
        k: f"{n} ({k})" if uses[n] > 1 else n for k, n in sorted(profile.names.items())
    }
    return profile


def _header_line(profile: Profile, row: int, line: str) -> None:
    label, _, value = map(clean, line[1:].partition(":"))
    label = label.upper()
    if named := _NAMED.fullmatch(label):
        names = profile.names if named[1] == "ALTERNATIVE" else profile.categories
        if int(named[2]) in names:
            raise ReadError(f"{label} is given twice. Remove one.", profile.file, row=row)
        names[int(named[2])] = value or named[2]
    elif label.startswith("NUMBER ") and re.fullmatch("[0-9]{1,30}", value):
        profile.totals[label.removeprefix("NUMBER ")] = int(value)
    elif label == "DATA TYPE" and value:
        profile.kind = value.lower()
        if profile.kind not in _KINDS:
            raise ReadError(
                f"PrefLib data of the type {shown(value)} holds no preferences over places. "
                f"Use a file of the type {', '.join(_KINDS)}.",
                profile.file,
                row=row,
            )


def _legacy_header(profile: Profile, lines: list[tuple[int, str]]) -> None:
    places = int(lines[0][1])
    for row, line in lines[1 : places + 1]:
        number, _, name = line.partition(",")
        _header_line(profile, row, f"#ALTERNATIVE NAME {number}:{name}")
    totals = [line.replace(" ", "") for _, line in lines[places + 1 : places + 2]]
    voters = re.fullmatch(r"([0-9]{1,30}),[0-9]+,[0-9]+", "".join(totals))
    if len(profile.names) != places or not voters:
        raise ReadError(
            f'the first line announces {count(places, "place")}, so that many "number,name" lines '
            'must follow, and then "voters,sum,unique". Correct it, or download the file again.',
            profile.file,
        )
    profile.totals["VOTERS"] = int(voters[1])
    profile.lines = lines[places + 2 :]


def read_preflib(
    profile: Profile, known: Catalog | None, options: Options, notes: list[str]
) -> Draft:
    """One agent, "Voter 1", "Voter 2", ..., for each voter in the order of the file."""
    voters, lengths, ids, level = _parse(profile)
    line_start = starts(lengths)
    numbers = np.array(list(profile.names), np.int64)
    column = numbers.searchsorted(ids).clip(max=len(numbers) - 1)
    if len(unknown := (numbers[column] != ids).nonzero()[0]):
        entry = unknown[0]
        raise ReadError(
            f"there is no place number {ids[entry]}; the header has {numbers[0]} to {numbers[-1]}. "
            "Correct the line, or add the place to the header.",
            profile.file,
            row=profile.lines[line_start.searchsorted(entry, "right") - 1][0],
        )
    line_of = np.arange(len(voters)).repeat(voters)
    agent = np.arange(len(line_of)).repeat(lengths[line_of])
    shift = line_start[line_of] - starts(lengths[line_of])[:-1]
    entry = np.arange(len(agent)) + shift[agent]
    names = list(profile.names.values())
    house_of = _houses(profile, known) if known else np.arange(len(names))
    agents = [f"Voter {i}" for i in range(1, len(line_of) + 1)]
    houses = list(known.names) if known else names
    draft = Draft(agents, houses, agent, house_of[column[entry]], level[entry])
    if profile.totals.get("VOTERS", len(agents)) != len(agents):
        warn(
            f"{printable(profile.file)} announces {count(profile.totals['VOTERS'], 'voter')} but "
            f"holds {len(agents):,}. Check that the file is complete."
        )
    notes.append(
        f"Read {printable(profile.file)} as PrefLib "
        f"{'categories' if profile.kind == 'cat' else 'rankings'}, best first. "
        'People are named "Voter 1", "Voter 2", ... in the order of the file.'
    )
    if profile.kind == "cat":
        notes.append(_set_categories(draft, profile, options))
    else:
        notes.append(draft.set_ranks(options.scale))
    return draft


def _parse(profile: Profile) -> tuple[Ints, Ints, Ints, Ints]:
    """Voters and entries per line; then each entry's place number and position on its line."""
    voters, lengths, ids, level = array("q"), array("q"), array("q"), array("q")
    people = preferences = 0
    for row, line in profile.lines:
        found = _LINE.fullmatch("".join(line.split()))
        if not found or _SPLIT_NUMBER.search(line):
            raise ReadError(
                f'{shown(line)} is not a PrefLib line. It should look like "3: 1,{{4,2}},5": how '
                "many voters, then place numbers, best first, with ties in braces.",
                profile.file,
                row=row,
            )
        order, before = found[2] or "", len(ids)
        if "{" in order:
            for position, tier in enumerate(_TIER.findall(order)):
                tied = tier.strip("{}").split(",") if tier != "{}" else []
                ids.extend(map(int, tied))
                level.extend([position] * len(tied))
        elif order:
            ids.extend(map(int, order.split(",")))
            level.extend(range(len(ids) - before))
        people += int(found[1])
        preferences += int(found[1]) * (len(ids) - before)
        limits.within(people, limits.NAMES, "people", profile.file, row)
        limits.within(preferences, limits.PREFERENCES, "preferences", profile.file, row)
        voters.append(int(found[1]))
        lengths.append(len(ids) - before)
    return np.asarray(voters), np.asarray(lengths), np.asarray(ids), np.asarray(level)


def _houses(profile: Profile, known: Catalog) -> Ints:
    """Where each alternative is in the houses file, which may give names or else numbers."""
    texts = list(profile.names.values())
    if all(known.find(text) is None for text in texts):
        numbers = list(map(str, profile.names))
        texts = numbers if known.find(numbers[0]) is not None else texts
    found: dict[int, str] = {}
    for text in texts:
        if (house := known.find(text)) is None and (house := known.admit(text)) is None:
            raise ReadError(known.unknown(text), profile.file)
        if found.setdefault(house, text) != text:
            raise ReadError(
                f"{shown(text)} and {shown(found[house])} are one place in {known.source}. "
                "Give each its own row there.",
                profile.file,
            )
    return np.array(list(found), np.int64)


def _set_categories(draft: Draft, profile: Profile, options: Options) -> str:
    """C categories are worth C - 1 down to 0. Conflicts and omitted houses are forbidden.

    A single category is approval: it is worth 1, and the houses that it omits are worth 0.
    """
    used = int(draft.raw.max(initial=0)) + 1
    size = profile.totals.get("CATEGORIES") or max(profile.categories, default=used)
    limits.within(size, limits.COLUMNS, "categories", profile.file)
    if used > size:
        raise ReadError(
            f"a line has {used} categories, but the header has {size}. Correct one of them.",
            profile.file,
        )
    labels = [profile.categories.get(k, f"category {k}") for k in range(1, size + 1)]
    counted = np.array([not re.match(r"conflicts?\b", label, re.I) for label in labels])
    tiers = np.arange(counted.sum())
    approval = len(tiers) == 1
    worth = tier_values(tiers, options.scale) if options.scale else tiers[::-1] + approval
    n, m = len(draft.agents), len(draft.houses)
    limits.within(n * m, limits.PREFERENCES, "pairs of a person and a place", profile.file)
    pair = draft.agent * m + draft.house
    first = np.unique(pair, return_index=True)[1]
    if len(first) < len(pair):
        warn(
            f"{printable(profile.file)} has a place twice on one line. "
            "It counts where it came first."
        )
    kept = first[counted[draft.raw[first]]]
    barred = np.full(n * m, not approval)
    barred[pair] = True
    barred[pair[kept]] = False
    draft.forbidden.append(IndexPairs(*np.divmod(barred.nonzero()[0], m)))
    draft.agent, draft.house = draft.agent[kept], draft.house[kept]
    draft.raw = worth[(counted.cumsum() - 1)[draft.raw[kept]]]
    names = (label for label, counts in zip(labels, counted, strict=True) if counts)
    scale = ", ".join(f"{shown(name)} {value}" for name, value in zip(names, worth, strict=True))
    omitted = "" if approval else " and omitted places"
    return (
        f"The categories are worth: {scale}. Conflicts{omitted} are forbidden "
        f"({count(int(barred.sum()), 'pair')})."
    )
