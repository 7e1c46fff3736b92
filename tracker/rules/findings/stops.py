"""What keeps a machine out of service."""

from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from schemas.findings import END_OF_LIFE, FaultReport, FindingState, ReturnToService, TakenOut
from schemas.held_faults import HeldFault
from schemas.records import Reading
from tracker.rules.facts import RecordFacts


class Stop(NamedTuple):
    day: date
    record_id: str
    finding: str
    why: str


def stops_in(records: Iterable[RecordFacts]) -> list[Stop]:
    """The tag-outs and hazards among a machine's records that no return names, oldest first.

    Dates play no part: a tag-out that was made before a return but arrives after it still counts.
    """
    stops, covered = [], set[str]()
    for record in records:
        detail = record.detail
        if type(detail) is Reading:  # Nearly all are, and this test is far quicker than those below.
            continue
        if isinstance(detail, FaultReport) and detail.tag_out:
            stops.append(Stop(record.day, record.id, record.id, f"Tagged out: {detail.what}"))
        elif isinstance(detail, HeldFault) and detail.found.tag_out:
            stops.append(Stop(record.day, record.id, record.id, f"Tagged out: {detail.found.text}"))
            covered.update(detail.visits)  # The report, once it is stored, is the same stop.
        elif isinstance(detail, TakenOut):
            why = f"{'Tagged out' if detail.tagged_out else 'Hazard'}: {detail.why}"
            stops.append(Stop(record.day, record.id, detail.finding, why))
        elif isinstance(detail, ReturnToService):
            covered.update(detail.covers)
    return sorted(stop for stop in stops if stop.record_id not in covered)


def bars_return(key: str, state: FindingState, stops: Iterable[Stop]) -> bool:
    """Whether an open finding bars a return to service.

    A hazard does, and an end of life, however it is decided. What stopped the machine must be decided.
    """
    stopped_it = any(stop.finding == key for stop in stops)
    return (
        key == END_OF_LIFE or state is FindingState.HAZARD or (stopped_it and state is FindingState.UNDECIDED)
    )
