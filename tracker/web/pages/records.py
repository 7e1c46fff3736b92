"""One record: its versions, and correcting or withdrawing it."""

from uuid import UUID

from flask import Blueprint, render_template
from flask.typing import ResponseReturnValue

from schemas.accounts import Role
from schemas.records import Clearance, Correction, Detail, Reading, Usage, Withdrawal, Work
from tracker.services import corrections, placing
from tracker.services.views.history import view_record
from tracker.web.access import ctx, needs
from tracker.web.clearance_form import layout_of, read_clearance
from tracker.web.forms import Form, done

pages = Blueprint("records", __name__, url_prefix="/records/<uuid:record_id>")


@pages.get("")
@needs(Role.VIEWER)
def show(record_id: UUID) -> str:
    view = view_record(ctx(), str(record_id))
    record, detail = view.current.record, view.current.detail
    correctable = placing.is_correctable(detail, detail, withdrawn=record.withdrawn)
    return render_template("records/show.html", view=view, correctable=correctable)


def _detail(form: Form, was: Detail) -> Detail:
    if isinstance(was, Clearance):
        return read_clearance(form)
    return form.read(type(was)) if isinstance(was, Reading | Usage | Work) else was


@pages.route("/correct", methods=["GET", "POST"])
@needs(Role.TECHNICIAN)
def correct(record_id: UUID) -> ResponseReturnValue:
    view = view_record(ctx(), str(record_id))
    record, detail = view.current.record, view.current.detail
    layout = layout_of(detail) if isinstance(detail, Clearance) else None
    shown = layout.initial if layout else detail.model_dump()
    form = Form(day=record.day, meter=record.meter, by=record.done_by, note=record.note, **shown)
    if form.submitted:
        with form.attempt():
            corrections.correct(ctx(), str(record_id), form.read(Correction, detail=_detail(form, detail)))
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
