"""The duty check, for any model; and an installation's duties."""

from typing import Any

from flask import Blueprint, request
from flask.typing import ResponseReturnValue

from reports.axes import with_fixed_axes
from reports.load_diagram import load_diagram
from reports.pdf.drawing import for_a_page
from schemas.accounts import Role
from schemas.duty_records import Outcome
from schemas.records import Stamped
from schemas.values import NEEDED
from tracker.queries.duties import check_model, get_duty, preview_duty, starting_duty
from tracker.queries.duty_figures import counted_as_nothing
from tracker.queries.register import get_installation
from tracker.rules.duty.checks import DutyCheck, what_would_pass
from tracker.services.records import duties
from tracker.web.core.access import ctx, needs
from tracker.web.forms import duty_form
from tracker.web.forms.form import Form, done

pages = Blueprint("duty", __name__)


def _shown(check: DutyCheck | None) -> dict[str, Any]:
    diagram = check and with_fixed_axes(load_diagram(check.rating, check.before_rating, ctx().actor.units))
    return {
        "check": check,
        "diagram": diagram,
        "drawing": diagram and for_a_page(diagram),
        "alternatives": check and what_would_pass(check),
        "nothings": list(counted_as_nothing(check.duty)) if check else [],
        "sources": duty_form.sources(),
    }


@pages.route("/duty-check", methods=["GET", "POST"])
@needs(Role.VIEWER)
def check() -> ResponseReturnValue:
    form = Form(model=request.args.get("model"), maker=request.args.get("maker"), **duty_form.fields_of(None))
    result = None
    if form.submitted:
        with form.attempt():
            if not form["model"].strip():
                form.errors["model"] = NEEDED
            duty = duty_form.read_duty(form, name="This duty")
            result = check_model(ctx(), form["model"][:200], form["maker"][:200], duty)
    return form.render("duty/check.html", **_shown(result), **duty_form.choices(form))


@pages.route("/installations/<int:installation_id>/duty", methods=["GET", "POST"])
@needs(Role.MANAGER)
def change(installation_id: int) -> ResponseReturnValue:
    row, bearing, machine, today = get_installation(ctx(), installation_id)
    chosen = request.args.get("start")
    start = get_duty(ctx(), chosen).check.duty if chosen else starting_duty(ctx(), installation_id)
    form = Form(day=today, **duty_form.fields_of(start))
    context: dict[str, Any] = {
        "row": row,
        "bearing": bearing,
        "machine": machine,
        "today": today,
        "start": start,
        "outcome": None,
    }
    result = None
    if form.submitted:
        with form.attempt():
            duty = duty_form.read_duty(form, start)
            visit = form.read(Stamped)
            result = preview_duty(ctx(), installation_id, duty, visit.day)
            if form["outcome"] and form.values.getlist("pressed") != ["check"]:
                with form.attempt():
                    harsh = bool(form["harsh"])
                    saved = duties.save(
                        ctx(), installation_id, duty, visit, seen=form["outcome"], harsh=harsh
                    )
                    return done("The duty is saved.", "duty.show", duty_id=saved)
            moves = duties.rehearse(ctx(), installation_id, result, visit)
            context |= {"visit": visit, "moves": moves, "outcome": duties.mark_of(result, visit)}
    return form.render("duty/change.html", **context, **_shown(result), **duty_form.choices(form))


@pages.get("/duties/<duty_id>")
@needs(Role.VIEWER)
def show(duty_id: str) -> ResponseReturnValue:
    saved = get_duty(ctx(), duty_id)
    as_saved = "as_saved" in request.args
    shown = saved.check if as_saved else saved.rated_again or saved.check
    return Form().render("duty/show.html", saved=saved, as_saved=as_saved, **_shown(shown))


@pages.route("/duties/<duty_id>/decision", methods=["GET", "POST"])
@needs(Role.MANAGER)
def decide(duty_id: str) -> ResponseReturnValue:
    saved, form = get_duty(ctx(), duty_id), Form()
    if form.submitted:
        with form.attempt():
            if form["outcome"] not in list(Outcome):
                form.reject({"outcome": NEEDED})
            duties.decide(ctx(), duty_id, Outcome(form["outcome"]), form["note"], seen=form["seen"])
            return done("Your decision is recorded.", "duty.show", duty_id=duty_id)
    return form.render("duty/decide.html", saved=saved)
