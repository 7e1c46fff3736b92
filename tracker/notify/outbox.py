"""The outbox: claim, send, then mark. A crash in between may repeat a mail, and never loses one."""

import logging
import socket
from collections import Counter
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from datetime import timedelta
from threading import BoundedSemaphore, Event, Thread
from urllib.parse import urlsplit

from sqlalchemy import ColumnElement
from sqlmodel import col, select

from reports.mail import Envelope, address, as_message
from schemas.accounts import Role
from schemas.mail import Delivery, Letter, MailKind, read_smtp_url
from tracker.core.context import OPERATOR, Context
from tracker.core.mail_setup import with_stored_mail
from tracker.core.transaction import Transaction
from tracker.notify import oauth, smtp, waiting_alerts
from tracker.notify.recipients import unsubscribe_token
from tracker.store.outbox import IS_WAITING, settle_mail
from tracker.store.tables import Mail, User

CLAIM_LASTS = timedelta(minutes=3)
RENEWED_EVERY_S = 30.0
"""A claim is renewed for as long as its mail is being sent, so that only a dead process loses one."""
FIRST_RETRY, LONGEST_RETRY = timedelta(minutes=1), timedelta(hours=1)
JOB_WAITS_S, PERSON_WAITS_S = 10.0, 30.0
"""After this long the sending goes on in the background, where it holds up no job, page or shutdown."""

_LOG = logging.getLogger(__name__)
_JOB_CONNECTIONS = BoundedSemaphore(2)
"""With two, a new alert need not wait for a slow server to take the mail before it."""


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


@contextmanager
def _claim_kept(ctx: Context, mail_id: int) -> Iterator[None]:
    over = Event()

    def renew() -> None:
        while not over.wait(RENEWED_EVERY_S):
            try:
                with ctx.write(Role.ADMIN) as tx:
                    mail = tx.session.get_one(Mail, mail_id)
                    if mail.claimed_until and not over.is_set():
                        mail.claimed_until = tx.now + CLAIM_LASTS
            except Exception:
                _LOG.exception("The claim on mail %s could not be renewed.", mail_id)

    Thread(target=renew, name="mail claim", daemon=True).start()
    try:
        yield
    finally:
        over.set()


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
        waiting_alerts.bring_up_to_date(tx, mail)
        mail.claimed_until, mail.address = tx.now + CLAIM_LASTS, user.email
    fault: smtp.MailFault | smtp.ServerFault | None = None
    try:
        with _claim_kept(ctx, mail_id):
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
    if fault:
        _LOG.warning("Mail %s (%s) to %s is %s. %s", mail_id, mail.kind, mail.address, mail.state, fault)
    return mail.state


def _connect(ctx: Context) -> AbstractContextManager[smtp.SmtpConnection]:
    config = ctx.config
    names = socket.gethostname(), urlsplit(config.base_url).hostname or "", config.sender[1].split("@")[1]
    token = oauth.access_token(ctx) if config.uses_oauth else ""
    return smtp.connect(read_smtp_url(config.smtp_url), config.smtp_ca_file, names, token)


def _due(ctx: Context, *, everything: bool, only: int | None) -> dict[int, int]:
    """Return the ids of the mails to send, alerts first, each with its attempts so far."""
    with ctx.read() as tx:
        query = select(Mail.id, Mail.attempts).where(IS_WAITING, unclaimed(tx))
        if only:
            query = query.where(Mail.id == only)
        elif not everything:
            query = query.where(Mail.next_try_at <= tx.now)
        return dict(tx.session.exec(query.order_by(col(Mail.kind) != MailKind.ALERT, col(Mail.id))).all())


def _send_all(ctx: Context, waiting: dict[int, int], outcomes: list[str]) -> None:
    tried: set[int] = set()
    try:
        while waiting:
            with _connect(ctx) as connection:
                while waiting and connection.is_open:
                    tried.add(mail_id := next(iter(waiting)))
                    outcomes += filter(None, [_send(ctx, connection, mail_id, waiting.pop(mail_id))])
                    # An alert that was queued meanwhile goes next.
                    if waiting:
                        waiting = _new_alerts(ctx, tried | waiting.keys()) | waiting
    except smtp.ServerFault as fault:
        _LOG.warning("No mail can be sent. %s", fault)
        with ctx.write(Role.ADMIN) as tx:
            for mail in tx.session.exec(select(Mail).where(IS_WAITING, unclaimed(tx))).all():
                if waiting.get(mail.id) == mail.attempts:
                    _put_off(tx, mail, str(fault))


def _new_alerts(ctx: Context, known: set[int]) -> dict[int, int]:
    with ctx.read() as tx:
        untried = select(Mail.id).where(IS_WAITING, Mail.kind == MailKind.ALERT, Mail.attempts == 0)
        return {mail_id: 0 for mail_id in tx.session.exec(untried) if mail_id not in known}


def deliver(ctx: Context, *, everything: bool = False, only: int | None = None) -> Counter[str]:
    """Send the waiting mail, alerts first, and count what became of it by the time that this returns.

    With `everything`, do not wait out any back-off, and return only when all has been tried.
    """
    ctx = with_stored_mail(ctx.acting_as(OPERATOR))
    waiting = _due(ctx, everything=everything, only=only) if ctx.config.smtp_url else {}
    outcomes: list[str] = []
    if everything:
        _send_all(ctx, waiting, outcomes)
    elif waiting and (only or _JOB_CONNECTIONS.acquire(blocking=False)):
        faults: list[Exception] = []

        def send() -> None:
            try:
                _send_all(ctx, waiting, outcomes)
            except Exception as error:
                _LOG.exception("Sending mail failed.")
                faults.append(error)
            finally:
                if not only:
                    _JOB_CONNECTIONS.release()

        # A pool's threads would be waited for when the process ends.
        sender = Thread(target=send, name="mail", daemon=True)
        sender.start()
        sender.join(PERSON_WAITS_S if only else JOB_WAITS_S)
        if faults:
            raise faults[0]
    return Counter(outcomes[:])
