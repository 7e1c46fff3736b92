"""Lifting the kept alarms that an import raised, when it is withdrawn on the server."""

from sqlmodel import col, select

from schemas.alarms import AlarmEffect, AlarmOutcome, KeptAlarm
from schemas.findings import END_OF_LIFE
from tracker.core.transaction import Transaction
from tracker.rules.findings.alarms import Alarm
from tracker.services.gate import append
from tracker.services.gate.origin import Origin
from tracker.store import records
from tracker.store.tables import AlarmRow, Bearing, ImportBatch, Record


def lift_raised_by(tx: Transaction, batch: ImportBatch, reason: str) -> None:
    """Close those that nobody has ruled on. They have no evidence left whose loss `compare` could notice."""
    session = tx.session
    for row in session.exec(select(AlarmRow).where(col(AlarmRow.open_from).is_not(None))).all():
        alarm = Alarm.model_validate_json(row.alarm)
        if alarm.has_evidence or alarm.rulings or Origin.model_validate_json(row.origin).batch_id != batch.id:
            continue
        is_life = alarm.finding == END_OF_LIFE
        for record in records.live(session, Record.bearing_id == row.bearing_id, Record.kind == "kept_alarm"):
            draft = records.draft_of(record)
            kept = draft.detail
            assert isinstance(kept, KeptAlarm)
            if kept.name == row.name if is_life else kept.finding == alarm.finding:
                closed = kept.model_copy(update={"closed": True, "lifted_as": ""})
                append.supersede(tx, record, draft._replace(detail=closed), reason)
        bearing, what = session.get_one(Bearing, row.bearing_id), "end_of_life" if is_life else "finding"
        tx.alarm_effects.add(
            AlarmEffect(AlarmOutcome.CLOSED, what, bearing.id, bearing.serial, alarm.finding, bearing.site_id)
        )
        session.delete(row)
