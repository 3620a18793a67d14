"""One pass through the files of `read`: which file or sheet holds what, and in which order."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from envyless.formats import limits
from envyless.formats.bundle_json import RESULT_FORMAT
from envyless.formats.carrying import carried_columns
from envyless.formats.detect.answers import with_tried_answers
from envyless.formats.detect.plausibility import refuse_places, refuse_result
from envyless.formats.detect.size import refuse_too_many_people
from envyless.formats.doubts import AS_WRITTEN
from envyless.formats.draft import Draft
from envyless.formats.errors import ReadError
from envyless.formats.exact_json import is_json, load_object
from envyless.formats.grids import sheets
from envyless.formats.grids.delimited import UNSPLIT
from envyless.formats.grids.files import Files
from envyless.formats.grids.grid import Grid, Texts
from envyless.formats.grids.workbook import is_workbook
from envyless.formats.input_columns import build_register, house_columns, person_columns
from envyless.formats.instance_json import read_instance
from envyless.formats.layouts.tables import read_table
from envyless.formats.options import Options, Topic, as_typed, options_about
from envyless.formats.preflib import is_preflib, profile_of, read_preflib
from envyless.formats.review.places_file import is_about_who, reviewed_places
from envyless.formats.rounds.runs import add_runs, one_row_each, run_columns
from envyless.formats.rules.cancelled import with_cancelled
from envyless.formats.rules.gathering import RuleReader
from envyless.formats.rules.groups import GroupTables
from envyless.formats.rules.placements import Listing, assignment_in
from envyless.formats.rules.places import Places, read_places
from envyless.formats.rules.quotas import add_must_open
from envyless.formats.sources import Source, Upload
from envyless.formats.text import key, printable
from envyless.formats.vocabulary import Role
from envyless.model.errors import InputError, count, listing, recorded, warn
from envyless.model.instance import Instance, instance_of, market_of, provenance_of
from envyless.model.notes import Note, as_note
from envyless.model.provenance import InputFile, Provenance

_FOR_SIDE_FILES = {
    "assume",
    "together_column",
    "encoding",
    "houses_sheet",
    "groups_sheet",
    "capacity_column",
}


def read_files(source: Upload, **given: Any) -> Instance:
    """`read`, for files that are in memory. A question comes with the answers that work."""
    options = Options.parse(**given)
    files = Files(options.encoding, as_written=AS_WRITTEN in options.assume)

    def attempt(answers: Mapping[str, object]) -> tuple[Draft, Instance]:
        answered = options.updated(answers)
        reader = Reader(files.in_encoding(answered.encoding), source, answered)
        draft = reader.preferences()
        reader.rules.add_to(draft)
        return draft, reader.finished(draft)

    try:
        with recorded() as warnings:
            _, instance = attempt({})
    except ReadError as error:
        if not error.readings:
            raise
        question = error.with_traceback(None)
    else:
        loaded = {"source": source}
        loaded |= {role: given[role] for role in options_about(Topic.FILES) if given.get(role)}
        provenance = replace(
            provenance_of(instance),
            warnings=tuple(dict.fromkeys(warnings)),
            files={role: InputFile(file.name, file.data) for role, file in loaded.items()},
            options=as_typed(given),
        )
        return instance_of(market_of(instance), provenance)
    raise with_tried_answers(question, lambda answers: attempt(answers)[0])


def _printable_note(text: str) -> str:
    note = as_note(text)
    return Note(printable(note.fact), printable(note.hint), note.offer, note.plain)


class Reader:
    """One pass through the files, and the notes on them."""

    def __init__(self, files: Files, source: Source, options: Options) -> None:
        self.files, self.file, self.options = files, files.load(source), options
        self.origin: dict[str, str] = {}  # the file of each rule that is not in the preferences
        self.notes: list[str] = []
        self.books: dict[Upload, list[Grid]] = {}
        self.used: list[Grid] = []
        self.places: Places | None = None
        self.place_rows: Places | None = None  # as in the file, where a place may have several
        self.sheet: str | None = None  # of the preferences
        self.rules = RuleReader(
            options, self._list, self._allocation, self._list_sheets, self.notes, self.origin
        )

    def _list_sheets(self, source: Source) -> list[Grid]:
        return self.files.grids(self.files.load(source))

    def preferences(self) -> Draft:
        file, options = self.file, self.options
        houses, groups = options.houses, options.groups
        text = self.files.text(file)
        self.rules.open(self._is_preferences)
        if text and is_json(file, text):
            return self._instance(file, text, houses or groups)
        profile = profile_of(file, text) if text and is_preflib(file, text) else None
        if profile:
            options.refuse("a PrefLib file", _FOR_SIDE_FILES | {"scores"})
            if options.words:
                raise InputError("--scores has words, but a PrefLib file has ranks. Give a scale.")
            mentioned = Texts([*profile.names.values(), *map(str, profile.names)])
        else:
            refuse_too_many_people(file.name, text, options)
            grids = self._grids(file, options.separator)
            refuse_result(grids, options)
            names = options.houses_sheet, options.groups_sheet
            claimed = {key(name) for name in names if name}
            tests = (
                lambda grid: key(grid.sheet or "") not in claimed and grid not in self.used,
                sheets.holds_preferences,
                sheets.is_table,
            )
            grid = sheets.the_sheet(grids, options.sheet, "sheet", "preferences", *tests)
            refuse_result([grid], options)
            refuse_places(grid, options, houses is not None)
            self.used.append(grid)
            self.sheet, mentioned = grid.sheet, grid.texts
        later: list[str] = []
        home = file if houses is None else self._side_file(houses, "houses")
        rows = self._places(home, houses is not None, mentioned, later)
        places = rows and one_row_each(rows)
        known = self.rules.place_list(places, mentioned) if places else None
        if profile:
            draft = read_preflib(profile, known, options, self.notes)
        else:
            has_conditions = places is not None and any(map(is_about_who, places.frame.headers))
            draft = read_table(grid, known, options, self.notes, has_conditions)
            if not draft.agents:
                warn(f"{grid.title} has no answers, so there is nobody to place.")
        limits.within(len(draft.raw), limits.PREFERENCES, "preferences", file.name)
        draft.rounds = None if options.rounds is None else list(options.rounds)
        draft.wanted = None if options.wanted is None else 1  # until the people are known
        if rows and places:
            self.places = places
            caps = self._caps(groups, home, places)
            self.place_rows = reviewed_places(rows, caps, options)
            places = one_row_each(self.place_rows)
            names_groups = options.quotas is not None or options.opinions is not None
            tables = GroupTables(places, self.place_rows, caps, names_groups, len(self.notes))
            draft.group_tables = tables  # they are read with the other rules, since that may ask
            add_must_open(draft, places.must_open, self.notes)
        elif groups is not None or options.groups_sheet:
            raise InputError("--groups needs --houses, with a column for the group of each place.")
        self.notes += later
        self._set_seats(draft, places and with_cancelled(places, draft))
        add_runs(draft, self.place_rows, self.notes)
        return draft

    def finished(self, draft: Draft) -> Instance:
        try:
            instance = draft.instance()
        except InputError as error:
            raise ReadError(str(error), self.files_of(draft._at_fault(error))) from None
        silent = (market_of(instance).stated.lengths == 0).nonzero()[0]
        if len(silent):
            self.notes.append(
                f"{count(len(silent), 'person has', 'people have')} no preferences and "
                f"{'is' if len(silent) == 1 else 'are'} kept: "
                f"{listing(draft.agents[i] for i in silent)}."
            )
        self.rules.say_back(market_of(instance))
        about_places = house_columns(self.places, draft)
        has_marks = draft.by_hand or draft.without_answer
        agent_index = market_of(instance).agents.position if has_marks else {}
        house_index = market_of(instance).houses.position if draft.by_hand else {}
        provenance = Provenance(
            notes=tuple(map(_printable_note, self.notes + self.unused_sheets())),
            sheet=self.sheet,
            carried=carried_columns(draft, self.options.carry),
            group_houses=tuple(draft.group_houses.items()),
            house_ids=self.places.catalog.ids if self.places else (),
            person_columns=person_columns(draft, self.rules.people_file),
            register=build_register(draft, self.rules.people_file),
            departed=tuple(map(str, draft.departed)),
            house_columns=about_places,
            run_columns=run_columns(self.place_rows, about_places, market_of(instance)),
            priority_labels=tuple(draft.priority_labels),
            placed_by_hand=tuple(agent_index[name] for name in draft.by_hand),
            without_answer=tuple(agent_index[name] for name in draft.without_answer),
            given_pins=tuple((agent_index[a], house_index[h]) for a, h in draft.given_pins),
        )
        return instance_of(market_of(instance), provenance)

    def files_of(self, rules: list[str]) -> str:
        """The files that gave these fields of the draft, or else that of the preferences."""
        names = dict.fromkeys(self.origin.get(rule, self.file.name) for rule in rules)
        return " and ".join(filter(None, names)) or self.file.name

    def unused_sheets(self) -> list[str]:
        """Notes on what a workbook holds that was not read, or that its user may not see."""
        hidden = [
            f"Hidden or filtered rows of {grid.title} count too: {listing(grid.hidden_rows, 12)}."
            for grid in dict.fromkeys(self.used)
            if grid.hidden_rows
        ]
        return hidden + [
            f"Sheets of {file.name} that were not read: {listing(names, 12)}."
            for file, grids in self.books.items()
            if (names := [grid.sheet for grid in self._spare(grids) if grid.sheet is not None])
        ]

    def _side_file(self, source: Source, option: str) -> Upload:
        file = self.files.load(source)
        if file == self.file and not is_workbook(file):
            raise ReadError(
                f"the same file was given twice, as the preferences and as --{option}. "
                f"Give --{option} a file of its own, or leave it out.",
                file.name,
            )
        return file

    def _is_preferences(self, source: Source) -> bool:
        """Whether this is the table of preferences itself, with no other sheet beside it."""
        file = self.files.load(source)
        return file == self.file and not (is_workbook(file) and self.files.grids(file)[1:])

    def _grids(self, file: Upload, separator: str | None = None) -> list[Grid]:
        self.books[file] = self.files.grids(file, separator)
        return self.books[file]

    def _spare(self, grids: list[Grid]) -> list[Grid]:
        return [grid for grid in sheets.visible(grids) if grid not in self.used]

    def _list(self, source: Source, kind: str) -> Grid:
        file = self._side_file(source, kind)
        grid = sheets.list_sheet(self._grids(file), kind)
        if grid.separator == " " and kind in ("together", "apart"):  # "Ana Roy and Bo Li"
            [grid] = self.files.grids(file, UNSPLIT)
        self.used.append(grid)
        return grid

    def _allocation(self, source: Source, kind: str) -> Listing:
        file = self._side_file(source, kind)
        if (text := self.files.text(file)) and is_json(file, text):
            return assignment_in(load_object(file.name, text, RESULT_FORMAT), file.name)
        grid = self._list(source, kind)
        if file != self.file:  # the other sheets of a result are not worth a note
            del self.books[file]
        return grid

    def _instance(self, file: Upload, text: str, side_file: Source | None) -> Draft:
        self.options.refuse("an instance in JSON", {"assume", "encoding", "together_column"})
        if self.options.rounds is not None or self.options.wanted is not None:
            raise ReadError(
                "it says by itself how many places people get. Leave --rounds and --wanted out, "
                'and give it the members "rounds" and "wanted".',
                file.name,
            )
        if side_file is not None:
            raise ReadError(
                "it holds its own places and groups. Leave --houses and --groups out.", file.name
            )
        draft = read_instance(file.name, text)
        self.rules.unsaid_quotas = len(draft.quotas)
        self.notes.append(f"Read {file.name} as an instance in JSON. Higher values are better.")
        if self.options.capacity is not None:
            draft.capacity = None
            self._set_seats(draft, None)
        return draft

    def _places(
        self, file: Upload, given: bool, mentioned: Texts, notes: list[str]
    ) -> Places | None:
        """The places from the houses file or, if none is `given`, from a sheet that lists them."""
        options = self.options
        if given or options.houses_sheet:
            grids = self._grids(file)
            grids = grids if options.houses_sheet else self._spare(grids) or grids
        else:
            grids = list(filter(sheets.holds_places, self._spare(self.books.get(file, []))))
        if not grids:
            if options.capacity_column:
                raise InputError("--capacity-column names a column of the --houses file. Give one.")
            return None
        grid = sheets.the_sheet(
            grids,
            options.houses_sheet,
            "houses_sheet",
            "places",
            sheets.holds_places,
            sheets.is_table,
        )
        self.used.append(grid)
        if grid.separator == " ":  # "Room 1" on a line is a name, if it is used as one
            [lines] = self.files.grids(file, UNSPLIT)
            if any(key(line) in mentioned.keys for line in lines.column(0)[:100]):
                grid = lines
        return read_places(grid, mentioned, options, notes)

    def _caps(self, source: Source | None, home: Upload, places: Places) -> Grid | None:
        """The groups file or, if there is none, the sheet of caps beside the places."""
        name = self.options.groups_sheet
        grids = self._grids(home if source is None else self._side_file(source, "groups"))
        if source is None and not name:
            grouped = any(places.frame.roles[column] == Role.GROUP for column in places.others)
            grids = list(filter(sheets.holds_groups, self._spare(grids))) if grouped else []
        elif not name:
            grids = self._spare(grids) or grids
        if not grids:
            return None
        self.used.append(
            sheets.the_sheet(grids, name, "groups_sheet", "groups", sheets.holds_groups)
        )
        self.origin["groups"] = self.used[-1].file
        return self.used[-1]

    def _set_seats(self, draft: Draft, places: Places | None) -> None:
        given = self.options.capacity
        if places and places.minimum is not None:
            draft.minimum = places.minimum
            self.origin["minimum"] = places.frame.body.file
        if places and places.capacity is not None:
            if draft.capacity is not None and (draft.capacity != places.capacity).any():
                warn(
                    f"The seats beside the preferences differ from those in "
                    f"{places.catalog.source}, which count."
                )
            draft.capacity = places.capacity
            self.origin["capacity"] = places.frame.body.file
        if draft.capacity is None:
            seats = 1 if given is None else given
            draft.capacity = np.full(len(draft.houses), seats, np.int64)
            self.origin["capacity"] = ""
            self.notes.append(f"Every place has {count(seats, 'seat')}.")
        elif given is not None and (draft.capacity != given).any():
            if (draft.capacity == given).any():  # it may have filled empty cells
                unused = "was not used for the places whose seats a file gives"
                warn("", f"--capacity {given} {unused}.")
            else:
                warn("", f"--capacity {given} was not used: a file gives the seats of every place.")
