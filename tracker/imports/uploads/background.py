"""A check or an import in the background, with a heartbeat that any process can read."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime, timedelta
from functools import partial
from threading import Event, Thread

from sqlmodel import update

from schemas.accounts import Role
from schemas.errors import NotFound, Refused, Unavailable
from schemas.uploads import Choices, Stage, UploadOutcome
from tracker.core import log
from tracker.core.context import Context
from tracker.core.subprocess_worker import EndedEarlyError
from tracker.imports.plan import Progress
from tracker.imports.uploads import ownership
from tracker.imports.uploads.processing import Attempt, check, store
from tracker.services.admin import service_process
from tracker.store import uploads
from tracker.store.tables import Upload

WAIT_S = 3.0
"""A small file is done by then, and its user never sees the progress page."""
BEAT_EVERY_S = 1.0
DEAD_AFTER = timedelta(minutes=2)
"""Unpacking a large workbook can keep the heartbeat's thread from running for a good while."""
TRIES_TO_FINISH = 10
APART_FROM_BYTES = 200_000
"""Below this, the work takes less time than starting a process for it."""
_log = logging.getLogger(__name__)


def stage_of(upload: Upload, now: datetime) -> Stage:
    stage = Stage(upload.stage)
    return Stage.STOPPED if stage.is_running and upload.alive_at < now - DEAD_AFTER else stage


def start(ctx: Context, upload: Upload) -> None:
    thread = Thread(target=_run_somewhere, args=(ctx, upload), name=f"upload {upload.id}", daemon=True)
    thread.start()
    thread.join(WAIT_S)


def _run_somewhere(ctx: Context, upload: Upload) -> None:
    with ctx.read(Role.MANAGER) as tx:
        is_small = uploads.size_bytes(tx.session, upload.id) < APART_FROM_BYTES
    if is_small:
        _run(ctx, upload)
        return
    try:
        service_process.call(ctx, partial(_run_by_id, upload_id=upload.id, run=upload.run))
    except (EndedEarlyError, Refused) as error:
        # The rows may or may not be stored. Its heartbeat has ended, so it will be shown as stopped.
        _log.error("The process for upload %d ended early: %s", upload.id, error)


def _run_by_id(ctx: Context, upload_id: int, run: int) -> None:
    """Run an upload in a process of its own."""
    log.start(ctx.config.data, on_stderr=True)
    log.catch_failed_threads()
    with suppress(NotFound):  # It has been deleted meanwhile.
        with ctx.read(Role.MANAGER) as tx:
            upload = ownership.own(tx, upload_id)
        if upload.run == run:
            _run(ctx, upload)


@contextmanager
def _heartbeat(ctx: Context, upload: Upload) -> Iterator[Progress]:
    ended, reached = Event(), dict[str, object]()

    def note(step: str, done: int, total: int) -> None:
        reached.update(step=step, done=done, total=total)

    def beat() -> None:
        while not ended.wait(BEAT_EVERY_S):
            with suppress(Unavailable), ctx.write(Role.MANAGER) as tx:
                ours = update(Upload).filter_by(id=upload.id, run=upload.run)
                tx.session.exec(ours.values(alive_at=tx.now, **reached))

    Thread(target=beat, daemon=True).start()
    try:
        yield note
    finally:
        ended.set()


def _run(ctx: Context, upload: Upload) -> None:
    with _heartbeat(ctx, upload) as progress:
        before = UploadOutcome.model_validate(upload.outcome)
        try:
            with ctx.read(Role.MANAGER) as tx:
                files = ownership.files_of(tx, upload)
            choices = Choices.model_validate(upload.choices)
            if upload.stage == Stage.IMPORTING:
                attempt = store(ctx, files, choices, before, progress)
            else:
                attempt = check(ctx, files, choices, progress)
        except Refused as error:
            attempt = Attempt(Stage.FAILED, UploadOutcome(sheets=before.sheets, fault=str(error)))
        except Exception:
            _log.exception("Upload %d failed", upload.id)
            fault = "Something went wrong in Slewtrack. The server's log has the cause."
            attempt = Attempt(Stage.FAILED, UploadOutcome(sheets=before.sheets, fault=fault))
        for _ in range(TRIES_TO_FINISH):
            try:
                with suppress(NotFound):  # It has been deleted meanwhile.
                    _finish(ctx, upload, attempt)
                break
            except Unavailable as error:
                # The rows may be stored by now, so this is worth waiting for.
                _log.warning("Upload %d waits to be finished: %s", upload.id, error)


def _finish(ctx: Context, begun: Upload, attempt: Attempt) -> None:
    with ctx.write(Role.MANAGER) as tx:
        upload = ownership.own(tx, begun.id)
        if upload.run != begun.run:
            return
        upload.stage, upload.outcome = attempt.stage, attempt.outcome.model_dump(mode="json")
        uploads.put(tx.session, upload.id, ownership.PROBLEMS, attempt.pages_of_problems())
        uploads.put(tx.session, upload.id, ownership.BAD_ROWS, uploads.chunks_of(attempt.bad_rows))
        if attempt.stage is Stage.IMPORTED:
            for number in range(len(upload.names)):
                uploads.put(tx.session, upload.id, ownership.file_part(number), [])
