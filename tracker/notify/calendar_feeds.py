"""A person's private calendar address: making it, revoking it, and reading through it."""

import secrets
from datetime import date

from sqlalchemy import delete
from sqlmodel import col, select

from reports.calendar import as_calendar
from schemas.accounts import Role
from schemas.errors import NotFound
from tracker.core.context import Context
from tracker.core.people import actor_of
from tracker.core.transaction import Transaction
from tracker.notify import calendar_events
from tracker.services.accounts.logins import token_hash
from tracker.services.gate import changes
from tracker.store.tables import CalendarFeed, User


def made_on(ctx: Context) -> date | None:
    with ctx.read() as tx:
        feed = tx.session.get(CalendarFeed, tx.actor.id or 0)
        return feed.made_at.date() if feed else None


def _delete_address(tx: Transaction, deed: str) -> User:
    user = tx.get(User, tx.actor.id or 0)
    tx.session.exec(delete(CalendarFeed).where(col(CalendarFeed.user_id) == user.id))
    changes.log(tx, user, f"Calendar address of {user.email} {deed}", [])
    return user


def make(ctx: Context) -> str:
    """Make a calendar address and return its path, which cannot be had again. The earlier one ends."""
    token = secrets.token_urlsafe(32)
    with ctx.write(Role.VIEWER) as tx:
        tx.session.add(
            CalendarFeed(user_id=_delete_address(tx, "made").id, token_hash=token_hash(token), made_at=tx.now)
        )
    return f"/calendar/{token}.ics"


def revoke(ctx: Context) -> None:
    with ctx.write(Role.VIEWER) as tx:
        _delete_address(tx, "revoked")


def read(ctx: Context, token: str) -> bytes:
    """Return the calendar at this address, using the role and the sites that its owner has now."""
    with ctx.read() as tx:
        valid = CalendarFeed.token_hash == token_hash(token), col(User.active)
        if (user := tx.session.exec(select(User).join(CalendarFeed).where(*valid)).first()) is None:
            raise NotFound("This calendar address has been revoked, or never existed.")
        tx.actor = actor_of(tx, user)
        # Event ids must differ between two Slewtracks that share one calendar program.
        origin = token_hash(f"calendar {ctx.secret()}")[:16]
        return as_calendar(
            calendar_events.events(tx), calendar_events.SCOPE, origin, ctx.config.base_url, tx.now
        )
