"""Single rows and short lists of the register, for forms."""

from datetime import date

from sqlmodel import col, select

import catalogue
from schemas.bearings import BearingKind
from schemas.names import by_name, search_form
from schemas.unknown_rings import UNKNOWN_MODEL_KEYS
from tracker.core.context import Context
from tracker.core.lookups import (
    find_site,
)
from tracker.store.tables import (
    Bearing,
    BearingModel,
    Installation,
    Machine,
    MachineSummary,
    MachineType,
    Site,
)


def get_site(ctx: Context, site_id: int) -> Site:
    with ctx.read() as tx:
        return tx.get(Site, site_id)


def list_sites(ctx: Context, *, closed: bool = False) -> list[Site]:
    """List the user's sites. `closed` adds those that are retired."""
    with ctx.read() as tx:
        return [it for it in tx.sites.values() if closed or not it.closed_on]


def today_at(ctx: Context, site_id: int) -> date:
    with ctx.read() as tx:
        return tx.today(tx.get(Site, site_id).id)


def get_type(ctx: Context, type_id: int) -> MachineType:
    with ctx.read() as tx:
        return tx.get(MachineType, type_id)


def list_types(ctx: Context) -> list[MachineType]:
    with ctx.read() as tx:
        return by_name(tx.session.exec(select(MachineType)))


def list_machines(ctx: Context) -> list[tuple[Machine, Site]]:
    with ctx.read() as tx:
        found = tx.session.exec(
            select(Machine)
            .join(MachineSummary)
            .where(col(Machine.site_id).in_(tx.sites))
            .order_by(MachineSummary.key)
        )
        return [(machine, tx.all_sites[machine.site_id]) for machine in found]


def get_model(ctx: Context, model_id: int) -> BearingModel:
    with ctx.read() as tx:
        return tx.get(BearingModel, model_id)


def list_models(ctx: Context) -> list[BearingModel]:
    with ctx.read() as tx:
        real = select(BearingModel).where(col(BearingModel.key).not_in(UNKNOWN_MODEL_KEYS))
        return by_name(tx.session.exec(real))


def models_matching(ctx: Context, text: str) -> list[tuple[str, str]]:
    """Names and kinds for a model field: the fleet's own first, then the catalogue's."""
    found = {
        m.name: BearingKind(m.kind).label
        for m in list_models(ctx)
        if search_form(text) in search_form(m.name)
    }
    for model in filter(None, [catalogue.lookup(text), *catalogue.search(text)]):
        found.setdefault(model.designation, model.kind.label)
    return list(found.items())[:20]


def get_installation(ctx: Context, installation_id: int) -> tuple[Installation, Bearing, Machine, date]:
    with ctx.read() as tx:
        row = tx.get(Installation, installation_id)
        machine = tx.get(Machine, row.machine_id)
        return row, tx.session.get_one(Bearing, row.bearing_id), machine, tx.today(machine.site_id)


def site_id_named(ctx: Context, name: str) -> int:
    with ctx.read() as tx:
        return find_site(tx, name).id
