"""What the files said besides the problem, as a member of saved work, and back."""

from collections.abc import Iterable, Sequence
from typing import Any

from envyless.formats.work.envelope import expect, texts, typed
from envyless.formats.work.record import Inputs
from envyless.model.market import Market
from envyless.model.notes import Note, Offer, as_note
from envyless.model.provenance import (
    CarriedColumn,
    Inheritance,
    InputColumn,
    InputFile,
    Provenance,
    Register,
)
from envyless.model.rules.selection import OPPOSITE, Condition


def provenance_object(provenance: Provenance, market: Market) -> dict[str, Any]:
    position = market.houses.position
    return {
        "notes": list(map(_note_object, provenance.notes)),
        "warnings": list(map(_note_object, provenance.warnings)),
        "sheet": provenance.sheet,
        "carried": _column_objects(provenance.carried),
        "person_columns": _column_objects(provenance.person_columns),
        "house_columns": _column_objects(provenance.house_columns),
        "run_columns": _column_objects(provenance.run_columns),
        "house_ids": list(map(list, provenance.house_ids)),
        "groups": [
            {"name": str(name), "houses": [position[house] for house in houses]}
            for name, houses in provenance.group_houses
        ],
        "priority_labels": list(provenance.priority_labels),
        "placed_by_hand": list(provenance.placed_by_hand),
        "given_pins": list(map(list, provenance.given_pins)),
        "non_respondents": list(provenance.register.non_respondents),
        "register_columns": _column_objects(provenance.register.columns),
        "departed": list(provenance.departed),
        "without_answer": list(provenance.without_answer),
        "earlier_files": [file.name for file in provenance.inheritance.files],
    }


def provenance_in(members: dict[str, Any], market: Market, inputs: Inputs) -> Provenance:
    """The inverse of `provenance_object`. The files and options are those of `inputs`."""
    agents, houses = len(market.agents), len(market.houses)
    capped = {str(group.name): group.name for group in market.groups}
    groups = []
    for group in _objects(members.get("groups")):
        name, inside = typed(group.get("name"), str), _positions(group.get("houses"), houses)
        groups.append((capped.get(name, name), [market.houses[house] for house in inside]))
    non_respondents = tuple(texts(members.get("non_respondents", [])))
    register = _input_columns(members.get("register_columns", []), agents + len(non_respondents))
    pins = [typed(pin, list) for pin in typed(members.get("given_pins", []), list)]
    expect(all(len(pin) == 2 for pin in pins))
    pinned_agents = _positions([agent for agent, _ in pins], agents)
    pinned_houses = _positions([house for _, house in pins], houses)
    earlier_files = tuple(InputFile(name, b"") for name in texts(members.get("earlier_files", [])))
    return Provenance(
        inheritance=Inheritance(handouts=inputs.handouts, files=earlier_files),
        without_answer=tuple(_positions(members.get("without_answer", []), agents)),
        notes=tuple(map(_note_in, typed(members.get("notes"), list))),
        warnings=tuple(map(_note_in, typed(members.get("warnings"), list))),
        sheet=_text_or_none(members.get("sheet")),
        carried=tuple(
            CarriedColumn(*_header_and_cells(column, agents), typed(column.get("asked"), bool))
            for column in _objects(members.get("carried"))
        ),
        person_columns=_input_columns(members.get("person_columns"), agents),
        house_columns=_input_columns(members.get("house_columns"), houses),
        run_columns=_input_columns(members.get("run_columns", []), len(market.runs)),
        house_ids=list(map(texts, typed(members.get("house_ids"), list))),
        group_houses=tuple(groups),
        priority_labels=tuple(texts(members.get("priority_labels", []))),
        placed_by_hand=tuple(_positions(members.get("placed_by_hand"), agents)),
        given_pins=tuple(zip(pinned_agents, pinned_houses, strict=True)),
        register=Register(non_respondents, register),
        departed=tuple(texts(members.get("departed", []))),
        files={role: InputFile(file.name, file.data) for role, file in inputs.files.items()},
        options=dict(inputs.options),
    )


def _note_object(text: str) -> str | dict[str, Any]:
    note = as_note(text)
    if not note.hint and note.offer is None and note.plain is None:
        return note.fact
    offer = note.offer and {"aim": note.offer.aim, "options": dict(note.offer.options)}
    return {"fact": note.fact, "hint": note.hint, "offer": offer, "plain": note.plain}


def _note_in(stored: object) -> str:
    if isinstance(stored, str):
        return stored
    members, offer = typed(stored, dict), None
    if members.get("offer") is not None:
        offered = typed(members["offer"], dict)
        offer = Offer(typed(offered.get("aim"), str), typed(offered.get("options"), dict))
    fact, hint = typed(members.get("fact"), str), typed(members.get("hint"), str)
    return Note(fact, hint, offer, _text_or_none(members.get("plain")))


def _text_or_none(stored: object) -> str | None:
    return None if stored is None else typed(stored, str)


def _column_objects(columns: Iterable[CarriedColumn | InputColumn]) -> list[dict[str, Any]]:
    return [column._asdict() | {"cells": list(column.cells)} for column in columns]


def _input_columns(stored: object, length: int) -> tuple[InputColumn, ...]:
    return tuple(
        InputColumn(
            *_header_and_cells(column, length),
            typed(column.get("role"), str),
            tuple(map(_condition_in, typed(column.get("conditions", []), list))),
        )
        for column in _objects(stored)
    )


def _condition_in(stored: object) -> tuple[str, Condition]:
    """A quota's name and a condition, from ``[name, [column, test, values]]``."""
    pair = typed(stored, list)
    expect(len(pair) == 2 and len(typed(pair[1], list)) == 3)
    name, (column, test, values) = pair
    expect(typed(test, str) in OPPOSITE and bool(values))
    return typed(name, str), Condition(typed(column, str), test, tuple(texts(values)))


def _header_and_cells(column: dict[str, Any], length: int) -> tuple[str, Sequence[str]]:
    cells = texts(column.get("cells"))
    expect(len(cells) == length)
    return typed(column.get("header"), str), cells


def _objects(stored: object) -> list[dict[str, Any]]:
    return [typed(item, dict) for item in typed(stored, list)]


def _positions(stored: object, size: int) -> list[int]:
    positions = typed(stored, list)
    expect(all(type(position) is int and 0 <= position < size for position in positions))
    return positions
