"""Putting a mail in the outbox, and marking what became of it. `tracker.notify` sends it."""

from datetime import date, datetime
from uuid import uuid4

from sqlmodel import Session, col

from schemas.mail import Delivery, Letter, MailKind
from tracker.store.tables import Mail, User

IS_WAITING = col(Mail.state) == Delivery.WAITING


def queue_mail(
    session: Session,
    now: datetime,
    user_id: int,
    kind: MailKind,
    letter: Letter | None,
    key: str | None = None,
    day: date | None = None,
    through: int = 0,
) -> Mail:
    """Put a mail in the outbox. It is sent only if the transaction commits."""
    mail = Mail(
        user_id=user_id,
        kind=kind,
        key=key,
        day=day,
        through=through,
        message_id=uuid4().hex,
        address=session.get_one(User, user_id).email,
        subject=letter.subject if letter else "",
        letter=letter.model_dump_json() if letter else "",
        queued_at=now,
        state=Delivery.WAITING if letter else Delivery.EMPTY,
        next_try_at=now,
    )
    session.add(mail)
    session.flush()
    return mail


def settle_mail(mail: Mail, state: Delivery, fault: str = "") -> None:
    mail.state, mail.fault, mail.claimed_until = state, fault, None
    if mail.kind == MailKind.ACCOUNT:
        mail.letter = ""
