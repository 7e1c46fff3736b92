"""Restoring a backup. It is prepared in a temporary folder, and then replaces the data in one step."""

import shutil
from contextlib import closing
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory

from sqlmodel import col, delete, select

from schemas.accounts import Role
from schemas.mail import Delivery
from tracker.core.config import Config
from tracker.core.context import OPERATOR, Clock, system_clock
from tracker.services.admin import backups
from tracker.services.admin.startup import open_context
from tracker.store import migrations
from tracker.store.backups import replacement, seals
from tracker.store.db.sqlite import FILE_NAME
from tracker.store.outbox import IS_WAITING, settle_mail
from tracker.store.tables import Job, Mail, Meta


@dataclass(frozen=True)
class Restored:
    made_at: datetime
    mails_dropped: int
    replaced: Path | None
    """Where the data that was there before is kept."""


def _make_ready(side: Config, made_at: datetime, clock: Clock) -> int:
    """Upgrade the copy and drop the mails that were waiting in it. Return how many there were."""
    with closing(open_context(side, clock)) as ctx, ctx.acting_as(OPERATOR).write(Role.ADMIN) as tx:
        waiting = tx.session.exec(select(Mail).where(IS_WAITING)).all()
        for mail in waiting:
            why = "It was waiting when the backup was made, and may have been sent since."
            settle_mail(mail, Delivery.DROPPED, why)
        # The backup holds the claim under which it was made.
        tx.session.exec(delete(Job).where(col(Job.name) == backups.JOB))
        tx.session.merge(Meta(name=backups.LAST, value=made_at.isoformat()))
    return len(waiting)


def restore(config: Config, path: Path, *, overwrite: bool = False, clock: Clock = system_clock) -> Restored:
    """Restore a backup. This takes no context, since the present data may be damaged or too new to open."""
    seal = seals.verify(path)
    migrations.require_known(seal.revision, str(path))
    folder, url = config.folder(), config.database_url
    with TemporaryDirectory(prefix="restoring-", dir=folder) as side:
        ready = Path(shutil.copyfile(path, Path(side) / FILE_NAME))
        ready.chmod(0o600)
        seals.verify(ready, str(path))
        seals.remove_seal(ready)
        dropped = _make_ready(
            config.model_copy(update={"data": Path(side), "database_url": ""}), seal.made_at, clock
        )
        order = replacement.Order(ready, folder, overwrite, clock())
        replaced = replacement.in_postgres(order, url) if url else replacement.in_sqlite(order)
    return Restored(seal.made_at, dropped, replaced)
