"""Logging a visit to a bearing, and what came of it."""

from typing import Any
from uuid import UUID

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from werkzeug.wrappers import Response

from schemas.accounts import Role
from schemas.inspections import Test
from schemas.limits import Method
from schemas.photos import Photo
from schemas.positions import position_angle
from schemas.records import Detail, Visit
from schemas.tasks import Task
from tracker.queries.bearing import BearingView, view_bearing
from tracker.queries.history import view_record
from tracker.queries.visit import cautions
from tracker.rules.schedule.gear_grease import is_gear_greasing
from tracker.rules.schedule.previous_work import bolts_last_time, greases_used
from tracker.rules.wear.evaluations import trends_of
from tracker.services.records import visits
from tracker.web.core.access import ctx, needs
from tracker.web.forms.clearance_form import gauges_for, layout_for, positions_asked, read_clearance
from tracker.web.forms.form import Form, chosen
from tracker.web.forms.inspection_form import read_evaluation, read_inspection
from tracker.web.forms.work_form import USUAL_GREASES, bolt_spots, read_work, round_the_ring

pages = Blueprint("work", __name__, url_prefix="/bearings/<int:bearing_id>")
for _each in bolt_spots, gauges_for, position_angle, round_the_ring:
    pages.add_app_template_global(_each)

USUAL_UNITS = {Test.GREASE_IRON: "ppm", Test.VIBRATION: "mm/s"}


def _is_declared(form: Form, bearing_id: int) -> bool:
    """Whether the form declares a past inspection, which alone may lack a checklist."""
    if form["past"] and form["day"] >= view_bearing(ctx(), bearing_id).today.isoformat():
        form.reject({"day": "Only a past inspection is entered without its checklist and signature."})
    return bool(form["past"])


def _details(form: Form, bearing_id: int, photos: list[Photo]) -> list[Detail]:
    """Read each part that was ticked. One that is at fault leaves its errors on the form."""
    tasks = dict.fromkeys(form.values.getlist("task"))
    has_checklist = Task.INSPECTION in tasks and not _is_declared(form, bearing_id)
    details: list[Detail] = []
    for task in tasks:
        with form.attempt():
            if task == Task.CLEARANCE:
                details.append(read_clearance(form))
            elif task == Task.INSPECTION and has_checklist:
                details.append(read_inspection(form, photos))
            else:
                details.append(read_work(form, task))
    for test in (it for it in Test if it in form.values.getlist("test")):
        with form.attempt():
            details.append(read_evaluation(form, test, photos))
    return details


def submit_visit(form: Form, bearing_id: int) -> Response:
    """Store the visit that the form describes, or raise why not."""
    photos: list[Photo] = []
    details = _details(form, bearing_id, photos)
    if form.errors:
        form.check(Visit, but={"details"})
    form.stop_at_errors()
    visit = form.read(Visit, details=details)
    visits.log_work(ctx(), bearing_id, visit, photos=photos, positions_asked=positions_asked(form))
    return redirect(url_for("work.saved", bearing_id=bearing_id, visit_id=visit.id), 303)


def _is_work_in_a_machine(view: BearingView, form: Form) -> bool:
    """Whether to offer work that needs a machine. For a removed bearing, that is only earlier work."""
    if view.fitted or not view.installations:
        return bool(view.fitted)
    is_sent = form.submitted and (form["meter"] or set(form.values.getlist("task")) - {Task.RUST_PROTECTION})
    is_asked = request.args.get("earlier") or (form["past"] and form["task"] != Task.RUST_PROTECTION)
    return bool(is_sent or is_asked)


@pages.route("/log", methods=["GET", "POST"])
@needs(Role.TECHNICIAN)
def log(bearing_id: int) -> ResponseReturnValue:
    form = Form()
    if form.submitted:
        with form.attempt():
            return submit_visit(form, bearing_id)
    view = view_bearing(ctx(), bearing_id)
    layout = layout_for(view, ctx().actor.units, chosen("method", Method))
    # For a task with no record, the date wanted is the last known one, so today's is not offered.
    past = bool(request.args.get("past"))
    day = None if past or (request.args.get("earlier") and not view.fitted) else view.today
    facts = view.history.assessment.facts
    greases = greases_used(facts)
    units = {f"{test}.unit": unit for test, unit in USUAL_UNITS.items()}
    units |= {f"{trend.test}.unit": trend.unit for trend in trends_of(facts)}
    initial: dict[str, Any] = layout.initial | units | {"grease": greases[:1], "past": past}
    if not form.submitted:
        form = Form(day=day, task=request.args.getlist("task"), **initial)
    return form.render(
        "work/log.html",
        view=view,
        layout=layout,
        in_machine=_is_work_in_a_machine(view, form),
        gear_tasks=[each.task for each in view.deadlines if is_gear_greasing(each.task)],
        greases=greases,
        suggested=list(dict.fromkeys([*greases, *USUAL_GREASES])),
        last_bolts=bolts_last_time(facts),
    )


@pages.get("/saved/<uuid:visit_id>")
@needs(Role.TECHNICIAN)
def saved(bearing_id: int, visit_id: UUID) -> str:
    view = view_bearing(ctx(), bearing_id)
    visit = view_record(ctx(), str(visit_id))
    said = cautions(ctx(), [visit.current, *visit.companions])
    return render_template("work/saved.html", view=view, saved=visit, cautions=said)
