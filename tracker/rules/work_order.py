"""Where a bearing's jobs come on the work list."""

from collections.abc import Callable, Iterable, Sequence
from datetime import date
from enum import IntEnum
from typing import NamedTuple

from schemas.standing import ReasonCode, StandingReason
from schemas.tasks import Deadline, Status
from schemas.wear import WearState
from tracker.rules.standing import gravest_rank, over_time


class Pressure(IntEnum):
    """Work that merely has no record comes after what is due: a first import brings hundreds of such jobs."""

    LATE = 0
    DUE = 1
    NO_RECORD = 2
    NONE = 3


class WorkOrder(NamedTuple):
    """The lowest comes first."""

    alarm: int
    """The rank of its gravest reason, as far as that is graver than overdue work."""
    pressure: Pressure
    rank: int
    """That of its gravest reason."""
    wear: int
    day: date


def task_order(task: Deadline, today: date) -> tuple[Pressure, date]:
    late = Pressure.LATE if task.last_done else Pressure.NO_RECORD
    pressure = {Status.OVERDUE: late, Status.DUE: Pressure.DUE}.get(task.status(today), Pressure.NONE)
    return pressure, task.due_from or date.max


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
    days = [*turns, *(day for it in tasks for day in (it.due_from, it.overdue_from))]
    return over_time(reasons, lambda day: work_order(day, reasons, tasks, state_on(day)), days)
