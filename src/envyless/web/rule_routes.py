"""Part of step 2: the form for teams, separations, quotas, pins and forbidden pairs.

All kinds of rule share one form, so any of its buttons saves whatever is typed in it.
"""

from collections.abc import Mapping
from dataclasses import replace
from urllib.parse import urlencode

from fastapi import APIRouter, HTTPException, Response

from envyless.formats import ReadError
from envyless.model.errors import EnvylessError, InputError
from envyless.model.instance import Instance, market_of, provenance_of
from envyless.model.rules.conflict import ConflictingRule
from envyless.web.fields import OPTIONS
from envyless.web.forms import Submitted
from envyless.web.reading import NOT_READ, attempt
from envyless.web.rendering import go_to, page
from envyless.web.rule_tables import NAME_FIELDS, TABLES, Entry, RuleTable, likely_selections
from envyless.web.store import TheWorkspace
from envyless.web.workspace import Workspace

router = APIRouter(prefix="/work/{workspace_id}")


@router.get("/rules")
def rules(workspace: TheWorkspace, edit: str = "", rule: str = "") -> Response:
    """With `edit`, a role, the rule with the token `rule` is in its fields."""
    typed = {}
    if table := TABLES.get(edit):
        for entry in table.entries(workspace.inputs) or []:
            if entry.token == rule:
                typed[edit] = table.fields_of(entry)
    return _rules_page(workspace, typed, {})


@router.post("/rules")
def change_rules(workspace: TheWorkspace, form: Submitted) -> Response:
    """Take out the rule that `remove` gives, and save every rule that is typed."""
    sections, problems = _sections(form.fields), {}
    with workspace.lock:
        for role, fields in sections.items():
            if token := fields.get("remove"):
                kept = [e for e in _entries(workspace, role) if e.token != token]
                workspace.set_inputs(TABLES[role].with_entries(workspace.inputs, kept))
        for role, fields in sections.items():
            try:
                _save(workspace, TABLES[role], fields)
            except EnvylessError as error:
                problems[role] = error.problem if isinstance(error, ReadError) else str(error)
    if problems:
        return _rules_page(workspace, {role: sections[role] for role in problems}, problems)
    if form.fields.get("action") == "done" or workspace.attempt.is_question:
        return go_to(workspace.url)
    for role, fields in sections.items():
        if token := fields.get("edit"):
            query = urlencode({"edit": role, "rule": token})
            return go_to(f"{workspace.url}/rules?{query}#{role}")
    return go_to(f"{workspace.url}/rules#{next(iter(sections), '')}")


def _sections(fields: Mapping[str, str]) -> dict[str, dict[str, str]]:
    """The filled fields of each role. They are named as in "pinned:place", or `role` has it."""
    if "role" in fields:
        if fields["role"] not in TABLES:
            raise HTTPException(400, "There is no such kind of rule. Go back and reload.")
        return {fields["role"]: dict(fields)}
    sections: dict[str, dict[str, str]] = {}
    for field, text in fields.items():
        role, _, name = field.partition(":")
        if role in TABLES and text.strip():
            sections.setdefault(role, {})[name] = text
    return sections


def _entries(workspace: Workspace, role: str) -> list[Entry]:
    if (entries := TABLES[role].entries(workspace.inputs)) is None:
        raise HTTPException(400, "These rules cannot be changed here. Go back and reload.")
    return entries


def _save(workspace: Workspace, table: RuleTable, fields: Mapping[str, str]) -> None:
    """Add the rule that is typed, if any. One that cannot be read is an error, and is not kept."""
    replaces = fields.get("replaces", "")
    is_removed = bool(replaces) and fields.get("remove") == replaces
    if is_removed or not any(map(fields.get, table.field_names)):
        return
    entries, instance = _entries(workspace, table.role), _people_and_places(workspace)
    if instance is None:
        raise InputError(NOT_READ)
    new = table.typed(fields, instance)
    entries = table.with_entry(entries, new, replaces, market_of(instance).several is not None)
    inputs = table.with_entries(workspace.inputs, entries)
    found = attempt(inputs)
    if found.error and found.instance is None and not found.is_question:
        at_fault = table.entry_at(inputs, found.error)
        if workspace.attempt.instance is not None or (at_fault and at_fault.cells == new.cells):
            raise found.error
    workspace.attempt = found


def _people_and_places(workspace: Workspace) -> Instance | None:
    """The instance or, while a rule keeps the files from being read, the one without the rules."""
    if workspace.attempt.instance is not None:
        return workspace.attempt.instance
    files = {role: file for role, file in workspace.inputs.files.items() if role not in TABLES}
    return attempt(replace(workspace.inputs, files=files)).instance


def _rules_page(
    workspace: Workspace, typed: Mapping[str, Mapping[str, str]], problems: Mapping[str, str]
) -> Response:
    instance = _people_and_places(workspace)
    market = None if instance is None else market_of(instance)
    return page(
        "rules.html",
        workspace=workspace,
        inputs=workspace.inputs,
        instance=instance,
        is_several=market is not None and market.several is not None,
        rounds=() if market is None else market.runs.rounds.all,
        groups=() if instance is None else provenance_of(instance).group_houses,
        selections=[] if instance is None else list(likely_selections(workspace.inputs, instance)),
        tables=TABLES,
        name_fields=NAME_FIELDS,
        typed=typed,
        problems=problems,
    )


def where_to_change(rule: ConflictingRule, workspace: Workspace, instance: Instance) -> str:
    """The address of the control that sets a rule of an instance, or else of the Check step."""
    market, keyword = market_of(instance), rule.keyword
    openings = [quota.describe(market.names) for quota in market.quotas if quota.opens_house]
    if keyword in ("minimums", "groups") or rule.sentence in openings:
        return f"{workspace.url}/places"
    if keyword in OPTIONS:
        return f"{workspace.url}#{keyword}"
    if keyword in TABLES and keyword in workspace.inputs.files:
        return f"{workspace.url}/rules#{keyword}"
    if keyword == "together":
        return f"{workspace.url}#together_column"
    return workspace.url
