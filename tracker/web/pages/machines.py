"""Machines: the list, each one's page, and what is recorded on the machine itself."""

from collections.abc import Callable
from typing import Any
from uuid import uuid4

from flask import Blueprint, get_template_attribute, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from werkzeug.wrappers import Response

from schemas.accounts import Role
from schemas.errors import Refused
from schemas.events import Event
from schemas.records import Detail, Idle, LayUp, Reading, Stamp, Usage, Visit
from schemas.register import MachineIn, time_zones
from schemas.standing import ReasonCode, Standing
from schemas.used_machines import LAST_DONE
from schemas.values import NEEDED
from tracker.queries.fleet import exports, lists
from tracker.queries.history import view_record, whole_history
from tracker.queries.machine import MachineView, view_machine
from tracker.queries.paging import Page
from tracker.queries.register import list_sites, list_types
from tracker.queries.retired import search_retired
from tracker.services.records import used_machines, visits
from tracker.services.register import machines
from tracker.web.core.access import ctx, needs, one_reading
from tracker.web.core.downloads import ENDING, download
from tracker.web.forms.form import Form, chosen, done, page_number, search_text, site_filter
from tracker.web.forms.machine_form import read_event, read_used_machine

pages = Blueprint("machines", __name__, url_prefix="/machines")


def listed(page: int | None) -> Page[lists.MachineLine]:
    return lists.search_machines(
        ctx(),
        search_text(),
        site_filter(),
        unread=bool(request.args.get("unread")),
        stopped=bool(request.args.get("stopped")),
        empty=bool(request.args.get("empty")),
        standing=chosen("standing", Standing),
        assignee=request.args.get("assignee", ""),
        type_id=request.args.get("type", 0, type=int) % 2**31,
        sort=request.args.get("sort", "name"),
        page=page,
    )


@pages.get("")
@needs(Role.VIEWER)
@one_reading()
def index() -> str:
    if request.args.get("retired"):
        found = search_retired(ctx(), search_text(), site_filter(), page_number())
        return render_template("retiring/index.html", page=found, sites=list_sites(ctx(), closed=True))
    return render_template("machines/index.html", page=listed(page_number()), **_choices())


@pages.get(f"/export.{ENDING}")
@needs(Role.VIEWER)
def export(ending: str) -> Response:
    return download(exports.machines(listed(None).items), ending)


@pages.get(f"/<int:machine_id>/history.{ENDING}")
@needs(Role.VIEWER)
def export_history(machine_id: int, ending: str) -> Response:
    name, lines, serials = whole_history(ctx(), machine_id=machine_id)
    return download(exports.history(lines, serials), ending, name)


@pages.get("/<int:machine_id>")
@needs(Role.VIEWER)
def show(machine_id: int) -> str:
    view = view_machine(ctx(), machine_id, page_number(), recent=True)
    return render_template("machines/show.html", view=view)


def _choices(*, closed: bool = False) -> dict[str, Any]:
    return {"sites": list_sites(ctx(), closed=closed), "types": list_types(ctx())}


@pages.route("/new", methods=["GET", "POST"])
@needs(Role.MANAGER)
def new() -> ResponseReturnValue:
    form = Form()
    if form.submitted:
        with form.attempt():
            given = read_used_machine(form)
            machine_id = used_machines.take_on(ctx(), given)
            said = "The machine is added." + ("" if given.ring else " Now install its bearing.")
            return done(said, "machines.show", machine_id=machine_id)
    return form.render(
        "machines/new.html", new_id=uuid4(), zones=time_zones(), last_done=LAST_DONE, **_choices()
    )


@pages.route("/<int:machine_id>/edit", methods=["GET", "POST"])
@needs(Role.MANAGER)
def edit(machine_id: int) -> ResponseReturnValue:
    view = view_machine(ctx(), machine_id)
    form = Form(**view.machine.model_dump(), type=view.type and view.type.name)
    if form.submitted:
        with form.attempt():
            # A script that was written before these fields must not empty them.
            unsent = {"maker", "serial", "year"} - set(form.values)
            given = form.read(MachineIn, **view.machine.model_dump(include=unsent))
            machines.edit_machine(ctx(), machine_id, given, form.seen)
            return done("Saved.", "machines.show", machine_id=machine_id)
    return form.render("machines/edit.html", view=view, **_choices(closed=bool(view.site.closed_on)))


def _submit(form: Form, machine_id: int, detail: Detail) -> Response:
    visit = form.read(Visit, details=[detail])
    visits.log_machine(ctx(), machine_id, visit)
    if view_record(ctx(), str(visit.id)).clash:
        return redirect(url_for("records.show", record_id=visit.id), 303)
    view = view_machine(ctx(), machine_id, recent=True)
    # A lay-up that is entered late may already be over.
    said = [
        str(get_template_attribute("machines/hours.html", "lay_up_ended")(pause))
        for pause in view.meter.pauses
        if pause.moved
        and (
            pause.moved.value.source == str(visit.id)
            or (isinstance(detail, LayUp) and detail.laid_up and pause.start == visit.day)
        )
    ]
    spans = (row.span for row, _ in (*view.fitted, *view.former))
    if isinstance(detail, Event) and not any(first <= visit.day <= last for first, last in spans):
        said.append("No ring is registered in it on that day, so no check falls due. Is the date right?")
    return done(" ".join(["Saved.", *said]), "machines.show", machine_id=machine_id)


def submit_meter(form: Form, machine_id: int) -> Response:
    return _submit(form, machine_id, Reading())


def submit_event(form: Form, machine_id: int) -> Response:
    return _submit(form, machine_id, read_event(form))


def _log(view: MachineView, form: Form, template: str, detail: Callable[[], Detail]) -> ResponseReturnValue:
    if form.submitted:
        with form.attempt(Stamp):
            return _submit(form, view.machine.id, detail())
    return form.render(f"machines/{template}.html", view=view)


@pages.route("/<int:machine_id>/meter", methods=["GET", "POST"])
@needs(Role.TECHNICIAN)
def read_meter(machine_id: int) -> ResponseReturnValue:
    view = view_machine(ctx(), machine_id)
    return _log(view, Form(day=view.today), "meter", Reading)


@pages.route("/<int:machine_id>/new-meter", methods=["GET", "POST"])
@needs(Role.TECHNICIAN)
def replace_meter(machine_id: int) -> ResponseReturnValue:
    view = view_machine(ctx(), machine_id)
    form = Form(day=request.args.get("day", view.today), meter=0)

    def replacement() -> Reading:
        if (reading := form.read(Reading)).old_meter is None:
            raise Refused(NEEDED, "old_meter")
        return reading

    return _log(view, form, "new_meter", replacement)


@pages.route("/<int:machine_id>/usage", methods=["GET", "POST"])
@needs(Role.MANAGER)
def usage(machine_id: int) -> ResponseReturnValue:
    view = view_machine(ctx(), machine_id)
    meter = view.meter
    since = meter.latest.day if meter.latest and not meter.hours_per_week else view.today
    stuck = [it.day for it in meter.doubts if it.code is ReasonCode.METER_STUCK and it.holds_on(view.today)]
    form = Form(day=stuck[0] if stuck else since, hours_per_week=meter.hours_per_week)
    return _log(view, form, "usage", lambda: form.read(Usage))


@pages.route("/<int:machine_id>/idle", methods=["GET", "POST"])
@needs(Role.TECHNICIAN)
def idle(machine_id: int) -> ResponseReturnValue:
    view = view_machine(ctx(), machine_id)
    return _log(view, Form(day=view.today), "idle", Idle)


@pages.route("/<int:machine_id>/event", methods=["GET", "POST"])
@needs(Role.TECHNICIAN)
def event(machine_id: int) -> ResponseReturnValue:
    view = view_machine(ctx(), machine_id, recent=True)
    form = Form(day=view.today)
    return _log(view, form, "event", lambda: read_event(form))


@pages.route("/<int:machine_id>/lay-up", methods=["GET", "POST"])
@needs(Role.MANAGER)
def lay_up(machine_id: int) -> ResponseReturnValue:
    view = view_machine(ctx(), machine_id)
    form = Form(day=view.today)
    return _log(view, form, "lay_up", lambda: form.read(LayUp))
