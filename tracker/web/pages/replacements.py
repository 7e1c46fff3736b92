"""The replacement plan, and each model's lead time and price."""

from flask import Blueprint, Response, render_template
from flask.typing import ResponseReturnValue

from schemas.accounts import Role
from schemas.register import Supply
from tracker.queries.fleet import exports, replacements
from tracker.queries.register import get_model, list_sites
from tracker.services.register import models
from tracker.web.core.access import ctx, needs
from tracker.web.core.downloads import ENDING, download
from tracker.web.forms.form import Form, done, page_number, site_filter

pages = Blueprint("replacements", __name__, url_prefix="/replacements")
QUARTERS = 12


@pages.get("")
@needs(Role.VIEWER)
def plan() -> str:
    return render_template(
        "replacements/plan.html",
        page=replacements.plan(ctx(), site_filter(), page_number()),
        outline=replacements.outline(ctx(), site_filter(), QUARTERS),
        sites=list_sites(ctx()),
    )


@pages.get(f"/export.{ENDING}")
@needs(Role.VIEWER)
def export(ending: str) -> Response:
    return download(exports.replacement_plan(replacements.plan(ctx(), site_filter(), None).items), ending)


@pages.get(f"/quarters.{ENDING}")
@needs(Role.VIEWER)
def export_quarters(ending: str) -> Response:
    return download(exports.quarters(replacements.outline(ctx(), site_filter(), QUARTERS)), ending)


@pages.route("/models/<int:model_id>", methods=["GET", "POST"])
@needs(Role.MANAGER)
def supply(model_id: int) -> ResponseReturnValue:
    row = get_model(ctx(), model_id)
    form = Form(**row.model_dump())
    if form.submitted:
        with form.attempt():
            models.set_supply(ctx(), model_id, form.read(Supply), form.seen)
            return done("Saved.", "replacements.plan")
    return form.render("replacements/supply.html", row=row)
