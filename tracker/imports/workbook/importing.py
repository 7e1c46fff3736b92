"""Importing a workbook that Slewtrack wrote: all or nothing, and a second time adds nothing."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial

from schemas.accounts import Role
from schemas.errors import Forbidden, Refused
from schemas.rows import ImportCounts
from tracker.core.context import Context
from tracker.imports.parsing.files.own_workbook import is_own_workbook
from tracker.imports.workbook.reader import WorkbookReader
from tracker.services.gate import backlog
from tracker.services.gate.transaction import alarms_told, rehearsing, writing
from tracker.store.tables import ImportBatch


class _RollBack(Exception):
    pass


def has_workbook(files: Sequence[tuple[str, bytes]]) -> bool:
    return any(is_own_workbook(content) for _, content in files)


def import_workbook(
    ctx: Context,
    files: Sequence[tuple[str, bytes]],
    *,
    dry_run: bool = False,
    progress: Callable[[str, int, int], None] | None = None,
) -> ImportCounts:
    if not ctx.actor.may(Role.ADMIN) or ctx.actor.site_ids is not None:
        raise Forbidden(
            "A workbook that Slewtrack wrote carries verdicts, signatures and decisions. "
            "Only an administrator of every site may import it."
        )
    if len(files) > 1:
        raise Refused("Import a workbook that Slewtrack wrote by itself, and the other files after it.")
    ((name, content),) = files
    tell = progress or (lambda step, done, total: None)
    reading, tally = WorkbookReader(name, content, tell), ImportCounts(dry_run)
    with suppress(_RollBack), (rehearsing if dry_run else writing)(ctx, Role.ADMIN) as tx:
        batch = ImportBatch(at=tx.now, user_name=tx.actor.name, user_id=tx.actor.id, files=name)
        tx.session.add(batch)
        tx.session.flush()
        reading.into(tx, batch, tally)
        if not tally.added:
            raise _RollBack
        batch.added, tx.batch_id = tally.added, batch.id
        tally.batch_id = None if dry_run else batch.id
        backlog.defer(tx)
    progress_of = partial(tell, "Working out deadlines")
    tally.warnings[:0] = alarms_told(tx, backlog.work_through(ctx, progress_of) if tally.batch_id else ())
    return tally
