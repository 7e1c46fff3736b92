"""Logging a visit to a bearing, and what came of it."""

from collections.abc import Iterator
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
from tracker.queries.bearing import view_bearing
from tracker.queries.history import view_record
from tracker.queries.visit import cautions
from tracker.rules.schedule.previous_work import bolts_last_time, greases_used
from tracker.rules.wear.evaluations import trends_of
from tracker.services.records import visits
from tracker.web.core.access import ctx, needs
from tracker.web.forms.clearance_form import gauges_for, layout_for, read_clearance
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


def _details(form: Form, bearing_id: int, photos: list[Photo]) -> Iterator[Detail]:
    for task in dict.fromkeys(form.values.getlist("task")):
        if task == Task.CLEARANCE:
            yield read_clearance(form)
        elif task == Task.INSPECTION and not _is_declared(form, bearing_id):
            yield read_inspection(form, photos)
        else:
            yield read_work(form, task)
    yield from (read_evaluation(form, test, photos) for test in Test if test in form.values.getlist("test"))


def submit_visit(form: Form, bearing_id: int) -> Response:
    """Store the visit that the form describes, or raise why not."""
    photos: list[Photo] = []
    visit = form.read(Visit, details=list(_details(form, bearing_id, photos)))
    visits.log_work(ctx(), bearing_id, visit, photos=photos)
    return redirect(url_for("work.saved", bearing_id=bearing_id, visit_id=visit.id), 303)


@pages.route("/log", methods=["GET", "POST"])
@needs(Role.TECHNICIAN)
def log(bearing_id: int) -> ResponseReturnValue:
    view = view_bearing(ctx(), bearing_id)
    layout = layout_for(view, ctx().actor.units, chosen("method", Method))
    # For a task with no record, the date wanted is the last known one, so today's is not offered.
    day = None if request.args.get("past") else view.today
    facts = view.history.assessment.facts
    greases = greases_used(facts)
    units = {f"{test}.unit": unit for test, unit in USUAL_UNITS.items()}
    units |= {f"{trend.test}.unit": trend.unit for trend in trends_of(facts)}
    initial: dict[str, Any] = layout.initial | units | {"grease": greases[:1], "past": not day}
    form = Form(day=day, task=request.args.getlist("task"), **initial)
    if form.submitted:
        with form.attempt():
            return submit_visit(form, bearing_id)
    return form.render(
        "work/log.html",
        view=view,
        layout=layout,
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
