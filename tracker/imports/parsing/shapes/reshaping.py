"""A table as plain rows, whichever way round it was kept."""

import re
from contextlib import suppress
from dataclasses import replace
from datetime import date

from schemas.layouts import Answers, Column, Kind, Layout
from tracker.imports.parsing.cells.column_values import is_void
from tracker.imports.parsing.cells.dates import is_day
from tracker.imports.parsing.cells.numbers import read_length
from tracker.imports.parsing.cells.positions import position_in
from tracker.imports.parsing.columns import is_numeric
from tracker.imports.parsing.data_rows import body
from tracker.imports.parsing.files.tables import Table, tidy
from tracker.imports.parsing.header_rows import Header, find_header
from tracker.imports.parsing.header_words import HEADER_WORDS
from tracker.imports.parsing.headers import heading
from tracker.imports.parsing.layout_proposal import told_columns
from tracker.imports.parsing.shapes.blocks import with_blocks
from tracker.imports.parsing.shapes.months import with_month_ends
from tracker.imports.parsing.shapes.plain_rows import PlainRow, rebuilt, unit_notes

_MEASURED = {"clearance", "point"}


def _mentions(header: Header) -> frozenset[str]:
    return HEADER_WORDS.mentions(f"{header.title} {' '.join(header.texts)}")


def _has_unit(cell: str) -> bool:
    with suppress(ValueError):
        return bool(read_length(cell, None)[1])
    return False


def _holds_lengths(header: Header, across: list[int]) -> bool:
    """Tell whether the sheet says that the figures under its dates are clearances."""
    said = _mentions(header)
    if any(_has_unit(cell) for at in across for cell in header.samples[at]):
        return True
    is_titled = said & {"clearance", "tilt", "settling", "radial"}
    return bool(is_titled and ("hours" not in said or header.title_units)) or any(
        each.holds in ("position", "direction") and len(set(filter(position_in, cells))) > 1
        for each, cells in zip(header.headings, header.samples, strict=True)
    )


def _unpivoted(header: Header, across: list[int], name: str, value: str) -> Table:
    """Make a row of each filled cell in the columns `across`, whose headers become the column `name`."""
    table, kept = header.table, [at for at in range(len(header.texts)) if at not in across]
    columns = tuple(
        Column(meaning="meter_on" if at in across else meaning) for at, meaning in enumerate(header.meanings)
    )
    point_at = next((at for at in kept if header.headings[at].holds in ("position", "direction")), None)
    names = [at for at in kept if header.meanings[at] in ("site", "machine", "serial")]
    rows: list[PlainRow] = []
    meters: dict[tuple[str, ...], list[str]] = {}
    above = [""] * len(columns)
    for number, row in body(table, Layout(header_row=header.row, columns=columns)):
        if point_at is not None and tidy(row[point_at]) and not any(tidy(row[at]) for at in names):
            row = [above[at] if at in names else cell for at, cell in enumerate(row)]
        above = row
        if point_at is not None and heading(tidy(row[point_at])).holds == "meter":
            meters[tuple(row[at] for at in names)] = row
            continue
        for at in across:
            if (cell := tidy(row[at])) and (cell.startswith("#") or not is_void(cell)):
                label = header.headings[at].detail if name == "Date" else header.texts[at]
                rows.append((number, header.texts[at], [*(row[it] for it in kept), label, row[at]]))
    texts = [*(header.texts[at] for at in kept), name, value]
    if meters:
        texts.append("Hours")
        for _, column, row in rows:
            hours = meters.get(tuple(row[kept.index(at)] for at in names))
            row.append(hours[header.texts.index(column)] if hours else "")
    note = f"It has a column for each {name.lower()}. Each filled cell is read as a row."
    return rebuilt(table, header.row - header.height + 1, texts, rows + unit_notes(table), note)


def _turned(table: Table) -> Table | None:
    """Turn a sheet whose headers run down its first column, with a test or a visit in each further one."""
    margin = min(next(at for at, cell in enumerate(row) if cell) for row in table.head.values())
    head = {number: row[margin:] for number, row in table.head.items() if any(row[margin + 1 :])}
    holds = {number: heading(row[0]).holds for number, row in head.items()}
    dated = [
        number
        for number, row in head.items()
        if holds[number] in ("date", "position", "") and all(map(is_day, filter(None, row[1:])))
    ]
    dated.sort(key=lambda number: (-sum(map(bool, head[number])), holds[number] != "date"))
    below = {holds[number] for number in head if dated and number > dated[0]}
    if not below & {*_MEASURED, "meter"} or (not below & _MEASURED and holds[dated[0]] != "date"):
        return None
    # A header under a date is that of a form, and already lies the right way.
    words = (cell for number, row in head.items() if number > dated[0] for cell in row[1:] if len(cell) > 2)
    if any(heading(cell).holds in _MEASURED and not cell[-1].isdigit() for cell in words):
        return None
    tests = [at for at, cell in enumerate(head[dated[0]]) if at and cell]
    # A label with one value, above several tests, is part of the title.
    top = min(
        number
        for number, row in head.items()
        if sum(map(bool, row[1:])) >= len(tests) and number in (dated[0], *filter(holds.get, holds))
    )
    lines = {number: row[margin:] for number, row in table.filled_rows() if number >= top}
    if any(heading(row[0]).holds == "position" and number != dated[0] for number, row in lines.items()):
        return None
    lines = {number: row for number, row in lines.items() if any(row[1:])}
    texts = ["Date" if number == dated[0] else row[0] for number, row in lines.items()]
    rows = [
        (dated[0], cells[list(lines).index(dated[0])], cells)
        for at in range(1, max(map(len, lines.values())))
        if sum(map(bool, cells := [row[at] if at < len(row) else "" for row in lines.values()])) > 1
    ]
    note = "Its headers run down the side. Each column is read as a row."
    turned = rebuilt(table, top, texts, rows + unit_notes(table), note)
    return turned if Header(turned, top).meanings.count("date") == 1 else None


def _by_machine(header: Header) -> Table:
    """Read dates down and machines across, if the sheet says what its figures are."""
    across = [
        at
        for at, text in enumerate(header.texts)
        if not header.meanings[at] and re.search(r"\d", text) and is_numeric(header.samples[at])
    ]
    if len(across) < 2:
        return header.table
    if _holds_lengths(header, across):
        return _unpivoted(header, across, "Machine", "Clearance")
    if "hours" in _mentions(header):
        return _unpivoted(header, across, "Machine", "Hours")
    fault = "It seems to have a column for each machine. Write Hours or Clearance in a title above them."
    return replace(header.table, fault=fault)


def plain_table(table: Table, answers: Answers, chosen: Layout | None, today: date) -> Table:
    """Reshape a table to a row for each record. One that cannot be read comes back with a `fault`."""
    if not table.head or table.hidden:
        return table
    table = with_month_ends(table, today)
    header = find_header(table)
    meanings = set(header.meanings)
    is_upright = "date" in meanings and any(map(is_day, header.samples[header.meanings.index("date")]))
    if not is_upright and (turned := _turned(table)):
        return turned
    across = [at for at, meaning in enumerate(header.meanings) if meaning == "meter_on"]
    if across and "date" not in meanings:
        told = {column.meaning for at, column in told_columns(header, answers).items() if at in across}
        if chosen and chosen.kind:
            is_clearance = chosen.kind is Kind.CLEARANCE
        else:
            is_clearance = "clearance" in told or ("meter_on" not in told and _holds_lengths(header, across))
        cells = [cell for at in across for cell in header.samples[at] if cell and not is_void(cell)]
        if cells and not any(re.search(r"\d", cell) for cell in cells):
            fault = "It has marks under dates, which may be only a plan. List each job done, with its date."
            return replace(table, fault=fault)
        return _unpivoted(header, across, "Date", "Clearance") if is_clearance else table
    if "date" in meanings and meanings <= {"date", "note", "by", ""}:
        return _by_machine(header)
    return with_blocks(header)
