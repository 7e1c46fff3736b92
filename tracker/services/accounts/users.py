"""People: adding them, changing what they may do, and their own profile."""

import hmac
from typing import Any

from argon2 import PasswordHasher
from sqlalchemy import delete, update
from sqlmodel import col, select

from schemas.accounts import Access, NewPassword, Profile, Role
from schemas.errors import NotFound, Refused
from tracker.core.context import OPERATOR, Context
from tracker.core.people import (
    is_within_reach,
    managed_by_email,
    managed_user,
    site_ids_of,
    user_with_email,
)
from tracker.core.transaction import Transaction
from tracker.services.gate import changes
from tracker.services.register import assignments
from tracker.store.tables import (
    ApiToken,
    CalendarFeed,
    Login,
    LoginFailure,
    PasswordLink,
    Site,
    User,
    UserSite,
)

HASHER = PasswordHasher()


def _values(tx: Transaction, access: Access, own_id: int | None = None) -> dict[str, Any]:
    if (same := user_with_email(tx, access.email)) and same.id != own_id:
        raise Refused(
            f"{access.email} already has an account. Edit that one under People, or give another address.",
            "email",
        )
    if not is_within_reach(tx, frozenset(access.site_ids)):
        raise Refused("Choose one or more of your own sites.", "site_ids")
    return access.model_dump(exclude={"site_ids"}) | {"name": access.name or access.email}


def _set_sites(tx: Transaction, user: User, site_ids: frozenset[int]) -> bool:
    """Set the user's sites, and return whether they changed."""
    before = site_ids_of(tx, user.id)
    if before == site_ids:
        return False
    names = [
        ", ".join(sorted(tx.get(Site, id_).name for id_ in ids)) or "every site" for ids in (before, site_ids)
    ]
    tx.session.exec(delete(UserSite).where(col(UserSite.user_id) == user.id))
    tx.session.add_all(UserSite(user_id=user.id, site_id=id_) for id_ in site_ids)
    changes.log(tx, user, f"Sites of {user.name} changed", [["sites", *names]])
    return True


def create(tx: Transaction, access: Access, password_hash: str) -> int:
    """Add an account. With an empty hash, it cannot sign in until it is given a password."""
    user = changes.create(
        tx, User(**_values(tx, access), password_hash=password_hash), f"Account {access.email} added"
    )
    _set_sites(tx, user, frozenset(access.site_ids))
    return user.id


def add_user(ctx: Context, access: Access, given: NewPassword) -> int:
    ctx.actor.require(Role.ADMIN)
    password_hash = HASHER.hash(given.password)
    with ctx.write(Role.ADMIN) as tx:
        return create(tx, access, password_hash)


def _full_admins(tx: Transaction) -> list[int]:
    limited = select(UserSite.user_id)
    return list(
        tx.session.exec(
            select(User.id).where(User.role == Role.ADMIN, col(User.active), col(User.id).not_in(limited))
        )
    )


def _void_links(tx: Transaction, user: User) -> None:
    tx.session.exec(delete(PasswordLink).where(col(PasswordLink.user_id) == user.id))


def edit_user(ctx: Context, user_id: int, access: Access, *, active: bool, seen: int | None = None) -> None:
    """Edit an account. Deactivating ends its logins, links, calendar and tokens; records keep its name."""
    with ctx.write(Role.ADMIN) as tx:
        user = managed_user(tx, user_id)
        had_one, revision = bool(_full_admins(tx)), user.revision
        if access.email != user.email or not active:
            _void_links(tx, user)
        values = _values(tx, access, user_id) | {"active": active}
        assignments.follow_address(tx, user.email, access.email)
        changes.edit(tx, user, values, f"Account {user.email} edited", seen)
        had = site_ids_of(tx, user_id) or tx.all_sites.keys()
        if _set_sites(tx, user, frozenset(access.site_ids)):
            changes.require_as_seen(seen, revision)
            user.revision, user.former_site_ids = revision + 1, sorted({*user.former_site_ids, *had})
        if had_one and not _full_admins(tx):
            raise Refused("That would leave no administrator for every site. Appoint another first.")
        if not active:
            tx.session.exec(delete(Login).where(col(Login.user_id) == user_id))
            tx.session.exec(delete(CalendarFeed).where(col(CalendarFeed.user_id) == user_id))
            tx.session.exec(update(ApiToken).where(col(ApiToken.user_id) == user_id).values(revoked=True))


def replace_password(tx: Transaction, user: User, password_hash: str) -> None:
    changes.edit(tx, user, {"password_hash": password_hash}, f"Password of {user.email} changed")
    _void_links(tx, user)
    tx.session.exec(delete(Login).where(col(Login.user_id) == user.id))
    tx.session.exec(delete(LoginFailure).where(col(LoginFailure.email) == user.email))


def set_password(ctx: Context, who: int | str, given: NewPassword) -> None:
    """Reset the password of the account with this id or email, and end its logins."""
    ctx.actor.require(Role.ADMIN)
    password_hash = HASHER.hash(given.password)
    with ctx.write(Role.ADMIN) as tx:
        replace_password(
            tx, managed_by_email(tx, who) if isinstance(who, str) else managed_user(tx, who), password_hash
        )


def edit_profile(ctx: Context, profile: Profile) -> None:
    with ctx.write(Role.VIEWER) as tx:
        user = tx.get(User, tx.actor.id or 0)
        changes.edit(tx, user, profile.model_dump(), f"Account {user.email} edited")


def _setup_token(tx: Transaction, secret: str) -> str | None:
    if tx.session.exec(select(User.id).where(User.role == Role.ADMIN)).first():
        return None
    return hmac.new(secret.encode(), b"first administrator", "sha256").hexdigest()[:40]


def setup_token(ctx: Context) -> str | None:
    """Return the token that lets someone create the first administrator, or None once there is one."""
    with ctx.read() as tx:
        return _setup_token(tx, ctx.secret())


def check_setup_token(ctx: Context, token: str) -> None:
    expected = setup_token(ctx)
    if expected is None or not hmac.compare_digest(expected.encode(), token.encode()):
        raise NotFound("This link has been used already, or is not the one that the server printed.")


def create_first_admin(ctx: Context, token: str, access: Access, given: NewPassword) -> None:
    check_setup_token(ctx, token)
    password_hash = HASHER.hash(given.password)
    with ctx.acting_as(OPERATOR).write(Role.ADMIN) as tx:
        if _setup_token(tx, token) is None:
            raise NotFound("This link has been used already.")
        create(tx, access.model_copy(update={"role": Role.ADMIN, "site_ids": ()}), password_hash)
