"""What people are called on paper.

An agent's name only has to be unique, so it may be an e-mail address or end in one. On paper it is
the person's name in the register, or else the one that they typed. Namesakes are told apart by
their class or their number.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cached_property

from envyless.formats.doubts import AS_WRITTEN
from envyless.formats.errors import AmbiguousError, Reading
from envyless.formats.text import key
from envyless.formats.vocabulary import Owner, owner_of
from envyless.model.errors import count, listing
from envyless.model.instance import Instance, provenance_of
from envyless.model.provenance import NAME_ROLES, InputColumn, Register
from envyless.report.handouts.alphabet import Alphabet
from envyless.report.handouts.columns import (
    first_filled,
    grouping_column,
    has_address,
    is_class,
    person_columns,
    remove_addresses,
)
from envyless.report.handouts.confidentiality import is_class_or_year
from envyless.report.handouts.options import HandoutOptions

PRINT_ADDRESSES = "addresses"
NAMES_ONLY = "names-only"


class People:
    """The agents of an instance by position, then the non-respondents, with names and columns."""

    def __init__(self, instance: Instance, options: HandoutOptions) -> None:
        self._provenance, self._options = provenance_of(instance), options
        register = self._provenance.register
        self._agents = [*map(str, instance.agents), *register.non_respondents]
        self.columns = [_add_non_respondents(c, register) for c in person_columns(instance)]
        self.grouping = grouping_column(self.columns, options.by)
        registered = _collect_name_parts(register.columns, len(self._agents))
        typed = _collect_name_parts(self.columns, len(self._agents))
        self._is_registered = list(map(any, registered))
        self._name_parts = [
            official if any(official) else own
            for official, own in zip(registered, typed, strict=True)
        ]

    @cached_property
    def own_names(self) -> list[str]:
        """Without what was added to make them unique. Empty where only an address is known."""
        return list(map(self._own_name, range(len(self._agents))))

    @cached_property
    def distinct_names(self) -> list[str]:
        """A name for each that nobody else has. It has an address only if nothing else will do."""
        names = list(self.own_names)
        namesakes = defaultdict(list)
        for agent, name in enumerate(names):
            namesakes[key(name)].append(agent)
        for name, agents in namesakes.items():
            if len(agents) > 1 or not name:
                marks = _distinct_cells(self._marks if name else self._numbers, agents)
                for agent in agents:
                    names[agent] = self._told_apart(agent, marks.get(agent))
        return names

    def for_the_wall(self) -> list[str]:
        """The `distinct_names`, after a question if one of them has an address."""
        names = self.distinct_names
        exposed = [agent for agent, name in enumerate(names) if has_address([name])]
        answers = f"{self._provenance.options.get('assume', '')},{self._options.assume}"
        assumed = {word.strip() for word in answers.split(",")}
        if not exposed:
            return names
        all_have_names = all(self.own_names[agent] for agent in exposed)
        if NAMES_ONLY in assumed and all_have_names:
            shown = list(names)
            for agent in exposed:
                shown[agent] = self.own_names[agent]
            return shown
        if assumed & {PRINT_ADDRESSES, AS_WRITTEN}:
            return names
        raise self._question(exposed, all_have_names)

    def get_unique_name(self, agent: int) -> str:
        """Return the distinct name of an `agent` whom the register names, or else the agent's."""
        return self.distinct_names[agent] if self._is_registered[agent] else self._agents[agent]

    def beside_class(self, agent: int, name: str) -> str:
        """A name where the column of --by is shown too, so that it need not repeat that."""
        own = self.own_names[agent]
        if self.grouping is not None and name == _marked(own, self.grouping.cells[agent]):
            return own
        return name

    def name_to_greet(self, agent: int) -> str:
        """For a person's own letter: their name, even if the lists give only their number."""
        own, in_columns = self.own_names[agent], self._name_in_columns(agent)
        is_number = any(key(own) == key(column.cells[agent]) for column in self._with_role("id"))
        return in_columns if is_number else own

    def in_order(self, alphabet: Alphabet) -> list[int]:
        """The agents in alphabetical order, by family name where that has a column."""
        keys = []
        for agent, name in enumerate(self.distinct_names):
            family, whole = self._family_name(agent), alphabet.key(name)
            keys.append((alphabet.family_key(family) if family else whole, whole, name))
        return sorted(range(len(keys)), key=keys.__getitem__)

    def _with_role(self, role: str) -> list[InputColumn]:
        return _select_by_role(self.columns, role)

    def _family_name(self, agent: int) -> str:
        """Beside "Vorname" or "Prénom", the column "Name" or "Nom" has the family name."""
        given, family, whole = self._name_parts[agent]
        if not family and given and key(given) not in key(whole):
            return whole
        return family

    def _name_in_columns(self, agent: int) -> str:
        (given, _, whole), family = self._name_parts[agent], self._family_name(agent)
        if given and family:
            name = f"{given} {family}"
        elif key(family) not in key(whole):  # beside "Apellidos", "Nombre" is the given name
            name = f"{whole} {family}".strip()
        else:
            name = whole or given
        return "" if has_address([name]) else name

    def _own_name(self, agent: int) -> str:
        name, in_columns = self._agents[agent], self._name_in_columns(agent)
        if in_columns and self._is_registered[agent]:
            return in_columns
        if has_address([name]):
            name = remove_addresses(name) or in_columns
        if in_columns and name.startswith(f"{in_columns} "):
            added = key(name.removeprefix(in_columns).strip(" ()"))
            if any(added == key(column.cells[agent]) for column in self._marks):
                return in_columns
        return name

    @cached_property
    def _numbers(self) -> list[InputColumn]:
        """The columns of ids that people know as their own, so not the number of an answer."""
        return [c for c in self._with_role("id") if owner_of(c.header) is not Owner.ANSWER]

    @cached_property
    def _marks(self) -> list[InputColumn]:
        """The columns that may stand beside a name on a wall, the best first."""
        marks = [] if self.grouping is None else [self.grouping]
        public = [column for column in self.columns if column.role != "priority"]
        marks += [column for column in public if is_class(column.header)]
        marks += [column for column in public if is_class_or_year(column)]
        return marks + self._numbers

    def _told_apart(self, agent: int, mark: str | None) -> str:
        """A name with what tells it from the same name of others, or else with the address."""
        own, whole = self.own_names[agent], self._agents[agent]
        if not own:
            return mark or whole
        if mark is None and own in whole:
            return whole
        if mark is None and self._is_registered[agent]:  # `whole` may be a typed nickname
            addresses = (column.cells[agent] for column in self._with_role("email"))
            return _marked(own, address) if (address := next(filter(None, addresses), "")) else own
        return _marked(own, mark or whole)

    def _question(self, exposed: list[int], all_have_names: bool) -> AmbiguousError:
        readings = [Reading("print the addresses", {"assume": PRINT_ADDRESSES})]
        if all_have_names:
            twice = dict.fromkeys(self.own_names[agent] for agent in exposed)
            problem = (
                f"only their e-mail addresses tell apart the people called {listing(twice)}. "
                "A column with their class or number would do so too."
            )
            readings.append(Reading("print their names alone", {"assume": NAMES_ONLY}))
        else:
            nameless = [self._agents[agent] for agent in exposed if not self.own_names[agent]]
            problem = (
                f"{count(len(nameless), 'person is', 'people are')} known only by an e-mail "
                f"address: {listing(nameless, 3)}. A file of people with a column of addresses "
                "and one of names would give their names."
            )
        source = self._provenance.files.get("source")
        file = "The preferences" if source is None else source.name
        question = f"{problem} May the addresses go on a list that everybody sees?"
        return AmbiguousError(question, file, readings=readings)


def _select_by_role(columns: Sequence[InputColumn], role: str) -> list[InputColumn]:
    return [c for c in columns if c.role == role and owner_of(c.header) is not Owner.OTHER]


def _collect_name_parts(columns: Sequence[InputColumn], person_count: int) -> list[tuple[str, ...]]:
    """Return the given, family and whole name that `columns` have for each person."""
    parts = (first_filled(_select_by_role(columns, role), person_count) for role in NAME_ROLES)
    return list(zip(*parts, strict=True))


def _add_non_respondents(column: InputColumn, register: Register) -> InputColumn:
    """Return a `column` about the agents with the register's cells for the non-respondents."""
    if not register.non_respondents:
        return column
    cells: Sequence[str] = [""] * len(register.non_respondents)
    for listed in register.columns:
        if key(listed.header) == key(column.header):
            cells = listed.cells[len(column.cells) :]
    return column._replace(cells=[*column.cells, *cells])


def _marked(name: str, mark: str) -> str:
    return f"{name} ({mark})"


def _distinct_cells(columns: Sequence[InputColumn], agents: Sequence[int]) -> dict[int, str]:
    """For each of these agents who has one, the first cell that none of the others shares."""
    found: dict[int, str] = {}
    for column in columns:
        uses = Counter(key(column.cells[agent]) for agent in agents)
        for agent in agents:
            cell = column.cells[agent]
            if cell and uses[key(cell)] == 1 and not has_address([cell]):
                found.setdefault(agent, cell)
    return found
