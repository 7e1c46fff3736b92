"""Making backups, on request and daily, and reporting on the latest."""

import logging
import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path

from sqlmodel import select

from schemas.accounts import Role
from schemas.errors import Refused, Unavailable
from tracker.core.context import Context
from tracker.core.transaction import Transaction
from tracker.store.backups import backup_file
from tracker.store.records import digest
from tracker.store.tables import Job, Meta

JOB = "backups"
LAST = "backed_up_at"
TRY_AGAIN_AFTER = timedelta(hours=1)
"""A claim lasts this long, so it also covers a process that died while it was backing up."""
LATE_AFTER = timedelta(days=2)
_NOTES = select(
    select(Meta.value).where(Meta.name == LAST).scalar_subquery(),
    select(Job.fault).where(Job.name == JOB).scalar_subquery(),
)
"""This is one query, built once, because every page that an administrator opens runs it."""
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class BackupStatus:
    last: datetime | None
    daily_folder: Path | None
    kept: int
    trouble: str


def _note_success(ctx: Context, at: datetime) -> None:
    with ctx.write(Role.ADMIN) as tx:
        tx.session.merge(Meta(name=LAST, value=at.isoformat()))


def back_up(ctx: Context, path: Path) -> None:
    ctx.actor.require(Role.ADMIN)
    ctx.actor.require_every_site("back up all the data")
    now = ctx.clock()
    ctx.database.back_up(path, now)
    # A database on a full disk cannot note it, and is the one that most needs a backup.
    with suppress(Unavailable):
        _note_success(ctx, now)


def _daily_folder(ctx: Context) -> Path | None:
    if not ctx.database.embedded or not ctx.config.backups_kept:
        return None
    return ctx.config.backups or ctx.config.data / backup_file.FOLDER_NAME


def _is_claimed(tx: Transaction) -> bool:
    job = tx.session.get(Job, JOB)
    return job is not None and abs(tx.now - job.ran_at) < TRY_AGAIN_AFTER


def _claim(ctx: Context) -> bool:
    with ctx.read(Role.ADMIN) as tx:
        if _is_claimed(tx):
            return False
    with ctx.write(Role.ADMIN) as tx:
        if _is_claimed(tx):
            return False
        job = tx.session.get(Job, JOB) or Job(name=JOB, ran_at=tx.now)
        job.ran_at = tx.now
        tx.session.add(job)
        return True


def _rotate(newest: Path, mark: str, kept: int) -> None:
    own = re.compile(rf"slewtrack-\d{{4}}-\d\d-\d\d-{mark}\.backup")
    others = [path for path in newest.parent.iterdir() if own.fullmatch(path.name) and path != newest]
    # One that is dated ahead was made by a wrong clock, or before one, and must not crowd out the rest.
    others.sort(key=lambda path: (path.name < newest.name, path.name), reverse=True)
    for path in others[kept - 1 :]:
        path.unlink()
        _log.info("Removed the old backup %s.", path.name)


def _is_made(ctx: Context, path: Path) -> bool:
    """Tell whether today's backup is there. A wrong clock may have given its name to another day's."""
    with ctx.read(Role.ADMIN) as tx:
        job = tx.session.get(Job, JOB)
    with suppress(OSError):
        return path.exists() and (job is None or str(job.ran_at.astimezone(UTC).date()) in path.name)
    return False


def daily(ctx: Context) -> None:
    """Make today's backup (in UTC) if there is none. Old ones go only after the new one is verified."""
    if (folder := _daily_folder(ctx)) is None:
        return
    # The mark keeps another Slewtrack, or an empty one in this one's place, from deleting these.
    mark = digest("backups", ctx.secret(), ctx.config.data)[:8]
    path, fault = folder / f"slewtrack-{ctx.clock().astimezone(UTC).date()}-{mark}.backup", ""
    if _is_made(ctx, path) or not _claim(ctx):
        return
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        backup_file.remove_drafts(folder, f"slewtrack-*-{mark}.backup")
        back_up(ctx, path)
        _log.info("Made the daily backup %s.", path)
        _rotate(path, mark, ctx.config.backups_kept)
    except Refused as error:
        fault = str(error)
    except OSError as error:
        fault = f"{error.filename}: {error.strerror}."
    with ctx.write(Role.ADMIN) as tx:
        tx.session.get_one(Job, JOB).fault = fault
    if fault:
        _log.error("The daily backup failed. %s", fault)


def status(ctx: Context) -> BackupStatus:
    folder = _daily_folder(ctx)
    with ctx.read(Role.ADMIN) as tx:
        noted, fault = tx.session.connection().execute(_NOTES).one()
    last, trouble = datetime.fromisoformat(noted) if noted else None, ""
    if folder and fault:
        trouble = f"The daily backup failed. {fault}"
    elif folder and last and tx.now - last > LATE_AFTER:
        trouble = f"There has been no backup for {(tx.now - last).days} days."
    elif folder and last and last - tx.now > TRY_AGAIN_AFTER:
        trouble = "The last backup is dated in the future. Check the server's clock."
    return BackupStatus(last, folder, ctx.config.backups_kept, trouble)
