"""People: adding them, changing what they may do, and their own profile."""

import hmac
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from argon2 import PasswordHasher
from sqlalchemy import bindparam, delete, update
from sqlmodel import col, select

from schemas.accounts import Access, Actor, NewPassword, Profile, Role
from schemas.errors import NotFound, Refused
from schemas.units import Units
from tracker.services import changes, sites
from tracker.services.context import OPERATOR, Context
from tracker.services.transaction import Transaction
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
_SITES_OF = select(UserSite.site_id).where(UserSite.user_id == bindparam("user_id"))


@dataclass(frozen=True)
class Person:
    user: User
    sites: list[Site]
    """Empty for every site."""


def _site_ids(tx: Transaction, user_id: int) -> frozenset[int]:
    return frozenset(tx.session.exec(_SITES_OF, params={"user_id": user_id}))


def _actor(user: User, site_ids: frozenset[int]) -> Actor:
    return Actor(
        user.name, Role(user.role), user.id, user.email, site_ids or None, user.qualified, Units(user.units)
    )


def actor_of(tx: Transaction, user: User) -> Actor:
    return _actor(user, _site_ids(tx, user.id))


def _sites_by_user(tx: Transaction) -> dict[int, frozenset[int]]:
    found: dict[int, frozenset[int]] = defaultdict(frozenset)
    for user_id, site_id in tx.session.exec(select(UserSite.user_id, UserSite.site_id)):
        found[user_id] |= {site_id}
    return found


def actors_of(tx: Transaction, users: Iterable[User]) -> dict[int, Actor]:
    site_ids = _sites_by_user(tx)
    return {user.id: _actor(user, site_ids[user.id]) for user in users}


def with_email(tx: Transaction, email: str) -> User | None:
    return tx.session.exec(select(User).where(User.email == email.strip().lower())).first()


def _within_reach(tx: Transaction, site_ids: frozenset[int]) -> bool:
    """An administrator of some sites manages only people who have no others."""
    return tx.actor.site_ids is None or bool(site_ids and site_ids <= tx.actor.site_ids)


def managed(tx: Transaction, user_id: int) -> User:
    user = tx.get(User, user_id)
    if not _within_reach(tx, _site_ids(tx, user_id)):
        raise NotFound("There is no such account at your sites.")
    return user


def managed_by_email(tx: Transaction, email: str) -> User:
    if (user := with_email(tx, email)) is None:
        raise NotFound(f"{email} has no account.")
    return managed(tx, user.id)


def _values(tx: Transaction, access: Access, own_id: int | None = None) -> dict[str, Any]:
    if (same := with_email(tx, access.email)) and same.id != own_id:
        raise Refused(f"{access.email} already has an account.", "email")
    if not _within_reach(tx, frozenset(access.site_ids)):
        raise Refused("Choose one or more of your own sites.", "site_ids")
    return access.model_dump(exclude={"site_ids"}) | {"name": access.name or access.email}


def _set_sites(tx: Transaction, user: User, site_ids: frozenset[int]) -> list[list[str]]:
    """Returns what changed."""
    before = _site_ids(tx, user.id)
    if before == site_ids:
        return []
    names = [
        ", ".join(sorted(tx.get(Site, id_).name for id_ in ids)) or "every site" for ids in (before, site_ids)
    ]
    tx.session.exec(delete(UserSite).where(col(UserSite.user_id) == user.id))
    tx.session.add_all(UserSite(user_id=user.id, site_id=id_) for id_ in site_ids)
    changes.log(tx, user, f"Sites of {user.name} changed", [["sites", *names]])
    return [["the choice of sites", *names]]


def create(tx: Transaction, access: Access, password_hash: str) -> int:
    """With an empty hash, the account cannot sign in until it is given a password."""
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
    """Deactivating ends the person's logins, links, calendar and tokens. Their records keep their name."""
    with ctx.write(Role.ADMIN) as tx:
        user = managed(tx, user_id)
        had_one, revision = bool(_full_admins(tx)), user.revision
        if access.email != user.email or not active:
            _void_links(tx, user)
        changes.edit(
            tx, user, _values(tx, access, user_id) | {"active": active}, f"Account {user.email} edited", seen
        )
        if moved := _set_sites(tx, user, frozenset(access.site_ids)):
            changes.require_as_seen(seen, revision, moved)
            user.revision = revision + 1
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
    """An administrator's reset, by id or email. It ends the person's logins."""
    ctx.actor.require(Role.ADMIN)
    password_hash = HASHER.hash(given.password)
    with ctx.write(Role.ADMIN) as tx:
        replace_password(
            tx, managed_by_email(tx, who) if isinstance(who, str) else managed(tx, who), password_hash
        )


def edit_profile(ctx: Context, profile: Profile) -> None:
    with ctx.write(Role.VIEWER) as tx:
        user = tx.get(User, tx.actor.id or 0)
        changes.edit(tx, user, profile.model_dump(), f"Account {user.email} edited")


def get_person(ctx: Context, user_id: int) -> Person:
    with ctx.read(Role.ADMIN) as tx:
        return Person(managed(tx, user_id), [tx.all_sites[id_] for id_ in sorted(_site_ids(tx, user_id))])


def people(tx: Transaction) -> list[Person]:
    """Those whom the administrator manages."""
    site_ids = _sites_by_user(tx)
    return [
        Person(user, [tx.all_sites[id_] for id_ in sorted(site_ids[user.id])])
        for user in tx.session.exec(select(User).order_by(col(User.active).desc(), User.email))
        if _within_reach(tx, site_ids[user.id])
    ]


def list_people(ctx: Context) -> list[Person]:
    with ctx.read(Role.ADMIN) as tx:
        return people(tx)


def site_ids_named(ctx: Context, names: list[str]) -> list[int]:
    with ctx.read() as tx:
        found = {name: sites.named(tx, name) for name in names}
        if unknown := [name for name, site in found.items() if site is None]:
            known = ", ".join(site.name for site in tx.sites.values()) or "none yet"
            raise NotFound(f"There is no site called {unknown[0]}. The sites are: {known}.")
        return [site.id for site in found.values() if site]


def _setup_token(tx: Transaction, secret: str) -> str | None:
    if tx.session.exec(select(User.id).where(User.role == Role.ADMIN)).first():
        return None
    return hmac.new(secret.encode(), b"first administrator", "sha256").hexdigest()[:40]


def setup_token(ctx: Context) -> str | None:
    """What lets someone create the administrator, until there is one."""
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
