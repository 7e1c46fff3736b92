"""Sites."""

from schemas.accounts import Role
from schemas.errors import Named, Refused
from schemas.register import SiteIn
from schemas.values import fold
from tracker.core.context import Context
from tracker.core.transaction import Transaction
from tracker.services.gate import changes
from tracker.services.gate.transaction import writing
from tracker.store.tables import Site


def _check_name(tx: Transaction, name: str, own_id: int | None = None) -> None:
    for site in tx.all_sites.values():
        if site.key == fold(name) and site.id != own_id:
            see = Named("site", site.id) if tx.actor.sees(site.id) else None
            raise Refused(f"There is already a site called {name}. Choose another name.", "name", see=see)


def create(tx: Transaction, given: SiteIn) -> Site:
    tx.actor.require_every_site("add a site")
    _check_name(tx, given.name)
    site = changes.create(tx, Site(**given.model_dump(), key=fold(given.name)), f"Site {given.name} added")
    tx.all_sites[site.id] = site
    return site


def add_site(ctx: Context, given: SiteIn) -> int:
    with writing(ctx, Role.MANAGER) as tx:
        return create(tx, given).id


def edit_site(ctx: Context, site_id: int, given: SiteIn, seen: int | None = None) -> None:
    with writing(ctx, Role.MANAGER) as tx:
        site = tx.get(Site, site_id)
        _check_name(tx, given.name, site_id)
        changes.edit(
            tx, site, given.model_dump() | {"key": fold(given.name)}, f"Site {site.name} edited", seen
        )
