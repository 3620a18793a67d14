"""From a file of saved work back to the work. Nothing is solved."""

import base64
import json
import os
from contextlib import suppress
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from envyless.formats.allocations import ClaimedAllocation, read_allocation
from envyless.formats.doubts import AS_WRITTEN, FORMAT_1
from envyless.formats.errors import with_answer
from envyless.formats.options import READING_OPTIONS, Kind
from envyless.formats.reader import read_files
from envyless.formats.sources import Source, Upload
from envyless.formats.sources import load as load_file
from envyless.formats.text import printable
from envyless.formats.work.envelope import DamagedError, expect, typed, unwrap
from envyless.formats.work.record import HANDOUT_SETTINGS, SEARCH_SETTINGS, Inputs, Label, Work
from envyless.formats.work.saving import run_key
from envyless.formats.work.stored_instance import market_in
from envyless.formats.work.stored_provenance import provenance_in
from envyless.model.arrays import NOWHERE, Ints
from envyless.model.by_hand import changed_by_hand
from envyless.model.errors import InputError, silenced
from envyless.model.former_holds import select_hold_rules, set_hold_rules
from envyless.model.goals import Criterion, EfficiencyGap
from envyless.model.instance import Instance, fingerprint_of, instance_of, market_of
from envyless.model.market import Market
from envyless.model.request import Request
from envyless.model.result import Result, Solution
from envyless.model.scorecard import Scorecard
from envyless.model.validity import violations
from envyless.model.verdict import IN_GIVEN_ORDER, IN_RANDOM_ORDER


def load(path: str | os.PathLike[str]) -> Result:
    """The result in a file of saved work, with its instance and any changes by hand.

    `write(result, "spring.envyless")`, the command and the page all make such files. Nothing is
    read from the original tables and nothing is solved, so every output of the result is the same
    as when it was saved.
    """
    file = load_file(path)
    return open_work(file).valid_result(printable(file.name))


def open_work(source: Source) -> Work:
    file = load_file(source)
    name = printable(file.name)
    try:
        version, members = unwrap(file)
        inputs, chosen = _inputs(members), members.get("chosen")
        try:
            if version == 1:
                inputs, instance = _read_as_format_1_did(inputs, must_succeed=chosen is not None)
            else:
                instance = _instance(members, inputs)
            if chosen is None:
                return Work(inputs, instance)
            if instance is None:
                raise DamagedError
            inputs.request()
            if version == 1:  # it has no fingerprint
                instance = set_hold_rules(instance, protects_unlisted_holds=False)
            else:
                stored = typed(typed(chosen, dict).get("result"), dict)
                instance = select_hold_rules(instance, stored.get("fingerprint"))
            return Work(inputs, instance, *_chosen(typed(chosen, dict), instance))
        except InputError as error:
            raise InputError(
                f"The allocation in {name} does not fit the files that were saved with it. {error} "
                "Open it with the version of envyless that saved it."
            ) from None
    except DamagedError, RecursionError:
        raise InputError(
            f"{name} is damaged: it was cut short or changed after it was saved. Open another "
            "copy, or start again from your files."
        ) from None


def _inputs(members: dict[str, Any]) -> Inputs:
    files = {}
    for role, file in typed(members.get("files"), dict).items():
        name, text = (typed(typed(file, dict).get(member), str) for member in ("name", "base64"))
        expect(role == "source" or _kind_of(role) is Kind.FILE)
        try:
            files[role] = Upload(name, base64.b64decode(text, validate=True))
        except ValueError:
            raise DamagedError from None
    expect("source" in files)
    options = typed(members.get("options"), dict)
    for keyword, value in options.items():
        # An option that named a file would make `read` open it on this computer.
        expect(_kind_of(keyword) is not Kind.FILE)
        expect(value is True if _kind_of(keyword) is Kind.SWITCH else type(value) is str)
    search = _settings(members.get("search"), SEARCH_SETTINGS)
    return Inputs(files, options, search, _settings(members.get("handouts", {}), HANDOUT_SETTINGS))


def _kind_of(keyword: str) -> Kind:
    expect(keyword in READING_OPTIONS)
    return READING_OPTIONS[keyword].kind


def _settings(stored: object, known: tuple[str, ...]) -> dict[str, str]:
    settings = typed(stored, dict)
    expect(all(name in known and type(text) is str for name, text in settings.items()))
    return settings


def _instance(members: dict[str, Any], inputs: Inputs) -> Instance | None:
    if members.get("instance") is None:
        return None
    market = market_in(typed(members["instance"], dict))
    return instance_of(
        market, provenance_in(typed(members.get("provenance"), dict), market, inputs)
    )


def _read_as_format_1_did(inputs: Inputs, must_succeed: bool) -> tuple[Inputs, Instance | None]:
    """Format 1 holds no instance, so its files are read, with every doubt settled as it was then.

    The inputs gain those answers only if today's reading would ask, or would differ.
    """
    as_written = replace(inputs, options=with_answer(inputs.options, {"assume": AS_WRITTEN}))
    as_then = replace(inputs, options=with_answer(as_written.options, {"assume": FORMAT_1}))
    with silenced():
        try:
            then = read_files(**as_then.keywords)
        except InputError:
            if must_succeed:
                raise
            return inputs, None
        for candidate in (inputs, as_written):
            with suppress(InputError):
                today = read_files(**candidate.keywords)
                if fingerprint_of(today) == fingerprint_of(then):
                    return candidate, today
    return as_then, then


def _chosen(chosen: dict[str, Any], instance: Instance) -> tuple[Result, Label]:
    label = Label(*(typed(chosen.get(member), str) for member in Label._fields))
    letter = label.letter
    expect(letter.isascii() and letter.isalpha() and letter.isupper() and len(letter) <= 2)
    agents = {str(agent): i for i, agent in enumerate(instance.agents)}
    market = market_of(instance)
    houses = {None: NOWHERE} | {str(house): h for h, house in enumerate(instance.houses)}
    runs = {run_key(market, run): run for run in range(len(market.runs))} if market.several else {}

    def seats(stored: Any) -> int | list[int]:
        if market.several is None:
            return houses[stored]
        return [runs[tuple(typed(run, list))] for run in typed(stored, list)]

    solved = _solved(chosen, instance)
    try:
        steps = [
            {agents[person]: seats(place) for person, place in typed(step, dict).items()}
            for step in typed(chosen.get("by_hand"), list)
        ]
    except KeyError, TypeError:
        raise DamagedError from None
    expect(all(steps))
    return changed_by_hand(solved, steps), label


def _solved(chosen: dict[str, Any], instance: Instance) -> Result:
    """What was proved is taken from the file. The rules and the metrics are checked again."""
    members, market = typed(chosen.get("result"), dict), market_of(instance)
    given = read_allocation(Upload("its result", json.dumps(members).encode()), instance)
    goal, score = given.goal, Scorecard(market, given.allocation, given.seed)
    has_goal = given.method not in (IN_RANDOM_ORDER, IN_GIVEN_ORDER)
    if not has_goal and given.seed is not None:
        goal = Request(seed=given.seed)
    if goal is None or given.bound is None or given.method is None:
        raise DamagedError
    if given.fingerprint not in (None, fingerprint_of(instance)):
        raise InputError("It was solved for other values, seats or rules.")
    for broken in violations(market, given.allocation):
        raise InputError(broken)
    if given.metrics != asdict(score.metrics):
        raise InputError("Its figures come out differently.")
    solution = Solution(
        market,
        goal,
        score.allocation,
        prices=_scaled_prices(given, market),
        settled=typed(chosen.get("settled"), bool),
        efficiency_gap=_gap(chosen.get("efficiency_gap")),
        borrowed=not given.repeatable,
        made_with=given.versions,
        has_goal=has_goal,
    )
    return Result(
        instance,
        score.metrics,
        "optimal" if given.status == "optimal" else "feasible",
        given.bound,
        given.efficient,
        given.method,
        _solution=solution,
    )


def _scaled_prices(given: ClaimedAllocation, market: Market) -> Ints | None:
    if given.prices is None:
        return None
    scaled = [given.prices[house] / market.unit for house in market.houses.all]
    expect(all(price.denominator == 1 and abs(price) < 2**62 for price in scaled))
    return np.array(list(map(int, scaled)), np.int64)


def _gap(stored: object) -> EfficiencyGap | None:
    if stored is None:
        return None
    parts = typed(stored, list)
    expect(len(parts) in (3, 4, 5) and typed(parts[0], str).upper() in Criterion.__members__)
    return EfficiencyGap(Criterion[parts[0].upper()], *(typed(part, int) for part in parts[1:]))
