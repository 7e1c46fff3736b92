"""An upload is its owner's alone, and is kept for two days."""

from datetime import timedelta

from sqlmodel import col, select

from schemas.accounts import Role
from schemas.errors import NotFound
from tracker.core.context import Context
from tracker.core.transaction import Transaction
from tracker.store import uploads
from tracker.store.tables import Upload

KEPT_FOR = timedelta(days=2)
PROBLEMS, BAD_ROWS = "problems", "bad rows"


def file_part(number: int) -> str:
    return f"file {number}"


def own(tx: Transaction, upload_id: int) -> Upload:
    upload = tx.session.get(Upload, upload_id) if upload_id < 2**31 else None
    if upload is None or upload.user_id != tx.actor.id or upload.at < tx.now - KEPT_FOR:
        raise NotFound(
            "You have no such upload. Uploads are deleted after two days; what was imported stays."
        )
    return upload


def files_of(tx: Transaction, upload: Upload) -> list[tuple[str, bytes]]:
    return [
        (name, uploads.whole(tx.session, upload.id, file_part(number)))
        for number, name in enumerate(upload.names)
    ]


def forget_old(ctx: Context) -> None:
    with ctx.read(Role.ADMIN) as tx:
        old = tx.session.exec(select(Upload.id).where(col(Upload.at) < tx.now - KEPT_FOR)).all()
    for upload_id in old:
        with ctx.write(Role.ADMIN) as tx:
            uploads.remove(tx.session, upload_id)
