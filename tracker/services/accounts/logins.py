"""Signing in and out. A login lives in the database, so it can be ended from anywhere."""

import secrets
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import timedelta
from functools import cache
from hashlib import sha256

from argon2.exceptions import VerificationError
from sqlalchemy import bindparam, delete, func
from sqlmodel import col, select

from schemas.accounts import LONGEST_PASSWORD, Actor, NewPassword, Role
from schemas.errors import Refused, Throttled, Unavailable
from tracker.core.context import Context
from tracker.core.people import actor_of, user_with_email
from tracker.core.transaction import Transaction
from tracker.services.accounts import unsaved_logins, users
from tracker.services.accounts.unsaved_logins import Attempt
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

    def check(self, tx: Transaction, email: str, address: str, unsaved: Sequence[Attempt]) -> None:
        table, since = self.table, tx.now - self.window
        recent = select(func.count()).select_from(table).where(col(table.at) >= since)
        others = [it for it in unsaved if it.at >= since]
        for condition, more, most in (
            (table.email == email, sum(it.email == email for it in others), self.most_per_email),
            (table.address == address, sum(it.address == address for it in others), self.most_per_address),
        ):
            if tx.session.exec(recent.where(condition)).one() + more >= most:
                raise Throttled(self.refusal)

    def count(self, tx: Transaction, email: str, address: str, unsaved: Sequence[Attempt] = ()) -> None:
        self.check(tx, email, address, unsaved)
        tx.session.exec(delete(self.table).where(col(self.table.at) < tx.now - self.window))
        tx.session.add(self.table(email=email, address=address, at=tx.now))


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


@contextmanager
def _unless_nothing_can_be_saved(ctx: Context) -> Iterator[None]:
    """Go on after the block if it fails because no save works. A database that is only busy still refuses."""
    try:
        yield
    except Unavailable:
        if not ctx.database.fault():
            raise


def _count_guess(ctx: Context, email: str, address: str) -> User | None:
    """Count an attempt before its password is checked, so that parallel guesses are throttled too."""
    unsaved = unsaved_logins.of(ctx)
    with _unless_nothing_can_be_saved(ctx), ctx.write(Role.VIEWER) as tx:
        GUESSES.count(tx, email, address, unsaved.failures)
        return user_with_email(tx, email)
    with unsaved.guard, ctx.read() as tx:
        GUESSES.check(tx, email, address, unsaved.failures)
        recent = [it for it in unsaved.failures if it.at >= tx.now - GUESSES.window]
        unsaved.failures = [*recent, Attempt(email, address, tx.now)]
        return user_with_email(tx, email)


def _verified(ctx: Context, email: str, password: str, address: str) -> User | None:
    user = _count_guess(ctx, tidy_email(email), address)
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
    unsaved = unsaved_logins.of(ctx)
    with unsaved.guard:
        unsaved.failures = [it for it in unsaved.failures if it.email != user.email]
    with _unless_nothing_can_be_saved(ctx):
        _store_sign_outs(ctx)
        with ctx.write(Role.VIEWER) as tx:
            return open_login(tx, user)
    return unsaved_logins.make_pass(ctx, user)


def change_password(ctx: Context, present: str, given: NewPassword, address: str) -> str:
    """Change the password, end the person's logins, and return a new login's token for this browser."""
    if (user := _verified(ctx, ctx.actor.email, present, address)) is None:
        raise Refused("That is not your current password.", "present")
    password_hash = users.HASHER.hash(given.password)
    with ctx.write(Role.VIEWER) as tx:
        users.replace_password(tx, tx.get(User, user.id), password_hash)
        return open_login(tx, user)


def _ended(token: str) -> str:
    """A pass has no row to delete, so a row under this key, which no token hashes to, says that it ended."""
    return f"ended-{token_hash(token)}"


def _store_sign_outs(ctx: Context) -> None:
    waiting = unsaved_logins.of(ctx).signed_out
    for token in waiting.copy():
        with ctx.write(Role.VIEWER) as tx:
            tx.session.exec(delete(Login).where(col(Login.token_hash) == token_hash(token)))
            if unsaved_logins.is_pass(token) and (user := unsaved_logins.holder_of(ctx, tx, token)):
                until = tx.now + unsaved_logins.PASS_LASTS
                tx.session.merge(Login(token_hash=_ended(token), user_id=user.id, expires_at=until))
        waiting.discard(token)


def sign_out(ctx: Context, token: str) -> None:
    unsaved_logins.of(ctx).signed_out.add(token)
    with _unless_nothing_can_be_saved(ctx):
        _store_sign_outs(ctx)


_SIGNED_IN = (
    select(User)
    .join(Login)
    .where(Login.token_hash == bindparam("hash"), col(Login.expires_at) > bindparam("now"), col(User.active))
)


def actor_for(ctx: Context, token: str) -> Actor | None:
    if token in unsaved_logins.of(ctx).signed_out:
        return None
    with ctx.read() as tx:
        if unsaved_logins.is_pass(token):
            user = None if tx.session.get(Login, _ended(token)) else unsaved_logins.holder_of(ctx, tx, token)
        else:
            user = tx.session.exec(_SIGNED_IN, params={"hash": token_hash(token), "now": tx.now}).first()
        return actor_of(tx, user) if user else None
