"""What has newly happened: each fact is noticed once, by whichever process sees it first."""

import json
from collections.abc import Collection, Iterator
from datetime import date, timedelta
from typing import NamedTuple

from sqlalchemy import delete
from sqlmodel import col, func, select

from schemas.accounts import Role
from schemas.duty_records import DutyChange
from schemas.findings import FindingState
from schemas.mail import MailLine
from schemas.register import Whereabouts
from schemas.wear import WearState
from tracker.core.context import Context
from tracker.core.transaction import Transaction
from tracker.notify import digest_items
from tracker.notify.digest_items import DigestItem
from tracker.notify.fleet_snapshot import FleetSnapshot
from tracker.notify.recipients import timing
from tracker.store import records
from tracker.store.db.database import in_chunks
from tracker.store.tables import Known, Notice, Record
from tracker.store.tables.base import table_of

UNREAD_ESCALATES_AFTER = timedelta(days=30)
STATE, HAZARD, FAULT, DUTY, OVERDUE, WARNED = "state", "hazard", "fault", "duty", "overdue", "warned"
_CAN_PASS = STATE, HAZARD, OVERDUE
"""Facts on these topics are reported again if they end and come back."""


class Fact(NamedTuple):
    topic: str
    key: str
    item: DigestItem
    is_urgent: bool = False


def _states(fleet: FleetSnapshot) -> Iterator[Fact]:
    for bearing in fleet.troubled:
        state, id_ = fleet.state(bearing), bearing["bearing_id"]
        if state.rank <= WearState.WATCH.rank:
            item = digest_items.wear(fleet, bearing)
            yield Fact(STATE, f"{STATE}/{id_}/{state}", item, state is WearState.END_OF_LIFE)
        if state is WearState.WARNING:
            yield Fact(WARNED, f"{WARNED}/{id_}", item, is_urgent=True)


def _findings(fleet: FleetSnapshot) -> Iterator[Fact]:
    found, reported = list(fleet.findings()), set[str]()
    for chunk in in_chunks(row["record_id"] for row, _ in found if row["record_id"]):
        reported.update(
            fleet.tx.session.exec(select(Record.id).where(col(Record.id).in_(chunk), Record.kind == "fault"))
        )
    for row, state in found:
        topic = HAZARD if state is FindingState.HAZARD else FAULT if row["record_id"] in reported else None
        for site_id in {row["site_id"], row["bearing_site_id"]} if topic else ():
            item = digest_items.finding(row, state, site_id)._replace(
                order=state.rank - FindingState.UNDECIDED.rank
            )
            yield Fact(
                topic or "", f"{topic}/{row['bearing_id']}/{row['key']}/{site_id}", item, is_urgent=True
            )


def _failed_duties(fleet: FleetSnapshot) -> Iterator[Fact]:
    failing = {row["bearing_id"]: row for row in fleet.troubled if row["duty_alert"] == "fail"}
    for chunk in in_chunks(failing):
        here = (
            col(Record.bearing_id).in_(chunk),
            Record.kind == "duty",
            Record.day <= (fleet.as_of or date.max),
        )
        for record in records.live(fleet.tx.session, *here):
            change = records.read_detail(record.detail)
            if isinstance(change, DutyChange) and change.verdict == "fail":
                text = f"The duty “{change.name}” fails its check"
                item = digest_items.about(failing[record.bearing_id], WearState.WARNING.rank, text)
                yield Fact(DUTY, f"{DUTY}/{record.id}", item, is_urgent=True)


def _long_overdue(fleet: FleetSnapshot, days: int) -> Iterator[Fact]:
    """Yield the tasks to escalate: those long overdue, and those long held up by an unread meter.

    A task that has no record yet never escalates.
    """
    for bearing, deadline, _ in fleet.tasks:
        today = fleet.todays[bearing["site_id"]]
        overdue = (deadline.overdue_from or date.max) <= today - timedelta(days=days - 1)
        unread = (deadline.read_meter_from or date.max) <= today - UNREAD_ESCALATES_AFTER
        if deadline.last_done and (overdue or unread):
            item = digest_items.task(fleet, bearing, deadline)
            key = f"{OVERDUE}/{bearing['bearing_id']}/{deadline.task}/{deadline.last_done}"
            yield Fact(OVERDUE, key, item._replace(order=item.order[0]))


class News(NamedTuple):
    """What a scan found. The scan holds no lock, and `note` stores this in one short transaction."""

    new: list[Fact]
    passed: set[str]
    """The keys of facts that hold no longer."""
    posted: list[Fact]
    """The facts to put in the next digests or escalations."""

    @property
    def urgent(self) -> list[DigestItem]:
        return [fact.item for fact in self.new if fact.is_urgent]


def _against_known(
    tx: Transaction, topics: Collection[str], facts: list[Fact]
) -> tuple[list[Fact], set[str]]:
    known = dict(tx.session.exec(select(Known.key, Known.topic).where(col(Known.topic).in_(topics))).all())
    passed = {key for key, topic in known.items() if topic in _CAN_PASS} - {fact.key for fact in facts}
    return [fact for fact in facts if fact.key not in known], passed


def note(tx: Transaction, news: News) -> None:
    for chunk in in_chunks(news.passed):
        tx.session.exec(delete(Known).where(col(Known.key).in_(chunk)))
    known = [{"key": fact.key, "topic": fact.topic} for fact in news.new]
    posted = [
        {"key": key, "topic": topic, "site_id": it.site_id, "at": tx.now, "rank": it.order}
        | {"line": json.dumps({"head": it.head, "text": it.text, "path": it.path})}
        for topic, key, it, _ in news.posted
    ]
    for table, rows in (table_of(Known), known), (table_of(Notice), posted):
        if rows:
            tx.session.connection().execute(table.insert(), rows)


def scan(fleet: FleetSnapshot) -> News:
    """Find the changes of wear state, and the facts that need an alert at once."""
    facts = [*_states(fleet), *_findings(fleet), *_failed_duties(fleet)]
    new, passed = _against_known(fleet.tx, [STATE, WARNED, HAZARD, FAULT, DUTY], facts)
    changes = [fact for fact in new if fact.topic == STATE]
    eased = {int(key.split("/")[1]) for key in passed if key.startswith(STATE)}
    for id_ in sorted(eased - {int(fact.key.split("/")[1]) for fact in changes}):
        if (bearing := fleet.bearings.get(id_)) and bearing["whereabouts"] == Whereabouts.INSTALLED:
            changes.append(Fact(STATE, f"{STATE}/{id_}/eased", digest_items.wear(fleet, bearing)))
    return News(new, passed, changes)


def scan_overdue(ctx: Context, as_of: date | None) -> None:
    with ctx.read() as tx:
        facts = list(_long_overdue(FleetSnapshot(tx, as_of), timing(tx).escalate_after_days))
    with ctx.write(Role.ADMIN) as tx:
        new, passed = _against_known(tx, [OVERDUE], facts)
        note(tx, News(new, passed, new))


def latest(tx: Transaction) -> int:
    return tx.session.exec(select(func.max(Notice.id))).one() or 0


def since(tx: Transaction, topic: str, after: int, site_ids: list[int]) -> list[DigestItem]:
    """Return the latest notice about each thing. An overdue task is left out once it has been done."""
    query = select(Notice).where(Notice.topic == topic, Notice.id > after, col(Notice.site_id).in_(site_ids))
    if topic == OVERDUE:
        query = query.join(Known, col(Known.key) == Notice.key)
    last = {row.key.rpartition("/")[0]: row for row in tx.session.exec(query.order_by(col(Notice.id)))}
    said = ((row, MailLine.model_validate_json(row.line)) for row in last.values())
    return [DigestItem(row.rank, row.site_id, line.head, line.text, line.path) for row, line in said]
