"""Intervals, own tasks and limits, at the four levels."""

from typing import Any

from pydantic import TypeAdapter, ValidationError
from sqlmodel import select

from schemas.accounts import Role
from schemas.errors import Refused
from schemas.limits import Level, LifeLimit, LimitSetting, Method
from schemas.tasks import Interval, Task, TaskName, task_label
from schemas.values import fold, problems
from tracker.core.context import Context
from tracker.core.levels import Target, place_mark, setting_label, setting_mark, target_at, target_title
from tracker.core.transaction import Transaction
from tracker.rules.wear.limits import limit_suits
from tracker.rules.wear.readings import NEAR_ZERO_MM
from tracker.services.gate import changes
from tracker.services.gate.task_names import TaskNames
from tracker.services.gate.transaction import writing
from tracker.services.register import models
from tracker.store import histories
from tracker.store import settings as stored
from tracker.store.settings import SettingValue
from tracker.store.tables import Bearing, BearingModel, Machine, Setting


def in_words(
    level: Level,
    target: Target,
    topic: str,
    name: str,
    values: tuple[SettingValue | None, SettingValue | None],
) -> tuple[str, list[list[str]]]:
    """A change from one value to another, as the history shows it."""
    texts = ["" if it is None else f"{it} ({it.source})" if it.source else str(it) for it in values]
    deed = "cleared" if values[1] is None else "set"
    return f"{setting_label(topic, name)} {deed} on {level.label} {target_title(target)}", [[topic, *texts]]


def put(
    tx: Transaction,
    level: Level,
    target_id: int,
    topic: str,
    name: str,
    value: SettingValue | None,
    seen: str = "",
) -> bool:
    """Set or, with None, clear one setting. Returns whether anything changed."""
    target = target_at(tx, level, target_id)
    if level is Level.MODEL:
        models.require_known(tx.get(BearingModel, target_id))
    if level in (Level.MACHINE_TYPE, Level.MODEL):
        tx.actor.require_every_site(f"change what applies to a whole {level.label}")
    place: dict[str, Any] = {"level": level.value, "target_id": target_id, "topic": topic, "key": fold(name)}
    row = tx.session.exec(select(Setting).filter_by(**place)).first()
    before = stored.read_setting(topic, row.value) if row else None
    if before == value:
        return False
    what, differences = in_words(level, target, topic, name, (before, value))
    if seen:
        shown = next((mark for mark in seen.split(",") if mark.startswith(place_mark(topic, name))), "")
        changes.require_as_seen(shown, setting_mark(topic, name, before))
    if value is not None:
        row = row or Setting(**place, name=name)
        row.value = value.model_dump_json(exclude_defaults=True)
        tx.session.add(row)
    elif row:
        tx.session.delete(row)
    changes.log(tx, target, what, differences)
    _touch(tx, level, target_id)
    return True


def _touch(tx: Transaction, level: Level, target_id: int) -> None:
    match level:
        case Level.BEARING:
            tx.touched_bearings.add(target_id)
        case Level.MACHINE:
            tx.touched_machines.add(target_id)
        case Level.MACHINE_TYPE:
            tx.touched_machines.update(
                tx.session.exec(select(Machine.id).where(Machine.type_id == target_id))
            )
        case Level.MODEL:
            tx.touched_bearings.update(
                tx.session.exec(select(Bearing.id).where(Bearing.model_id == target_id))
            )


def check_interval(task: str, interval: Interval) -> None:
    if task == Task.BOLTS_REPLACED:
        raise Refused("To replace bolts by age, add a task under a name of your own.", "task")
    if task == Task.RUST_PROTECTION and (interval.every_h or interval.first_h):
        raise Refused("A spare runs no hours. Give months or days.", "every_h")
    if interval.first_h and task in (Task.REGREASE, Task.CLEARANCE):
        raise Refused(f"{task_label(task)} is first due at installation. Leave this empty.", "first_h")


def check_limit(method: Method | None, limit: LimitSetting) -> None:
    for kind, _ in limit.given():
        if not limit_suits(kind, method):
            raise Refused("Settling is the change in a gap, so its limit is an increase.", kind)


def set_interval(
    ctx: Context, level: Level, target_id: int, task: str, interval: Interval, seen: str = ""
) -> None:
    try:
        task = TypeAdapter(TaskName).validate_python(task)
    except ValidationError as error:
        raise Refused(f"The task's name {problems(error)['']}.", "task") from None
    check_interval(task, interval)
    with writing(ctx, Role.MANAGER) as tx:
        task = TaskNames(tx).own(task) or task
        put(tx, level, target_id, "interval", task, interval, seen)


def set_limit(
    ctx: Context, level: Level, target_id: int, method: Method | None, limit: LimitSetting, seen: str = ""
) -> None:
    check_limit(method, limit)
    with writing(ctx, Role.MANAGER) as tx:
        if limit.multiple and level is Level.BEARING:
            _check_multiple(tx, tx.get(Bearing, target_id), method)
        put(tx, level, target_id, "limit", method or "", limit, seen)


def _check_multiple(tx: Transaction, bearing: Bearing, method: Method | None) -> None:
    condition = histories.load(tx.session, [bearing.id]).bearings[bearing.id].assessment.condition
    for series in condition.series:
        if method in (None, series.method) and min(series.baseline_mm.values(), default=1) < NEAR_ZERO_MM:
            raise Refused(
                "The baseline is near zero, so a multiple of it means nothing. Give a length.", "multiple"
            )


def set_life_limit(ctx: Context, level: Level, target_id: int, life: LifeLimit, seen: str = "") -> None:
    with writing(ctx, Role.MANAGER) as tx:
        put(tx, level, target_id, "life", "", life, seen)


def clear_setting(ctx: Context, level: Level, target_id: int, topic: str, name: str, seen: str = "") -> None:
    if topic not in stored.TOPICS:
        raise Refused("There is no such setting.")
    with writing(ctx, Role.MANAGER) as tx:
        put(tx, level, target_id, topic, name, None, seen)
