"""The bad news in an entry from a tablet. It is read as far as it can be, whatever else is wrong there."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from pydantic import TypeAdapter, ValidationError

from schemas.alarms import Fault
from schemas.entries import CLEARANCE_PREFIX, EntryAlarm, EntryKind, TabletEntry
from schemas.events import EventKind
from schemas.held_faults import HeldFault
from schemas.inspections import RINGS, ChecklistItem, ChecklistResult, RingFaults, Test
from schemas.records import Clearance
from schemas.tasks import Task
from schemas.typed_numbers import is_two_ways
from schemas.values import Label, Note, Number
from tracker.rules.assessment import Assessment
from tracker.rules.bolt_lists import MOST_MARKED, read_bolt_list
from tracker.rules.facts import RecordFacts
from tracker.rules.findings.faults import faults_in

_NOTE, _LABEL, _NUMBER = (TypeAdapter[Any](it) for it in (Note, Label, Number))


def _text(typed: str, kind: TypeAdapter[Any] = _NOTE, longest: int = 1000) -> str:
    try:
        return str(kind.validate_python(typed))
    except ValidationError:
        return "".join(it if it.isprintable() else " " for it in typed[:longest]).strip()


def _number(typed: str) -> float | None:
    with suppress(ValidationError):
        return None if is_two_ways(typed) else float(_NUMBER.validate_python(typed))
    return None


def _bolt_numbers(typed: str) -> tuple[int, ...]:
    numbers, unread = read_bolt_list(typed)
    rescued = read_bolt_list(re.sub("[^0-9]", " ", " ".join(unread))).numbers
    return (*numbers, *rescued)[:MOST_MARKED]


def _bolts(entry: TabletEntry) -> Iterator[Fault]:
    typed = {ring: {mark: entry.first(f"{ring}.{mark}") for mark in ("loose", "broken")} for ring in RINGS}
    if entry.first("loose_bolts") or any(it.strip() for marks in typed.values() for it in marks.values()):
        rings = (
            RingFaults.model_validate(
                {"ring": ring} | {mark: _bolt_numbers(it) for mark, it in marks.items()}
            )
            for ring, marks in typed.items()
        )
        yield Fault(topic="bolts", bolts=tuple(ring for ring in rings if ring.bad))


def faults_in_entry(entry: TabletEntry, photos: Mapping[str, tuple[str, ...]]) -> Iterator[Fault]:
    """Each fault as its record will have it. `photos` are ids, by field."""
    if entry.kind is EntryKind.REPORT:
        text, tag_out = _text(entry.first("what")), bool(entry.all("tag_out"))
        yield Fault(topic="report", text=text, tag_out=tag_out, photos=photos.get("photos", ()))
    if entry.kind is EntryKind.EVENT and entry.first("event") == EventKind.OVERLOAD:
        yield Fault(topic="overload")
    if entry.kind is not EntryKind.VISIT:
        return
    if Task.BOLT_CHECK in entry.all("task"):
        yield from _bolts(entry)
    if Task.LUBRICATOR_CHECK in entry.all("task") and entry.first("delivering") == "False":
        yield Fault(topic="lubricator")
    for item in ChecklistItem if Task.INSPECTION in entry.all("task") else ():
        if entry.first(f"{item}.result") == ChecklistResult.DEFICIENT:
            text, shown = _text(entry.first(f"{item}.note")), photos.get(f"{item}.photos", ())
            yield Fault(topic="checklist", item=item.value, text=text, photos=shown)
    for test in Test:
        if test in entry.all("test") and entry.all(f"{test}.deficient"):
            yield Fault(
                topic="evaluation",
                item=test.value,
                text=_text(entry.first(f"{test}.remark")),
                value=_number(entry.first(f"{test}.value")),
                unit=_text(entry.first(f"{test}.unit"), _LABEL, 100),
                photos=photos.get(f"{test}.photos", ()),
            )


def clearance_in_entry(entry: TabletEntry) -> Clearance | None:
    """The entry's clearance test, without the readings that cannot be read."""
    how = {name: entry.first(name) for name in ("method", "unit") if entry.first(name).strip()}
    points: dict[str, tuple[str, ...]] = {}
    found = None
    is_measured = entry.kind is EntryKind.VISIT and Task.CLEARANCE in entry.all("task")
    for name, typed in entry.fields if is_measured else ():
        if (position := name.removeprefix(CLEARANCE_PREFIX)) != name and typed.strip():
            more = points | {position: (*points.get(position, ()), typed)}
            with suppress(ValidationError):
                found, points = Clearance.model_validate(how | {"points": more}), more
    return found


def reaches_limit(assessment: Assessment, test: RecordFacts) -> bool:
    """Whether this clearance test would be at or past a limit, if it were among the bearing's records."""
    others = (it for it in assessment.facts.records if it.id != test.id)
    tried = replace(assessment, facts=replace(assessment.facts, records=(*others, test)))
    return any(
        it.reached for series in tried.measured.series for it in series.points if it.record_id == test.id
    )


def alarm_for(faults: Sequence[Fault], *, is_past_limit: bool) -> EntryAlarm | None:
    topics = {fault.topic for fault in faults}
    holds = {
        EntryAlarm.TAG_OUT: any(fault.tag_out for fault in faults),
        EntryAlarm.PAST_LIMIT: is_past_limit,
        EntryAlarm.FAULT: "overload" in topics or "report" in topics,
        EntryAlarm.DEFICIENCY: bool(topics & {"lubricator", "checklist", "evaluation"}),
        EntryAlarm.BOLTS: "bolts" in topics,
    }
    return next((alarm for alarm, is_so in holds.items() if is_so), None)


def _is_same_kind(one: Fault, other: Fault) -> bool:
    return (one.topic, one.item) == (other.topic, other.item)


def _marks(fault: Fault) -> set[tuple[str, bool, int]]:
    bad = {(ring.ring, False, number) for ring in fault.bolts for number in ring.bad}
    return bad | {(ring.ring, True, number) for ring in fault.bolts for number in ring.broken}


def says_all_of(fault: Fault, others: Sequence[Fault]) -> bool:
    """Whether one of the others tells at least as much as this fault does."""
    return any(
        _is_same_kind(fault, other)
        and other.tag_out >= fault.tag_out
        and "".join(fault.text.split()) in "".join(other.text.split())
        and (fault.value is None or fault.value == other.value)
        and _marks(fault) <= _marks(other)
        for other in others
    )


def with_held_faults_joined(records: Sequence[RecordFacts]) -> tuple[RecordFacts, ...]:
    """A bearing's records, where those of a stored entry carry on the findings that it opened while held."""
    held = [(it.id, it.detail) for it in records if type(it.detail) is HeldFault]
    keys: dict[str, str] = {}
    for id_, detail in sorted(held, key=lambda each: each[0]):
        stored = (pair for it in records if it.visit_id in detail.visits for pair in faults_in(it))
        if key := next((key for key, fault in stored if _is_same_kind(fault, detail.found)), None):
            keys.setdefault(key, id_)
    if not keys:
        return tuple(records)
    return tuple(it._replace(finding_keys=keys) for it in records if it.id not in keys.values())
