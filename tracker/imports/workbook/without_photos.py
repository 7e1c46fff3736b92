"""Records without their photos, which a workbook cannot hold."""

import json
from datetime import date
from typing import Any

from sqlmodel import Session, col, select

from schemas.alarms import Fault, KeptAlarm
from schemas.findings import Decision
from schemas.records import Detail
from tracker.rules.facts import RecordFacts
from tracker.rules.findings.faults import digests_of, faults_in
from tracker.store import records
from tracker.store.tables import Record

_NAMES_PHOTOS = '"photos":'


def _less_photos(part: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in part.items() if name != "photos"}


def without_photos(stored: str) -> Detail:
    if _NAMES_PHOTOS in stored:
        stored = json.dumps(json.loads(stored, object_hook=_less_photos))
    return records.read_detail(stored)


def _faults(record_id: str, detail: Detail) -> dict[str, Fault]:
    if isinstance(detail, KeptAlarm) and isinstance(detail.found, Fault):
        return {detail.finding: detail.found}
    return dict(faults_in(RecordFacts(record_id, date.min, detail)))


def changed_digests(session: Session) -> dict[tuple[str, str], str]:
    """A decision names what was found by a digest, which covers the photos. This gives its digest without.

    The two are swapped, so that a decision which had lapsed when a photo was added stays lapsed.
    """
    swaps: dict[tuple[str, str], str] = {}
    query = select(Record.id, Record.detail).where(col(Record.current), records.VISIBLE)
    for id_, stored in session.exec(query.where(col(Record.detail).contains(_NAMES_PHOTOS))):
        bare = _faults(id_, without_photos(stored))
        for key, fault in _faults(id_, records.read_detail(stored)).items():
            for whole, less in zip(digests_of(fault), digests_of(bare[key]), strict=True):
                swaps |= {(key, whole): less, (key, less): whole}
    return swaps


def as_carried(stored: str, swaps: dict[tuple[str, str], str]) -> Detail:
    detail = without_photos(stored)
    if isinstance(detail, Decision) and (found := swaps.get((detail.finding, detail.found))):
        return detail.model_copy(update={"found": found})
    return detail
