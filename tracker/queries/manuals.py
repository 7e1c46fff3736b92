"""The limits from manuals that are on offer for the fleet's machine types."""

from dataclasses import dataclass

from sqlmodel import col, func, select

from catalogue import manuals
from schemas.limits import Level, LimitSetting, Method
from schemas.names import by_name
from schemas.tasks import Task
from tracker.core.context import Context
from tracker.core.transaction import Transaction
from tracker.queries.settings import SettingLine
from tracker.store import settings as stored
from tracker.store.tables import Bearing, Installation, Machine, MachineType, Setting

IN_A_MANUAL = ("limit", ""), ("limit", Method.TILT), ("interval", Task.CLEARANCE)
"""The topics and names of the settings that a manual speaks of."""


@dataclass(frozen=True)
class TypeOffer:
    type: MachineType
    machines: int
    """At the user's sites."""
    matches: tuple[manuals.Match, ...]


@dataclass(frozen=True)
class OwnSetting:
    """A setting of a machine or a bearing, which comes before its type's."""

    level: Level
    target_id: int
    title: str
    line: SettingLine


def _offers(tx: Transaction, type_id: int | None) -> list[TypeOffer]:
    seen = (col(Machine.type_id) == MachineType.id) & col(Machine.site_id).in_(tx.sites)
    query = select(MachineType, func.count(col(Machine.id))).outerjoin(Machine, seen)
    query = query if type_id is None else query.where(MachineType.id == type_id)
    found = by_name(tx.session.exec(query.group_by(col(MachineType.id))), lambda it: it[0].name)
    return [TypeOffer(row, count, manuals.matches(row.name)) for row, count in found]


def offers_for_types(ctx: Context, type_id: int | None = None) -> list[TypeOffer]:
    """List the types, or the one type, that a manual matches and that have no limit for the rocking test."""
    with ctx.read() as tx:
        offers = [it for it in _offers(tx, type_id) if it.matches and it.machines]
        rows = stored.rows_for(tx.session, Level.MACHINE_TYPE, [it.type.id for it in offers])
        values = (
            (it.target_id, stored.read_setting(it.topic, it.value)) for it in rows if _is_in_a_manual(it)
        )
        limited = {id_ for id_, value in values if isinstance(value, LimitSetting) and value.given()}
        return [it for it in offers if it.type.id not in limited]


def offer_for_type(ctx: Context, type_id: int) -> TypeOffer:
    with ctx.read() as tx:
        return _offers(tx, tx.get(MachineType, type_id).id)[0]


def _is_in_a_manual(row: Setting) -> bool:
    return (row.topic, row.name) in IN_A_MANUAL


def own_settings(ctx: Context, type_id: int) -> list[OwnSetting]:
    """List what the type's machines and their fitted bearings have set for themselves."""
    with ctx.read() as tx:
        of_the_type = Machine.type_id == type_id, col(Machine.site_id).in_(tx.sites)
        fitted = col(Installation.removed_on).is_(None), ~col(Installation.withdrawn)
        machines = select(Machine.id, Machine.name).where(*of_the_type)
        bearings = select(Bearing.id, Bearing.serial).join(Installation).join(Machine)
        found = []
        for level, query in (Level.MACHINE, machines), (Level.BEARING, bearings.where(*of_the_type, *fitted)):
            titles = dict(tx.session.exec(query).all())
            for row in filter(_is_in_a_manual, stored.rows_for(tx.session, level, titles)):
                line = SettingLine(row.topic, row.name, stored.read_setting(row.topic, row.value))
                found.append(OwnSetting(level, row.target_id, titles[row.target_id], line))
        return found
