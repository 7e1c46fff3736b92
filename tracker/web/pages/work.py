"""Logging a visit to a bearing, and what came of it."""

from uuid import UUID

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from schemas.accounts import Role
from schemas.limits import Method
from schemas.records import Detail, Visit, Work
from schemas.tasks import Task
from tracker.services import visits
from tracker.services.views.bearing import view_bearing
from tracker.services.views.history import view_record
from tracker.web.access import ctx, needs
from tracker.web.clearance_form import layout_for, read_clearance
from tracker.web.forms import Form, chosen

pages = Blueprint("work", __name__, url_prefix="/bearings/<int:bearing_id>")


def _detail(form: Form, task: str) -> Detail:
    if task == Task.CLEARANCE:
        return read_clearance(form)
    return Work(task=task, loose_bolts=task == Task.BOLT_CHECK and bool(form["loose_bolts"]))


@pages.route("/log", methods=["GET", "POST"])
@needs(Role.TECHNICIAN)
def log(bearing_id: int) -> ResponseReturnValue:
    view = view_bearing(ctx(), bearing_id)
    layout = layout_for(view, ctx().actor.units, chosen("method", Method))
    # For a task with no record, the date wanted is the last known one, so today's is not offered.
    day = None if request.args.get("past") else view.today
    form = Form(day=day, task=request.args.getlist("task"), **layout.initial)
    if form.submitted:
        with form.attempt():
            visit = form.read(Visit, details=[_detail(form, task) for task in form.values.getlist("task")])
            visits.log_work(ctx(), bearing_id, visit)
            return redirect(url_for("work.saved", bearing_id=bearing_id, visit_id=visit.id), 303)
    return form.render("work/log.html", view=view, layout=layout)


@pages.get("/saved/<uuid:visit_id>")
@needs(Role.TECHNICIAN)
def saved(bearing_id: int, visit_id: UUID) -> str:
    view = view_bearing(ctx(), bearing_id)
    return render_template("work/saved.html", view=view, saved=view_record(ctx(), str(visit_id)))
