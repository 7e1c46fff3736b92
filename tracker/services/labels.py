"""What labels say, and where they lead."""

from enum import StrEnum
from typing import NamedTuple

from schemas.register import Whereabouts
from tracker.services.context import Context
from tracker.services.views import fleet
from tracker.services.views.paging import Page
from tracker.store.tables import Bearing, BearingSummary, Machine, Site


class LabelsFor(StrEnum):
    MACHINES = "machines"
    BEARINGS = "bearings"
    SPARES = "spares"


class Label(NamedTuple):
    """Its code holds only the id, so it survives a rename."""

    subject: str
    id: int
    name: str
    lines: tuple[str, ...]


def _of_machine(machine: Machine, site: Site) -> Label:
    # No serial, since the label stays when the bearing is replaced.
    return Label("machine", machine.id, machine.name, (site.name,))


def _of_bearing(summary: BearingSummary, site: Site) -> Label:
    place = ", ".join(filter(None, (summary.machine, summary.position)))
    lines = filter(None, (summary.model, place, site.name))
    return Label("bearing", summary.bearing_id, summary.serial, tuple(lines))


def machine_label(ctx: Context, machine_id: int) -> Label:
    with ctx.read() as tx:
        machine = tx.get(Machine, machine_id)
        return _of_machine(machine, tx.all_sites[machine.site_id])


def bearing_label(ctx: Context, bearing_id: int) -> Label:
    with ctx.read() as tx:
        site = tx.all_sites[tx.get(Bearing, bearing_id).site_id]
        return _of_bearing(tx.session.get_one(BearingSummary, bearing_id), site)


def search_labels(ctx: Context, kind: LabelsFor, text: str, site_id: int | None, page: int) -> Page[Label]:
    if kind is LabelsFor.MACHINES:
        machines = fleet.search_machines(ctx, text, site_id, page=page)
        return Page(
            [_of_machine(each.machine, each.site) for each in machines.items], page, machines.has_more
        )
    where = Whereabouts.INSTALLED if kind is LabelsFor.BEARINGS else Whereabouts.STORED
    bearings = fleet.search_bearings(ctx, fleet.BearingFilter(text, site_id, whereabouts=where), page)
    return Page([_of_bearing(each.summary, each.site) for each in bearings.items], page, bearings.has_more)


def only_bearing_in(ctx: Context, machine_id: int) -> int | None:
    with ctx.read() as tx:
        fitted = fleet.bearings_in(tx, tx.get(Machine, machine_id))
        return fitted[0].summary.bearing_id if len(fitted) == 1 else None


def is_installed(ctx: Context, bearing_id: int) -> bool:
    with ctx.read() as tx:
        return tx.session.get_one(BearingSummary, tx.get(Bearing, bearing_id).id).machine_id is not None
