"""Files in memory for the tests. All people in them are made up."""

import io

import pytest

from envyless.formats import AmbiguousError, ReadError, Upload, read
from envyless.formats.errors import with_answer
from envyless.formats.options import Topic, options_about
from envyless.model.rules.quota import NO_LIMIT

SIDE_FILES = list(options_about(Topic.FILES))
SILENT_GONE = "current-silent-gone"


def upload(content, name="prefs.csv"):
    if isinstance(content, Upload):
        return content
    return Upload(name, content.encode() if isinstance(content, str) else content)


def read_text(content, **options):
    """`read`, with the content of each file in place of its path."""
    files = {k: upload(v, f"{k}.csv") for k, v in options.items() if k in SIDE_FILES and v}
    return read(upload(content), **(options | files))


def wishes(instance):
    return {agent: instance.preferences(agent) for agent in instance.agents}


def failure(content, **options):
    with pytest.raises(ReadError) as caught:
        read_text(content, **options)
    return caught.value


def readings(content, **options):
    """What each reading of an ambiguous file gives."""
    error = failure(content, **options)
    assert isinstance(error, AmbiguousError)
    return [wishes(read_text(content, **with_answer(options, r.options))) for r in error.readings]


def state(instance):
    """Everything that an instance says, exactly."""
    market = instance._market

    def named(agents):
        return None if agents is None else [instance.agents[i] for i in agents]

    def limits(agents, houses, least, most):
        places = [instance.houses[h] for h in houses]
        return named(agents), places, int(least[0]), None if most[0] == NO_LIMIT else int(most[0])

    values = zip(market.stated.owners(), market.stated.house, market.stated.value, strict=True)
    return {
        "agents": list(instance.agents),
        "houses": list(instance.houses),
        "values": {(int(i), int(h)): int(v) * market.unit for i, h, v in values},
        "capacity": market.capacity.tolist(),
        "minimum": market.minimum.tolist(),
        "forbidden": list(zip(market.forbidden.owners(), market.forbidden.house, strict=True)),
        "only_listed": market.only_listed,
        "pinned": market.pinned.tolist(),
        "groups": {group.name: (group.houses.tolist(), group.cap) for group in market.groups},
        "together": [named(team.members) for team in market.together],
        "apart": [named(separation.members) for separation in market.apart],
        "quotas": {
            quota.name: limits(*quota.limits) for whole in market.quotas for quota in whole.parts()
        },
        "even": market.even,
        "current": None if market.current is None else market.current.tolist(),
        "change": (market.newcomers, market.gone, market.max_moves, market.allow_worse),
    }


def workbook(sheets, suffix=".xlsx", hidden=()):
    """``{name: rows}`` as a workbook, written by a library that envyless does not use."""
    buffer = io.BytesIO()
    {".xlsx": _xlsx, ".xls": _xls, ".ods": _ods}[suffix](sheets, hidden).save(buffer)
    return Upload(f"book{suffix}", buffer.getvalue())


def _xlsx(sheets, hidden):
    import openpyxl

    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in rows:
            sheet.append(row)
    return book


def _xls(sheets, hidden):
    import xlwt

    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for r, row in enumerate(rows):
            for c, cell in enumerate(row):
                sheet.write(r, c, cell)
    return book


def _ods(sheets, hidden):
    from odf.opendocument import OpenDocumentSpreadsheet
    from odf.table import Table, TableCell, TableRow

    book = OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        book.spreadsheet.addElement(table := Table(name=name))
        for row in rows:
            table.addElement(line := TableRow())
            for cell in row or [None]:
                if isinstance(cell, str):
                    line.addElement(TableCell(valuetype="string", stringvalue=cell))
                else:
                    number = {} if cell is None else {"valuetype": "float", "value": cell}
                    line.addElement(TableCell(**number))
    return book


def outcomes(content, questions=2, **options):
    """The instances that the offered answers lead to. None of them may fail."""
    try:
        return [read_text(content, **options)]
    except ReadError as error:
        if not questions or not error.readings:
            raise
        answers = [with_answer(options, reading.options) for reading in error.readings]
    return [found for answer in answers for found in outcomes(content, questions - 1, **answer)]
