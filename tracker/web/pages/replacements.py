"""The replacement plan, its orders, and each model's lead time and price."""

from flask import Blueprint, Response, render_template
from flask.typing import ResponseReturnValue

from schemas.accounts import Role
from schemas.orders import OrderStep, RingOrder
from schemas.records import Stamp
from schemas.register import BearingIn, Supply
from schemas.unknown_rings import is_unknown_model
from tracker.queries.fleet import exports, replacements
from tracker.queries.fleet.budget import budget
from tracker.queries.register import get_model, list_sites
from tracker.services.records import orders
from tracker.services.register import models
from tracker.web.core.access import ctx, needs, one_reading
from tracker.web.core.downloads import ENDING, download
from tracker.web.forms.form import Form, done, page_number, site_filter

pages = Blueprint("replacements", __name__, url_prefix="/replacements")


@pages.get("")
@needs(Role.VIEWER)
@one_reading()
def plan() -> str:
    return render_template(
        "replacements/plan.html",
        page=replacements.plan(ctx(), site_filter(), page_number()),
        budget=budget(ctx(), site_filter()),
        orders=replacements.on_order(ctx(), site_filter()),
        is_unknown_model=is_unknown_model,
        sites=list_sites(ctx()),
    )


@pages.get(f"/export.{ENDING}")
@needs(Role.VIEWER)
def export(ending: str) -> Response:
    return download(exports.replacement_plan(replacements.plan(ctx(), site_filter(), None).items), ending)


@pages.get(f"/quarters.{ENDING}")
@needs(Role.VIEWER)
def export_quarters(ending: str) -> Response:
    return download(exports.quarters(replacements.by_quarter(ctx(), site_filter())), ending)


@pages.get(f"/budget.{ENDING}")
@needs(Role.VIEWER)
def export_budget(ending: str) -> Response:
    return download(exports.spend(budget(ctx(), site_filter())), ending)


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


@pages.route("/orders/<int:machine_id>/<int:bearing_id>", methods=["GET", "POST"])
@needs(Role.MANAGER)
def order(machine_id: int, bearing_id: int) -> ResponseReturnValue:
    view = replacements.view_order(ctx(), machine_id, bearing_id)
    fresh = {"ordered_on": view.today, "currency": view.model.currency}
    form = Form(**view.order.detail.model_dump() if view.order else fresh)
    if form.submitted:
        with form.attempt():
            given, seen = form.read(RingOrder, step=OrderStep.ORDERED), form["seen"].removeprefix("none")
            orders.place(ctx(), machine_id, bearing_id, given, seen, form.read(Stamp, day=view.today).note)
            return done(f"The ring for {view.machine} is on order.", "replacements.plan")
    return form.render("replacements/order.html", view=view)


def _close(machine_id: int, bearing_id: int, step: OrderStep) -> ResponseReturnValue:
    view, has_arrived = replacements.view_order(ctx(), machine_id, bearing_id), step is OrderStep.ARRIVED
    form = Form(model=None if is_unknown_model(view.model.name) else view.model.name)
    if form.submitted:
        with form.attempt():
            ring = form.read(BearingIn) if has_arrived and form["serial"].strip() else None
            orders.close(ctx(), machine_id, bearing_id, step, ring, form.read(Stamp, day=view.today).note)
            return done(f"The order for {view.machine} is marked as {step}.", "replacements.plan")
    return form.render("replacements/close_order.html", view=view, has_arrived=has_arrived)


@pages.route("/orders/<int:machine_id>/<int:bearing_id>/arrived", methods=["GET", "POST"])
@needs(Role.MANAGER)
def receive_order(machine_id: int, bearing_id: int) -> ResponseReturnValue:
    return _close(machine_id, bearing_id, OrderStep.ARRIVED)


@pages.route("/orders/<int:machine_id>/<int:bearing_id>/cancelled", methods=["GET", "POST"])
@needs(Role.MANAGER)
def cancel_order(machine_id: int, bearing_id: int) -> ResponseReturnValue:
    return _close(machine_id, bearing_id, OrderStep.CANCELLED)
