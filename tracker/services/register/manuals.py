"""Confirming a manual's limit and interval for a whole machine type."""

from collections.abc import Iterator

from sqlmodel import col, select

from catalogue import manuals
from schemas.accounts import Role
from schemas.errors import Refused
from schemas.limits import Level, LimitSetting, Method
from schemas.names import by_name
from schemas.tasks import Task
from tracker.core.context import Context
from tracker.core.transaction import Transaction
from tracker.rules.facts import Settings
from tracker.services.gate.transaction import query_values, writing
from tracker.services.register import settings
from tracker.store import histories
from tracker.store import settings as stored
from tracker.store.settings import SettingValue
from tracker.store.tables import Installation, Machine, MachineType


def _is_from_a_manual(value: SettingValue) -> bool:
    return any(value.source == row.citation for row in manuals.limits())


def _with_procedure(row: manuals.ManualLimit, before: LimitSetting | None) -> LimitSetting:
    """The manual's figures replace those that were set. How the owner measures, and warns, stays."""
    if before is None:
        return row.setting
    kept = before.model_dump(include={"warning_percent", "combine", "pattern", "repeats"})
    return row.setting.model_copy(
        update=kept | {"off": tuple(it for it in before.off if it != row.limit_kind)}
    )


def _overruled(before: Settings, row: manuals.ManualLimit) -> Iterator[LimitSetting]:
    """The type's figures that no longer hold for the rocking test."""
    if (own := before.limits.get(Method.TILT)) and (own.given() or own.as_new is not None):
        yield own
    if (general := before.limits.get(None)) and row.limit_kind in dict(general.given()):
        yield general


def _other_rings(tx: Transaction, type_id: int, row: manuals.ManualLimit) -> list[str]:
    """The machines whose ring is not known to be of the kind that the limit is for."""
    if row.rolling is None:
        return []
    fitted = col(Installation.removed_on).is_(None), ~col(Installation.withdrawn)
    ids = tx.session.exec(
        select(Installation.bearing_id).join(Machine).where(Machine.type_id == type_id, *fitted)
    )
    rings = histories.load(tx.session, list(ids)).bearings.values()
    other = (it for it in rings if it.assessment.facts.has_rollers != (row.rolling == "roller"))
    return by_name({it.machine.name for it in other if it.machine})


def confirm(ctx: Context, type_id: int, key: str, seen: str = "", confirmed: bool | str = False) -> bool:
    """Set what the manual with this key says, and return whether anything changed."""
    row = next((it for it in manuals.limits() if it.key == key), None)
    if row is None:
        raise Refused("Choose the manual that you have checked.", "manual")
    with writing(ctx, Role.MANAGER) as tx:
        name, level = tx.get(MachineType, type_id).name, Level.MACHINE_TYPE
        before = stored.load(tx.session, {level: [type_id]}).get((level, type_id), Settings())
        limit, interval = before.limits.get(Method.TILT), before.intervals.get(Task.CLEARANCE)
        changed = settings.put(tx, level, type_id, "limit", Method.TILT, _with_procedure(row, limit), seen)
        replaced: list[SettingValue | None] = [*_overruled(before, row)] if changed else []
        # An interval that came with another manual goes with it.
        if row.interval != interval and (row.interval or (interval and _is_from_a_manual(interval))):
            changed |= settings.put(tx, level, type_id, "interval", Task.CLEARANCE, row.interval, seen)
            replaced.append(interval)
        doubts = [f"This takes the place of “{it}” ({it.source or 'no source'})." for it in replaced if it]
        if manuals.Match(row, exact=True) not in manuals.matches(name):
            doubts.append(f"This manual is for {row.title}, and your machines are {name}.")
        if others := _other_rings(tx, type_id, row):
            doubts.append(f"It is for {row.rolling} bearings. Check the ring of {', '.join(others)}.")
        if changed and doubts:
            query_values(tx, doubts, "confirmed", [key], confirmed=confirmed)
        return changed
