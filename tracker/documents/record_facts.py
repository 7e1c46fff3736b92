"""What a record says beyond its one line, as named facts. A correction is a difference between two such."""

from reports import commissioning
from reports.words import moment
from schemas.alarms import Fault, KeptAlarm
from schemas.commissioning import Commissioning
from schemas.findings import Decision
from schemas.held_faults import HeldFault
from schemas.inspections import ChecklistItem, Evaluation, Inspection
from schemas.quantities import unit_for
from schemas.records import Detail
from schemas.units import Units, counted, day_text, hours_text
from schemas.wear_decisions import WearDecision
from tracker.documents.dossier_data import Dossier, Versions
from tracker.documents.photo_album import photos_of
from tracker.rules.findings.commissioning import items
from tracker.store.records import RecordLine
from tracker.store.tables import Record


def who(versions: Versions) -> str:
    """Who did the work. Correcting a record does not make it the corrector's."""
    first = versions[0].record
    return versions[-1].record.done_by or ("Imported" if first.batch_id else first.entered_by)


def meter_text(record: Record) -> str:
    if record.meter is None:
        return ""
    return hours_text(record.meter) + (" (waits for review)" if record.held and not record.withdrawn else "")


def entered(about: Dossier, record: Record) -> str:
    return f"{record.entered_by}, {moment(record.entered_at, about.zone(record))}"


def gear_facts(detail: Inspection, units: Units) -> dict[str, str]:
    lengths = {"Backlash": detail.backlash_mm, "Tooth thickness": detail.tooth_thickness_mm}
    unmeasured = "not measured" if detail.gear_wear_seen else ""
    return {"Gear wear seen": "yes" if detail.gear_wear_seen else ""} | {
        name: unmeasured if mm is None else unit_for("mm", units).text(mm) for name, mm in lengths.items()
    }


def particulars(detail: Detail) -> dict[str, str]:
    """The facts that a document prints under a record's line."""
    match detail:
        case Evaluation():
            return {"Remark": detail.remark} if detail.remark else {}
        case Decision() | WearDecision():
            return {"Reason": detail.reason}
        case HeldFault():
            return {"Found": detail.found.note} if detail.found.note else {}
        case KeptAlarm():
            return {"Until then": detail.found.note if isinstance(detail.found, Fault) else str(detail.found)}
        case _:
            return {}  # The line says it all, or the kind has a section of its own.


def _photos(ids: list[str]) -> str:
    """A count of photos with the start of each one's digest, so that a swap shows."""
    return f"{counted(len(ids), 'photo')} ({', '.join(id_[:6] for id_ in ids)})" if ids else ""


def all_facts(about: Dossier, line: RecordLine) -> dict[str, str]:
    record, detail = line.record, line.detail
    found = {
        "Date": day_text(record.day),
        "Meter": meter_text(record),
        "What": line.what,
        "Done by": record.done_by,
        "Note": record.note,
        "Photos": _photos(photos_of(detail)),
    }
    if isinstance(detail, Inspection):
        for item in ChecklistItem:
            answer, signed = detail.answer(item), detail.signature
            found |= {item.label: answer.result.label, f"{item.label}, note": answer.note}
        found |= gear_facts(detail, about.units)
        found["Signature"] = f"{signed.name}, {signed.role}, {moment(signed.at, about.zone(record))}"
    if isinstance(detail, Commissioning):
        found |= {item.label: commissioning.found_text(item, about.units) for item in items(detail)}
    return found | particulars(detail)
