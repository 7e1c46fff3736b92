"""The checklist and the further evaluations on a form. Each reader adds the photos that it finds."""

from datetime import datetime
from typing import Any

from schemas.inspections import (
    Answer,
    ChecklistItem,
    ChecklistResult,
    Evaluation,
    Inspection,
    Signature,
    Test,
)
from schemas.photos import MOST_PHOTOS, Photo
from schemas.quantities import from_metric
from tracker.rules.findings.inspections import undoes_signature
from tracker.web.core.access import ctx
from tracker.web.forms.form import Form
from tracker.web.forms.photo_form import read_photos

_SIGNING = "signature", "needs_clearance", "amendments", "unsigned_change"
_GEAR_LENGTHS = {"backlash_mm", "tooth_thickness_mm"}


def read_photo_ids(form: Form, name: str, photos: list[Photo], kept: tuple[str, ...]) -> tuple[str, ...]:
    photos += (new := read_photos(form, name))
    ids = tuple(dict.fromkeys([*kept, *(photo.id for photo in new)]))
    if len(ids) > MOST_PHOTOS:
        form.reject({name: f"With those that it has, that is more than {MOST_PHOTOS} photos."})
    return ids


def _signing(form: Form) -> dict[str, Any]:
    """The signature of a new inspection, and the terms on which it stands."""
    if not form["signed"]:
        form.errors["signed"] = "Sign the inspection. It is not saved unsigned."
    try:
        at = datetime.fromisoformat(form["made_at"])
    except ValueError:
        at = ctx().clock()
    amendments = form.entry.amendments if form.entry else ()
    return {
        "signature": Signature(name=ctx().actor.name, role=ctx().actor.role, at=at),
        # What waits on a tablet from a form without this field was signed on the earlier terms.
        "needs_clearance": form.entry is None or bool(form["checklist"]),
        "amendments": amendments,
        "unsigned_change": any(map(undoes_signature, amendments)),
    }


def read_inspection(form: Form, photos: list[Photo], was: Inspection | None = None) -> Inspection:
    answers = {}
    for item in ChecklistItem:
        with form.attempt():
            ids = read_photo_ids(form, f"{item}.photos", photos, was.answer(item).photos if was else ())
            result = form[f"{item}.result"] or ChecklistResult.NOT_EXAMINED
            answers[item] = form.read_metric(Answer, f"{item}.", result=result, photos=ids)
    hidden = {} if form["gear_wear_seen"] else dict.fromkeys(_GEAR_LENGTHS)
    signing = {name: getattr(was, name) for name in _SIGNING} if was else _signing(form)
    read = form.read_metric(Inspection, answers=answers, geared=False, **signing, **hidden)
    form.stop_at_errors()
    # Through inches and back, a length that nobody changed would gain dust.
    lengths = read.model_dump(include=_GEAR_LENGTHS, exclude_none=True)
    return read.model_copy(update={name: round(mm, 6) for name, mm in lengths.items()})


def inspection_fields(inspection: Inspection) -> dict[str, Any]:
    """An inspection as the form's values, without the signature, which is given afresh."""
    lengths = from_metric(inspection.model_dump(include=_GEAR_LENGTHS, exclude_none=True), ctx().actor.units)
    fields = lengths | {"gear_wear_seen": inspection.gear_wear_seen or bool(lengths)}
    for item in ChecklistItem:
        answer = inspection.answer(item)
        fields |= {f"{item}.result": answer.result, f"{item}.note": answer.note}
    return fields


def read_evaluation(form: Form, test: Test, photos: list[Photo], kept: tuple[str, ...] = ()) -> Evaluation:
    ids = read_photo_ids(form, f"{test}.photos", photos, kept)
    read = form.read_metric(Evaluation, f"{test}.", test=test, photos=ids)
    if read.value is None and not (read.remark or read.photos):
        form.reject({f"{test}.remark": f"{test.label}: enter a value, or say what was found."})
    if read.value is not None and not read.unit:
        form.reject({f"{test}.unit": f"{test.label}: enter the value's unit."})
    return read


def evaluation_fields(evaluation: Evaluation) -> dict[str, Any]:
    return {f"{evaluation.test}.{name}": value for name, value in evaluation}
