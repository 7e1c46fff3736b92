"""Sites, machines and bearings."""

from schemas.accounts import Role
from schemas.records import Usage
from schemas.register import BearingIn, MachineIn, NewInstallation, SiteIn
from schemas.values import Id, Label
from tracker.api.areas import register_shapes as shapes
from tracker.api.operations import ADDS, Area
from tracker.api.paging import AtSite, Page, Paged, page
from tracker.core.context import Context
from tracker.queries.api import register
from tracker.queries.api.cursors import ApiItem
from tracker.queries.register import get_site, site_id_named, today_at
from tracker.services.records import submissions
from tracker.services.register import bearings, machines, sites

area = Area("The register")


class MachineQuery(AtSite):
    name: Label | None = None
    """Only machines with this whole name, in any case."""
    retired: bool = False
    """Only the retired machines, which are otherwise left out."""


class BearingQuery(AtSite):
    serial: Label | None = None
    """Only bearings with this whole serial, in any case."""
    machine_id: Id | None = None
    """Only those that are in this machine now."""


@area.get("/sites", Page[shapes.Site])
def list_sites(ctx: Context, query: Paged) -> ApiItem:
    """List your sites."""
    return page(ctx, query, lambda _, wanted: register.sites(ctx, wanted))


@area.post("/sites", Role.MANAGER, shapes.Site, ADDS)
def add_site(ctx: Context, body: shapes.NewSite) -> ApiItem:
    """Add a site.

    It takes access to every site.
    """
    return get_site(ctx, sites.add_site(ctx, SiteIn(name=body.name, time_zone=body.time_zone))).model_dump()


@area.get("/machines", Page[shapes.Machine])
def list_machines(ctx: Context, query: MachineQuery) -> ApiItem:
    """List machines, in the order they were added."""
    return page(ctx, query, lambda it, wanted: register.machines(ctx, wanted, it.name, retired=it.retired))


@area.post("/machines", Role.MANAGER, shapes.Machine, ADDS)
def add_machine(ctx: Context, body: shapes.NewMachine) -> ApiItem:
    """Add a machine.

    A name that its site already has is refused.
    """
    fields = body.given(*(name for name in MachineIn.model_fields if name != "site_id"))
    given = MachineIn(site_id=site_id_named(ctx, body.site), **fields)
    return register.machine(ctx, machines.add_machine(ctx, given, Usage(hours_per_week=body.hours_per_week)))


@area.get("/machines/{machine_id}", shapes.Machine)
def get_machine(ctx: Context, machine_id: int) -> ApiItem:
    """Read a machine."""
    return register.machine(ctx, machine_id)


@area.get("/machines/{machine_id}/records", Page[shapes.Record])
def list_machine_records(ctx: Context, machine_id: int, query: Paged) -> ApiItem:
    """List a machine's readings, and the work done in it.

    In the order they were stored, so a corrected or withdrawn one moves to the end.
    """
    return page(ctx, query, lambda _, wanted: register.machine_records(ctx, wanted, machine_id))


@area.get("/bearings", Page[shapes.Bearing])
def list_bearings(ctx: Context, query: BearingQuery) -> ApiItem:
    """List bearings, in the order they were added."""
    return page(ctx, query, lambda it, wanted: register.bearings(ctx, wanted, it.serial, it.machine_id))


@area.post("/bearings", Role.MANAGER, shapes.BearingInFull, ADDS)
def add_bearing(ctx: Context, body: shapes.NewBearing) -> ApiItem:
    """Add a bearing, installed or as a spare.

    A serial that its maker already has is refused.
    """
    given = BearingIn(**body.given("serial", "model", "maker", "kind", "prior_hours", "note"))
    if body.machine:
        installation = NewInstallation(installed_on=body.installed, **body.given(*shapes.INSTALLATION_FIELDS))
        return register.bearing(
            ctx, submissions.install(ctx, given, body.machine, body.site or "", installation)
        )
    site_id = site_id_named(ctx, body.site or "")
    return register.bearing(ctx, bearings.add_spare(ctx, given, site_id, today_at(ctx, site_id)))


@area.get("/bearings/{bearing_id}", shapes.BearingInFull)
def get_bearing(ctx: Context, bearing_id: int) -> ApiItem:
    """Read a bearing, with its installations."""
    return register.bearing(ctx, bearing_id)


@area.get("/bearings/{bearing_id}/records", Page[shapes.Record])
def list_bearing_records(ctx: Context, bearing_id: int, query: Paged) -> ApiItem:
    """List a bearing's records.

    In the order they were stored, so a corrected or withdrawn one moves to the end.
    """
    return page(ctx, query, lambda _, wanted: register.bearing_records(ctx, wanted, bearing_id))
