"""The catalogue: finding a model, its data sheet, and adding to it."""

from flask import Blueprint, render_template, request
from flask.typing import ResponseReturnValue

from catalogue.rating.inputs import NO_DATA
from schemas.accounts import Role
from schemas.bearings import BearingKind, Gear
from tracker.queries.alternatives import for_model
from tracker.queries.catalogue import ModelFilter, ModelList, ModelView, search_models, view_model
from tracker.queries.fleet import exports
from tracker.services.register import model_data
from tracker.web.core.access import ctx, needs
from tracker.web.core.downloads import ENDING, download
from tracker.web.forms import data_sheet_form
from tracker.web.forms.form import Form, chosen, done, page_number, search_text

pages = Blueprint("catalogue", __name__, url_prefix="/catalogue")


def _requested_model() -> ModelView:
    return view_model(ctx(), *_name_and_maker())


def _name_and_maker() -> list[str]:
    return [request.args.get(each, "")[:200].strip() for each in ("model", "maker")]


def _search(page: int | None) -> tuple[Form, ModelList | None]:
    form = Form(from_mm=request.args.get("from_mm"), to_mm=request.args.get("to_mm"))
    picked = {"text": search_text(), "kind": chosen("kind", BearingKind), "gear": chosen("gear", Gear)}
    with form.attempt():
        return form, search_models(ctx(), form.read_metric(ModelFilter, **picked), page)
    return form, None


@pages.get("")
@needs(Role.VIEWER)
def index() -> ResponseReturnValue:
    form, found = _search(page_number())
    return form.render("catalogue/index.html", found=found, gears=Gear)


@pages.get(f"/export.{ENDING}")
@needs(Role.VIEWER)
def export(ending: str) -> ResponseReturnValue:
    _, found = _search(None)
    return download(exports.models(found.page.items), ending) if found else index()


@pages.get("/model")
@needs(Role.VIEWER)
def model() -> str:
    return render_template("catalogue/model.html", view=_requested_model())


@pages.get("/model/alternatives")
@needs(Role.VIEWER)
def alternatives() -> str:
    found = for_model(ctx(), *_name_and_maker())
    return render_template("catalogue/alternatives.html", found=found, view=None, as_listed=False)


@pages.route("/model/data", methods=["GET", "POST"])
@needs(Role.MANAGER)
def data() -> ResponseReturnValue:
    actor = ctx().actor
    actor.require_every_site("change a model")
    view = _requested_model()
    name, stored = view.sheet.designation, view.sheet.added
    form = data_sheet_form.form_for(stored, actor.units)
    if form.submitted:
        with form.attempt():
            given = NO_DATA if form["remove"] else data_sheet_form.read_data(form, stored, actor.units)
            model_data.save_data(ctx(), name, given, form.seen, confirmed=bool(form["confirmed"]))
            return done("The data sheet is saved.", "catalogue.model", model=name, maker=view.sheet.maker)
    fixed, points = model_data.fixed_by_name(name), data_sheet_form.point_numbers(form)
    return form.render("catalogue/data.html", view=view, fixed=fixed, points=points)
