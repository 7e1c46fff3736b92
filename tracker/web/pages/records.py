"""One record: its versions, and correcting or withdrawing it."""

from uuid import UUID

from flask import Blueprint, render_template
from flask.typing import ResponseReturnValue

from schemas.accounts import Role
from schemas.photos import Photo
from schemas.records import Clearance, Withdrawal
from tracker.queries.bearing import BearingView, view_bearing
from tracker.queries.history import RecordView, view_record
from tracker.queries.machine import MachineView, view_machine
from tracker.queries.visit import cautions
from tracker.services.records import corrections
from tracker.services.records.correction_rights import Rights, rights_to
from tracker.web.core.access import ctx, needs
from tracker.web.forms import correction_form
from tracker.web.forms.clearance_form import layout_of
from tracker.web.forms.form import Form, done

pages = Blueprint("records", __name__, url_prefix="/records/<uuid:record_id>")


@pages.app_template_global()
def subject_of(view: RecordView) -> BearingView | MachineView:
    """What the record's pages open with the standing of. A correction, and a held reading, end on them."""
    if view.bearing:
        return view_bearing(ctx(), view.bearing.id)
    assert view.machine
    return view_machine(ctx(), view.machine.id)


@pages.app_template_global()
def rights_over(view: RecordView) -> Rights:
    return rights_to(ctx(), view.current.record.id)


@pages.get("")
@needs(Role.VIEWER)
def show(record_id: UUID) -> str:
    view = view_record(ctx(), str(record_id))
    said = cautions(ctx(), [view.current])
    return render_template("records/show.html", view=view, cautions=said, rights=rights_over(view))


@pages.route("/correct", methods=["GET", "POST"])
@needs(Role.TECHNICIAN)
def correct(record_id: UUID) -> ResponseReturnValue:
    view, rights = view_record(ctx(), str(record_id)), rights_to(ctx(), str(record_id))
    form, detail = correction_form.form_for(view), view.current.detail
    if form.submitted:
        with form.attempt():
            photos: list[Photo] = []
            given = correction_form.read_correction(form, view, rights.open, photos)
            corrections.correct(ctx(), str(record_id), given, photos)
            return done(
                "Corrected. The earlier version stays in the history.", "records.show", record_id=record_id
            )
    layout = layout_of(detail) if isinstance(detail, Clearance) else None
    return form.render("records/correct.html", view=view, rights=rights, layout=layout)


@pages.route("/withdraw", methods=["GET", "POST"])
@needs(Role.TECHNICIAN)
def withdraw(record_id: UUID) -> ResponseReturnValue:
    view = view_record(ctx(), str(record_id))
    form = Form()
    if form.submitted:
        with form.attempt():
            corrections.withdraw(ctx(), str(record_id), form.read(Withdrawal))
            return done("Withdrawn. It stays in the history.", "records.show", record_id=record_id)
    return form.render("records/withdraw.html", view=view, rights=rights_over(view))
