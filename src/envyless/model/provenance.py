"""What the files said about an instance besides its values, seats and rules.

None of it changes an allocation. The outputs repeat it.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from envyless.model.rules.selection import Condition

NAME_ROLES = ("given name", "family name", "name")
"""The roles of an `InputColumn` that holds a person's name, or a part of it."""


class CarriedColumn(NamedTuple):
    """A column of the input that the outputs repeat, with a cell for each agent."""

    header: str
    cells: Sequence[str]
    asked: bool
    """False for ids and e-mail addresses that nobody asked for."""


class InputColumn(NamedTuple):
    """A column of the files that is about the people or the places, with a cell for each."""

    header: str
    cells: Sequence[str]
    role: str = ""
    """What it holds, if that is known: "name", "given name", "family name", "id" or "email".

    Those are the person's own. A column of the places that was read as a rule, such as the seats,
    has the role "rule". One in which people named those whom they stay with has the role "partner".
    One of the places that says whom each is for, or how often it runs, has the role "condition".
    The column that gives the priority has the role "priority", and is confidential.
    """
    conditions: tuple[tuple[str, Condition], ...] = ()
    """The tests by which quotas choose people from this column, each with its quota's name."""


class InputFile(NamedTuple):
    name: str
    data: bytes


class Register(NamedTuple):
    """What the people file says about the agents, and about those who did not answer."""

    non_respondents: tuple[str, ...] = ()
    """The people whom it lists, and who are no agents and have neither withdrawn nor gone."""
    columns: tuple[InputColumn, ...] = ()
    """Each has a cell for every agent, and then one for every non-respondent."""


class Inheritance(NamedTuple):
    """What comes from saved work besides its reading options, when it is amended or loaded."""

    request: Mapping[str, Any] = frozendict()
    """The keywords of `solve` that apply unless others are given."""
    handouts: Mapping[str, str] = frozendict()
    """The options of lists and letters, as saved work has them."""
    files: tuple[InputFile, ...] = ()
    """The files behind the amended work, which no output may replace. Only names are saved."""


@dataclass(frozen=True, eq=False)
class Provenance:
    """Everything that the files said besides the problem. It is empty if there were no files."""

    notes: tuple[str, ...] = ()
    """How the files were read, a sentence each."""
    warnings: tuple[str, ...] = ()
    """Every warning that was issued while they were read."""
    sheet: str | None = None
    """The sheet that has the preferences, if they are in a workbook."""
    carried: tuple[CarriedColumn, ...] = ()
    group_houses: tuple[tuple[Any, Sequence[Any]], ...] = ()
    """Each group that a file names, capped or not, with the names of its houses."""
    house_ids: Sequence[Sequence[str]] = ()
    """The columns of the houses file by which the preferences may refer to a house."""
    person_columns: tuple[InputColumn, ...] = ()
    """The columns of the preferences that hold no preferences, and those of the file of people."""
    house_columns: tuple[InputColumn, ...] = ()
    """The columns of the houses file, but for the one with the names."""
    run_columns: tuple[InputColumn, ...] = ()
    """With rounds: those columns with a cell for each run, since a room may differ between runs."""
    priority_labels: tuple[str, ...] = ()
    """What each class of a priority from a column has in common, such as "Year 9". Confidential."""
    placed_by_hand: tuple[int, ...] = ()
    """The agents whom a rule keeps where the coordinator put them in the current allocation."""
    given_pins: tuple[tuple[int, int], ...] = ()
    """With several places each: the (agent, house) pins that those agents have from other files."""
    without_answer: tuple[int, ...] = ()
    """The agents who are not in the preferences: holders who stay, or people of the register."""
    register: Register = field(default_factory=Register)
    departed: tuple[str, ...] = ()
    """The people who had gone before the current allocation was made. Rules may still name them."""
    inheritance: Inheritance = field(default_factory=Inheritance)
    files: Mapping[str, InputFile] = field(default_factory=dict)
    """The files themselves, by the keyword of `read` that took them."""
    options: Mapping[str, str | bool] = field(default_factory=dict)
    """The other keywords of `read` that were given, each as it would be typed."""

    @cached_property
    def quota_conditions(self) -> dict[str, tuple[Condition, ...]]:
        """All the conditions of each quota that chooses people by their columns, by its name."""
        found: dict[str, tuple[Condition, ...]] = {}
        for column in self.person_columns:
            for name, condition in column.conditions:
                found[name] = (*found.get(name, ()), condition)
        return found
