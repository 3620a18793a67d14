"""The rules that come in files of their own, added to a draft in the order that they need."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from envyless.formats.catalog import Catalog
from envyless.formats.draft import Draft
from envyless.formats.grids.grid import Grid, Texts
from envyless.formats.options import Options
from envyless.formats.rounds.rules import (
    keep_cancelled_runs,
    pairs_of,
    read_bans,
    read_seats,
    warn_of_unread_absences,
)
from envyless.formats.rounds.run_values import warn_of_wishes_without_run
from envyless.formats.rounds.runs import add_closed_runs, runs_note
from envyless.formats.rounds.seat_tables import places_held
from envyless.formats.rounds.wanted import set_wanted
from envyless.formats.rules import teams
from envyless.formats.rules.attributes import Attribute, attribute_named, own_attributes
from envyless.formats.rules.by_hand import keep_placed_by_hand
from envyless.formats.rules.cancelled import PlaceList
from envyless.formats.rules.current import change_notes, read_current
from envyless.formats.rules.everybody import enrol_unanswered, require_places
from envyless.formats.rules.groups import read_groups
from envyless.formats.rules.open_limits import add_rooms
from envyless.formats.rules.opinions import read_opinions
from envyless.formats.rules.own_results import ask_about_dropped_rules
from envyless.formats.rules.people_file import PeopleFile, add_agents, read_people, roster_of
from envyless.formats.rules.place_columns import read_other_columns
from envyless.formats.rules.placements import Listing, forbidden_pairs, one_place_each, places_in
from envyless.formats.rules.places import Places
from envyless.formats.rules.priority import set_priority
from envyless.formats.rules.quotas import read_quotas
from envyless.formats.rules.roster import Roster
from envyless.formats.rules.rule_file import RuleFile
from envyless.formats.rules.rule_notes import rule_notes, warn_of_hopeless_teams
from envyless.formats.rules.sets import read_sets
from envyless.formats.sources import Source
from envyless.formats.text import shown
from envyless.model.arrays import NOWHERE
from envyless.model.errors import InputError, count, listing, silenced, warn
from envyless.model.market import Market
from envyless.model.rules.arguments import IndexPairs


@dataclass(eq=False)
class RuleReader:
    """`table` and `allocation` open a file, given the option that names it."""

    options: Options
    table: Callable[[Source, str], Grid]
    allocation: Callable[[Source, str], Listing]
    list_sheets: Callable[[Source], list[Grid]]
    notes: list[str]
    origin: dict[str, str]
    """The file of each field of the draft that is not from the preferences."""
    unsaid_quotas: int = 0
    """How many quotas came with an instance in JSON, and so have no note yet."""
    people_file: PeopleFile | None = None
    _grids: dict[str, Grid] = field(default_factory=dict)
    _current: Listing | None = None
    _places: PlaceList | None = None
    _left_out: dict[Any, None] = field(default_factory=dict)
    """The people whom a rule names, and who are no agents."""

    def open(self, is_preferences: Callable[[Source], bool]) -> None:
        """Open the files first: their sheets are then not taken for preferences or places."""
        if self.options.current is not None:
            self._current = self.allocation(self.options.current, "current")
        for kind in ("together", "apart", "quotas", "people", "opinions"):
            source = getattr(self.options, kind)
            own_columns = kind in ("together", "people")
            if source is not None and not (own_columns and is_preferences(source)):
                self._grids[kind] = self.table(source, kind)

    def place_list(self, places: Places, mentioned: Texts) -> PlaceList:
        """The places that the preferences may name."""
        has_several = self.options.rounds is not None or self.options.wanted is not None
        find = places_held if has_several else places_in
        held = None if self._current is None else find(self._current, places.catalog)
        self._places = PlaceList(places.catalog, held, mentioned)
        return self._places

    def add_to(self, draft: Draft) -> None:
        """Read the rules. Those that decide who the agents are come before those that name them."""
        options, everybody = self.options, self.options.everybody
        draft.only_listed |= options.only_listed
        draft.even |= options.even
        group_columns, group_notes = read_groups(draft, options)
        unfolded = self._unfold_rows(draft)
        self._read_people(draft, self.notes)
        if not unfolded and self.people_file is not None and (unfolded := self._unfold_rows(draft)):
            with silenced():  # the rows of the people file are now those of the members
                self._read_people(draft, [])
        if everybody and self.people_file is not None:
            enrol_unanswered(self.people_file, draft, self.notes)
        self._add_change(draft)
        if options.pinned is not None:
            self._add_pins(self.allocation(options.pinned, "pinned"), draft)
        keep_cancelled_runs(draft, self.notes)
        add_closed_runs(draft)
        warn_of_wishes_without_run(draft)
        if options.wanted is not None or options.rounds is not None:
            attributes = self._listed(draft) + own_attributes(draft, options, self.notes)
            if options.forbidden is None:
                warn_of_unread_absences(self._listed(draft))
            set_wanted(draft, options, attributes, self.notes)
        people = roster_of(draft, self.people_file)
        if not unfolded:
            self._add_teams_from_columns(draft, people)
        attributes = self._listed(draft) + own_attributes(draft, options, self.notes)
        if draft.group_tables is not None:
            account, *said = read_other_columns(draft, group_columns, people, attributes, options)
            position = draft.group_tables.notes_before
            self.notes[position:position] = [account, *group_notes, *said]
        self._add_rules_on_people(draft, people)
        add_rooms(draft, options.rooms, self.notes)
        set_priority(draft, options, attributes, self.notes)
        if "opinions" in self._grids:
            read_opinions(self._grids["opinions"], draft, people, options, self.notes)
        if everybody:
            require_places(draft, self.notes)
        keep_placed_by_hand(draft, options, self.notes)
        self._report_left_out(draft, self._left_out | people.left_out)
        draft.gone = [(name, _without_rounds(own)) for name, own in draft.gone]

    def say_back(self, market: Market) -> None:
        if market.runs.has_rounds:
            self.notes.append(runs_note(market))
        self.notes += rule_notes(market, self.unsaid_quotas) + change_notes(market)
        warn_of_hopeless_teams(market)

    def _file(self, option: str, source: Listing) -> RuleFile:
        return RuleFile(option, source.file, self.options, self.notes)

    def _read_people(self, draft: Draft, notes: list[str]) -> None:
        if (grid := self._grids.get("people")) is not None:
            enrols = self.options.everybody or self.options.pinned is not None
            file = RuleFile("people", grid.file, self.options, notes)
            self.people_file = read_people(file, grid, draft, names_suffice=enrols)

    def _add_rules_on_people(self, draft: Draft, people: Roster) -> None:
        grids, houses = self._grids, Catalog(draft.houses, "the list of places")
        if self.options.forbidden is not None:
            self._add_forbidden(self.table(self.options.forbidden, "forbidden"), draft, people)
        for option, sets in (("together", draft.together), ("apart", draft.apart)):
            if option in grids:
                sets += read_sets(self._file(option, grids[option]), grids[option], people, houses)
        if "quotas" in grids:
            attributes = self._listed(draft) + own_attributes(draft, self.options, self.notes)
            file = self._file("quotas", grids["quotas"])
            read_quotas(file, grids["quotas"], draft, people, attributes)

    def _listed(self, draft: Draft) -> list[Attribute]:
        """The columns of the people file."""
        return [] if self.people_file is None else self.people_file.attributes(draft.agents)

    @property
    def _team_spec(self) -> str:
        return self.options.together_column or ""

    def _likely_team_columns(self, draft: Draft, people: Roster) -> list[list[Attribute]]:
        own = own_attributes(draft, self.options, self.notes, teams.is_about_teams)
        return teams.team_columns(own + self._listed(draft), people)

    def _chosen_team_columns(self, draft: Draft, people: Roster) -> list[Attribute]:
        """The columns of --together-column, or those meant by giving --together the preferences.

        There are none while it takes the people file to tell, and that has not been read.
        """
        spec, waits = self._team_spec, "people" in self._grids and self.people_file is None
        if spec.lower() == "none":
            return []
        if spec:
            own = own_attributes(draft, self.options, self.notes)
            try:
                return _columns_named(spec, own, self._listed(draft))
            except InputError:
                if waits:
                    return []
                raise
        if self.options.together is None or "together" in self._grids:
            return []
        likely = self._likely_team_columns(draft, people)
        if len(likely) != 1 and not waits:
            raise InputError(
                "It is not clear which column of the preferences gives the teams. "
                "Name it with --together-column, in place of --together."
            )
        return likely[0] if len(likely) == 1 else []

    def _unfold_rows(self, draft: Draft) -> bool:
        """If each row stands for a team, replace it with its members. Says whether it does."""
        if not self._team_spec and self.options.together is None:
            return False
        people = roster_of(draft)
        columns = self._chosen_team_columns(draft, people)
        if not columns or not teams.rows_are_teams(columns, people):
            return False
        teams.add_teams(columns, draft, people, self.notes)
        return True

    def _add_teams_from_columns(self, draft: Draft, people: Roster) -> None:
        """Use the columns that were chosen. With no word on teams, offer the likely ones."""
        if columns := self._chosen_team_columns(draft, people):
            teams.add_teams(columns, draft, people, self.notes)
        elif not self._team_spec and self.options.together is None:
            for likely in self._likely_team_columns(draft, people):
                teams.offer(likely, draft, people, self.notes)

    def _add_change(self, draft: Draft) -> None:
        if self._current is not None:
            file, people = self._file("current", self._current), roster_of(draft, self.people_file)
            register = self.people_file
            registered = {} if register is None else register.row_of
            withdrawn = () if register is None else register.list_withdrawn(draft)
            staying = read_current(file, self._current, draft, people, self._places, withdrawn)
            if isinstance(self._current, Grid) and self._current.sheet is not None:
                assert self.options.current is not None
                ask_about_dropped_rules(file, self.list_sheets(self.options.current), self.options)
            if register is not None:
                draft.departed += register.match_absent_rows(file, people, draft)
                register.enrol([name for name in staying if name in registered], draft)
            add_agents(draft, {name: {} for name in staying if name not in registered}, file.name)
        if self.options.max_moves is not None:
            draft.max_moves = self.options.max_moves
        draft.allow_worse |= self.options.allow_worse
        if draft.current is None and (draft.allow_worse or draft.max_moves is not None):
            raise InputError(
                f"{'--allow-worse' if draft.allow_worse else '--max-moves'} is about changing an "
                "allocation. Give that allocation as --current, or leave the option out."
            )

    def _add_pins(self, source: Listing, draft: Draft) -> None:
        """Somebody who is only in the people file becomes an agent by being pinned."""
        people, houses = (
            roster_of(draft, self.people_file),
            Catalog(draft.houses, "the list of places"),
        )
        file = self._file("pinned", source)
        if draft.has_several:
            seats = read_seats(file, source, draft, people, houses)
            pins: dict[Any, Any] = {people.names[i]: own for i, own in seats.items() if own}
        else:
            found = one_place_each(file, source, people, houses, draft.capacity)
            pins = {people.names[i]: draft.houses[h] for i, h in found.items() if h != NOWHERE}
        listed = self.people_file
        if listed is not None and (added := [n for n in listed.unanswered(draft) if n in pins]):
            listed.enrol(added, draft)
            self.notes.append(f"Pinned without having answered: {listing(added, 12)}.")
        agents = set(draft.agents)
        self._left_out |= {name: None for name in pins if name not in agents}
        pins = {name: house for name, house in pins.items() if name in agents}
        self.origin["pinned"] = source.file
        draft.pinned |= pins
        number = sum(map(len, pins.values())) if draft.has_several else len(pins)
        self.notes.append(f"Read {count(number, 'pin')} from {source.title}.")

    def _add_forbidden(self, grid: Grid, draft: Draft, people: Roster) -> None:
        if draft.has_several:
            self.origin["bans"] = grid.file
            read_bans(self._file("forbidden", grid), grid, draft, people)
            return
        houses = Catalog(draft.houses, "the list of places")
        agent, house = forbidden_pairs(self._file("forbidden", grid), grid, people, houses)
        kept = agent < people.listed
        self._left_out |= {people.names[i]: None for i in agent[~kept]}
        self.origin["forbidden"] = grid.file
        draft.forbidden.append(IndexPairs(agent[kept], house[kept]))
        self.notes.append(f"Read {count(int(kept.sum()), 'forbidden pair')} from {grid.title}.")

    def _report_left_out(self, draft: Draft, left_out: dict[Any, None]) -> None:
        has_gone = {*(name for name, _ in draft.gone), *draft.departed}
        if gone := [name for name in left_out if name in has_gone]:
            self.notes.append(f"Left out of the rules, as gone: {listing(gone, 12)}.")
        if unanswered := [name for name in left_out if name not in has_gone]:
            warn(
                f"A rule names {listing(unanswered, 12)}, who did not answer, so it holds for the "
                "others only.",
                "With --everybody, they get a place too.",
            )


def _without_rounds(own: Any) -> Any:
    """What somebody had who has gone: a place or None as it is, and seats as a tuple of places."""
    if isinstance(own, list):
        return tuple(dict.fromkeys(place for place, _ in pairs_of(own)))
    return own


def _columns_named(spec: str, own: list[Attribute], listed: list[Attribute]) -> list[Attribute]:
    """The columns of --together-column: by header in either file, or as in other options."""
    found = [attribute_named(header.strip(), own + listed) for header in spec.split(",")]
    if all(found):
        return list(filter(None, found))
    if not own:
        raise InputError(f"--together-column: no --people file has a column {shown(spec)}.")
    frame, by_column = own[0].frame, {attribute.column: attribute for attribute in own}
    columns = frame.find(spec, "together-column")
    if used := [column for column in columns if column not in by_column]:
        raise frame.error(
            f"{frame.describe(used)} was read as preferences, so it cannot give the teams. Say "
            "with --columns where the preferences are.",
            used[0],
        )
    return [by_column[column] for column in columns]
