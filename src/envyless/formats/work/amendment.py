"""What an amendment inherits from the work that it changes."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import asdict
from typing import Any, NamedTuple

from envyless.formats.doubts import FORMAT_1
from envyless.formats.errors import with_answer
from envyless.formats.exact_json import is_json
from envyless.formats.grids.files import Files
from envyless.formats.grids.grid import Grid, grids_of
from envyless.formats.grids.sheets import holds_places
from envyless.formats.grids.workbook import is_workbook
from envyless.formats.options import READING_OPTIONS, Kind, Topic, options_about
from envyless.formats.rules.by_hand import MAY_MOVE
from envyless.formats.sources import Upload
from envyless.formats.text import printable
from envyless.formats.work.record import GOAL_SETTINGS, INHERITED_HANDOUT_SETTINGS, Inputs, Work
from envyless.formats.work.replaced_files import carried_over
from envyless.formats.writers.results import current_csv
from envyless.model.errors import InputError, quote, silenced, suggestion
from envyless.model.instance import Instance, market_of, provenance_of
from envyless.model.result import Result, solution_of
from envyless.model.rules.kinds import KINDS

UNSET_ALL = "all"
_SILENT_STAY = "current-silent-stay"  # those who stayed without answering go on staying
_INHERITED = (*READING_OPTIONS, *GOAL_SETTINGS, "seed", *INHERITED_HANDOUT_SETTINGS)


class Amendment(NamedTuple):
    inputs: Inputs
    """Complete in themselves: their file "current" is a table of the allocation."""
    losses: list[str]
    """A sentence for each reading option that does not fit a new file."""


def parse_unset(given: str | Collection[str] | None) -> set[str]:
    """Return the keywords that the option `unset` names. Flags and lists with commas are taken."""
    texts = [given] if isinstance(given, str) else list(given or ())
    words = (word.strip() for text in texts for word in str(text).split(","))
    keywords = {word.removeprefix("--").replace("-", "_") for word in words if word}
    for keyword in sorted(keywords - {*_INHERITED, UNSET_ALL}):
        names = [name.replace("_", "-") for name in _INHERITED]
        hint = suggestion(keyword, names) or f' Give one such as "forbidden", or "{UNSET_ALL}".'
        raise InputError(f"unset: {quote(keyword)} is no option that is inherited.{hint}")
    return set(_INHERITED) if UNSET_ALL in keywords else keywords


def amend_inputs(
    work: Work, result: Result, name: str, given: Inputs, unset: Collection[str] = ()
) -> Amendment:
    """Return the inputs that change `result`, the allocation of `work`, which is called `name`.

    Each file and setting of `given` replaces that of `work`, and the keywords in `unset` are
    dropped. Nothing about the previous change is inherited, such as its limit on moves.
    """
    dropped = {*unset, "current", "changed_only", *options_about(Topic.CHANGE)}

    def inherit[T](settings: Mapping[str, T]) -> dict[str, T]:
        return {keyword: value for keyword, value in settings.items() if keyword not in dropped}

    earlier = Inputs(inherit(work.inputs.files), inherit(work.inputs.options))
    source = given.files.get("source", work.inputs.files["source"])
    if not set(unset) >= set(_INHERITED):
        _require_separate_rules(work, result.instance, name, source)
    files = _follow_source(earlier.files, source, result.instance, "houses" in unset) | given.files
    files["current"] = Upload(name, current_csv(result))
    options = _drop_outdated_answers(earlier.options, given.files)
    sheet = provenance_of(result.instance).sheet
    fitted, losses = carried_over(Inputs(earlier.files, options), sheet, Inputs(files, options))
    solution = solution_of(result)
    search = inherit(work.inputs.search)
    if solution.market.has_lottery and "seed" not in dropped:
        search["seed"] = str(result.seed)
    goal: dict[str, Any] = {}
    if solution.has_goal:
        fields = asdict(solution.request)
        goal = inherit(
            {keyword: fields[keyword] for keyword in GOAL_SETTINGS if fields[keyword] is not None}
        )
    if "efficiency" not in goal:  # the floors belong to it
        goal = {keyword: value for keyword, value in goal.items() if keyword == "fairness"}
    inputs = Inputs(
        files,
        with_answer(fitted.options, given.options),
        search | given.search,
        inherit(work.inputs.handouts) | given.handouts,
        goal,
    )
    return Amendment(inputs, losses)


def _drop_outdated_answers(
    options: Mapping[str, str | bool], new_files: Collection[str]
) -> dict[str, str | bool]:
    """Return `options` without the words of "assume" that are about a replaced file or change."""
    roles = (role for role, option in READING_OPTIONS.items() if option.kind is Kind.FILE)
    prefixes = tuple(f"{role}-" for role in roles if role == "current" or role in new_files)
    words = (word.strip() for word in str(options.get("assume", "")).split(","))
    kept = [
        word
        for word in words
        if word == _SILENT_STAY or not word.startswith(prefixes)
        if word not in ("", MAY_MOVE, FORMAT_1)
    ]
    others = {keyword: value for keyword, value in options.items() if keyword != "assume"}
    return others | {"assume": ",".join(kept)} if kept else others


def _follow_source(
    files: Mapping[str, Upload], source: Upload, instance: Instance, drops_places: bool
) -> dict[str, Upload]:
    """Return `files` with `source` as the preferences, and for each rule that those held.

    Places and rules in other sheets of the old workbook stay there unless `source` has such sheets.
    """
    old_source = files["source"]
    if source.data == old_source.data:
        return dict(files)
    old_sheets, new_sheets = _list_sheets(old_source), _list_sheets(source)
    followed = dict(files) | {"source": source}
    if len(old_sheets) <= 1 or {s.sheet for s in old_sheets} <= {s.sheet for s in new_sheets}:
        return {role: source if file == old_source else file for role, file in followed.items()}
    had_places = bool(provenance_of(instance).house_ids or provenance_of(instance).house_columns)
    if had_places and not drops_places and not any(map(holds_places, new_sheets)):
        followed.setdefault("houses", old_source)
    return followed


def _list_sheets(file: Upload) -> list[Grid]:
    """Return the sheets of a workbook, and none for a text file or a damaged one."""
    with suppress(InputError), silenced():
        return grids_of(file) if is_workbook(file) else []
    return []


def _require_separate_rules(work: Work, instance: Instance, name: str, source: Upload) -> None:
    """Raise InputError if `work` has its rules in instance JSON, and `source` is a table."""
    if not _is_instance_json(work.inputs.files["source"]) or _is_instance_json(source):
        return
    market = market_of(instance).without_current()
    has_rules = any(kind.in_force(market) for kind in KINDS) or market.has_priority_or_opinions
    if has_rules or market.several is not None:
        raise InputError(
            f"{printable(name)} has its rules inside an instance, so {printable(source.name)} "
            "cannot inherit them. Give an instance in JSON, or give the rules as files and add "
            f"--unset {UNSET_ALL}."
        )


def _is_instance_json(file: Upload) -> bool:
    with suppress(InputError), silenced():
        text = Files(None, as_written=True).text(file)
        return bool(text and is_json(file, text))
    return False
