"""What stands in for the login tables while nothing can be saved, so that people can still read."""

import hmac
import secrets
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from threading import Lock
from typing import NamedTuple
from weakref import WeakKeyDictionary

from tracker.core.context import Context
from tracker.core.transaction import Transaction
from tracker.store.db.database import Database
from tracker.store.tables import User

PASS_LASTS = timedelta(hours=12)
_PREFIX = "pass."


class Attempt(NamedTuple):
    email: str
    address: str
    at: datetime


@dataclass
class Unsaved:
    """What this process could not store."""

    guard: Lock = field(default_factory=Lock)
    failures: list[Attempt] = field(default_factory=list)
    signed_out: set[str] = field(default_factory=set)


_UNSAVED: WeakKeyDictionary[Database, Unsaved] = WeakKeyDictionary()


def of(ctx: Context) -> Unsaved:
    return _UNSAVED.setdefault(ctx.database, Unsaved())


def _signature(ctx: Context, user: User, claim: str) -> str:
    """Any change to the account, such as a new password or deactivation, voids the signature."""
    signed = f"login {claim} {user.revision} {user.password_hash}"
    return hmac.new(ctx.secret().encode(), signed.encode(), "sha256").hexdigest()


def make_pass(ctx: Context, user: User) -> str:
    """Return a login's token that proves itself to every node, with no row in the database."""
    claim = f"{_PREFIX}{user.id}.{int((ctx.clock() + PASS_LASTS).timestamp())}.{secrets.token_hex(8)}"
    return f"{claim}.{_signature(ctx, user, claim)}"


def is_pass(token: str) -> bool:
    return token.startswith(_PREFIX)


def holder_of(ctx: Context, tx: Transaction, token: str) -> User | None:
    claim, _, signature = token.rpartition(".")
    _, user_id, expires, _ = claim.split(".")
    user = tx.session.get(User, int(user_id))
    if user is None or not user.active or int(expires) <= tx.now.timestamp():
        return None
    return user if hmac.compare_digest(signature, _signature(ctx, user, claim)) else None
