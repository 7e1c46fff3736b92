"""What an inspection lacks and what was changed after its signing, in words for its page and report."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from reports.entry_words import label_of, value_in_words
from reports.words import moment
from schemas.inspections import ChecklistItem, Inspection
from schemas.units import day_text
from tracker.rules.findings.inspections import SIGNED_WITH
from tracker.store.records import RecordLine

_NO_CLEARANCE = "No clearance test was made in its visit or the 30 days before"


def omissions(inspection: Inspection, *, lacks_clearance: bool) -> list[str]:
    return [*inspection.omissions, *[_NO_CLEARANCE] * lacks_clearance]


def _facts(line: RecordLine) -> dict[str, str]:
    record, detail = line.record, line.detail
    found = {"Date": day_text(record.day), "Done by": record.done_by, "Note": record.note}
    if not isinstance(detail, Inspection):
        return {"Record": str(detail)} | found
    return {item.label: detail.answer(item).result.label for item in ChecklistItem} | found


def _deed(old: RecordLine, new: RecordLine) -> str:
    name = "the checklist" if isinstance(new.detail, Inspection) else f"“{old.detail}”"
    if old.record.withdrawn != new.record.withdrawn:
        return f"{'withdrew' if new.record.withdrawn else 'brought back'} {name}"
    if old.record.bearing_id != new.record.bearing_id:
        is_signed = isinstance(new.detail, Inspection) and not new.detail.unsigned_change
        return f"moved {name} from another ring" + ", and signed it again" * is_signed
    before, after = _facts(old), _facts(new)
    changed = [
        f"{it}: {before[it] or 'none'} → {after[it] or 'none'}" for it in after if before[it] != after[it]
    ]
    if isinstance(old.detail, Inspection) and isinstance(new.detail, Inspection) and not changed:
        if old.detail.unsigned_change > new.detail.unsigned_change:
            return "signed it again"
        if old.detail.unsigned_change < new.detail.unsigned_change:
            return "thereby left the checklist incomplete"
    return f"corrected {name}" + (f" ({'; '.join(changed)})" if changed else "")


def changes_after_signing(line: RecordLine, visit: Sequence[RecordLine], time_zone: str) -> Iterator[str]:
    """Each change to an inspection, or to its visit's bolt check or clearance. `visit` has every version."""
    assert isinstance(line.detail, Inspection)
    for it in line.detail.amendments:
        sent, stored = (value_in_words(it.field, value) or "none" for value in (it.sent, it.stored))
        yield f"{it.by} corrected it while it was held ({label_of(it.field)}: {sent} → {stored})."
    covered = {it.record.id for it in visit if it.detail.task_done in SIGNED_WITH} | {line.record.id}
    steps = (step for id_ in covered for step in pairwise(it for it in visit if it.record.id == id_))
    for old, new in sorted(steps, key=lambda step: step[1].record.number):
        when = moment(new.record.entered_at, time_zone)
        yield f"{new.record.entered_by} {_deed(old, new)} on {when}. Reason: {new.record.reason}"
