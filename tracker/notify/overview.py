"""What administrators see of mail, and what anyone can read of their own."""

from dataclasses import dataclass
from datetime import timedelta

from sqlalchemy import ColumnElement, true
from sqlmodel import col, select

from schemas.accounts import Role
from schemas.errors import NotFound, Refused
from schemas.mail import Delivery, Letter, MailKind, MailTiming, read_smtp_url
from tracker.core.context import Context
from tracker.core.mail_setup import with_stored_mail
from tracker.core.people import managed_people
from tracker.core.transaction import Transaction
from tracker.notify import outbox, recipients, reminders
from tracker.notify.fleet_snapshot import FleetSnapshot
from tracker.notify.letters import Writer
from tracker.queries.paging import Page, page_of, window
from tracker.queries.people import get_person
from tracker.store.outbox import IS_WAITING, queue_mail
from tracker.store.tables import Job, Mail

STOPPED_AFTER = timedelta(minutes=15)
REFUSAL_SHOWN_FOR = timedelta(days=2)


@dataclass(frozen=True)
class MailView:
    server: str
    job: Job | None
    timing: MailTiming
    readers: list[recipients.Reader]
    log: Page[Mail]


def _visible_mail(tx: Transaction) -> ColumnElement[bool]:
    if tx.actor.site_ids is None:
        return true()
    return col(Mail.user_id).in_([person.user.id for person in managed_people(tx)])


def trouble(ctx: Context) -> str:
    """Describe the first thing that keeps mail that is set up from arriving, or return an empty string."""
    ctx = with_stored_mail(ctx)
    if not ctx.config.smtp_url:
        return ""  # The fleet page's checklist says so.
    with ctx.read(Role.ADMIN) as tx:
        job = tx.session.get(Job, reminders.JOB)
        if job is None or job.fault or abs(tx.now - job.ran_at) > STOPPED_AFTER:
            return "The reminder job has stopped." if job else "The reminder job has not run yet."
        failing = (
            select(Mail).where(_visible_mail(tx), Mail.fault != "").order_by(col(Mail.id).desc()).limit(1)
        )
        if mail := tx.session.exec(failing.where(IS_WAITING)).first():
            return f"Mail is failing. {mail.fault}"
        lately = col(Mail.queued_at).between(tx.now - REFUSAL_SHOWN_FOR, tx.now + REFUSAL_SHOWN_FOR)
        refused = Mail.state == Delivery.REFUSED, lately
        if mail := tx.session.exec(failing.where(*refused)).first():
            return f"Mail to {mail.address} was refused."
    return "" if ctx.config.base_url else "No address for links is set, so mails have no links."


def view_mail(ctx: Context, page: int = 1) -> MailView:
    ctx = with_stored_mail(ctx)
    with ctx.read(Role.ADMIN) as tx:
        managed = {person.user.id for person in managed_people(tx)}
        offset, limit = window(page)
        query = (
            select(Mail).where(_visible_mail(tx), Mail.state != Delivery.EMPTY).order_by(col(Mail.id).desc())
        )
        return MailView(
            repr(read_smtp_url(ctx.config.smtp_url)) if ctx.config.smtp_url else "",
            tx.session.get(Job, reminders.JOB),
            recipients.timing(tx),
            [each for each in recipients.readers(tx) if each.id in managed],
            page_of(list(tx.session.exec(query.offset(offset).limit(limit))), page),
        )


def preview(ctx: Context, user_id: int | None = None) -> tuple[recipients.Reader, Letter | None]:
    """Write the digest as it would be now: the user's own or, for an administrator, anyone's."""
    if user_id is not None:
        get_person(ctx, user_id)
    with ctx.read() as tx:
        reader = recipients.reader(tx, user_id or tx.actor.id)
        return reader, reminders.digest_for(Writer(FleetSnapshot(tx)), reader, reader.now.date())


def _logged(tx: Transaction, mail_id: int) -> Mail:
    mail = tx.get(Mail, mail_id)
    if not tx.session.exec(select(Mail.id).where(Mail.id == mail_id, _visible_mail(tx))).first():
        raise NotFound("There is no such mail at your sites.")
    return mail


def read_mail(ctx: Context, mail_id: int) -> tuple[Mail, Letter | None]:
    """Return a logged mail and its letter. A letter that holds a password link is never returned."""
    with ctx.read(Role.ADMIN) as tx:
        mail = _logged(tx, mail_id)
        shown = mail.letter and mail.kind != MailKind.ACCOUNT
        return mail, Letter.model_validate_json(mail.letter) if shown else None


def try_again(ctx: Context, mail_id: int) -> Mail:
    with ctx.write(Role.ADMIN) as tx:
        mail = _logged(tx, mail_id)
        if mail.state not in (Delivery.WAITING, Delivery.REFUSED) or not mail.letter:
            raise Refused("This mail cannot be sent again.")
        mail.state = Delivery.WAITING
    outbox.deliver(ctx, only=mail_id)
    return read_mail(ctx, mail_id)[0]


def send_test(ctx: Context) -> Mail:
    """Send a test mail through the outbox, so that it cannot work while reminders do not."""
    with ctx.write(Role.ADMIN) as tx:
        if not with_stored_mail(ctx.reading(tx)).config.smtp_url:
            raise Refused("Set up a mail server first.")
        letter = Letter(subject="Slewtrack can send mail", intro="You asked for this test on the mail page.")
        mail_id = queue_mail(tx.session, tx.now, tx.actor.id or 0, MailKind.TEST, letter).id
    outbox.deliver(ctx, only=mail_id)
    return read_mail(ctx, mail_id)[0]
