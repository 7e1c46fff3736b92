"""An import on the web: upload, check, answer or change, confirm."""

from collections.abc import Mapping, Sequence
from pathlib import PureWindowsPath

from sqlmodel import col, select

from schemas.accounts import Role
from schemas.errors import Conflict, Forbidden, Refused
from schemas.layouts import Layout
from schemas.uploads import Choices, Stage, UploadOutcome
from tracker.core.context import Context
from tracker.imports.remembered import forget
from tracker.imports.uploads import background, ownership
from tracker.store import uploads
from tracker.store.tables import Upload

MOST_FILES = 50
MOST_KEPT = 20
"""How many uploads each user keeps. One more pushes out the oldest that is not being worked on."""


def _plain(name: str) -> str:
    return "".join(filter(str.isprintable, PureWindowsPath(name).name))[-120:] or "unnamed"


def receive(ctx: Context, files: Sequence[tuple[str, bytes]], choices: Choices) -> int:
    """Keeps the files and begins to check them."""
    names = [_plain(name) for name, _ in files]
    if not 0 < len(names) <= MOST_FILES:
        raise Refused(f"Choose {f'at most {MOST_FILES}' if names else 'one or more'} files.", "files")
    if twice := next((name for name in names if names.count(name) > 1), None):
        raise Refused(f"Two files are named “{twice}”. Rename one, so that they can be told apart.", "files")
    with ctx.write(Role.MANAGER) as tx:
        if tx.actor.id is None:
            raise Forbidden("An upload needs an account to belong to.")
        earlier = select(Upload).filter_by(user_id=tx.actor.id).order_by(col(Upload.id).desc())
        for old in tx.session.exec(earlier.offset(MOST_KEPT - 1)).all():
            if not background.stage_of(old, tx.now).is_running:
                uploads.remove(tx.session, old.id)
        upload = Upload(user_id=tx.actor.id, at=tx.now, alive_at=tx.now, names=names, stage=Stage.CHECKING)
        upload.choices = choices.model_dump(mode="json")
        tx.session.add(upload)
        tx.session.flush()
        for number, (_, content) in enumerate(files):
            uploads.put(tx.session, upload.id, ownership.file_part(number), uploads.chunks_of(content))
    background.start(ctx, upload)
    return upload.id


def _begin(
    ctx: Context, upload_id: int, run: int | None, stage: Stage, layouts: Mapping[str, Layout]
) -> None:
    with ctx.write(Role.MANAGER) as tx:
        upload = ownership.own(tx, upload_id)
        stands = background.stage_of(upload, tx.now)
        if upload.run != run or stands.is_running or stands is Stage.IMPORTED:
            raise Conflict(
                "The upload has changed since this page was opened. Look it over, and send it again."
            )
        if stage is Stage.IMPORTING and not (
            stands is Stage.CHECKED and UploadOutcome.model_validate(upload.outcome).can_be_imported
        ):
            raise Refused("There is nothing that can be imported yet.")
        choices = Choices.model_validate(upload.choices)
        choices.layouts.update(layouts)
        upload.choices, upload.stage, upload.run = choices.model_dump(mode="json"), stage, upload.run + 1
        upload.alive_at, upload.step, upload.done, upload.total = tx.now, "", 0, 0
    background.start(ctx, upload)


def check_again(ctx: Context, upload_id: int, run: int | None, layouts: Mapping[str, Layout]) -> None:
    """Check the upload again with these layouts. `run` numbers the check that the user saw."""
    _begin(ctx, upload_id, run, Stage.CHECKING, layouts)


def read_afresh(ctx: Context, upload_id: int, run: int | None, signature: str) -> None:
    """Forget what the columns under this header meant in earlier files, and check the upload again."""
    with ctx.write(Role.MANAGER) as tx:
        upload = ownership.own(tx, upload_id)
        sheets = UploadOutcome.model_validate(upload.outcome).sheets
        keys = {sheet.key for sheet in sheets if sheet.understood.signature == signature}
        if keys and upload.run == run:
            forget(tx, signature)
            chosen = {key: it for key, it in upload.choices["layouts"].items() if key not in keys}
            upload.choices = upload.choices | {"layouts": chosen}
    check_again(ctx, upload_id, run, {})


def choose_update(ctx: Context, upload_id: int, run: int | None, *, update: bool) -> None:
    """Say whether edited rows correct their records, and check the upload again."""
    with ctx.write(Role.MANAGER) as tx:
        if (upload := ownership.own(tx, upload_id)).run == run:
            upload.choices = upload.choices | {"update": update}
    check_again(ctx, upload_id, run, {})


def confirm(ctx: Context, upload_id: int, run: int | None) -> None:
    """Import what the check numbered `run` showed, leaving out the bad rows that it showed."""
    _begin(ctx, upload_id, run, Stage.IMPORTING, {})


def discard(ctx: Context, upload_id: int) -> None:
    with ctx.write(Role.MANAGER) as tx:
        if background.stage_of(ownership.own(tx, upload_id), tx.now) is Stage.IMPORTING:
            raise Refused("It is being imported. Once that is done, the import can be withdrawn.")
        uploads.remove(tx.session, upload_id)
