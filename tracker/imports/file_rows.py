"""The files of an import as rows, and the layouts that are remembered for the next."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any

from sqlmodel import col, select

from schemas.accounts import Role
from schemas.errors import Refused
from schemas.layouts import Answers, Layout, Understanding
from schemas.rows import FleetRow, Place, Problem, RecordRow
from tracker.core.context import Context
from tracker.core.transaction import Transaction
from tracker.imports.parsing.file_analysis import questions_as_problems, understand_file
from tracker.imports.parsing.files.tables import Table, tables_of
from tracker.imports.parsing.header_rows import Header
from tracker.imports.parsing.headers import heading
from tracker.imports.parsing.row_reader import Remark, read
from tracker.imports.parsing.shapes.reshaping import plain_table
from tracker.imports.parsing.shapes.title_block import has_number, machine_on_tab
from tracker.imports.plan import Progress
from tracker.imports.remembered import recall_notes
from tracker.services.gate.task_names import TaskNames
from tracker.store.db.database import in_chunks
from tracker.store.tables import Machine, RememberedLayout

PROBLEM_COLUMN = "What is wrong"


@dataclass
class Rows:
    files: str
    bearings: list[tuple[Place, FleetRow]] = field(default_factory=list)
    records: list[tuple[Place, RecordRow]] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    refused: bool = False
    """A whole file or table cannot be read, or leaves a question open."""
    register_is_faulty: bool = False
    notes: list[str] = field(default_factory=list)
    unused_columns: list[Place] = field(default_factory=list)
    layouts: dict[str, Layout] = field(default_factory=dict)
    """By signature."""
    own_tasks: set[str] = field(default_factory=set)
    bare_tables: set[tuple[str, str]] = field(default_factory=set)
    """The file and sheet of each table whose lengths are only assumed to be millimetres."""
    loose_serials: set[tuple[str, str]] = field(default_factory=set)
    """Likewise, the tables whose header does not say if a serial is the ring's or the machine's."""


def remembered_layouts(ctx: Context) -> dict[str, Layout]:
    with ctx.read(Role.MANAGER) as tx:
        stored = tx.session.exec(select(RememberedLayout))
        return {row.signature: Layout.model_validate_json(row.layout) for row in stored}


def earliest_today(ctx: Context) -> date:
    """Return a day that has begun at every site."""
    with ctx.read(Role.MANAGER) as tx:
        return min(tx.todays().values(), default=tx.now.date())


def remember(rows: Rows, tx: Transaction) -> None:
    for signature, layout in rows.layouts.items():
        tx.session.merge(RememberedLayout(signature=signature, layout=layout.model_dump_json()))


def _without_problems(table: Table) -> Table:
    """Drop the column of problems from a file of bad rows, so that it reads like the original table."""
    if all(row[0] != PROBLEM_COLUMN for row in table.head.values()):
        return table
    return replace(table, source=lambda: (row[1:] for row in table.source()))


def understood(
    name: str,
    content: bytes,
    answers: Answers | None,
    layouts: Mapping[str, Layout],
    remembered: Mapping[str, Layout],
    today: date = date.max,
) -> list[tuple[Table, Understanding]]:
    """Each table of a file, and how it is read. `today` dates the column of a month that has not ended."""
    answers = answers or Answers()
    remembered = {} if answers.afresh else remembered
    encoding = layouts[name].encoding if name in layouts else None
    tables = list(map(_without_problems, tables_of(name, content, encoding or answers.encoding)))
    tables = [plain_table(table, answers, layouts.get(table.key), today) for table in tables]
    chosen = {table.key: layouts[table.key] for table in tables if table.key in layouts}
    return list(zip(tables, understand_file(tables, answers, remembered, chosen), strict=True))


def _states_a_loose_serial(table: Table, layout: Layout) -> bool:
    if not {"serial", "machine"} <= layout.stated.keys():
        return False
    block = Header(table, layout.header_row, layout.header_height).block
    return any(it.holds == "serial" and not heading(it.label).of_bearing for it in block)


def _read_table(rows: Rows, table: Table, found: Understanding, progress: Progress) -> None:
    if questions := questions_as_problems(table, found):
        rows.problems += questions
        rows.refused = True
        return
    rows.notes += [str(Problem(table.place(), note)) for note in (*found.notes, *recall_notes(table, found))]
    rows.unused_columns += [table.place(0, name) for name in found.unused]
    if found.layout.kind and found.signature:
        rows.layouts[found.signature] = found.layout
    if found.assumes_mm:
        rows.bare_tables.add((table.file, table.sheet))
    if _states_a_loose_serial(table, found.layout) or any(
        column.meaning == "serial" and not (column.settled or name == "serial" or heading(name).of_bearing)
        for column, name in zip(found.layout.columns, found.headers, strict=False)
    ):
        rows.loose_serials.add((table.file, table.sheet))
    is_register = bool(found.layout.kind and found.layout.kind.is_register)
    good: list[Any] = rows.bearings if is_register else rows.records
    for chunk in in_chunks(read(table, found.layout, rows.own_tasks), 20_000):
        for item in chunk:
            if not isinstance(item, Problem):
                good.append(item)
            elif isinstance(item, Remark):
                rows.notes.append(str(item))
            else:
                rows.problems.append(item)
                rows.register_is_faulty |= is_register
        progress(f"Reading {table.key}", min(chunk[-1][0].row, table.row_count), table.row_count)


def _read_tabs(ctx: Context, rows: Rows, tabs: list[tuple[Table, Understanding]], progress: Progress) -> None:
    """Read the logs that only their tab ties to a machine. Beside other rows, "Planning" is no machine."""
    with ctx.read(Role.MANAGER) as tx:
        machines = set(tx.session.exec(select(Machine.name).where(col(Machine.site_id).in_(tx.sites))))
    machines |= {row.machine for _, row in rows.bearings}
    names = [machine_on_tab(table.sheet, machines) for table, _ in tabs]
    has_other_rows = bool(rows.bearings or rows.records or any(names))
    for (table, found), name in zip(tabs, names, strict=True):
        if not name and has_other_rows and not has_number(table.sheet):
            rows.notes.append(str(Problem(table.place(), "Skipped: neither it nor its tab names a machine.")))
            continue
        if name:
            found.layout = found.layout.model_copy(
                update={"stated": {**found.layout.stated, "machine": name}}
            )
        with _noting_refusal(rows, table.place()):
            _read_table(rows, table, found, progress)


@contextmanager
def _noting_refusal(rows: Rows, place: Place) -> Iterator[None]:
    try:
        yield
    except Refused as error:
        rows.problems.append(Problem(place, str(error)))
        rows.refused = True


def read_files(
    ctx: Context,
    files: Sequence[tuple[str, bytes]],
    answers: Answers,
    layouts: Mapping[str, Layout],
    progress: Progress,
) -> Rows:
    rows, remembered = Rows(", ".join(name for name, _ in files)), remembered_layouts(ctx)
    today = earliest_today(ctx)
    with ctx.read(Role.MANAGER) as tx:
        rows.own_tasks = TaskNames(tx).folded
    tabs = []
    for name, content in files:
        with _noting_refusal(rows, Place(name)):
            for table, found in understood(name, content, answers, layouts, remembered, today):
                if found.layout.stated.get("machine") == table.sheet.strip():
                    tabs.append((table, found))
                    continue
                with _noting_refusal(rows, table.place()):
                    _read_table(rows, table, found, progress)
    if tabs:
        _read_tabs(ctx, rows, tabs, progress)
    return rows
