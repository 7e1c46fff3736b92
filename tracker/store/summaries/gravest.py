"""The machines that are not good, found from the stretches that hold today instead of machine by machine."""

from collections import Counter
from typing import Any

from sqlalchemy import CompoundSelect, Select, func, literal, select, union_all
from sqlmodel import Session, col

from schemas.standing import FIRST_CODES, ReasonCode, Standing
from tracker.rules.work_order import Pressure
from tracker.store.summaries import lists, standings
from tracker.store.tables import BearingStanding, BearingSummary, Machine, MachineStanding, MachineSummary


def holds_today(todays: lists.Todays) -> lists.Filter:
    """Match the one row of `BearingStanding` that each bearing at these sites has for today."""
    site_id = col(BearingStanding.site_id)
    today = lists.today_at(site_id, todays)
    return (col(BearingStanding.until) > today) & (col(BearingStanding.since) <= today) & site_id.in_(todays)


def first_distinct(
    session: Session, query: Select[*tuple[Any, ...]] | CompoundSelect[*tuple[Any, ...]], wanted: int | None
) -> list[Any]:
    """Read an ordered query only until it has given so many different pairs in its first two columns."""
    most = wanted and wanted + wanted // 4 + 10
    while True:
        rows = session.connection().execute(query.limit(most)).all()
        found = list(dict.fromkeys(row[:2] for row in rows))
        if not (most and wanted) or len(rows) < most or len(found) >= wanted:
            return found[:wanted]
        most *= 4


@lists.built_once
def _worse_than(todays: lists.Todays, standing: Standing) -> CompoundSelect[*tuple[Any, ...]]:
    """Select the machine, key, pressure and rank of each position that stands worse than this."""
    bound, waiting = FIRST_CODES[standing].rank, ReasonCode.BEING_WORKED_OUT.rank
    host, rank = col(BearingStanding.machine_id), col(BearingStanding.rank)
    rings = select(host, col(BearingStanding.key), col(BearingStanding.pressure), rank)
    rings = rings.where(rank < bound, host.is_not(None))
    id_, own = col(MachineSummary.machine_id), lists.position_standing(todays)
    here = col(MachineSummary.site_id).in_(todays)
    machines = select(id_, col(MachineSummary.key), literal(Pressure.NONE.value))
    ever = id_.in_(select(col(MachineStanding.machine_id)).where(col(MachineStanding.rank) < bound))
    parts = [rings.where(holds_today(todays)), machines.add_columns(own).where(ever, here, own < bound)]
    if waiting < bound:
        waits = standings.machine_waits(id_) | id_.in_(
            select(col(BearingSummary.machine_id)).where(lists.WAITS)
        )
        parts.append(machines.add_columns(literal(waiting)).where(waits, here))
    return union_all(*parts)


def count_machines(session: Session, todays: lists.Todays) -> Counter[Standing]:
    c = _worse_than(todays, Standing.GOOD).subquery().c
    each = select(func.min(c.rank).label("rank")).group_by(c.machine_id).subquery()
    counts: Counter[Standing] = Counter()
    for rank, number in session.connection().execute(select(each.c.rank, func.count()).group_by(each.c.rank)):
        counts[standings.standing_at(rank)] += number
    return counts + Counter({Standing.GOOD: lists.count(session, MachineSummary, todays) - counts.total()})


def gravest_machines(
    session: Session, todays: lists.Todays, limit: int
) -> list[tuple[Machine, MachineSummary]]:
    """List the first machines that are not good: by gravest reason, most pressing work, and name."""
    query = _worse_than(todays, Standing.GOOD).order_by("rank", "pressure", "key", "machine_id")
    ids = [id_ for id_, _ in first_distinct(session, query, limit)]
    return sorted(lists.machines_with(session, todays, ids), key=lambda it: ids.index(it[0].id))


def stopped_machines(session: Session, todays: lists.Todays) -> list[tuple[int, str]]:
    """List the id and the name of each machine whose standing is `stop`, by name."""
    c, id_ = _worse_than(todays, Standing.ATTEND).subquery().c, col(Machine.id)
    query = select(id_, col(Machine.name)).where(id_ == c.machine_id).order_by(c.key, id_)
    return first_distinct(session, query, None)
