"""One record: its versions, and correcting or withdrawing it."""

from typing import Any, assert_never
from uuid import UUID

from flask import Blueprint, render_template
from flask.typing import ResponseReturnValue

from schemas.accounts import Role
from schemas.alarms import KeptAlarm
from schemas.commissioning import Commissioning
from schemas.duty_records import DutyChange, DutyDecision
from schemas.findings import Decision, FaultReport, ReturnToService, TakenOut
from schemas.held_faults import HeldFault
from schemas.inspections import Evaluation, Inspection
from schemas.photos import Photo
from schemas.records import (
    Clearance,
    Correction,
    Detail,
    FormerLimit,
    Idle,
    LayUp,
    Reading,
    SiteChange,
    Storage,
    Usage,
    Verdict,
    Withdrawal,
    Work,
)
from schemas.wear_decisions import WearDecision
from tracker.queries.bearing import BearingView, view_bearing
from tracker.queries.history import RecordView, view_record
from tracker.queries.machine import MachineView, view_machine
from tracker.queries.visit import cautions
from tracker.services.gate import placement
from tracker.services.records import corrections
from tracker.web.core.access import ctx, needs
from tracker.web.forms.clearance_form import layout_of, read_clearance
from tracker.web.forms.form import Form, done
from tracker.web.forms.inspection_form import (
    evaluation_fields,
    inspection_fields,
    read_evaluation,
    read_inspection,
)
from tracker.web.forms.work_form import read_work, work_fields

pages = Blueprint("records", __name__, url_prefix="/records/<uuid:record_id>")


@pages.app_template_global()
def subject_of(view: RecordView) -> BearingView | MachineView:
    """What the record's pages open with the standing of. A correction, and a held reading, end on them."""
    if view.bearing:
        return view_bearing(ctx(), view.bearing.id)
    assert view.machine
    return view_machine(ctx(), view.machine.id)


@pages.get("")
@needs(Role.VIEWER)
def show(record_id: UUID) -> str:
    view = view_record(ctx(), str(record_id))
    record, detail = view.current.record, view.current.detail
    correctable = placement.is_correctable(detail, detail, withdrawn=record.withdrawn)
    said = cautions(ctx(), [view.current])
    return render_template("records/show.html", view=view, cautions=said, correctable=correctable)


def _fields(detail: Detail) -> dict[str, Any]:
    if isinstance(detail, Inspection):
        return inspection_fields(detail)
    if isinstance(detail, Evaluation):
        return evaluation_fields(detail)
    return work_fields(detail) if isinstance(detail, Work) else detail.model_dump()


def _detail(form: Form, view: RecordView, photos: list[Photo]) -> Detail:
    """Read the corrected detail from the fields that records/correct.html shows for its kind."""
    match was := view.current.detail:
        case Clearance():
            return read_clearance(form)
        case Work():
            return read_work(form, form["task"], whole=True)
        case Inspection():
            return read_inspection(form, photos, was) if view.is_own else was
        case Evaluation():
            return read_evaluation(form, was.test, photos, was.photos) if view.is_own else was
        case Reading() | Usage():
            return form.read(type(was))
        case LayUp() | Idle() | Storage() | FaultReport() | Commissioning():
            return was  # The form offers only the date, meter, name and note.
        case (
            Verdict()
            | FormerLimit()
            | DutyChange()
            | DutyDecision()
            | Decision()
            | TakenOut()
            | ReturnToService()
            | KeptAlarm()
            | HeldFault()
            | WearDecision()
            | SiteChange()
        ):
            return was  # The correction will be refused.
        case _:
            assert_never(was)


@pages.route("/correct", methods=["GET", "POST"])
@needs(Role.TECHNICIAN)
def correct(record_id: UUID) -> ResponseReturnValue:
    view = view_record(ctx(), str(record_id))
    record, detail = view.current.record, view.current.detail
    layout = layout_of(detail) if isinstance(detail, Clearance) else None
    shown: dict[str, Any] = layout.initial if layout else _fields(detail)
    form = Form(day=record.day, meter=record.meter, by=record.done_by, note=record.note, **shown)
    if form.submitted:
        with form.attempt():
            photos: list[Photo] = []
            given = form.read(Correction, detail=_detail(form, view, photos))
            corrections.correct(ctx(), str(record_id), given, photos)
            return done(
                "Corrected. The earlier version stays in the history.", "records.show", record_id=record_id
            )
    return form.render("records/correct.html", view=view, layout=layout)


@pages.route("/withdraw", methods=["GET", "POST"])
@needs(Role.TECHNICIAN)
def withdraw(record_id: UUID) -> ResponseReturnValue:
    view = view_record(ctx(), str(record_id))
    form = Form()
    if form.submitted:
        with form.attempt():
            corrections.withdraw(ctx(), str(record_id), form.read(Withdrawal))
            return done("Withdrawn. It stays in the history.", "records.show", record_id=record_id)
    return form.render("records/withdraw.html", view=view)
