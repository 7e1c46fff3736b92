"""Importing files: all or nothing, and the same row twice adds nothing."""

from collections.abc import Sequence
from contextlib import suppress

from schemas.accounts import Role
from schemas.rows import BearingRow, DatedRow, ImportRefused, Tally
from tracker.importing.sheets import DateOrder, read_file
from tracker.importing.text import LARGEST_FILE_BYTES
from tracker.services.context import Context
from tracker.services.imports.batch import Batch
from tracker.services.imports.record_rows import add_records
from tracker.services.imports.register_rows import add_register
from tracker.store.tables import ImportBatch

__all__ = ["LARGEST_FILE_BYTES", "DateOrder", "import_files"]


class _RollBack(Exception):
    pass


def import_files(
    ctx: Context,
    files: Sequence[tuple[str, bytes]],
    *,
    dry_run: bool = False,
    date_order: DateOrder | None = None,
    time_zone: str = "UTC",
    skip_bad: bool = False,
) -> Tally:
    """`time_zone` is for the sites that the files bring in."""
    ctx.actor.require(Role.MANAGER)
    sheets = [read_file(name, content, date_order) for name, content in files]
    if problems := [problem for sheet in sheets for problem in sheet.problems]:
        raise ImportRefused(problems)
    rows = [row for sheet in sheets for row in sheet.rows]
    tally = Tally(dry_run, warnings=[str(note) for sheet in sheets for note in sheet.notes])
    with suppress(_RollBack), ctx.write(Role.MANAGER) as tx:
        names = ", ".join(name for name, _ in files)
        stored = ImportBatch(at=tx.now, user_name=tx.actor.name, user_id=tx.actor.id, files=names)
        tx.session.add(stored)
        tx.session.flush()
        batch = Batch(tx, stored.id, tally, time_zone)
        add_register(batch, [(place, row) for place, row in rows if isinstance(row, BearingRow)])
        # Records of a bearing whose row failed would only bury that fault under their own.
        if not batch.problems:
            add_records(batch, [(place, row) for place, row in rows if isinstance(row, DatedRow)])
        if batch.problems:
            raise ImportRefused(batch.problems)
        stored.added = tally.added
        if dry_run or not tally.added:
            raise _RollBack
    return tally
