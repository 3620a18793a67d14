"""With several places each: the summary, the bars and the table of people of one allocation."""

from collections.abc import Sequence
from itertools import islice

from envyless.formats.writers.bundle_rows import place_headers, place_names, seats_by_column
from envyless.formats.writers.tables import carried_cells, with_carried
from envyless.model.provenance import CarriedColumn
from envyless.model.scorecard import Scorecard
from envyless.report import words
from envyless.report.view import Bar, Table


def summary(score: Scorecard, non_respondent_count: int) -> str:
    """The outcome in two or three sentences."""
    market, envious = score.market, score.metrics.envious
    whole = "a full timetable" if market.runs.has_rounds else "all their places"
    if market.only_listed:
        whole += ", as far as their lists go"
    first = f"{score.first_choices:,}" if score.first_choices else "nobody"
    everybody = words.people(score.people + non_respondent_count)
    opening = f"{score.complete:,} of {everybody} got {whole}, and {first} got their first choice."
    if not envious:
        return f"{opening} Nobody envies anybody."
    noun = "timetable" if market.runs.has_rounds else "places"
    envy = f"{words.people(envious)} would rather have somebody else's {noun}"
    if not score.beyond_one:
        return f"{opening} {envy}, but never by more than one place."
    return f"{opening} {envy}, {score.beyond_one:,} by more than one place."


def other_bars(score: Scorecard) -> tuple[Bar, Bar]:
    """The load in unlisted places, and the load that is missing."""
    unlisted, missing = int(score.unlisted_load.sum()), int(score.missing_load.sum())
    return Bar("Not listed", unlisted, False), Bar("Left empty", missing, False)


def people(score: Scorecard, carried: Sequence[CarriedColumn], most: int | None) -> Table:
    """Who gets what, in input order. Each place is followed by the choice that it was."""
    market, rows = score.market, []
    cells = [
        f"{name} ({words.ordinal(choice) if choice else 'not listed'})"
        for name, choice in zip(place_names(score), score.seat_choice.tolist(), strict=True)
    ]
    for i, seats in enumerate(islice(seats_by_column(score), most)):
        places = ("" if seat is None else cells[seat] for seat in seats)
        amounts = (words.number(market.amount(column[i])) for column in score.outcome)
        rows.append((str(market.agents[i]), *places, *amounts, *carried_cells(carried, i)))
    texts = ["Person", *map(words.sentence_case, place_headers(market))]
    columns = with_carried([*texts, "Value", "Envy"], carried)
    return Table(columns, rows, len(texts), len(market.agents) - len(rows), len(carried))
