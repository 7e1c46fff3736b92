"""The outbox: claim, send, then mark. A crash in between may repeat a mail, and never loses one."""

from collections import Counter
from datetime import timedelta

from sqlalchemy import ColumnElement
from sqlmodel import col, select

from reports.mail import Envelope, address, as_message
from schemas.accounts import Role
from schemas.mail import Delivery, Letter, MailKind, read_smtp_url
from tracker.core.context import OPERATOR, Context
from tracker.core.transaction import Transaction
from tracker.notify import smtp
from tracker.notify.recipients import unsubscribe_token
from tracker.store.outbox import IS_WAITING, settle_mail
from tracker.store.tables import Mail, User

CLAIM_LASTS = timedelta(minutes=3)
"""A claim outlasts the time-outs of all of one mail's commands together."""
FIRST_RETRY, LONGEST_RETRY = timedelta(minutes=1), timedelta(hours=1)


def unclaimed(tx: Transaction) -> ColumnElement[bool]:
    return col(Mail.claimed_until).is_(None) | (col(Mail.claimed_until) <= tx.now)


def _put_off(tx: Transaction, mail: Mail, fault: str) -> None:
    mail.attempts += 1
    mail.fault, mail.claimed_until = fault, None
    mail.next_try_at = tx.now + min(FIRST_RETRY * 2 ** min(mail.attempts - 1, 10), LONGEST_RETRY)


def _message(ctx: Context, mail: Mail, user: User) -> tuple[str, str, bytes]:
    sender, optional = address(*ctx.config.sender), mail.kind in (MailKind.DIGEST, MailKind.SUMMARY)
    try:
        to = address(user.name, user.email)
        to.addr_spec.encode("ascii")
    except ValueError:
        raise smtp.MailFault("The address holds characters that mail cannot carry.", for_good=True) from None
    stop = f"/unsubscribe/{unsubscribe_token(ctx, user.id, mail.kind)}" if optional else ""
    message_id = f"<{mail.message_id}@{sender.domain}>"
    envelope = Envelope(sender, to, message_id, mail.queued_at, ctx.config.base_url, stop)
    return sender.addr_spec, to.addr_spec, as_message(Letter.model_validate_json(mail.letter), envelope)


def _send(ctx: Context, connection: smtp.SmtpConnection, mail_id: int, attempts: int) -> str | None:
    """Send one mail and return its new state, or None if it was dropped or another process took it."""
    with ctx.write(Role.ADMIN) as tx:
        untouched = Mail.id == mail_id, Mail.attempts == attempts, IS_WAITING, unclaimed(tx)
        if (mail := tx.session.exec(select(Mail).where(*untouched)).first()) is None:
            return None
        user = tx.session.get_one(User, mail.user_id)
        # An account's link is for the address that it was made for.
        if not user.active or (mail.kind == MailKind.ACCOUNT and mail.address != user.email):
            settle_mail(mail, Delivery.DROPPED, "The account was deactivated or changed.")
            return None
        mail.claimed_until, mail.address = tx.now + CLAIM_LASTS, user.email
    fault: smtp.MailFault | smtp.ServerFault | None = None
    try:
        connection.send(*_message(ctx, mail, user))
    except (smtp.MailFault, smtp.ServerFault) as error:
        fault = error
    with ctx.write(Role.ADMIN) as tx:
        mail = tx.session.get_one(Mail, mail_id)
        if fault is None or (isinstance(fault, smtp.MailFault) and fault.for_good):
            settle_mail(mail, Delivery.REFUSED if fault else Delivery.SENT, str(fault or ""))
            mail.attempts, mail.sent_at = mail.attempts + 1, None if fault else tx.now
        else:
            _put_off(tx, mail, str(fault))
    if isinstance(fault, smtp.ServerFault):
        raise fault
    return mail.state


def deliver(ctx: Context, *, everything: bool = False, only: int | None = None) -> Counter[str]:
    """Send the waiting mail, alerts first. With `everything`, do not wait out any back-off."""
    ctx, outcomes = ctx.acting_as(OPERATOR), Counter[str]()
    if not ctx.config.smtp_url:
        return outcomes
    with ctx.read() as tx:
        query = select(Mail.id, Mail.attempts).where(IS_WAITING, unclaimed(tx))
        if only:
            query = query.where(Mail.id == only)
        elif not everything:
            query = query.where(Mail.next_try_at <= tx.now)
        waiting = dict(tx.session.exec(query.order_by(col(Mail.kind) != MailKind.ALERT, col(Mail.id))).all())
    try:
        while waiting:
            with smtp.connect(read_smtp_url(ctx.config.smtp_url), ctx.config.smtp_ca_file) as connection:
                while waiting and connection.is_open:
                    mail_id = next(iter(waiting))
                    outcomes.update(filter(None, [_send(ctx, connection, mail_id, waiting.pop(mail_id))]))
    except smtp.ServerFault as fault:
        with ctx.write(Role.ADMIN) as tx:
            for mail in tx.session.exec(select(Mail).where(IS_WAITING, unclaimed(tx))).all():
                if waiting.get(mail.id) == mail.attempts:
                    _put_off(tx, mail, str(fault))
    return outcomes
