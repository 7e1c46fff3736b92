"""What counts as an inspection, and what a signed one must not contradict."""

from collections.abc import Collection, Iterator
from datetime import date

from schemas.inspections import Inspection, Item, Result
from schemas.records import Work
from schemas.units import day_text
from schemas.wear import Condition
from tracker.rules.facts import BearingFacts, Entry


def complete_inspections(bearing: BearingFacts) -> list[Entry]:
    return [entry for entry, inspection in bearing.records(Inspection) if inspection.is_complete]


def contradictions(
    inspection: Inspection, day: date, visit: Collection[str], bearing: BearingFacts, condition: Condition
) -> Iterator[tuple[Item, str]]:
    """Items called satisfactory against the records. `visit` holds the ids of those made with it."""
    if inspection.answer(Item.FASTENERS).result is Result.SATISFACTORY and any(
        work.has_bad_bolts for entry, work in bearing.records(Work) if entry.id in visit
    ):
        yield Item.FASTENERS, "this visit found loose or broken bolts"
    if inspection.answer(Item.CLEARANCE).result is Result.SATISFACTORY:
        for series in condition.series:
            known = [point for point in series.points if point.day <= day]
            if known and known[-1].reached:
                yield Item.CLEARANCE, f"the reading of {day_text(known[-1].day)} has reached the limit"
