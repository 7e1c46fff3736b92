"""What is still unknown about the fleet, and for which machines."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from sqlmodel import col, select

from schemas.gaps import Gap
from schemas.limits import Level
from schemas.standing import ReasonCode
from schemas.tasks import Task
from schemas.unknown_rings import is_unknown_model, is_unknown_serial
from tracker.core.context import Context
from tracker.core.transaction import Transaction
from tracker.store.summaries import lists, standings
from tracker.store.summaries.stale import count_stale
from tracker.store.tables import (
    BearingModel,
    BearingSummary,
    DeadlineRow,
    Installation,
    Machine,
    MachineSummary,
    MachineType,
    Site,
)

_GAPS = {
    ReasonCode.NO_BEARING: Gap.RING,
    ReasonCode.NO_LIMIT: Gap.LIMIT,
    ReasonCode.NO_BASELINE: Gap.BASELINE,
    ReasonCode.LATE_BASELINE: Gap.AS_NEW,
    ReasonCode.LIFE_UNKNOWN: Gap.AGE,
    ReasonCode.METER_NEVER_READ: Gap.METER,
    ReasonCode.METER_UNREAD: Gap.METER,
    ReasonCode.USAGE_UNKNOWN: Gap.USAGE,
}
_ROUTINE = Task.REGREASE, Task.BOLT_CHECK, Task.INSPECTION


class Ring(NamedTuple):
    """The few columns of a bearing's summary that are needed here, as there may be 100,000."""

    bearing_id: int
    machine_id: int
    model_id: int
    serial: str
    maker: str
    model: str
    position: str
    reasons: standings.StoredReasons


class Group(NamedTuple):
    """A place where one limit can be set for many rings."""

    level: Level
    id: int
    name: str


@dataclass
class Position:
    """An installed ring, or a machine that lacks one."""

    machine: Machine
    site: Site
    type: MachineType | None
    read_on: date | None
    gaps: set[Gap]
    ring: Ring | None = None

    @property
    def group(self) -> Group | None:
        if self.type:
            return Group(Level.MACHINE_TYPE, self.type.id, self.type.name)
        if self.ring and not is_unknown_model(self.ring.model):
            return Group(Level.MODEL, self.ring.model_id, f"Ring model {self.ring.model}")
        return None


@dataclass
class Unknowns:
    positions: list[Position] = field(default_factory=list)
    """Only those with a gap, by machine."""
    lagging: bool = False
    """The summaries have yet to take in all of a large import."""

    def machines(self, gap: Gap) -> list[Position]:
        """List one position for each machine that has this gap."""
        return list({it.machine.id: it for it in self.positions if gap in it.gaps}.values())

    def counts(self) -> dict[Gap, int]:
        return {gap: count for gap in Gap if (count := len(self.machines(gap)))}

    def by_group(self, gap: Gap) -> list[tuple[Group | None, int]]:
        """Count the machines with this gap in each group, the largest group first."""
        found = {(it.group, it.machine.id): it.group for it in self.positions if gap in it.gaps}
        return Counter(found.values()).most_common()


def _of_reasons(stored: standings.StoredReasons, today: date) -> set[Gap]:
    return {_GAPS[it.code] for it in standings.report_of(stored, today).reasons if it.code in _GAPS}


def _never_logged(tx: Transaction) -> set[int]:
    """Find the rings whose routine work has no last date, except those that are too new to have had it."""
    overdue = col(DeadlineRow.overdue_from) <= lists.today_at(col(DeadlineRow.site_id), tx.todays())
    query = select(DeadlineRow.bearing_id).join(
        Installation, col(Installation.bearing_id) == DeadlineRow.bearing_id
    )
    query = query.where(col(Installation.removed_on).is_(None), ~col(Installation.withdrawn))
    query = query.where(col(DeadlineRow.task).in_(_ROUTINE), col(DeadlineRow.last_done).is_(None))
    return set(tx.session.exec(query.where(overdue | col(Installation.installed_on).is_(None))))


def unknowns(ctx: Context) -> Unknowns:
    with ctx.read() as tx:
        session, todays = tx.session, tx.todays()
        if not todays:
            return Unknowns()
        types = {it.id: it for it in session.exec(select(MachineType))}
        kindless = set(session.exec(select(BearingModel.id).filter_by(kind="unknown")))
        never_logged, rings = _never_logged(tx), defaultdict(list)
        columns = (getattr(BearingSummary, name) for name in Ring._fields)
        installed = select(*columns).where(lists.IS_INSTALLED, col(BearingSummary.site_id).in_(todays))
        for ring in map(Ring._make, session.exec(installed.order_by(BearingSummary.position))):
            rings[ring.machine_id].append(ring)
        machines = select(Machine, MachineSummary).join(MachineSummary)
        found = Unknowns(lagging=bool(count_stale(session)))
        for machine, summary in session.exec(
            machines.where(col(Machine.site_id).in_(todays)).order_by(MachineSummary.key)
        ):
            today, its_type = todays[machine.site_id], types.get(machine.type_id or 0)
            about = machine, tx.all_sites[machine.site_id], its_type, summary.read_on
            if gaps := _of_reasons(summary.reasons, today):
                found.positions.append(Position(*about, gaps))
            for ring in rings[machine.id]:
                gaps = _of_reasons(ring.reasons, today)
                lacks = {
                    Gap.LAST_DONE: ring.bearing_id in never_logged,
                    Gap.KIND: ring.model_id in kindless,
                    Gap.SERIAL: is_unknown_serial(ring.serial),
                    Gap.MODEL: is_unknown_model(ring.model),
                    # A type matters only as the place to set a limit for many.
                    Gap.TYPE: its_type is None and Gap.LIMIT in gaps,
                }
                if gaps := gaps | {gap for gap, is_lacking in lacks.items() if is_lacking}:
                    found.positions.append(Position(*about, gaps, ring))
        return found


def sites_on_utc(ctx: Context) -> list[Site]:
    """List the sites in the zone that an import gives when it is told none."""
    with ctx.read() as tx:
        return [site for site in tx.sites.values() if site.time_zone == "UTC"]
