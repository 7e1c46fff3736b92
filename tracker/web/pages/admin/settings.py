"""Settings: sites, machine types, models, and the log of changes."""

from contextlib import suppress

from flask import Blueprint, Response, render_template, request
from flask.typing import ResponseReturnValue

from schemas.accounts import Role
from schemas.errors import Refused, Unavailable
from schemas.register import ModelIn, Named, SiteIn, time_zones
from tracker.core.type_differences import mark_of
from tracker.imports.workbook.exporting import export_workbook
from tracker.queries.changes import list_changes
from tracker.queries.fleet import exports
from tracker.queries.machine_types import alike_types, type_differences
from tracker.queries.register import get_model, get_site, get_type, list_models, list_sites, list_types
from tracker.services.admin import backups
from tracker.services.register import machine_types, models, sites
from tracker.web.core.access import ctx, needs
from tracker.web.core.downloads import ENDING, download, send_written
from tracker.web.forms.form import Form, done, page_number

pages = Blueprint("settings", __name__, url_prefix="/settings")


@pages.app_template_global()
def backup_trouble() -> str:
    with suppress(Unavailable):
        return backups.status(ctx()).trouble if ctx().actor.may(Role.ADMIN) else ""
    return ""


@pages.get("")
@needs(Role.MANAGER)
def index() -> str:
    lists = {
        "sites": list_sites(ctx(), closed=True),
        "types": (types := list_types(ctx())),
        "alike": alike_types(types),
        "models": list_models(ctx()),
    }
    backup_status = backups.status(ctx()) if ctx().actor.may(Role.ADMIN) else None
    return render_template("settings/index.html", backups=backup_status, **lists)


@pages.route("/sites/new", methods=["GET", "POST"])
@pages.route("/sites/<int:site_id>", methods=["GET", "POST"])
@needs(Role.MANAGER)
def site(site_id: int | None = None) -> ResponseReturnValue:
    row = None if site_id is None else get_site(ctx(), site_id)
    form = Form(**row.model_dump()) if row else Form()
    if form.submitted:
        with form.attempt():
            if row:
                sites.edit_site(ctx(), row.id, form.read(SiteIn), form.seen)
            else:
                sites.add_site(ctx(), form.read(SiteIn))
            return done("The site is saved.", "settings.index")
    return form.render("settings/site.html", row=row, zones=time_zones())


@pages.route("/models/new", methods=["GET", "POST"])
@pages.route("/models/<int:model_id>", methods=["GET", "POST"])
@needs(Role.MANAGER)
def model(model_id: int | None = None) -> ResponseReturnValue:
    row = None if model_id is None else get_model(ctx(), model_id)
    form = Form(model=row.name, kind=row.kind) if row else Form()
    if form.submitted:
        with form.attempt():
            if row:
                models.edit_model(ctx(), row.id, form.read(ModelIn), form.seen)
            else:
                models.add_model(ctx(), form.read(ModelIn))
            return done("The model is saved.", "settings.index")
    return form.render("settings/model.html", row=row)


@pages.route("/types/<int:type_id>", methods=["GET", "POST"])
@needs(Role.MANAGER)
def machine_type(type_id: int) -> ResponseReturnValue:
    row = get_type(ctx(), type_id)
    form = Form(name=row.name)
    if form.submitted:
        with form.attempt():
            machine_types.rename_type(ctx(), type_id, form.read(Named).name, form.seen)
            return done("The machine type is renamed.", "settings.index")
    return form.render("settings/machine_type.html", row=row)


@pages.route("/types/<int:type_id>/merge", methods=["GET", "POST"])
@needs(Role.MANAGER)
def merge_type(type_id: int) -> ResponseReturnValue:
    gone, form = get_type(ctx(), type_id), Form()
    others = [it for it in list_types(ctx()) if it.id != type_id]
    kept = next((it for it in others if it.id == request.args.get("into", type=int)), None)
    if form.submitted:
        with form.attempt():
            if kept is None:
                raise Refused("Choose the type to merge it into.", "into")
            machine_types.merge_types(ctx(), type_id, kept.id, form.values, form["seen"])
            message = f"{gone.name} is merged into {kept.name}."
            return done(message, "rules.show", level="machine_type", target_id=kept.id)
    found = type_differences(ctx(), type_id, kept.id) if kept else []
    shown = {"gone": gone, "kept": kept, "others": others, "differences": found, "mark": mark_of(found)}
    return form.render("settings/merge_types.html", **shown)


@pages.get(f"/changes/export.{ENDING}")
@needs(Role.MANAGER)
def export_changes(ending: str) -> Response:
    return download(exports.changes(list_changes(ctx(), None).items), ending)


@pages.get("/workbook.xlsx")
@needs(Role.MANAGER)
def workbook() -> Response:
    return send_written("slewtrack", "xlsx", lambda file: export_workbook(ctx(), file))


@pages.get("/changes")
@needs(Role.MANAGER)
def changes() -> str:
    return render_template("settings/changes.html", page=list_changes(ctx(), page_number()))
