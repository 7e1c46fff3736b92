"""Invitations and password resets: links that work once, and expire."""

import secrets
from datetime import timedelta
from typing import Any

from sqlmodel import col, select

from schemas.accounts import Access, NewPassword, Role
from schemas.errors import NotFound, Refused
from schemas.mail import Delivery, Letter, MailKind, MailLine
from tracker.core.context import Context
from tracker.core.mail_setup import with_stored_mail
from tracker.core.people import actor_of, managed_user, user_with_email
from tracker.core.transaction import Transaction
from tracker.services.accounts import logins, users
from tracker.services.gate import changes
from tracker.store.outbox import IS_WAITING, queue_mail, settle_mail
from tracker.store.tables import Mail, PasswordLink, ResetRequest, User

ADMINS_LINK_LASTS = timedelta(days=7)
OWN_LINK_LASTS = timedelta(hours=2)
RESETS = logins.Throttle(
    ResetRequest, timedelta(hours=1), 3, 20, "Too many links have been asked for. Try again in an hour."
)


def why_no_mail(ctx: Context) -> str:
    """Say why links cannot be mailed, or return an empty string if they can.

    They need the base address: a request's own host name is never used, since a stranger chooses it.
    """
    config = with_stored_mail(ctx).config
    if not config.smtp_url:
        return "Mail is not set up, so no link can be sent."
    unset = "Neither the mail page nor SLEWTRACK_BASE_URL gives an address for links, so no link can be sent."
    return "" if config.base_url else unset


def _require_mail(ctx: Context) -> None:
    if reason := why_no_mail(ctx):
        raise Refused(reason)


def _letter(tx: Transaction, user: User, path: str, *, by_admin: bool) -> Letter:
    if by_admin:
        lasts, why = f"{ADMINS_LINK_LASTS.days} days", f"{tx.actor.name} sent you this link."
    else:
        lasts = f"{OWN_LINK_LASTS // timedelta(hours=1)} hours"
        why = "If you did not ask for this, ignore it. Your password stays as it is."
    return Letter(
        subject="Choose a new Slewtrack password" if user.password_hash else "You are invited to Slewtrack",
        intro=f"Slewtrack tracks the maintenance of slewing rings. You sign in as {user.email}. "
        f"This link works once, within {lasts}.",
        button=MailLine(head="Choose your password", path=path),
        why=why,
    )


def _issue(tx: Transaction, user: User, *, by_admin: bool, mailed: bool) -> str:
    """Make a link in place of earlier ones, and return its path.

    Anyone can ask for a reset, so a reset leaves an administrator's link working.
    """
    if not user.active:
        raise Refused("This account is deactivated. Make it active first.")
    for old in tx.session.exec(select(PasswordLink).where(PasswordLink.user_id == user.id)).all():
        if by_admin or not old.by_admin:
            unsent = Mail.id == old.mail_id, Mail.kind == MailKind.ACCOUNT, IS_WAITING
            if mail := tx.session.exec(select(Mail).where(Mail.user_id == user.id, *unsent)).first():
                settle_mail(mail, Delivery.DROPPED, "A newer link took its place.")
            tx.session.delete(old)
    token = secrets.token_urlsafe(32)
    path = f"/password/{token}"
    link = PasswordLink(
        token_hash=logins.token_hash(token),
        user_id=user.id,
        by_admin=by_admin,
        expires_at=tx.now + (ADMINS_LINK_LASTS if by_admin else OWN_LINK_LASTS),
    )
    if mailed:
        link.mail_id = queue_mail(
            tx.session, tx.now, user.id, MailKind.ACCOUNT, _letter(tx, user, path, by_admin=by_admin)
        ).id
    if by_admin:
        changes.log(tx, user, f"Password link for {user.email} {'mailed' if mailed else 'copied'}", [])
    tx.session.add(link)
    return path


def invite(ctx: Context, access: Access) -> int:
    """Adds an account with no password, and mails its link if links can be mailed."""
    with ctx.write(Role.ADMIN) as tx:
        user_id = users.create(tx, access, password_hash="")
        if not why_no_mail(ctx.reading(tx)):
            _issue(tx, tx.get(User, user_id), by_admin=True, mailed=True)
        return user_id


def mail_link(ctx: Context, user_id: int) -> None:
    with ctx.write(Role.ADMIN) as tx:
        user = managed_user(tx, user_id)
        _require_mail(ctx.reading(tx))
        _issue(tx, user, by_admin=True, mailed=True)


def copy_link(ctx: Context, user_id: int) -> str:
    """Make a link for an administrator to pass on, and return its path, which cannot be had again."""
    with ctx.write(Role.ADMIN) as tx:
        return _issue(tx, managed_user(tx, user_id), by_admin=True, mailed=False)


def ask_for_reset(ctx: Context, email: str, address: str) -> None:
    """Answers alike, and is throttled alike, whether or not the account exists."""
    _require_mail(ctx)
    if "@" not in (email := logins.tidy_email(email)):
        raise Refused("Give the email address that you sign in with.", "email")
    with ctx.write(Role.VIEWER) as tx:
        RESETS.count(tx, email, address)
        if (user := user_with_email(tx, email)) and user.active:
            _issue(tx, user, by_admin=False, mailed=True)


def _user_with_live_link(tx: Transaction, *conditions: Any) -> User | None:
    query = select(User).join(PasswordLink).where(PasswordLink.expires_at > tx.now, col(User.active))
    return tx.session.exec(query.where(*conditions)).first()


def has_link(ctx: Context, user_id: int) -> bool:
    """Tell whether the user has a link from an administrator that still works."""
    with ctx.read(Role.ADMIN) as tx:
        return bool(
            _user_with_live_link(tx, User.id == managed_user(tx, user_id).id, col(PasswordLink.by_admin))
        )


def _owner_of_link(tx: Transaction, token: str) -> User:
    if user := _user_with_live_link(tx, PasswordLink.token_hash == logins.token_hash(token)):
        return user
    raise NotFound("This link has been used, has expired, or was replaced by a newer one.")


def email_for(ctx: Context, token: str) -> str:
    """Return the email that a link is for. This does not use the link up, as mail scanners open it first."""
    with ctx.read() as tx:
        return _owner_of_link(tx, token).email


def use(ctx: Context, token: str, given: NewPassword) -> str:
    """Set the password, end the person's links and logins, and return a new login's token."""
    email_for(ctx, token)
    password_hash = users.HASHER.hash(given.password)
    with ctx.write(Role.VIEWER) as tx:
        user = _owner_of_link(tx, token)
        tx.actor = actor_of(tx, user)
        users.replace_password(tx, user, password_hash)
        return logins.open_login(tx, user)
