"""The rows that an import left out, as a file to mend and import."""

import io
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice
from pathlib import PurePath

from reports.tables import Table, write_csv
from schemas.errors import Refused
from schemas.layouts import Answers, Layout, Understanding
from schemas.rows import Place, Problem
from tracker.imports.file_rows import PROBLEM_COLUMN, understood
from tracker.imports.parsing.cells.numbers import Figure
from tracker.imports.parsing.data_rows import body
from tracker.imports.parsing.files import tables
from tracker.imports.parsing.files.own_workbook import is_own_workbook


def _sheet(name: str, table: tables.Table, layout: Layout, faults: Mapping[int, list[str]]) -> Table:
    """Copy a table's bad rows with its header and titles, which may name the unit, method or machine."""
    # The copy has another tab and other neighbours, so what those said of a row is written out.
    bad = {number: row for number, row in body(table, layout) if table.place(number).row in faults}
    said = {number: " ".join(faults[table.place(number).row]) for number in bad}
    said[layout.header_row] = PROBLEM_COLUMN
    is_on_tab = layout.stated.get("machine") == table.sheet.strip()
    rows = {0: [f"Machine: {table.sheet}"]} if is_on_tab else {}
    rows |= dict(islice(table.rows(), layout.header_row)) | bad
    width = max(map(len, rows.values()))
    lines: list[list[object]] = [
        [
            said.get(number),
            *(float(it) if type(it) is Figure else it for it in row),
            *[""] * (width - len(row)),
        ]
        for number, row in rows.items()
    ]
    return Table(name, [str(cell or "") for cell in lines[0]], lines[1:])


def _sheets(found: Iterable[tuple[tables.Table, Understanding]], problems: list[Problem]) -> Iterator[Table]:
    faults: dict[Place, dict[int, list[str]]] = defaultdict(lambda: defaultdict(list))
    for place, message, _ in problems:
        said = f"{place.column}: {message}" if place.column else message
        faults[Place(place.file, sheet=place.sheet)][place.row].append(said)
    faulty = [(table, it) for table, it in found if table.place() in faults and not it.questions]
    for number, (table, it) in enumerate(faulty, 1):
        title = re.sub(r"[\[\]:*?/\\']", " ", f"{number} {table.sheet or PurePath(table.file).stem}")
        yield _sheet(title[:31].strip(), table, it.layout, faults[table.place()])


def bad_rows(
    files: Sequence[tuple[str, bytes]],
    problems: Iterable[Problem],
    layouts: Mapping[str, Layout] | None = None,
    *,
    answers: Answers | None = None,
    remembered: Mapping[str, Layout] | None = None,
    as_csv: bool = False,
) -> bytes:
    """Make a workbook of the bad rows, with a sheet for each table. It is empty if there are none."""
    from reports.workbook import write_workbook

    problems = list(problems)
    unreadable = {each.place.file for each in problems if not each.place.row}
    names = {each.place.file for each in problems} - unreadable
    found = [
        it
        for name, content in files
        # A row of Slewtrack's own workbook cannot be imported apart from it.
        if not is_own_workbook(content)
        if name in names
        for it in understood(name, content, answers, layouts or {}, remembered or {})
    ]
    sheets, file = list(_sheets(found, problems)), io.BytesIO()
    if as_csv and len(sheets) > 1:
        raise Refused(
            "The bad rows come from several tables, which one CSV file cannot hold. Name an .xlsx file."
        )
    if sheets and as_csv:
        write_csv(file, sheets[0])
    elif sheets:
        write_workbook(file, sheets)
    return file.getvalue()
