"""The ways in which the page's forms change the inputs of the work."""

import json
from collections.abc import Container, Mapping
from dataclasses import replace
from importlib import resources

from envyless.formats import Upload
from envyless.formats.errors import with_answer
from envyless.formats.rules.opinions import ANSWER_PREFIX
from envyless.formats.work.amendment import Amendment, amend_inputs
from envyless.formats.work.envelope import is_work
from envyless.formats.work.opening import open_work
from envyless.formats.work.record import Inputs
from envyless.model.errors import InputError
from envyless.web.fields import CHANGE, FILES, OPTIONS, READING, SEARCH
from envyless.web.forms import GARBLED, Form, within_size


def example() -> Inputs:
    folder = resources.files("envyless.web") / "example"
    names = {"source": "choices.csv", "houses": "rooms.csv"}
    return Inputs({role: Upload(n, (folder / n).read_bytes()) for role, n in names.items()})


def answered(inputs: Inputs, fields: Mapping[str, str]) -> Inputs:
    """The inputs with the options among these fields added."""
    return replace(inputs, options=with_answer(inputs.options, _options(fields)))


def unanswered(inputs: Inputs) -> Inputs:
    """The inputs without any option that says how to read the files."""
    return without_options(inputs, READING)


def without_options(inputs: Inputs, names: Container[str]) -> Inputs:
    kept = {name: value for name, value in inputs.options.items() if name not in names}
    return replace(inputs, options=kept)


def with_file(inputs: Inputs, role: str, file: Upload | None) -> Inputs:
    """The inputs with this file in a role or, for None, with no file in that role."""
    others = {other: held for other, held in inputs.files.items() if other != role}
    files = others if file is None else inputs.files | {role: _named_apart(file, role, others)}
    within_size(sum(len(held.data) for held in files.values()))
    return replace(inputs, files=files)


def settings_text(inputs: Inputs) -> str:
    """The settings that a form shows, for its hidden field "shown"."""
    return json.dumps(inputs.options | inputs.search)


def changed(inputs: Inputs, form: Form) -> Inputs:
    """The inputs as the main form sets them. Files stay unless they are replaced or removed."""
    inputs = _with_settings(inputs, form.fields)
    if "offer" in form.fields:
        offered = _parsed(form.fields["offer"])
        inputs = answered(inputs, {name: str(value) for name, value in offered.items()})
    if (removed := form.fields.get("remove", "")) != "source":
        inputs = with_file(inputs, removed, None)
    for role in FILES:
        if role in form.files:
            inputs = with_file(inputs, role, form.files[role])
    if "opinions" in form.files or removed == "opinions":
        inputs = _without_answers_on_opinions(inputs)
    if "source" not in inputs.files:
        raise InputError("No file of preferences was chosen. Go back and choose one.")
    if removed == "current" and "current" not in inputs.files:
        return without_options(inputs, CHANGE)
    return inputs


def inherit_saved_work(inputs: Inputs, losses: list[str]) -> Amendment:
    """If the published allocation is saved work, add its files and settings to `inputs`."""
    current = inputs.files.get("current")
    if current is None or not is_work(current):
        return Amendment(inputs, losses)
    work = open_work(current)
    amendment = amend_inputs(work, work.valid_result(current.name), current.name, inputs)
    within_size(sum(len(file.data) for file in amendment.inputs.files.values()))
    return amendment._replace(losses=[*losses, *amendment.losses])


def _without_answers_on_opinions(inputs: Inputs) -> Inputs:
    """Another file of opinions may have scores where the last one had ranks."""
    words = str(inputs.options.get("assume", "")).split(",")
    kept = ",".join(word for word in words if not word.strip().startswith(ANSWER_PREFIX))
    return answered(without_options(inputs, ["assume"]), {"assume": kept})


def _with_settings(inputs: Inputs, fields: Mapping[str, str]) -> Inputs:
    """Only what differs from the field "shown" is changed, so an old page undoes nothing newer."""
    settings: dict[str, str | bool] = inputs.options | inputs.search
    shown_fields = _parsed(fields.get("shown", "{}"))
    shown = _parse_settings({name: str(value) for name, value in shown_fields.items()})
    sent = _parse_settings(fields)
    for name in OPTIONS | SEARCH:
        if sent.get(name) == shown.get(name):
            continue
        if name in sent:
            settings[name] = sent[name]
        else:
            settings.pop(name, None)
    options = {name: value for name, value in settings.items() if name not in SEARCH}
    search = {name: str(value) for name, value in settings.items() if name in SEARCH}
    return replace(inputs, options=options, search=search)


def _parse_settings(fields: Mapping[str, str]) -> dict[str, str | bool]:
    """Return the reading options and search settings among the form's `fields`."""
    settings = _options(fields)
    if own_priority := fields.get("own_priority", "").strip():
        settings["priority"] = own_priority
    return settings | {name: text for name in SEARCH if (text := fields.get(name, "").strip())}


def _parsed(text: str) -> Mapping[str, object]:
    """The settings in a field that holds JSON."""
    try:
        settings = json.loads(text)
    except ValueError, RecursionError:
        raise InputError(GARBLED) from None
    if not isinstance(settings, dict):
        raise InputError(GARBLED)
    return settings


def _options(fields: Mapping[str, str]) -> dict[str, str | bool]:
    return {
        name: True if control.kind == "switch" else text
        for name, control in OPTIONS.items()
        if (text := fields.get(name, "").strip())
    }


def _named_apart(file: Upload, role: str, others: Mapping[str, Upload]) -> Upload:
    """Messages and the command tell files apart by name, so different files get different ones."""
    while any(other.name == file.name and other != file for other in others.values()):
        file = Upload(f"{role}-{file.name}", file.data)
    return file
