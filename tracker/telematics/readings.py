"""Turning a feed's hours into a record: at most one for a machine and day."""

from datetime import date
from itertools import count
from uuid import UUID, uuid5
from zoneinfo import ZoneInfo

from sqlmodel import col, select

from schemas.admission import Cause
from schemas.records import Reading
from schemas.telematics import LATER_THAT_DAY, FeedOutcome, Unit
from tracker.core.transaction import Transaction
from tracker.rules.hours.feed_readings import judge
from tracker.rules.hours.readings import MeterValue, clash_with
from tracker.services.gate import admit
from tracker.store import histories, records
from tracker.store.records import Author, Draft
from tracker.store.tables import Feed, ImportBatch, Machine, Record, RetiredMachine
from tracker.telematics.matching import CLOCKS_DIFFER

_NAMESPACE = UUID("5b0f0c0e-6a53-4c1b-9d57-15143e3a7d21")
_LAST_GROUP = 12
_WITHDRAWN_IMPORTS = select(ImportBatch.id).where(col(ImportBatch.withdrawn_at).is_not(None))
_GONE_WITH_ITS_IMPORT = (
    col(Record.current)
    & col(Record.batch_id).in_(_WITHDRAWN_IMPORTS)
    & (col(Record.withdrawn) | ~records.VISIBLE)
)


def _first_id(machine_id: int, day: date) -> UUID:
    return uuid5(_NAMESPACE, f"{machine_id}/{day}")


def _is_gone(tx: Transaction, record_id: str) -> bool:
    query = select(Record.number).where(Record.id == record_id, _GONE_WITH_ITS_IMPORT)
    return tx.session.exec(query).first() is not None


def _record_id(tx: Transaction, machine_id: int, day: date) -> str:
    """Derive the id from the machine and day, so that no feed or file adds a second, even if withdrawn.

    Only withdrawing a whole import frees the day. The next id then differs in its last group of digits.
    """
    ids = (str(UUID(int=_first_id(machine_id, day).int ^ number)) for number in count())
    return next(each for each in ids if not _is_gone(tx, each))


def _is_from_feed(record_id: str, machine_id: int, day: date) -> bool:
    return record_id[:-_LAST_GROUP] == str(_first_id(machine_id, day))[:-_LAST_GROUP]


def _was_rejected(tx: Transaction, machine_id: int, hours: float) -> bool:
    """Tell whether a person has rejected this value before. A stuck device sends it again each day."""
    replaced = select(Record).where(
        Record.machine_id == machine_id, Record.meter == hours, ~col(Record.current), records.VISIBLE
    )
    for old in tx.session.exec(replaced).all():
        if _is_from_feed(old.id, machine_id, old.day) and not _is_gone(tx, old.id):
            last = records.versions(tx.session, old.id)[-1]
            if last.withdrawn or (last.meter != hours and last.cause != Cause.LATER_THAT_DAY):
                return True
    return False


def _replace_days_reading(
    tx: Transaction, versions: list[Record], accepted: list[MeterValue], value: MeterValue, author: Author
) -> FeedOutcome:
    """Replace the day's reading with a later one, since the machine may then stand for weeks."""
    last = versions[-1]
    if any(each.withdrawn or each.day != value.day for each in versions):
        return FeedOutcome.REJECTED
    if last.held:
        return FeedOutcome.HELD_ALREADY
    others = [each for each in accepted if each.source != last.id]
    if (
        any(each.cause != Cause.LATER_THAT_DAY for each in versions[1:])
        or any(each.day == value.day for each in others)
        or value.meter <= (last.meter or 0)
        or clash_with(accepted, value)
        or clash_with(others, value)
    ):
        return FeedOutcome.ALREADY_READ
    later = records.draft_of(last)._replace(meter=value.meter)
    admit.amend(tx, [(last, later)], LATER_THAT_DAY, author=author, cause=Cause.LATER_THAT_DAY)
    return FeedOutcome.STORED


def _judge_new(
    tx: Transaction, machine_id: int, accepted: list[MeterValue], value: MeterValue
) -> FeedOutcome:
    held = records.live(tx.session, Record.machine_id == machine_id, col(Record.held))
    if value.day in {each.day for each in accepted} | {each.day for each in held}:
        return FeedOutcome.ALREADY_READ
    if _was_rejected(tx, machine_id, value.meter):
        return FeedOutcome.REJECTED
    if not clash_with(accepted, value):
        return FeedOutcome.STORED
    from_feeds = {each.source for each in accepted if _is_from_feed(each.source, machine_id, each.day)}
    outcome = judge(accepted, from_feeds, value)
    waits = any(_is_from_feed(each.id, machine_id, each.day) for each in held)
    return FeedOutcome.HELD_ALREADY if outcome is FeedOutcome.HELD and waits else outcome


def take(
    tx: Transaction, feed: Feed, unit: Unit, machine_id: int, batch_id: int | None = None
) -> FeedOutcome:
    machine = tx.session.get_one(Machine, machine_id)
    if not tx.actor.sees(machine.site_id) or (feed.address and feed.site_id not in (None, machine.site_id)):
        return FeedOutcome.ELSEWHERE
    if unit.hours is None or unit.read_at is None:
        return FeedOutcome.NO_READING
    if unit.read_at > tx.now + CLOCKS_DIFFER:
        return FeedOutcome.FUTURE
    day = min(unit.read_at, tx.now).astimezone(ZoneInfo(tx.all_sites[machine.site_id].time_zone)).date()
    value = MeterValue(day, unit.hours, None, _record_id(tx, machine_id, day))
    source = f"Telematics: {feed.name}"
    author = Author(source, None, tx.now) if feed.address else tx.author
    versions = records.versions(tx.session, value.source)
    last = versions[-1] if versions else None
    # Each import can be withdrawn whole, so none may change what another stored.
    if last and not last.withdrawn and (last.meter == value.meter or last.batch_id != batch_id):
        return FeedOutcome.HELD_ALREADY if last.held else FeedOutcome.ALREADY_READ
    accepted = histories.accepted_meter_values(tx.session, machine_id)
    if versions:
        outcome = _replace_days_reading(tx, versions, accepted, value, author)
    elif (outcome := _judge_new(tx, machine_id, accepted, value)) in (FeedOutcome.STORED, FeedOutcome.HELD):
        draft = Draft(value.source, day, Reading(), machine_id, meter=value.meter, done_by=source)
        admit.enter(tx, [draft._replace(batch_id=batch_id)], author=author, confirmed=True)
    is_retired = outcome is FeedOutcome.STORED and tx.session.get(RetiredMachine, machine_id) is not None
    return FeedOutcome.RETIRED if is_retired else outcome
