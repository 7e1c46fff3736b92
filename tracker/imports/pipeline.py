"""Importing files: all or nothing, and the same row twice adds nothing."""

import logging
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial

from schemas.accounts import Actor, Role
from schemas.alarms import AlarmEffect
from schemas.errors import Refused, Unavailable
from schemas.layouts import Answers, DateOrder, Layout
from schemas.rows import ImportCounts
from tracker.core.context import Context
from tracker.imports.concurrent_changes import Overtaken, moment
from tracker.imports.file_rows import Rows, read_files, remember
from tracker.imports.plan import Progress
from tracker.imports.planner import plan_for
from tracker.imports.storage import rehearse, store
from tracker.imports.workbook.importing import has_workbook, import_workbook
from tracker.services.gate import backlog
from tracker.services.gate.transaction import alarms_told
from tracker.telematics import saved_snapshots

TRIES = 3
_log = logging.getLogger(__name__)


def _attempt(
    ctx: Context,
    rows: Rows,
    time_zone: str,
    progress: Progress,
    *,
    dry_run: bool,
    skip_bad: bool,
    update: bool,
) -> ImportCounts:
    with ctx.read(Role.MANAGER) as tx:
        since = moment(tx)
        plan = plan_for(tx, rows, time_zone, progress, skip_bad=skip_bad, update=update)
    plan.tally.dry_run = dry_run
    if plan.tally.changed and dry_run:
        plan.tally.warnings[:0] = rehearse(ctx, plan)
    elif plan.tally.changed:
        tx = store(ctx, plan, since, rows.files, partial(remember, rows), progress)
        deferred: set[AlarmEffect] = set()
        try:
            deferred = backlog.work_through(ctx, partial(progress, "Working out deadlines"))
        except Unavailable:
            plan.tally.warnings.append(
                "The rows are stored, but the lists will show them only once the database is free."
            )
        plan.tally.warnings[:0] = alarms_told(tx, deferred)
    return plan.tally


def _with_retries(attempt: Callable[[], ImportCounts]) -> ImportCounts:
    for _ in range(TRIES - 1):
        with suppress(Overtaken):
            return attempt()
    return attempt()


def _logged(run: Callable[[], ImportCounts], actor: Actor, names: list[str]) -> ImportCounts:
    who = actor.email or actor.name
    try:
        tally = run()
    except Refused as refusal:
        # The further lines quote the files' cells.
        _log.warning("%s failed to import %s. %s", who, names, str(refusal).partition("\n")[0])
        raise
    _log.info(
        "%s imported %s%s. %s", who, names, f" as import {tally.batch_id}" if tally.batch_id else "", tally
    )
    return tally


def import_files(
    ctx: Context,
    files: Sequence[tuple[str, bytes]],
    *,
    dry_run: bool = False,
    date_order: DateOrder | None = None,
    time_zone: str = "UTC",
    layouts: Mapping[str, Layout] | None = None,
    answers: Answers | None = None,
    skip_bad: bool = False,
    update: bool = False,
    progress: Progress | None = None,
) -> ImportCounts:
    """Check the files and store them. `time_zone` is for new sites; `layouts` are by table key."""
    ctx.actor.require(Role.MANAGER)
    ctx = ctx.confirming(None)

    def run() -> ImportCounts:
        if any(saved_snapshots.is_snapshot(name, content) for name, content in files):
            return saved_snapshots.import_snapshots(ctx, files, dry_run=dry_run)
        tell = progress or (lambda stage, done, total: None)
        if has_workbook(files):
            return import_workbook(ctx, files, dry_run=dry_run, progress=tell)
        given = answers or Answers()
        given = given.model_copy(update={"date_order": date_order or given.date_order})
        rows = read_files(ctx, files, given, layouts or {}, tell)
        return _with_retries(
            partial(_attempt, ctx, rows, time_zone, tell, dry_run=dry_run, skip_bad=skip_bad, update=update)
        )

    return run() if dry_run else _logged(run, ctx.actor, [name for name, _ in files])
