"""One pass of the reminder job: notice, queue what is due, and send. Any number may run at once."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from typing import NamedTuple

from sqlalchemy import delete
from sqlmodel import col, func, select

from schemas.accounts import Role
from schemas.mail import Delivery, Frequency, Letter, MailKind
from tracker.core.context import OPERATOR, Context
from tracker.core.transaction import Transaction
from tracker.notify import notices, outbox
from tracker.notify.fleet_snapshot import FleetSnapshot
from tracker.notify.letters import Writer
from tracker.notify.recipients import Reader, readers, timing
from tracker.services.admin import jobs
from tracker.store.outbox import IS_WAITING, queue_mail, settle_mail
from tracker.store.summaries import tracks
from tracker.store.summaries.stale import count_stale
from tracker.store.tables import Change, ImportBatch, Mail, Meta, Notice, Record

JOB = "reminders"
_NOTICED = "noticed"
KEPT_FOR = timedelta(days=90)
NEWS_FOR = timedelta(days=7)
"""How far back a first digest looks, and how long an alert waits for mail to be set up."""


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
    key: str
    day: date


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
    return (
        Slot(reader, kind, f"{kind}/{reader.id}/{since}", day) for kind, since in periods.items() if since
    )


def _open_slots(tx: Transaction, as_of: date | None, *, now: bool) -> list[Slot]:
    hour = timing(tx).hour
    summarised = set(tx.session.exec(select(Mail.user_id).where(Mail.kind == MailKind.SUMMARY).distinct()))
    awake = [each for each in readers(tx) if now or each.now.hour >= hour]
    slots = [slot for each in awake for slot in _slots(each, as_of or each.now.date(), summarised)]
    taken = select(Mail.key).where(col(Mail.key).in_([slot.key for slot in slots]))
    keys = set(tx.session.exec(taken.where(Mail.state != Delivery.EMPTY) if now else taken))
    return [slot for slot in slots if slot.key not in keys]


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
        elif (mail.kind == MailKind.ACCOUNT or not has_server) and mail.queued_at < tx.now - NEWS_FOR:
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


def _data_version(tx: Transaction, as_of: date | None) -> str:
    """Return a text that changes whenever there may be something new to notice."""
    newest = [tx.session.exec(select(func.max(column))).one() for column in (Record.number, Change.id)]
    days = sorted((id_, str(as_of or day)) for id_, day in tx.todays().items())
    imports = tx.session.exec(select(func.count()).where(col(ImportBatch.stored))).one()
    return str([newest, imports, days, tracks.unlearned(tx.session), tracks.behind(tx.session, 1)])


def _noticed(tx: Transaction) -> str | None:
    return tx.session.exec(select(Meta.value).where(Meta.name == _NOTICED)).first()


def _queue_alerts(ctx: Context, as_of: date | None) -> int:
    """Queue one alert a person with all that is new, so that importing old history makes no flood."""
    with ctx.read() as tx:
        seen, mark = _noticed(tx), _data_version(tx, as_of)
        if seen == mark or count_stale(tx.session):
            return 0
        writer = Writer(FleetSnapshot(tx, as_of))
        news = notices.scan(writer.fleet)
        urgent = news.urgent
        letters = [(each.id, writer.alert(each, urgent)) for each in (readers(tx) if urgent else ())]
    with ctx.write(Role.ADMIN) as tx:
        if _noticed(tx) != seen:
            return 0  # Another process was quicker.
        notices.note(tx, news)
        tx.session.merge(Meta(name=_NOTICED, value=mark))
        return len(
            [queue_mail(tx.session, tx.now, id_, MailKind.ALERT, letter) for id_, letter in letters if letter]
        )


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
        tx.session.exec(delete(Mail).where(col(Mail.queued_at) < tx.now - KEPT_FOR, ~IS_WAITING))
        tx.session.exec(delete(Notice).where(col(Notice.at) < tx.now - KEPT_FOR, col(Notice.id) < through))
        return sum(letters[slot.key] is not None for slot in slots)


def remind(ctx: Context, as_of: date | None = None, *, now: bool = False) -> Pass:
    """Queue and send the mail that is due. With `now`, ignore the hour and any back-off."""
    ctx = ctx.acting_as(OPERATOR)
    with jobs.running(ctx, JOB):
        _drop_stale(ctx, as_of)
        queued = _queue_alerts(ctx, as_of) + _queue_morning_mail(ctx, as_of, now=now)
        outcomes = outbox.deliver(ctx, everything=now)
    with ctx.read() as tx:
        faults = tx.session.exec(select(Mail.fault).where(IS_WAITING).order_by(col(Mail.id).desc())).all()
    fault = next(filter(None, faults), None) if ctx.config.smtp_url else "SLEWTRACK_SMTP_URL is not set."
    return Pass(
        queued, outcomes[Delivery.SENT], outcomes[Delivery.REFUSED], len(faults), fault if faults else None
    )
