"""Importing: upload, see how the files were read, change it, confirm; templates; withdrawing."""

import io
from contextlib import suppress

from flask import Blueprint, flash, redirect, request, send_file, url_for
from flask.typing import ResponseReturnValue
from werkzeug.wrappers import Response

from schemas.accounts import Role
from schemas.errors import Conflict, Refused
from schemas.layouts import Kind
from schemas.register import time_zones
from schemas.uploads import Choices, Stage
from tracker.imports import past_imports as past
from tracker.imports.parsing.files.text import LARGEST_FILE_BYTES
from tracker.imports.uploads import actions as uploads
from tracker.imports.uploads import templates
from tracker.imports.uploads.views import UploadView, bad_rows_file, unfinished, view_upload
from tracker.imports.withdrawal import withdraw_import
from tracker.web.core.access import ctx, needs
from tracker.web.forms import layout_form, layout_words
from tracker.web.forms.form import Form, done, page_number

pages = Blueprint("imports", __name__)


def _redirect_to_upload(upload_id: int) -> Response:
    return redirect(url_for(".show", upload_id=upload_id), 303)


def _download(name: str, content: bytes) -> Response:
    response = send_file(io.BytesIO(content), as_attachment=True, download_name=name)
    response.headers["Cache-Control"] = "no-store"
    return response


@pages.route("/import", methods=["GET", "POST"])
@needs(Role.MANAGER)
def upload() -> ResponseReturnValue:
    form = Form()
    if form.submitted:
        with form.attempt():
            files = [(file.filename, file.read()) for file in request.files.getlist("files") if file.filename]
            return _redirect_to_upload(uploads.receive(ctx(), files, form.read(Choices, layouts={})))
    return form.render(
        "imports/upload.html",
        imports=(imports := past.list_imports(ctx(), page_number())),
        leftovers=past.with_leftovers(ctx(), imports.items),
        unfinished=unfinished(ctx()),
        zones=time_zones(),
        kinds=layout_words.KINDS,
        largest_mb=LARGEST_FILE_BYTES // 2**20,
    )


def _take_step(form: Form, view: UploadView) -> None:
    if form["step"] == "afresh":
        uploads.read_afresh(ctx(), view.upload.id, form.seen, form["signature"])
    elif form["step"] in ("update", "add"):
        uploads.choose_update(ctx(), view.upload.id, form.seen, update=form["step"] == "update")
    elif form["step"] != "import":
        answers = layout_form.read_answers(form, view.outcome) if form["step"] == "answer" else {}
        uploads.check_again(ctx(), view.upload.id, form.seen, answers)
    elif view.outcome.problems and not form["skip_bad"]:
        raise Refused(
            "Tick the box to skip the bad rows, or mend the files and upload them again.", "skip_bad"
        )
    else:
        uploads.confirm(ctx(), view.upload.id, form.seen)


@pages.route("/import/<int:upload_id>", methods=["GET", "POST"])
@needs(Role.MANAGER)
def show(upload_id: int) -> ResponseReturnValue:
    view, form = view_upload(ctx(), upload_id, page_number()), Form()
    if form.submitted:
        with form.attempt():
            if form.seen == view.upload.run:
                with suppress(Conflict):  # A second tap, which is shown what the first one did.
                    _take_step(form, view)
            elif view.stage is Stage.CHECKED:
                flash("The upload has been checked again since. This is how it stands now.")
            return _redirect_to_upload(upload_id)
    name = "progress" if view.stage.is_running else "result" if view.stage is Stage.IMPORTED else "review"
    return form.render(f"imports/{name}.html", view=view, words=layout_words)


@pages.route("/import/<int:upload_id>/sheets/<int:number>", methods=["GET", "POST"])
@needs(Role.MANAGER)
def sheet(upload_id: int, number: int) -> ResponseReturnValue:
    view = view_upload(ctx(), upload_id)
    if view.stage.is_running or view.stage is Stage.IMPORTED:
        return _redirect_to_upload(upload_id)
    shown = view.sheet(number)
    form = layout_form.filled_in(shown)
    if form.submitted:
        with form.attempt():
            layout = layout_form.read_layout(form, shown.understood.layout)
            uploads.check_again(ctx(), upload_id, form.seen, {shown.key: layout})
            return _redirect_to_upload(upload_id)
    return form.render("imports/sheet.html", view=view, sheet=shown, words=layout_words)


@pages.get("/import/<int:upload_id>/bad-rows.xlsx")
@needs(Role.MANAGER)
def bad_rows(upload_id: int) -> ResponseReturnValue:
    return _download("bad rows.xlsx", bad_rows_file(ctx(), upload_id))


@pages.post("/import/<int:upload_id>/delete")
@needs(Role.MANAGER)
def discard(upload_id: int) -> ResponseReturnValue:
    uploads.discard(ctx(), upload_id)
    return done("The upload is deleted.", ".upload")


@pages.get(f"/import/templates/<any({', '.join(Kind)}):kind>.<any(xlsx, csv):suffix>")
@needs(Role.MANAGER)
def template(kind: str, suffix: str) -> ResponseReturnValue:
    write = templates.as_xlsx if suffix == "xlsx" else templates.as_csv
    return _download(f"{kind}.{suffix}", write(Kind(kind), ctx().actor.units))


@pages.route("/imports/<int:batch_id>/withdraw", methods=["GET", "POST"])
@needs(Role.MANAGER)
def withdraw(batch_id: int) -> ResponseReturnValue:
    form = Form()
    if form.submitted:
        with form.attempt():
            notes = withdraw_import(ctx(), batch_id, form["reason"])
            return done(" ".join(["The import is withdrawn.", *notes]), ".upload")
    return form.render("imports/withdraw.html", view=past.view_import(ctx(), batch_id))
