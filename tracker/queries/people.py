"""Accounts, as administrators see them."""

from schemas.accounts import Role
from schemas.errors import NotFound
from schemas.names import by_name
from tracker.core.context import Context
from tracker.core.lookups import site_named
from tracker.core.people import Person, managed_people, managed_user, site_ids_of


def get_person(ctx: Context, user_id: int) -> Person:
    with ctx.read(Role.ADMIN) as tx:
        return Person(
            managed_user(tx, user_id), by_name(tx.all_sites[id_] for id_ in site_ids_of(tx, user_id))
        )


def list_people(ctx: Context) -> list[Person]:
    with ctx.read(Role.ADMIN) as tx:
        return managed_people(tx)


def site_ids_named(ctx: Context, names: list[str]) -> list[int]:
    with ctx.read() as tx:
        found = {name: site_named(tx, name) for name in names}
        if unknown := [name for name, site in found.items() if site is None]:
            known = ", ".join(site.name for site in tx.sites.values()) or "none yet"
            raise NotFound(f"There is no site called {unknown[0]}. The sites are: {known}.")
        return [site.id for site in found.values() if site]
