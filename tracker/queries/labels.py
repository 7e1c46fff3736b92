"""What labels say, and where they lead."""

from collections.abc import Sequence
from enum import StrEnum
from typing import NamedTuple

from schemas.bulk import Tick
from schemas.errors import Refused
from schemas.names import by_name
from schemas.register import Whereabouts
from tracker.core.context import Context
from tracker.core.transaction import Transaction
from tracker.queries.fleet import lists
from tracker.queries.paging import Page
from tracker.store import histories
from tracker.store.tables import Bearing, BearingModel, Installation, Machine, Site

MOST_TICKED = 2000


class LabelsFor(StrEnum):
    MACHINES = "machines"
    BEARINGS = "bearings"
    SPARES = "spares"


class Label(NamedTuple):
    """A printed label. Its QR code holds only the id, so it still works after a rename."""

    subject: str
    id: int
    name: str
    lines: tuple[str, ...]


def _of_machine(machine: Machine, site: Site) -> Label:
    # No serial, since the label stays when the bearing is replaced.
    return Label("machine", machine.id, machine.name, (site.name,))


def _of_bearing(id_: int, serial: str, model: str, machine: str | None, position: str, site: Site) -> Label:
    place = ", ".join(filter(None, (machine, position)))
    return Label("bearing", id_, serial, tuple(filter(None, (model, place, site.name))))


def _of_line(line: lists.BearingLine) -> Label:
    it = line.summary
    return _of_bearing(it.bearing_id, it.serial, it.model, it.machine, it.position, line.site)


def _fitted(tx: Transaction, bearing: Bearing) -> Installation | None:
    """Find the present installation in the register, as a newly imported bearing may have no summary yet."""
    rows = histories.installations(tx.session, Installation.bearing_id == bearing.id)
    return next((row for row in rows if row.removed_on is None), None)


def machine_label(ctx: Context, machine_id: int) -> Label:
    with ctx.read() as tx:
        machine = tx.get(Machine, machine_id)
        return _of_machine(machine, tx.all_sites[machine.site_id])


def bearing_label(ctx: Context, bearing_id: int) -> Label:
    with ctx.read() as tx:
        bearing = tx.get(Bearing, bearing_id)
        fitted, model = _fitted(tx, bearing), tx.get(BearingModel, bearing.model_id)
        machine, position = (
            (tx.get(Machine, fitted.machine_id).name, fitted.position) if fitted else (None, "")
        )
        site = tx.all_sites[bearing.site_id]
        return _of_bearing(bearing.id, bearing.serial, model.name, machine, position, site)


def search_labels(ctx: Context, kind: LabelsFor, text: str, site_id: int | None, page: int) -> Page[Label]:
    if kind is LabelsFor.MACHINES:
        machines = lists.search_machines(ctx, text, site_id, page=page)
        return Page(
            [_of_machine(each.machine, each.site) for each in machines.items], page, machines.has_more
        )
    where = Whereabouts.INSTALLED if kind is LabelsFor.BEARINGS else Whereabouts.STORED
    bearings = lists.search_bearings(ctx, lists.BearingFilter(text, site_id, whereabouts=where), page)
    return Page([_of_line(each) for each in bearings.items], page, bearings.has_more)


def ticked_labels(ctx: Context, ticks: Sequence[Tick]) -> list[Label]:
    """A job on the work list stands for its machine, if it has one."""
    if len(ticks) > MOST_TICKED:
        raise Refused(f"That is more than {MOST_TICKED:,} labels. Filter the list, by site for example.")
    with ctx.read() as tx:

        def label(tick: Tick) -> Label:
            fitted = _fitted(tx, tx.get(Bearing, tick.bearing_id or 0)) if tick.task else None
            if machine_id := fitted.machine_id if fitted else tick.machine_id:
                return machine_label(ctx.reading(tx), machine_id)
            return bearing_label(ctx.reading(tx), tick.bearing_id or 0)

        return by_name(dict.fromkeys(map(label, ticks)))


def only_bearing_in(ctx: Context, machine_id: int) -> int | None:
    with ctx.read() as tx:
        fitted = lists.bearings_in(tx, tx.get(Machine, machine_id))
        return fitted[0].summary.bearing_id if len(fitted) == 1 else None


def is_installed(ctx: Context, bearing_id: int) -> bool:
    with ctx.read() as tx:
        return _fitted(tx, tx.get(Bearing, bearing_id)) is not None
