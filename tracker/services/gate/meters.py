"""Keeping each machine's accepted meter values free of contradictions."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from itertools import groupby

from sqlmodel import col

from reports.admission_words import METER_ADVICE
from schemas.errors import Named, Refused
from tracker.core.transaction import Transaction
from tracker.rules.hours.readings import Contradiction, MeterValue, clash_with, new_contradictions
from tracker.services.gate import append, changes
from tracker.store import histories, records
from tracker.store.db.database import in_chunks
from tracker.store.records import Draft
from tracker.store.tables import Installation, Record

_ENDS = ("installed_on", "meter_at_install"), ("removed_on", "meter_at_removal")


def carrier(source: str, machine_id: int | None) -> Named | None:
    """The record that carries a meter value, or else the machine, whose page shows its installations."""
    if source and not source.startswith("installation/"):
        return Named("record", source)
    return Named("machine", machine_id) if machine_id else None


def refusal(
    clash: Contradiction, value: MeterValue, field: str = "meter", see: Named | None = None
) -> Refused:
    return Refused(f"{clash.explain(value)} {METER_ADVICE}", field, see=see)


@contextmanager
def guarded(tx: Transaction, machine_id: int, field: str = "") -> Iterator[None]:
    """Refuse whatever the block does, if it leaves the machine with a new contradiction."""
    before = histories.accepted_meter_values(tx.session, machine_id)
    yield
    tx.touched_machines.add(machine_id)
    _refuse_contradictions(tx, machine_id, before, field)


def _refuse_contradictions(tx: Transaction, machine_id: int, before: list[MeterValue], field: str) -> None:
    for clash in new_contradictions(before, histories.accepted_meter_values(tx.session, machine_id)):
        value = clash.later if clash.earlier in before else clash.earlier
        raise refusal(clash, value, field, carrier(clash.other(value).source, machine_id))


def carriers(tx: Transaction, machine_id: int, day: date, meter: float) -> list[Record]:
    """Find the records that carry this meter value: one look at the meter is often written on several."""
    return records.live(tx.session, Record.machine_id == machine_id, Record.day == day, Record.meter == meter)


def _retype_on_installations(
    tx: Transaction, machine_id: int, day: date, typed: float, right: float, reason: str
) -> bool:
    changed = False
    for row in histories.installations(tx.session, Installation.machine_id == machine_id):
        wrong = {
            name: right for when, name in _ENDS if (getattr(row, when), getattr(row, name)) == (day, typed)
        }
        changed |= changes.edit(tx, row, wrong, "Meter value corrected", reason=reason)
    return changed


def retype(tx: Transaction, machine_id: int, day: date, typed: float, right: float, reason: str) -> None:
    """Correct one look at the meter wherever it is written. Call it within `guarded`."""
    _retype_on_installations(tx, machine_id, day, typed, right, reason)
    for record in carriers(tx, machine_id, day, typed):
        append.supersede(tx, record, records.draft_of(record)._replace(meter=right), reason)


@contextmanager
def retyping(tx: Transaction, record: Record, draft: Draft, reason: str) -> Iterator[None]:
    """Carry a record's corrected meter value to the installations that share it. Theirs cannot be held."""
    machine_id, typed, right = record.machine_id, record.meter, draft.meter
    is_same_look = draft.day == record.day and not (record.held or record.withdrawn)
    if not (machine_id and is_same_look) or typed is None or right is None or typed == right:
        yield
        return
    before = histories.accepted_meter_values(tx.session, machine_id)
    changed = _retype_on_installations(tx, machine_id, record.day, typed, right, reason)
    yield
    if changed:
        _refuse_contradictions(tx, machine_id, before, "meter")


def release_held(tx: Transaction) -> None:
    """Accept each held value that has come to fit: the meter was replaced, or the other reading corrected."""
    for chunk in in_chunks(sorted(tx.touched_machines)):
        held = records.live(tx.session, col(Record.machine_id).in_(chunk), col(Record.held))
        for machine_id, group in groupby(sorted(held, key=_machine_of), key=_machine_of):
            accepted = histories.accepted_meter_values(tx.session, machine_id)
            for record in group:
                value = MeterValue(record.day, record.meter or 0, None, record.id)
                if not clash_with(accepted, value):
                    accepted.append(value)
                    reason = "The meter value now fits the other readings."
                    append.supersede(tx, record, records.draft_of(record)._replace(held=False), reason)


def _machine_of(record: Record) -> int:
    return record.machine_id or 0
