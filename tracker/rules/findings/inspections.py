"""What a signed inspection must not contradict."""

from collections.abc import Collection, Iterator
from datetime import date

from schemas.inspections import ChecklistItem, ChecklistResult, Inspection
from schemas.records import Work
from schemas.units import day_text
from schemas.wear import Condition
from tracker.rules.facts import BearingFacts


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
