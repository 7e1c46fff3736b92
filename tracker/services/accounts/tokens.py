"""API tokens. Only their hashes are stored, and each acts as its user does now."""

import secrets
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta

from sqlmodel import col, select

from schemas.accounts import Actor, NewToken, Role
from schemas.errors import NotFound, Refused, Unavailable
from tracker.core.context import Context
from tracker.core.people import actor_of, managed_by_email, managed_people
from tracker.core.transaction import Transaction
from tracker.services.accounts.logins import token_hash
from tracker.services.gate import changes
from tracker.store.tables import ApiToken, User

PREFIX = "slew_"
"""The prefix makes a leaked token recognisable, and keeps any from starting like an option."""
USE_NOTED_EVERY = timedelta(hours=1)


@dataclass(frozen=True)
class TokenLine:
    id: int
    email: str
    name: str
    made_at: datetime
    expires_at: datetime | None
    used_at: datetime | None
    expired: bool


def _is_expired(tx: Transaction, row: ApiToken) -> bool:
    return row.expires_at is not None and row.expires_at <= tx.now


def create(ctx: Context, given: NewToken, email: str | None = None) -> str:
    """Make a token and return it. It cannot be had again. With no email, it is the actor's own."""
    token = PREFIX + secrets.token_urlsafe(32)
    with ctx.write(Role.VIEWER if email is None else Role.ADMIN) as tx:
        user = tx.get(User, tx.actor.id or 0) if email is None else managed_by_email(tx, email)
        if not user.active:
            raise Refused(f"The account of {user.email} is deactivated.")
        row = ApiToken(user_id=user.id, name=given.name, token_hash=token_hash(token), made_at=tx.now)
        row.expires_at = tx.now + timedelta(days=given.expires_days) if given.expires_days else None
        tx.session.add(row)
        tx.session.flush()
        changes.log(tx, user, f"API token {row.id} of {user.email} made", [])
    return token


def _within_reach(tx: Transaction) -> list[tuple[ApiToken, User]]:
    """List the actor's own tokens and, for an administrator, those of the people they manage."""
    others = managed_people(tx) if tx.actor.may(Role.ADMIN) else []
    user_ids = {tx.actor.id, *(person.user.id for person in others)}
    query = select(ApiToken, User).join(User).where(~col(ApiToken.revoked))
    return [pair for pair in tx.session.exec(query.order_by(col(ApiToken.id))) if pair[1].id in user_ids]


def list_tokens(ctx: Context, email: str | None = None) -> list[TokenLine]:
    with ctx.read(Role.VIEWER if email is None else Role.ADMIN) as tx:
        only = None if email is None else managed_by_email(tx, email).id
        return [
            TokenLine(it.id, user.email, it.name, it.made_at, it.expires_at, it.used_at, _is_expired(tx, it))
            for it, user in _within_reach(tx)
            if only in (None, user.id)
        ]


def revoke(ctx: Context, token_id: int) -> None:
    with ctx.write(Role.VIEWER) as tx:
        for row, user in _within_reach(tx):
            if row.id == token_id:
                row.revoked = True
                return changes.log(tx, user, f"API token {row.id} of {user.email} revoked", [])
        raise NotFound(f"There is no token {token_id}. It may be revoked already.")


def actor_for(ctx: Context, token: str) -> Actor | None:
    with ctx.read() as tx:
        valid = ApiToken.token_hash == token_hash(token), ~col(ApiToken.revoked), col(User.active)
        found = tx.session.exec(select(ApiToken, User).join(User).where(*valid)).first()
        if found is None or _is_expired(tx, found[0]):
            return None
        actor, row = actor_of(tx, found[1]), found[0]
    if row.used_at is None or row.used_at + USE_NOTED_EVERY <= tx.now:
        _note_use(ctx, row.id)
    return actor


def _note_use(ctx: Context, token_id: int) -> None:
    # A script that only reads must not wait while an import holds the lock.
    with suppress(Unavailable), ctx.database.session(writes=True, waits=False) as session:
        session.get_one(ApiToken, token_id).used_at = ctx.clock()
