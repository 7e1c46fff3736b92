"""Which records count as inspections, and what a signed one must not contradict."""

from collections.abc import Collection, Iterator
from datetime import date, timedelta

from schemas.entries import Amendment
from schemas.inspections import ChecklistItem, ChecklistResult, Inspection
from schemas.records import Clearance, Detail, Work
from schemas.tasks import Task
from schemas.units import day_text
from schemas.wear import Condition
from schemas.wear_decisions import WearDecision, WearMatter
from tracker.rules.facts import BearingFacts, RecordFacts

CLEARANCE_WITHIN = timedelta(days=30)
SIGNED_WITH = {Task.BOLT_CHECK.value: ChecklistItem.FASTENERS, Task.CLEARANCE.value: ChecklistItem.CLEARANCE}
"""The work of its visit that a signature covers, and the item that rests on each."""
_RESULT_FIELDS = {f"{item}.result" for item in ChecklistItem} | {
    "gear_wear_seen",
    "backlash_mm",
    "tooth_thickness_mm",
}


def _has_clearance(bearing: BearingFacts, day: date, previous: date) -> bool:
    """Whether an inspection has its test, or needs none. `previous` is the day of the one before.

    The word that clearance cannot be measured holds until the next inspection, and may follow it by 30 days.
    """
    excuses = (it for it, word in bearing.of_kind(WearDecision) if word.matter is WearMatter.UNMEASURABLE)
    return any(previous <= it.day <= day + CLEARANCE_WITHIN for it in excuses) or any(
        day - CLEARANCE_WITHIN <= it.day <= day for it, _ in bearing.of_kind(Clearance)
    )


def needs_clearance(detail: Detail) -> bool:
    return isinstance(detail, Inspection) and detail.needs_clearance


def _day_before(inspections: list[RecordFacts], day: date) -> date:
    return max((it.day for it in inspections if it.day < day), default=date.min)


def counted_inspections(bearing: BearingFacts) -> list[RecordFacts]:
    """The records that reset the deadline for inspection, oldest first: complete ones, and declared ones."""
    found: list[RecordFacts] = []
    done = (it for it in bearing.records if it.detail.task_done == Task.INSPECTION)
    for it in sorted(done, key=lambda record: record.day):
        if not needs_clearance(it.detail) or _has_clearance(bearing, it.day, _day_before(found, it.day)):
            found.append(it)
    return found


def lacks_clearance(bearing: BearingFacts, day: date, detail: Detail) -> bool:
    """Whether a checklist of this day needs a clearance test, and has none."""
    return needs_clearance(detail) and not _has_clearance(
        bearing, day, _day_before(counted_inspections(bearing), day)
    )


def undoes_signature(amendment: Amendment) -> bool:
    """Whether a change to a held entry alters a result of its checklist, or drops work that one rested on."""
    return amendment.field in _RESULT_FIELDS or (amendment.field == "task" and amendment.sent in SIGNED_WITH)


def contradictions(
    inspection: Inspection, day: date, visit: Collection[str], bearing: BearingFacts, condition: Condition
) -> Iterator[tuple[ChecklistItem, str]]:
    """Items called satisfactory against the records. `visit` holds the ids of those made with it."""
    if inspection.answer(ChecklistItem.FASTENERS).result is ChecklistResult.SATISFACTORY and any(
        work.has_bad_bolts for record, work in bearing.of_kind(Work) if record.id in visit
    ):
        yield ChecklistItem.FASTENERS, "this visit found loose or broken bolts"
    if inspection.answer(ChecklistItem.CLEARANCE).result is ChecklistResult.SATISFACTORY:
        for series in condition.series:
            known = [point for point in series.points if point.day <= day]
            if known and known[-1].reached:
                yield (
                    ChecklistItem.CLEARANCE,
                    f"the reading of {day_text(known[-1].day)} has reached the limit",
                )
