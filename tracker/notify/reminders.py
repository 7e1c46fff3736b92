"""One pass of the reminder job: notice, queue what is due, and send. Any number may run at once."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from typing import NamedTuple

from sqlalchemy import delete
from sqlmodel import col, func, select

from schemas.accounts import Role
from schemas.mail import Delivery, Frequency, Letter, MailKind
from tracker.core.context import OPERATOR, Context
from tracker.core.mail_setup import with_stored_mail
from tracker.core.transaction import Transaction
from tracker.notify import notices, outbox, waiting_alerts
from tracker.notify.fleet_snapshot import FleetSnapshot
from tracker.notify.letters import Writer
from tracker.notify.recipients import Reader, readers, timing
from tracker.services.admin import jobs, wrong_clock
from tracker.store.outbox import IS_WAITING, queue_mail, settle_mail
from tracker.store.summaries import tracks
from tracker.store.summaries.stale import count_stale
from tracker.store.tables import Change, ImportBatch, Mail, Meta, Notice, Record

JOB = "reminders"
_NOTICED, _LAST_RECORD = "noticed", "noticed_record"
_NOT_SET_UP = "Mail is not set up: see Settings → Mail, or set SLEWTRACK_SMTP_URL."
KEPT_FOR = timedelta(days=90)
NEWS_FOR = timedelta(days=7)
"""How far back a first digest looks, and how long an alert that has ended waits for mail to be set up."""
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Pass:
    queued: int
    sent: int
    refused: int
    waiting: int
    fault: str | None
    """Why some mail is still waiting, if any is."""


class Slot(NamedTuple):
    """A mail that a person may get on a day."""

    reader: Reader
    kind: MailKind
    since: date
    """The first day of the day or week that it is for."""
    day: date

    @property
    def key(self) -> str:
        return f"{self.kind}/{self.reader.id}/{self.since}"


def _last_notice_mailed(tx: Transaction, reader: Reader, kind: MailKind, *states: Delivery) -> int | None:
    mine = Mail.user_id == reader.id, Mail.kind == kind, col(Mail.state).in_(states)
    return tx.session.exec(select(func.max(Mail.through)).where(*mine)).one()


def digest_for(writer: Writer, reader: Reader, day: date) -> Letter | None:
    """Write a reader's digest, with the changes of state since the last digest that reached them."""
    tx = writer.fleet.tx
    after = _last_notice_mailed(tx, reader, MailKind.DIGEST, Delivery.SENT)
    if after is None:
        after = tx.session.exec(select(func.max(Notice.id)).where(Notice.at < tx.now - NEWS_FOR)).one()
    return writer.digest(reader, day, notices.since(tx, notices.STATE, after or 0, reader.site_ids))


def _letter(writer: Writer, slot: Slot) -> Letter | None:
    tx, reader = writer.fleet.tx, slot.reader
    if slot.kind is MailKind.ESCALATION:
        after = _last_notice_mailed(tx, reader, slot.kind, Delivery.SENT, Delivery.WAITING)
        overdue = notices.since(tx, notices.OVERDUE, after or 0, reader.managed_site_ids)
        return writer.escalation(reader, overdue, timing(tx).escalate_after_days)
    return (
        digest_for(writer, reader, slot.day)
        if slot.kind is MailKind.DIGEST
        else writer.summary(reader, slot.day)
    )


def _slots(reader: Reader, day: date, summarised: set[int]) -> Iterator[Slot]:
    """Yield the mails that a reader may get on this day.

    Each key names the local day or week, so a clock change can neither skip nor double a mail.
    """
    monday = day - timedelta(days=day.weekday())
    frequency = reader.choices.frequency
    periods = {
        MailKind.DIGEST: {Frequency.DAILY: day, Frequency.WEEKLY: monday, Frequency.NONE: None}[frequency],
        MailKind.ESCALATION: day if reader.managed_site_ids else None,
        # A first summary waits for a Monday. A later one is made up for, if Monday was missed.
        MailKind.SUMMARY: monday
        if reader.choices.summary and (day == monday or reader.id in summarised)
        else None,
    }
    return (Slot(reader, kind, since, day) for kind, since in periods.items() if since)


def _open_slots(tx: Transaction, as_of: date | None, *, now: bool) -> list[Slot]:
    hour = timing(tx).hour
    summarised = set(tx.session.exec(select(Mail.user_id).where(Mail.kind == MailKind.SUMMARY).distinct()))
    awake = [each for each in readers(tx) if now or each.now.hour >= hour]
    slots = [slot for each in awake for slot in _slots(each, as_of or each.now.date(), summarised)]
    if not slots:
        return []
    first, last = min(it.since for it in slots), max(it.day for it in slots) + timedelta(days=6)
    query = select(col(Mail.key), Mail.user_id, Mail.kind, col(Mail.day)).where(
        col(Mail.key).is_not(None), col(Mail.day).between(first, last)
    )
    taken = tx.session.exec(query.where(Mail.state != Delivery.EMPTY) if now else query).all()
    keys, days = {row[0] for row in taken}, {tuple(row[1:]) for row in taken}

    def is_taken(slot: Slot) -> bool:
        # Someone who has just changed between daily and weekly had their digest under another key.
        so_far = (slot.since + timedelta(days=it) for it in range((slot.day - slot.since).days + 1))
        return slot.key in keys or any((slot.reader.id, slot.kind, day) in days for day in so_far)

    return [slot for slot in slots if not is_taken(slot)]


def _dated_ahead(tx: Transaction) -> list[Mail]:
    """Return the mail of a clock that was ahead, if it still waits or takes the place of a day to come."""
    ahead = select(Mail).where(Mail.queued_at > tx.now + wrong_clock.NODES_DIFFER)
    found = tx.session.exec(ahead.where(IS_WAITING | col(Mail.key).is_not(None))).all()
    todays = {each.id: each.now.date() for each in readers(tx)} if found else {}
    return [it for it in found if it.day is None or it.day > todays.get(it.user_id, date.min)]


def _undo_wrong_clock(ctx: Context) -> None:
    wrong_clock.pull_back(
        ctx, {Mail.next_try_at: outbox.LONGEST_RETRY, Mail.claimed_until: outbox.CLAIM_LASTS}
    )
    with ctx.read() as tx:
        if not _dated_ahead(tx):
            return
    with ctx.write(Role.ADMIN) as tx:
        for mail in _dated_ahead(tx):
            mail.key = None
            if mail.day is None:
                mail.queued_at = tx.now
            elif mail.state == Delivery.WAITING:
                settle_mail(mail, Delivery.DROPPED, "It was written while the clock was wrong.")


def _stale(tx: Transaction, as_of: date | None, *, has_server: bool) -> Iterator[tuple[Mail, str]]:
    waiting = tx.session.exec(select(Mail).where(IS_WAITING, outbox.unclaimed(tx))).all()
    people = {each.id: each for each in readers(tx)} if waiting else {}
    for mail in waiting:
        reader = people.get(mail.user_id)
        if reader is None:
            yield mail, "The account was deactivated."
        elif mail.day and mail.day < (as_of or reader.now.date()):
            yield mail, "It was out of date before it could be sent. The next one takes its place."
        elif mail.kind == MailKind.DIGEST and reader.choices.frequency is Frequency.NONE:
            yield mail, "They no longer want it."
        elif (
            (mail.kind == MailKind.ACCOUNT or not has_server)
            and mail.queued_at < tx.now - NEWS_FOR
            and not waiting_alerts.may_stand(tx, mail)
        ):
            yield mail, "It could not be sent within a week."


def _drop_stale(ctx: Context, as_of: date | None) -> None:
    has_server = bool(ctx.config.smtp_url)
    with ctx.read() as tx:
        if not any(_stale(tx, as_of, has_server=has_server)):
            return
    with ctx.write(Role.ADMIN) as tx:
        for mail, why in list(_stale(tx, as_of, has_server=has_server)):
            settle_mail(mail, Delivery.DROPPED, why)
            mail.key = None
            _log.info("Dropped mail %d (%s). %s", mail.id, mail.kind, why)


def _data_version(fleet: FleetSnapshot) -> str:
    """Return a text that changes whenever there may be something new to notice."""
    tx = fleet.tx
    newest = [tx.session.exec(select(func.max(column))).one() for column in (Record.number, Change.id)]
    days = sorted((id_, str(day)) for id_, day in fleet.todays.items())
    imports = tx.session.exec(select(func.count()).where(col(ImportBatch.stored))).one()
    forecasts = tracks.unlearned(tx.session), tracks.behind(tx.session, 1)
    return str([newest, imports, days, forecasts, sorted(fleet.feeds)])


def _noticed(tx: Transaction, name: str = _NOTICED) -> str | None:
    return tx.session.exec(select(Meta.value).where(Meta.name == name)).first()


def _queue_alerts(ctx: Context, as_of: date | None) -> int:
    """Queue one alert a person with all that is new, so that importing old history makes no flood."""
    with ctx.read() as tx:
        writer = Writer(FleetSnapshot(tx, as_of))
        seen, mark = _noticed(tx), _data_version(writer.fleet)
        if seen == mark or count_stale(tx.session):
            return 0
        news = notices.scan(writer.fleet, int(_noticed(tx, _LAST_RECORD) or 0))
        last_record = tx.session.exec(select(func.max(Record.number))).one() or 0
        urgent, feeds = news.urgent, news.feeds
        letters = [
            (each.id, letter)
            for each in (readers(tx) if urgent or feeds else ())
            for letter in (writer.alert(each, urgent), writer.feed_alert(each, feeds))
            if letter
        ]
    with ctx.write(Role.ADMIN) as tx:
        if _noticed(tx) != seen:
            return 0  # Another process was quicker.
        notices.note(tx, news)
        tx.session.merge(Meta(name=_NOTICED, value=mark))
        tx.session.merge(Meta(name=_LAST_RECORD, value=str(last_record)))
        for id_, letter in letters:
            queue_mail(tx.session, tx.now, id_, MailKind.ALERT, letter)
    return len(letters)


def _forget_old(tx: Transaction, through: int) -> None:
    """Clear the log. Only days on which the job ran count, so a clock that jumps ahead clears nothing."""
    days = select(col(Mail.day)).where(col(Mail.day).is_not(None)).distinct().order_by(col(Mail.day).desc())
    if day := tx.session.exec(days.offset(KEPT_FOR.days - 1).limit(1)).first():
        before = min(tx.now - KEPT_FOR, datetime.combine(day, time(), UTC))
        tx.session.exec(delete(Mail).where(col(Mail.queued_at) < before, ~IS_WAITING))
        tx.session.exec(delete(Notice).where(col(Notice.at) < before, col(Notice.id) < through))


def _queue_morning_mail(ctx: Context, as_of: date | None, *, now: bool) -> int:
    with ctx.read() as tx:
        kinds = {slot.kind for slot in _open_slots(tx, as_of, now=now)}
    if not kinds:
        return 0
    if MailKind.ESCALATION in kinds:
        notices.scan_overdue(ctx, as_of)
    # Letters are written outside the write lock. Of several processes, the first to store one wins.
    with ctx.read() as tx:
        writer, through = Writer(FleetSnapshot(tx, as_of)), notices.latest(tx)
        letters = {slot.key: _letter(writer, slot) for slot in _open_slots(tx, as_of, now=now)}
    with ctx.write(Role.ADMIN) as tx:
        slots = [slot for slot in _open_slots(tx, as_of, now=now) if slot.key in letters]
        for slot in slots:
            tx.session.exec(delete(Mail).where(col(Mail.key) == slot.key))
            queue_mail(
                tx.session, tx.now, slot.reader.id, slot.kind, letters[slot.key], slot.key, slot.day, through
            )
        _forget_old(tx, through)
        return sum(letters[slot.key] is not None for slot in slots)


@contextmanager
def _step(errors: list[Exception]) -> Iterator[None]:
    """Keep a step's error for later, so that a digest that cannot be written holds up no alert."""
    try:
        yield
    except Exception as error:
        errors.append(error)


def remind(ctx: Context, as_of: date | None = None, *, now: bool = False) -> Pass:
    """Queue and send the mail that is due. With `now`, ignore the hour and any back-off."""
    ctx = with_stored_mail(ctx.acting_as(OPERATOR))
    with jobs.running(ctx, JOB):
        queued, errors = 0, list[Exception]()
        with _step(errors):
            _undo_wrong_clock(ctx)
            _drop_stale(ctx, as_of)
        with _step(errors):
            queued += _queue_alerts(ctx, as_of)
        with _step(errors):
            queued += _queue_morning_mail(ctx, as_of, now=now)
        outcomes = outbox.deliver(ctx, everything=now)
        if queued or outcomes:
            _log.info(
                "Mail: %d queued, %d sent, %d refused.",
                queued,
                outcomes[Delivery.SENT],
                outcomes[Delivery.REFUSED],
            )
        if errors:
            raise errors[0]
    with ctx.read() as tx:
        faults = tx.session.exec(select(Mail.fault).where(IS_WAITING).order_by(col(Mail.id).desc())).all()
    fault = next(filter(None, faults), None) if ctx.config.smtp_url else _NOT_SET_UP
    return Pass(
        queued, outcomes[Delivery.SENT], outcomes[Delivery.REFUSED], len(faults), fault if faults else None
    )
