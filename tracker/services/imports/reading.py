"""The files of an import as rows, and the layouts that are remembered for the next."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from sqlmodel import select

from schemas.accounts import Role
from schemas.layouts import DateOrder, Layout
from schemas.rows import BearingRow, Place, Problem, RecordRow
from tracker.importing.sheets import read_file
from tracker.services.context import Context
from tracker.services.imports.plan import Progress
from tracker.services.transaction import Transaction
from tracker.store.tables import RememberedLayout


@dataclass
class Rows:
    files: str
    bearings: list[tuple[Place, BearingRow]] = field(default_factory=list)
    records: list[tuple[Place, RecordRow]] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    refused: bool = False
    """A whole file or table cannot be read, or leaves a question open."""
    register_is_faulty: bool = False
    notes: list[str] = field(default_factory=list)
    unused_columns: list[Place] = field(default_factory=list)
    layouts: dict[str, Layout] = field(default_factory=dict)
    """By signature."""


def remembered_layouts(ctx: Context) -> dict[str, Layout]:
    with ctx.read(Role.MANAGER) as tx:
        stored = tx.session.exec(select(RememberedLayout))
        return {row.signature: Layout.model_validate_json(row.layout) for row in stored}


def remember(rows: Rows, tx: Transaction) -> None:
    for signature, layout in rows.layouts.items():
        tx.session.merge(RememberedLayout(signature=signature, layout=layout.model_dump_json()))


def read_files(
    ctx: Context,
    files: Sequence[tuple[str, bytes]],
    date_order: DateOrder | None,
    layouts: Mapping[str, Layout],
    progress: Progress,
) -> Rows:
    rows = Rows(", ".join(name for name, _ in files))
    for name, content in files:
        sheet = read_file(name, content, date_order)
        rows.problems += sheet.problems
        rows.refused |= any(not each.place.row for each in sheet.problems)
        rows.notes += map(str, sheet.notes)
        for place, row in sheet.rows:
            if isinstance(row, BearingRow):
                rows.bearings.append((place, row))
            else:
                rows.records.append((place, RecordRow(**dict(row))))
    return rows
