"""Each view as text for a terminal."""

from itertools import islice

from envyless.report.screen import Screen
from envyless.report.view import Table
lazy from envyless.report.check_view import CheckView
lazy from envyless.report.comparison_view import ComparisonView
lazy from envyless.report.explanation_view import ExplanationView
lazy from envyless.report.frontier_view import FrontierView
lazy from envyless.report.letters_view import LettersView
lazy from envyless.report.moves_view import MovesView
lazy from envyless.report.result_view import ResultView

MOST_ROWS = 60
_MOST_DETAILS = 12


def result(screen: Screen, view: ResultView, all_written: bool = False) -> None:
    screen.opening(view.headline, view.notes)
    if view.changes is not None:
        screen.line(view.changes.summary(), "bold")
        if view.changes.changes:
            _first_rows(screen, view.changes.table(MOST_ROWS, view.carried), all_written)
        screen.line()
    people = view.people(MOST_ROWS)
    if not people.rows:
        screen.line(view.summary, "bold")
        return
    _first_rows(screen, people, all_written)
    screen.line()
    if view.choices_caption:
        screen.line(view.choices_caption, "dim")
    screen.bars(view.choices)
    screen.line()
    if view.priority is not None:
        screen.line(view.priority.caption, "dim")
        screen.table(view.priority.table)
        for remark in view.priority.remarks:
            screen.line(remark)
        screen.line()
    screen.table(view.metrics, header=False)
    screen.line()
    screen.line(view.summary, "bold")
    screen.line(f"Goal: {view.goal}.")
    screen.line(view.verdict, "green" if view.proved else "yellow")
    for notice in view.notices:
        screen.line()
        screen.line(notice.fact, "yellow")
        for detail in notice.details[:_MOST_DETAILS]:
            screen.line(detail, indent=2)
        if len(notice.details) > _MOST_DETAILS:
            screen.line("The workbook has the reasons for the others.", "dim", indent=2)
        if notice.advice:
            screen.line(notice.advice, indent=2)


def comparison(screen: Screen, view: ComparisonView) -> None:
    screen.opening(view.headline, view.notes)
    screen.table(view.table)
    screen.line()
    for option in view.options:
        for index, goal in enumerate(option.goals):
            screen.line(f"{' ' if index else option.letter}  {goal}.")
        screen.line(option.setting, "dim", indent=3)
    _closing(screen, view.summary, view.remarks)


def frontier(screen: Screen, view: FrontierView | MovesView) -> None:
    screen.opening(view.headline, view.notes)
    screen.table(view.table)
    _closing(screen, view.summary, view.remarks)


def explanation(screen: Screen, view: ExplanationView) -> None:
    screen.line(view.outcome, "bold")
    if view.priority:
        screen.line(view.priority)
    screen.line(view.envy)
    if view.envied.rows:
        screen.line()
        _cut(screen, view.envied)
    for heading, reason in view.reasons:
        screen.line()
        screen.line(heading, "bold")
        screen.line(reason, indent=2)


def letters(screen: Screen, view: LettersView) -> None:
    for letter in islice(view, MOST_ROWS):
        screen.line(letter.person, "bold")
        for paragraph in letter.paragraphs:
            for line in paragraph.text.split("\n"):
                screen.line(line, indent=2)
        screen.line()
    if len(view) > MOST_ROWS:
        screen.line(f"... and {len(view) - MOST_ROWS:,} more. Write a file to get them all.", "dim")


def check(screen: Screen, view: CheckView) -> None:
    screen.opening(view.headline, view.notes)
    screen.line(view.verdict, "bold green" if view.ok else "bold red")
    for fault in view.faults[:MOST_ROWS]:
        screen.line(fault, indent=2)
    if len(view.faults) > MOST_ROWS:
        screen.line(f"... and {len(view.faults) - MOST_ROWS:,} more. --json has all.", "dim")
    if view.table:
        screen.line()
        screen.table(view.table)
        screen.line()
    for remark in view.remarks:
        screen.line(remark)


def _first_rows(screen: Screen, table: Table, all_written: bool) -> None:
    screen.table(table)
    if table.left_out:
        hint = "" if all_written else " To get everybody, add: -o result.xlsx"
        screen.line(f"... and {table.left_out:,} more.{hint}", "dim")


def _cut(screen: Screen, table: Table) -> None:
    screen.table(table._replace(rows=table.rows[:MOST_ROWS]))
    if len(table.rows) > MOST_ROWS:
        screen.line(f"... and {len(table.rows) - MOST_ROWS:,} more. --json has all.", "dim")


def _closing(screen: Screen, summary: str, remarks: list[str]) -> None:
    screen.line()
    screen.line(summary, "bold")
    for remark in remarks:
        screen.line(remark, "dim")
