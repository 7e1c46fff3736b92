"""The demo's signed inspection, its loose bolt and its grease samples."""

from io import BytesIO

from PIL import Image, ImageDraw

from schemas.inspections import (
    Answer,
    ChecklistItem,
    ChecklistResult,
    Evaluation,
    Greasing,
    Inspection,
    RingFaults,
    Signature,
    Test,
)
from schemas.photos import Photo
from schemas.records import Visit, Work
from schemas.tasks import Task
from tracker.core.context import Context
from tracker.core.photo_files import prepare
from tracker.demo.register import INVENTED, Entered
from tracker.services.records import visits

MACHINE = "HC-03"
# By days before the inspection.
_IRON_PPM = {540: 310, 360: 480, 180: 1150, 0: 2900}


def _drawn_seal() -> Photo:
    image = Image.new("RGB", (960, 720), "#8d97a1")
    draw = ImageDraw.Draw(image)
    for start, end in (180, 262), (276, 360):
        draw.arc((-320, 260, 1280, 1500), start, end, "#1d2126", 46)
    draw.ellipse((330, 180, 600, 390), outline="#c22b2b", width=8)
    draw.text((480, 80), "Invented: a drawing, not a photo", "#ffffff", anchor="mm", font_size=52)
    image.save(content := BytesIO(), "PNG")
    return prepare(content.getvalue())


def inspect_one(technician: Context, fleet: dict[str, Entered]) -> None:
    entered = fleet[MACHINE]
    last = entered.history.timeline.last
    for days, ppm in _IRON_PPM.items():
        sample = Evaluation(test=Test.GREASE_IRON, value=ppm, unit="ppm")
        visit = Visit(day=entered.on(last - days), details=(sample,), note=INVENTED)
        visits.log_work(technician, entered.bearing_id, visit)
    photo, actor = _drawn_seal(), technician.actor
    answers = dict.fromkeys(ChecklistItem, Answer(result=ChecklistResult.SATISFACTORY)) | {
        ChecklistItem.SEALS: Answer(
            result=ChecklistResult.DEFICIENT, note="The upper seal is torn.", photos=(photo.id,)
        ),
        ChecklistItem.FASTENERS: Answer(
            result=ChecklistResult.DEFICIENT, note="Outer bolt 7 turned under the wrench."
        ),
    }
    details = (
        Inspection(
            answers=answers, signature=Signature(name=actor.name, role=actor.role, at=technician.clock())
        ),
        Work(task=Task.BOLT_CHECK, bolts=(RingFaults(ring="outer", loose=(7,)),)),
        Work(task=Task.REGREASE, greasing=Greasing(grease="Lithium EP 2", turned=True, purge_seen=True)),
    )
    visit = Visit(
        day=entered.on(last), meter=entered.history.timeline.meter(last), details=details, note=INVENTED
    )
    visits.log_work(technician, entered.bearing_id, visit, photos=[photo])
