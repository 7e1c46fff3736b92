"""What a record says is wrong with its bearing. Each fault is a finding."""

from collections.abc import Iterator
from hashlib import blake2b
from typing import assert_never

from schemas.alarms import Fault, KeptAlarm
from schemas.commissioning import Commissioning, CommissioningResult
from schemas.duty_records import DutyChange, DutyDecision
from schemas.events import Event, EventKind
from schemas.findings import Decision, FaultReport, ReturnToService, TakenOut
from schemas.held_faults import HeldFault
from schemas.inspections import Evaluation, Inspection
from schemas.orders import RingOrder
from schemas.records import (
    Clearance,
    FormerLimit,
    Idle,
    LayUp,
    Reading,
    SiteChange,
    Storage,
    Usage,
    Verdict,
    Work,
)
from schemas.retirement import Retirement, UnusedPosition
from schemas.wear_decisions import WearDecision
from tracker.rules.facts import RecordFacts
from tracker.rules.findings import commissioning, format_0001


def _commissioning(record_id: str, checklist: Commissioning) -> Iterator[tuple[str, Fault]]:
    for item in commissioning.items(checklist):
        if item.result is CommissioningResult.FLAGGED:
            value = None if isinstance(item.found, str) else item.found
            fault = Fault(topic="commissioning", item=item.name, value=value, limit=item.limit)
            yield f"{record_id}-{item.name}", fault


def faults_in(record: RecordFacts) -> Iterator[tuple[str, Fault]]:
    """Each fault, with the key of its finding, which stays the same whatever is corrected."""
    for key, fault in _faults(record):
        yield (record.finding_keys or {}).get(key, key), fault


def _faults(record: RecordFacts) -> Iterator[tuple[str, Fault]]:
    match it := record.detail:
        case Work():
            if it.has_bad_bolts:
                bolts = tuple(ring.model_copy(update={"replaced": ()}) for ring in it.bolts if ring.bad)
                yield record.id, Fault(topic="bolts", bolts=bolts)
            if it.delivering is False:
                yield record.id, Fault(topic="lubricator")
        case Inspection():
            for item in it.deficient:
                answer = it.answer(item)
                fault = Fault(topic="checklist", item=item.value, text=answer.note, photos=answer.photos)
                yield f"{record.id}-{item}", fault
        case Evaluation():
            if it.deficient:
                shared = it.model_dump(include={"value", "unit", "photos"})
                yield record.id, Fault(topic="evaluation", item=it.test.value, text=it.remark, **shared)
        case FaultReport():
            yield record.id, Fault(topic="report", text=it.what, tag_out=it.tag_out, photos=it.photos)
        case Event():
            if it.event is EventKind.OVERLOAD:
                yield record.id, Fault(topic="overload")
        case HeldFault():
            yield record.id, it.found
        case Commissioning():
            yield from _commissioning(record.id, it)
        case Clearance() | FormerLimit() | Verdict():
            pass  # These count toward the one end-of-life finding.
        case (
            Reading() | Usage() | LayUp() | Idle() | SiteChange() | Storage() | DutyChange() | DutyDecision()
        ):
            pass
        case Decision() | TakenOut() | ReturnToService() | KeptAlarm():
            pass  # These follow from a finding.
        case Retirement() | UnusedPosition() | WearDecision() | RingOrder():
            pass
        case _:
            assert_never(it)


def digest_of(facts: str) -> str:
    return blake2b(facts.encode(), digest_size=8).hexdigest()


def digests_of(fault: Fault) -> tuple[str, str]:
    """How a decision names this fault: as it is stored today, and as format 0001 stored it."""
    return digest_of(fault.model_dump_json(exclude_defaults=True)), format_0001.fault_digest(fault)
