"""The whole register and its records in one workbook, out of one Slewtrack and into another."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import chain
from typing import IO

from reports.tables import Table
from reports.workbook import write_workbook
from schemas.accounts import Role
from schemas.errors import Forbidden, Refused
from schemas.rows import Tally
from tracker.importing.own_workbook import MARKER_SHEET, is_own_workbook
from tracker.importing.unpacking import MOST_CELLS
from tracker.services import backlog
from tracker.services.carrying.reading import Reading
from tracker.services.carrying.sheets import HEADING
from tracker.services.carrying.writing import Contents
from tracker.services.context import Context
from tracker.store.tables import ImportBatch

_LIMIT = f"An import takes {MOST_CELLS:,} cells. Move a larger fleet by its data folder."
_ABOUT = (
    "An administrator can import it into an empty Slewtrack.",
    _LIMIT,
    "Keep this sheet: it marks the workbook.",
    "Not here: photos, accounts, withdrawn records,",
    "earlier versions of records and the log of changes.",
    "You can add rows to bearings, readings, work and clearance.",
    "Leave their columns installation and id empty.",
    "A clearance is in the unit that its row names.",
    "A held_meter waits for review, and counts for nothing.",
)


class _RollBack(Exception):
    pass


def export_workbook(ctx: Context, file: IO[bytes]) -> str:
    """From one transaction, so that it is true of one moment. Returns a warning, if there is one."""
    with ctx.read(Role.MANAGER) as tx:
        # A bearing's hours rest on the meters of every machine that it was ever in.
        tx.actor.require_every_site("export the whole workbook")
        lines = [[line] for line in (f"Written on {tx.now:%Y-%m-%d at %H:%M} UTC.", *_ABOUT)]
        cells = write_workbook(file, chain(Contents(tx).tables(), [Table(MARKER_SHEET, [HEADING], lines)]))
    return (
        f"It is complete, but too large to import: it has {cells:,} cells. {_LIMIT}"
        if cells > MOST_CELLS
        else ""
    )


def has_workbook(files: Sequence[tuple[str, bytes]]) -> bool:
    return any(is_own_workbook(content) for _, content in files)


def import_workbook(
    ctx: Context,
    files: Sequence[tuple[str, bytes]],
    *,
    dry_run: bool = False,
    progress: Callable[[str, int, int], None] | None = None,
) -> Tally:
    if not ctx.actor.may(Role.ADMIN) or ctx.actor.site_ids is not None:
        raise Forbidden(
            "A workbook that Slewtrack wrote carries verdicts, signatures and decisions. "
            "Only an administrator of every site may import it."
        )
    if len(files) > 1:
        raise Refused("Import a workbook that Slewtrack wrote by itself, and the other files after it.")
    ((name, content),) = files
    tell = progress or (lambda step, done, total: None)
    reading, tally = Reading(name, content, tell), Tally(dry_run)
    with suppress(_RollBack), ctx.write(Role.ADMIN) as tx:
        batch = ImportBatch(at=tx.now, user_name=tx.actor.name, user_id=tx.actor.id, files=name)
        tx.session.add(batch)
        tx.session.flush()
        reading.into(tx, batch, tally)
        if dry_run or not tally.added:
            raise _RollBack
        batch.added, tally.batch_id = tally.added, batch.id
        backlog.put_off(tx)
    if tally.batch_id:
        backlog.work_off(ctx, lambda done, total: tell("Working out deadlines", done, total))
    return tally
