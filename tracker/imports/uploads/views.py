"""An upload as its owner sees it."""

import json
from dataclasses import dataclass

from sqlmodel import col, select

from schemas.accounts import Role
from schemas.errors import NotFound
from schemas.rows import Place, Problem
from schemas.uploads import Sheet, Stage, UploadOutcome
from tracker.core.context import Context
from tracker.imports.uploads import background, ownership
from tracker.queries.paging import PAGE_SIZE, Page
from tracker.store import uploads
from tracker.store.tables import Upload


@dataclass(frozen=True)
class UploadView:
    upload: Upload
    stage: Stage
    outcome: UploadOutcome
    problems: Page[Problem]

    def sheet(self, number: int) -> Sheet:
        if number >= len(self.outcome.sheets):
            raise NotFound("The upload has no such sheet.")
        return self.outcome.sheets[number]


def view_upload(ctx: Context, upload_id: int, page: int = 1) -> UploadView:
    with ctx.read(Role.MANAGER) as tx:
        upload = ownership.own(tx, upload_id)
        listed = json.loads(uploads.chunk(tx.session, upload_id, ownership.PROBLEMS, page) or b"[]")
    outcome = UploadOutcome.model_validate(upload.outcome)
    problems = [Problem(Place(*place), *rest) for place, *rest in listed]
    more = page * PAGE_SIZE < outcome.problems
    return UploadView(upload, background.stage_of(upload, tx.now), outcome, Page(problems, page, more))


def unfinished(ctx: Context) -> list[tuple[Upload, Stage]]:
    with ctx.read(Role.MANAGER) as tx:
        query = select(Upload).filter_by(user_id=tx.actor.id).order_by(col(Upload.id).desc())
        query = query.where(Upload.stage != Stage.IMPORTED, Upload.at >= tx.now - ownership.KEPT_FOR)
        return [(upload, background.stage_of(upload, tx.now)) for upload in tx.session.exec(query)]


def bad_rows_file(ctx: Context, upload_id: int) -> bytes:
    with ctx.read(Role.MANAGER) as tx:
        if content := uploads.whole(tx.session, ownership.own(tx, upload_id).id, ownership.BAD_ROWS):
            return content
    raise NotFound("The upload has no bad rows.")
