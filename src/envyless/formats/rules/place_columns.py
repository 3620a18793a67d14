"""The columns of the houses file that can be read only when the people are known."""

from envyless.formats.draft import Draft
from envyless.formats.options import Options
from envyless.formats.review.places_file import review_ignored_columns
from envyless.formats.rules.attributes import Attribute
from envyless.formats.rules.eligibility import read_eligibility
from envyless.formats.rules.groups import roles_said
from envyless.formats.rules.open_limits import read_most_runs
from envyless.formats.rules.roster import Roster
from envyless.formats.rules.rule_file import RuleFile


def read_other_columns(
    draft: Draft, groups: list[int], people: Roster, attributes: list[Attribute], options: Options
) -> list[str]:
    """Read whom each place is for and how often it runs. Returns the notes on the houses file.

    The first says what became of each column. `groups` are the columns that gave the groups.
    """
    if (tables := draft.group_tables) is None:
        return []
    places, frame = tables.places, tables.places.frame
    file = RuleFile("houses", frame.body.file, options, [], tables.rows.frame)
    free = [column for column in places.others if column not in groups]
    runs = read_most_runs(file, tables.rows, free, draft)
    headed = [column for column in free if frame.headers[column] and column not in runs]
    who = read_eligibility(file, tables.rows, headed, draft, people, attributes)
    ignored = [column for column in free if column not in runs + who]
    review_ignored_columns(places, [c for c in ignored if c not in file.settled], options)
    draft.rule_headers = [frame.headers[column] for column in runs + who]
    roles = {
        "Groups": groups,
        "Who may have them": who,
        "Most runs": runs,
        "Descriptions": ignored,
    }
    return [places.account + roles_said(frame, roles), *file.notes]
