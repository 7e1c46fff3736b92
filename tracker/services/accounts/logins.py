"""Signing in and out. A login lives in the database, so it can be ended from anywhere."""

import secrets
from dataclasses import dataclass
from datetime import timedelta
from functools import cache
from hashlib import sha256

from argon2.exceptions import VerificationError
from sqlalchemy import bindparam, delete, func
from sqlmodel import col, select

from schemas.accounts import LONGEST_PASSWORD, Actor, NewPassword, Role
from schemas.errors import Refused, Throttled
from tracker.core.context import Context
from tracker.core.people import actor_of, user_with_email
from tracker.core.transaction import Transaction
from tracker.services.accounts import users
from tracker.store.tables import Login, LoginFailure, ResetRequest, User

LOGIN_LASTS = timedelta(days=30)
THROTTLE_WINDOW = timedelta(minutes=15)
MOST_FAILURES_PER_EMAIL = 8
# A whole yard, or everyone behind a proxy, can share one address.
MOST_FAILURES_PER_ADDRESS = 100


@dataclass(frozen=True)
class Throttle:
    table: type[LoginFailure | ResetRequest]
    window: timedelta
    most_per_email: int
    most_per_address: int
    refusal: str

    def count(self, tx: Transaction, email: str, address: str) -> None:
        table = self.table
        tx.session.exec(delete(table).where(col(table.at) < tx.now - self.window))
        for condition, most in (
            (table.email == email, self.most_per_email),
            (table.address == address, self.most_per_address),
        ):
            if tx.session.exec(select(func.count()).select_from(table).where(condition)).one() >= most:
                raise Throttled(self.refusal)
        tx.session.add(table(email=email, address=address, at=tx.now))


GUESSES = Throttle(
    LoginFailure,
    THROTTLE_WINDOW,
    MOST_FAILURES_PER_EMAIL,
    MOST_FAILURES_PER_ADDRESS,
    "Too many failed attempts. Try again in 15 minutes.",
)


def token_hash(token: str) -> str:
    return sha256(token.encode()).hexdigest()


@cache
def _decoy_hash() -> str:
    """Return a hash to check for an unknown or passwordless account, so that the answer takes as long."""
    return users.HASHER.hash(secrets.token_hex())


def tidy_email(typed: str) -> str:
    return "".join(filter(str.isprintable, typed[:200])).strip().lower()


def _verified(ctx: Context, email: str, password: str, address: str) -> User | None:
    email = tidy_email(email)
    with ctx.write(Role.VIEWER) as tx:
        # Counted before the password is checked, so that parallel guesses are throttled too.
        GUESSES.count(tx, email, address)
        user = user_with_email(tx, email)
    stored = user.password_hash if user else ""
    try:
        users.HASHER.verify(stored or _decoy_hash(), password[: LONGEST_PASSWORD + 1])
    except VerificationError:
        return None
    return user if user and stored and user.active else None


def open_login(tx: Transaction, user: User) -> str:
    token = secrets.token_urlsafe(32)
    tx.session.exec(delete(LoginFailure).where(col(LoginFailure.email) == user.email))
    tx.session.exec(delete(Login).where(col(Login.expires_at) < tx.now))
    tx.session.add(Login(token_hash=token_hash(token), user_id=user.id, expires_at=tx.now + LOGIN_LASTS))
    return token


def sign_in(ctx: Context, email: str, password: str, address: str) -> str:
    """Check the password, open a login and return its token."""
    if (user := _verified(ctx, email, password, address)) is None:
        raise Refused("The email or the password is wrong.")
    with ctx.write(Role.VIEWER) as tx:
        return open_login(tx, user)


def change_password(ctx: Context, present: str, given: NewPassword, address: str) -> str:
    """Change the password, end the person's logins, and return a new login's token for this browser."""
    if (user := _verified(ctx, ctx.actor.email, present, address)) is None:
        raise Refused("That is not your present password.", "present")
    password_hash = users.HASHER.hash(given.password)
    with ctx.write(Role.VIEWER) as tx:
        users.replace_password(tx, tx.get(User, user.id), password_hash)
        return open_login(tx, user)


def sign_out(ctx: Context, token: str) -> None:
    with ctx.write(Role.VIEWER) as tx:
        tx.session.exec(delete(Login).where(col(Login.token_hash) == token_hash(token)))


_SIGNED_IN = (
    select(User)
    .join(Login)
    .where(Login.token_hash == bindparam("hash"), col(Login.expires_at) > bindparam("now"), col(User.active))
)


def actor_for(ctx: Context, token: str) -> Actor | None:
    with ctx.read() as tx:
        user = tx.session.exec(_SIGNED_IN, params={"hash": token_hash(token), "now": tx.now}).first()
        return actor_of(tx, user) if user else None
