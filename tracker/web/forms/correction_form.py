"""A record as the fields of the correction form, and back."""

from typing import Any

from schemas.events import Event
from schemas.findings import FaultReport
from schemas.inspections import Evaluation, Inspection
from schemas.kinds import Amend
from schemas.photos import Photo
from schemas.records import Clearance, Correction, Detail, Idle, LayUp, Reading, Storage, Work
from tracker.queries.history import RecordView
from tracker.web.forms.clearance_form import layout_of, read_clearance
from tracker.web.forms.form import Form
from tracker.web.forms.inspection_form import (
    evaluation_fields,
    inspection_fields,
    read_evaluation,
    read_inspection,
    read_photo_ids,
)
from tracker.web.forms.machine_form import read_event
from tracker.web.forms.work_form import read_work, work_fields


def _fields(detail: Detail) -> dict[str, Any]:
    if isinstance(detail, Clearance):
        return layout_of(detail).initial
    if isinstance(detail, Event):
        return {name: str(it) for name, it in detail.model_dump(exclude_none=True).items()}
    if isinstance(detail, Inspection):
        return inspection_fields(detail)
    if isinstance(detail, Evaluation):
        return evaluation_fields(detail)
    return work_fields(detail) if isinstance(detail, Work) else detail.model_dump()


def form_for(view: RecordView) -> Form:
    record = view.current.record
    stamp = {"day": record.day, "meter": record.meter, "by": record.done_by, "note": record.note}
    if record.meter is None and isinstance(view.current.detail, Work):
        stamp["meter"] = view.current.detail.at_meter
    return Form(**_fields(view.current.detail) | stamp)


def _detail(form: Form, was: Detail, photos: list[Photo]) -> Detail:
    """Read the corrected detail from the fields that records/correct.html shows for its kind."""
    match was:
        case Clearance():
            return read_clearance(form)
        case Work():
            return read_work(form, form["task"], whole=True)
        case Inspection():
            return read_inspection(form, photos, was)
        case Evaluation():
            return read_evaluation(form, was.test, photos, was.photos)
        case FaultReport():
            return form.read(FaultReport, photos=read_photo_ids(form, "photos", photos, was.photos))
        case Reading():
            reading = form.read(Reading)
            if reading.old_meter is None and was.old_meter is not None:
                form.reject({"old_meter": "Enter what the old meter showed, or withdraw this record."})
            return reading
        case Event():
            return read_event(form)
        case LayUp() | Idle() | Storage():
            return was  # The form offers only the date, meter, name and note.
        case _:
            return form.read(type(was)) if was.traits.amend is Amend.ALL else was


def read_correction(form: Form, view: RecordView, offered: list[str], photos: list[Photo]) -> Correction:
    """A part that the form neither offered nor sent stays as it is. The service judges whatever was sent."""
    record, was = view.current.record, view.current.detail
    stamp = {"day": "day", "meter": "meter", "by": "done_by", "note": "note"}
    kept = {
        name: getattr(record, part)
        for name, part in stamp.items()
        if part not in offered and name not in form.values
    }
    with form.attempt():
        detail = _detail(form, was, photos) if "detail" in offered else was
    if form.errors:
        form.check(Correction, but={"detail", *kept})
    form.stop_at_errors()
    given = form.read(Correction, detail=detail, **kept)
    if isinstance(was, Work) and was.at_meter is not None and given.day == record.day:
        # Its day is still an estimate, so its hours are still no reading.
        hours = {"at_meter": was.at_meter if given.meter is None else given.meter}
        return given.model_copy(update={"meter": None, "detail": detail.model_copy(update=hours)})
    return given
