"""Finding accounts, and which of them an administrator manages."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from sqlalchemy import bindparam
from sqlmodel import col, select

from schemas.accounts import Actor, Role
from schemas.errors import NotFound
from schemas.names import by_name
from schemas.units import Units
from tracker.core.transaction import Transaction
from tracker.store.tables import Site, User, UserSite

_SITES_OF = select(UserSite.site_id).where(UserSite.user_id == bindparam("user_id"))


@dataclass(frozen=True)
class Person:
    user: User
    sites: list[Site]
    """Empty for every site."""


def site_ids_of(tx: Transaction, user_id: int) -> frozenset[int]:
    return frozenset(tx.session.exec(_SITES_OF, params={"user_id": user_id}))


def _actor(user: User, site_ids: frozenset[int]) -> Actor:
    return Actor(
        user.name, Role(user.role), user.id, user.email, site_ids or None, user.qualified, Units(user.units)
    )


def actor_of(tx: Transaction, user: User) -> Actor:
    return _actor(user, site_ids_of(tx, user.id))


def _sites_by_user(tx: Transaction) -> dict[int, frozenset[int]]:
    found: dict[int, frozenset[int]] = defaultdict(frozenset)
    for user_id, site_id in tx.session.exec(select(UserSite.user_id, UserSite.site_id)):
        found[user_id] |= {site_id}
    return found


def actors_of(tx: Transaction, users: Iterable[User]) -> dict[int, Actor]:
    site_ids = _sites_by_user(tx)
    return {user.id: _actor(user, site_ids[user.id]) for user in users}


def user_with_email(tx: Transaction, email: str) -> User | None:
    return tx.session.exec(select(User).where(User.email == email.strip().lower())).first()


def is_within_reach(tx: Transaction, site_ids: frozenset[int]) -> bool:
    """An administrator of some sites manages only people who have no others."""
    return tx.actor.site_ids is None or bool(site_ids and site_ids <= tx.actor.site_ids)


def managed_user(tx: Transaction, user_id: int) -> User:
    user = tx.get(User, user_id)
    if not is_within_reach(tx, site_ids_of(tx, user_id)):
        raise NotFound("There is no such account at your sites.")
    return user


def managed_by_email(tx: Transaction, email: str) -> User:
    if (user := user_with_email(tx, email)) is None:
        raise NotFound(f"{email} has no account.")
    return managed_user(tx, user.id)


def managed_people(tx: Transaction) -> list[Person]:
    """Those whom the administrator manages."""
    site_ids = _sites_by_user(tx)
    return [
        Person(user, by_name(tx.all_sites[id_] for id_ in site_ids[user.id]))
        for user in tx.session.exec(select(User).order_by(col(User.active).desc(), User.email))
        if is_within_reach(tx, site_ids[user.id])
    ]
