"""Summaries that say nothing yet, which keep what a large import adds in the lists until its turn comes."""

from datetime import date
from typing import Any

from sqlalchemy import ColumnElement, Select, case, func, insert, literal, select
from sqlmodel import Session, SQLModel, col

from schemas.limits import Limits, Method
from schemas.register import Whereabouts
from schemas.standing import ReasonCode, StandingReason
from schemas.tasks import Task
from schemas.values import EARLIEST_DAY
from schemas.wear import Series, WearState
from tracker.rules.work_order import work_order
from tracker.store.summaries.summary_rows import Values, wear_values
from tracker.store.tables import (
    Bearing,
    BearingModel,
    BearingStanding,
    BearingSummary,
    DeadlineRow,
    Installation,
    Machine,
    MachineSummary,
    RetiredMachine,
    WearRow,
)
from tracker.store.tables.base import table_of

_TASKS = Task.REGREASE, Task.BOLT_CHECK, Task.INSPECTION, Task.CLEARANCE
_UNMEASURED = Series(Method.TILT, Limits(), WearState.NO_BASELINE)
_UNKNOWN: Values = {
    "state": _UNMEASURED.state.value,
    "method": _UNMEASURED.method.value,
    "wear": [wear_values(_UNMEASURED, None)],
    "why": "Its records are being worked out.",
    "out_why": "",
    **dict.fromkeys(("findings_from", "trend", "reasons"), ()),
    **dict.fromkeys(("records", "bearings", "held"), 0),
    **dict.fromkeys(
        ("at_least", "may_be_more_used", "paused", "estimated", "out_of_service", "no_limit"), False
    ),
}
"""The value of each column that may not be null, in whichever summary has it."""
_IS_FITTED = ~col(Installation.withdrawn) & col(Installation.removed_on).is_(None)


def _insert(
    session: Session, model: type[SQLModel], source: Select[*tuple[Any, ...]], /, **known: ColumnElement[Any]
) -> None:
    """Insert a row for each of the source's, in the database alone, as tablets wait for this to end."""
    table = table_of(model)
    unknown = {it.name: literal(_UNKNOWN[it.name], it.type) for it in table.c if it.name in _UNKNOWN}
    values = unknown | {name: value for name, value in known.items() if name in table.c}
    session.connection().execute(
        insert(table).from_select(list(values), source.with_only_columns(*values.values()))
    )


def _words(keys: ColumnElement[str]) -> ColumnElement[str]:
    """Come as near to `search_words` as SQL can."""
    for mark in "-./_":
        keys = func.replace(keys, mark, "")
    return keys


def _add_standings(session: Session) -> None:
    """Keep a bearing on the work list, where its tasks say so, until its place there is known."""
    c = table_of(BearingSummary).c
    order = work_order(date.min, [StandingReason(ReasonCode.BEING_WORKED_OUT)], [], _UNMEASURED.state)
    fixed = order._asdict() | {"since": date.min, "until": date.max, "pressure": order.pressure.value}
    known = {name: c[name] for name in ("bearing_id", "site_id", "machine_id")}
    new = select(c.bearing_id).where(c.bearing_id.not_in(select(col(BearingStanding.bearing_id))))
    values = {name: literal(value) for name, value in fixed.items()}
    _insert(session, BearingStanding, new, **known, **values, key=func.coalesce(c.machine_key, ""))


def _add_bearings(session: Session) -> None:
    bearing, model = table_of(Bearing), table_of(BearingModel)
    fitting, machine = table_of(Installation), table_of(Machine)
    joined = (
        bearing.join(model)
        .outerjoin(fitting, (fitting.c.bearing_id == bearing.c.id) & _IS_FITTED)
        .outerjoin(machine, machine.c.id == fitting.c.machine_id)
    )
    new = select().select_from(joined).where(bearing.c.id.not_in(select(col(BearingSummary.bearing_id))))
    is_fitted = machine.c.id.is_not(None)
    known: dict[str, ColumnElement[Any]] = {
        "bearing_id": bearing.c.id,
        "site_id": func.coalesce(machine.c.site_id, bearing.c.site_id),
        "machine_id": machine.c.id,
        "model_id": model.c.id,
        "whereabouts": case((is_fitted, Whereabouts.INSTALLED.value), else_=Whereabouts.REMOVED.value),
        "gone": ~is_fitted,
        "serial": bearing.c.serial,
        "maker": bearing.c.maker,
        "model": model.c.name,
        "machine": machine.c.name,
        "position": func.coalesce(fitting.c.position, ""),
        "key": bearing.c.key,
        "machine_key": machine.c.key,
        "model_key": model.c.key,
        "words": _words(bearing.c.key + " " + model.c.key + " " + func.coalesce(machine.c.key, "")),
        "due_from": case((is_fitted, literal(EARLIEST_DAY))),
    }
    for task in _TASKS:
        _insert(session, DeadlineRow, new.where(is_fitted), **known, task=literal(task.value))
    _insert(session, WearRow, new.where(is_fitted), **known)
    _insert(session, BearingSummary, new, **known)


def add(session: Session) -> None:
    """Give a summary to each machine and bearing that has none. It is unknown, and its tasks are due."""
    session.flush()
    _add_bearings(session)
    _add_standings(session)
    machine = table_of(Machine)
    new = select(machine).where(machine.c.id.not_in(select(col(MachineSummary.machine_id))))
    new = new.where(machine.c.id.not_in(select(col(RetiredMachine.machine_id))))
    is_empty = machine.c.id.not_in(select(col(Installation.machine_id)).where(_IS_FITTED))
    known = {"machine_id": machine.c.id, "site_id": machine.c.site_id, "key": machine.c.key}
    _insert(session, MachineSummary, new, **known, words=_words(machine.c.key), has_empty_position=is_empty)
