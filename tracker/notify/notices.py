"""What has newly happened: each fact is noticed once, by whichever process sees it first."""

import json
from collections.abc import Collection, Iterable, Iterator
from datetime import date, timedelta
from typing import NamedTuple

from sqlalchemy import delete
from sqlmodel import col, func, select

from schemas.accounts import Role
from schemas.findings import END_OF_LIFE, FindingState
from schemas.mail import MailLine
from schemas.register import Whereabouts
from schemas.standing import ReasonCode
from schemas.tasks import Task
from schemas.wear import WearState
from tracker.core.context import Context
from tracker.core.transaction import Transaction
from tracker.notify import digest_items
from tracker.notify.digest_items import DigestItem
from tracker.notify.fleet_snapshot import WORRYING, FleetSnapshot
from tracker.notify.recipients import timing
from tracker.rules.duty.timeline import open_duties
from tracker.rules.facts import RecordFacts
from tracker.rules.findings.faults import faults_in
from tracker.store import histories, records
from tracker.store.db.database import in_chunks
from tracker.store.tables import Known, Notice, Record
from tracker.store.tables.base import table_of

UNREAD_ESCALATES_AFTER = timedelta(days=30)
STATE, HAZARD, FAULT, DUTY, OVERDUE, WARNED = "state", "hazard", "fault", "duty", "overdue", "warned"
FEED = "feed"
KEPT, UNTAGGED = "kept", "untagged"
"""These soften the fact whose key follows theirs: its evidence has gone, or it is no tag-out.

When one ends and that fact stands, the fact is told again.
"""


class Fact(NamedTuple):
    """Something that holds now. It is told once, and again if it ends and comes back."""

    topic: str
    key: str
    item: DigestItem
    alert: ReasonCode | None = None
    """If it is told at once, the reason that gives it its place in the alert."""


def _states(fleet: FleetSnapshot) -> Iterator[Fact]:
    for bearing in fleet.troubled:
        state, id_ = fleet.state(bearing), bearing["bearing_id"]
        if state in WORRYING:
            item = digest_items.wear(fleet, bearing)
            alert = ReasonCode.END_OF_LIFE if state is WearState.END_OF_LIFE else None
            yield Fact(STATE, key := f"{STATE}/{id_}/{state}", item, alert)
            if alert and (id_, END_OF_LIFE) in fleet.without_evidence:
                yield Fact(KEPT, f"{KEPT}/{key}", item)
        if state is WearState.WARNING:
            yield Fact(WARNED, f"{WARNED}/{id_}", item, ReasonCode.WEAR_WARNING)


def _tag_outs(fleet: FleetSnapshot, record_ids: Iterable[str]) -> Iterator[str]:
    for chunk in in_chunks(record_ids):
        for record in records.live(fleet.tx.session, col(Record.id).in_(chunk)):
            facts = RecordFacts(record.id, record.day, records.read_detail(record.detail))
            yield from (record.id for _, fault in faults_in(facts) if fault.tag_out)


def _findings(fleet: FleetSnapshot) -> Iterator[Fact]:
    """Yield each open finding, and each hazard. An end of life is told as a wear state."""
    found = list(fleet.findings())
    tag_outs = set(_tag_outs(fleet, (row["record_id"] for row, _ in found if row["record_id"])))
    for row, state in found:
        alert = ReasonCode.OUT_OF_SERVICE if row["record_id"] in tag_outs else ReasonCode.FINDING_UNDECIDED
        is_told = state not in (FindingState.HAZARD, FindingState.MONITOR)
        for site_id in {row["site_id"], row["bearing_site_id"]}:
            item, key = (
                digest_items.finding(row, state, site_id),
                f"{row['bearing_id']}/{row['key']}/{site_id}",
            )
            if state is FindingState.HAZARD:
                yield Fact(HAZARD, f"{HAZARD}/{key}", item, ReasonCode.HAZARD)
            if row["key"] != END_OF_LIFE:
                yield Fact(FAULT, f"{FAULT}/{key}", item, alert if is_told else None)
                if row["record_id"] not in tag_outs:
                    yield Fact(UNTAGGED, f"{UNTAGGED}/{FAULT}/{key}", item)
                if (row["bearing_id"], row["key"]) in fleet.without_evidence:
                    yield Fact(KEPT, f"{KEPT}/{FAULT}/{key}", item)


def _failed_duties(fleet: FleetSnapshot) -> Iterator[Fact]:
    failing = {row["bearing_id"]: row for row in fleet.troubled if row["duty_alert"] == "fail"}
    for chunk in in_chunks(failing, histories.MOST_LOADED):
        found = histories.load(fleet.tx.session, chunk, as_of=fleet.as_of or date.max)
        for id_, history in found.bearings.items():
            for duty in open_duties(history.assessment.facts):
                if duty.rating.verdict == "fail":
                    text = f"The duty “{duty.saved.name}” fails its check"
                    item = digest_items.about(failing[id_], WearState.WARNING.rank, text)
                    key = f"{DUTY}/{duty.record.id}" + (f"/{id_}" if duty.is_inherited else "")
                    yield Fact(DUTY, key, item, ReasonCode.DUTY_FAILS)


def _long_overdue(fleet: FleetSnapshot, days: int) -> Iterator[Fact]:
    """Yield the tasks to escalate: those long overdue, and those long held up by an unread meter.

    Of the tasks with no record yet only the bolt check escalates, since it counts from the installation.
    """
    for bearing, deadline, _ in fleet.tasks:
        today = fleet.todays[bearing["site_id"]]
        overdue = (deadline.overdue_from or date.max) <= today - timedelta(days=days - 1)
        unread = (deadline.read_meter_from or date.max) <= today - UNREAD_ESCALATES_AFTER
        if (deadline.last_done or deadline.task == Task.BOLT_CHECK) and (overdue or unread):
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
        return [
            it.item._replace(order=(it.alert.rank, it.item.order), cause=it.key)
            for it in self.new
            if it.alert
        ]

    @property
    def feeds(self) -> set[str]:
        return {it.key for it in self.new if it.topic == FEED}


def _against_known(
    tx: Transaction, topics: Collection[str], facts: list[Fact], again: Iterable[str] = ()
) -> tuple[list[Fact], set[str]]:
    """Return the facts that are new, and the keys that have ended. One that is told again is in both."""
    known = set(tx.session.exec(select(Known.key).where(col(Known.topic).in_(topics))))
    holding = {fact.key for fact in facts}
    passed = known - holding
    hardened = {key.partition("/")[2] for key in passed if key.startswith((KEPT, UNTAGGED))}
    passed |= known & holding & {*again, *hardened}
    return [fact for fact in facts if fact.key not in known or fact.key in passed], passed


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


def _measured_anew(tx: Transaction, after: int) -> Iterator[str]:
    """Yield the keys of wear alerts for bearings that had one test taken back and another entered.

    The state may look unchanged, but it rests on a test that nobody has been told of.
    """
    tests = select(Record.bearing_id).where(Record.number > after, Record.kind == "clearance")
    amended, entered = (
        set(tx.session.exec(tests.where(it))) for it in (Record.version > 1, Record.version == 1)
    )
    for id_ in amended & entered:
        yield from (f"{WARNED}/{id_}", f"{STATE}/{id_}/{WearState.END_OF_LIFE}")


def scan(fleet: FleetSnapshot, last_record: int | None) -> News:
    """Find the changes of wear state, and what needs an alert. `last_record` is the last scan's newest."""
    facts = [*_states(fleet), *_findings(fleet), *_failed_duties(fleet)]
    facts += [Fact(FEED, key, digest_items.feed(it)) for key, it in fleet.feeds.items()]
    again = _measured_anew(fleet.tx, last_record) if last_record else ()
    topics = STATE, WARNED, HAZARD, FAULT, DUTY, FEED, KEPT, UNTAGGED
    new, passed = _against_known(fleet.tx, topics, facts, again)
    # A warning that has grown into an end of life was not taken back.
    ended = (it for it in fleet.troubled if fleet.state(it) is WearState.END_OF_LIFE)
    passed -= {f"{WARNED}/{it['bearing_id']}" for it in ended}
    # Tasks are escalated only in the morning, but one that is overdue no longer is forgotten at once.
    if fleet.tx.session.exec(select(Known.key).where(Known.topic == OVERDUE).limit(1)).first():
        overdue = list(_long_overdue(fleet, timing(fleet.tx).escalate_after_days))
        passed |= _against_known(fleet.tx, [OVERDUE], overdue)[1]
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
    return [
        DigestItem(row.rank, row.site_id, it.head, it.text, it.path, row.key if topic == OVERDUE else "")
        for row, it in said
    ]
