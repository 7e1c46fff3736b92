"""Uploading files."""

from flask import Blueprint, request
from flask.typing import ResponseReturnValue

from schemas.accounts import Role
from schemas.errors import Refused
from schemas.register import time_zones
from schemas.rows import ImportOptions, ImportRefused
from tracker.services.imports import import_files
from tracker.services.views import history
from tracker.web.access import ctx, needs
from tracker.web.forms import Form

pages = Blueprint("imports", __name__)


@pages.route("/import", methods=["GET", "POST"])
@needs(Role.MANAGER)
def upload() -> ResponseReturnValue:
    form = Form()
    tally, refused = None, None
    if form.submitted:
        with form.attempt():
            files = [(file.filename, file.read()) for file in request.files.getlist("files") if file.filename]
            if not files:
                raise Refused("Choose one or more files.", "files")
            try:
                tally = import_files(ctx(), files, **form.read(ImportOptions).model_dump())
            except ImportRefused as error:
                refused = error
                raise Refused(
                    "Nothing was imported. Mend the rows listed, and upload again.", "files"
                ) from None
    lists = {"imports": history.list_imports(ctx()), "zones": time_zones()}
    return form.render("settings/import.html", tally=tally, refused=refused, **lists)
