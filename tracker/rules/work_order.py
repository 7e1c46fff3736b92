"""Where a bearing's jobs come on the work list."""

from collections.abc import Callable, Iterable, Sequence
from datetime import date, timedelta
from enum import IntEnum
from typing import NamedTuple

from schemas.standing import ReasonCode, StandingReason
from schemas.tasks import Deadline, Status
from schemas.wear import WearState
from tracker.rules.standing import gravest_rank, over_time

LATELY = timedelta(days=90)


class Pressure(IntEnum):
    """Work that merely has no record comes after what is due: a first import brings hundreds of such jobs."""

    LATE = 0
    FIRST_MISSED = 1
    """It has no record, but fell due only lately, as a new ring's first bolt check does."""
    DUE = 2
    NO_RECORD = 3
    NONE = 4


class WorkOrder(NamedTuple):
    """The lowest comes first."""

    alarm: int
    """The rank of its gravest reason, as far as that is graver than overdue work."""
    pressure: Pressure
    rank: int
    """That of its gravest reason."""
    wear: int
    day: date


def _lately_until(task: Deadline) -> date | None:
    return (
        min(task.overdue_from, date.max - LATELY) + LATELY
        if task.overdue_from and not task.last_done
        else None
    )


def _pressure(task: Deadline, today: date) -> Pressure:
    status = task.status(today)
    if status is Status.OVERDUE and (until := _lately_until(task)):
        return Pressure.FIRST_MISSED if today < until else Pressure.NO_RECORD
    if status is Status.DUE and not task.last_done and task.read_meter_from and task.hours_left is None:
        return Pressure.NO_RECORD  # It is due only because its hours cannot be counted.
    return {Status.OVERDUE: Pressure.LATE, Status.DUE: Pressure.DUE}.get(status, Pressure.NONE)


def task_order(task: Deadline, today: date) -> tuple[Pressure, date]:
    return _pressure(task, today), task.due_from or date.max


def work_order(
    today: date, reasons: Iterable[StandingReason], tasks: Iterable[Deadline], state: WearState
) -> WorkOrder:
    gravest = gravest_rank(it for it in reasons if it.holds_on(today))
    pressure, day = min((task_order(it, today) for it in tasks), default=(Pressure.NONE, date.max))
    alarm, wear = min(gravest, ReasonCode.WORK_OVERDUE.rank), min(state.rank, WearState.NO_LIMIT.rank)
    return WorkOrder(alarm, pressure, gravest, wear, day)


def orders_over_time(
    reasons: Sequence[StandingReason],
    tasks: Sequence[Deadline],
    state_on: Callable[[date], WearState],
    *turns: date | None,
) -> dict[date, WorkOrder]:
    """Give the order in each stretch of days, by the day after it. The wear state changes at `turns`."""
    days = [*turns, *(day for it in tasks for day in (it.due_from, it.overdue_from, _lately_until(it)))]
    return over_time(reasons, lambda day: work_order(day, reasons, tasks, state_on(day)), days)
