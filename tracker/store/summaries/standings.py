"""Standings as they are stored: the reasons with their dates, and the rank of the gravest in SQL."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from typing import Any

from pydantic import TypeAdapter
from sqlalchemy import ColumnElement, Integer, SQLColumnExpression, case, func, select
from sqlalchemy.ext.compiler import compiles
from sqlalchemy.orm import aliased
from sqlalchemy.sql.compiler import SQLCompiler
from sqlalchemy.sql.functions import FunctionElement
from sqlmodel import col

from schemas.standing import FIRST_CODES, ReasonCode, Standing, StandingReason, StandingReport
from schemas.tasks import Deadline
from schemas.wear import WearState, state_on
from tracker.rules.standing import NO_REASON, ranks_over_time, standing_on
from tracker.rules.work_order import orders_over_time
from tracker.store.tables import BearingStanding, BearingSummary, MachineStanding, StaleSummary

StoredReasons = list[dict[str, Any]]
_REASONS = TypeAdapter(list[StandingReason])
_WAITS = ReasonCode.BEING_WORKED_OUT.rank
# Making an alias of so wide a table takes milliseconds.
_FITTED = aliased(BearingSummary)
_Id = SQLColumnExpression[int] | SQLColumnExpression[int | None]


def as_stored(reasons: list[StandingReason]) -> StoredReasons:
    stored: StoredReasons = _REASONS.dump_python(reasons, mode="json", exclude_defaults=True)
    return stored


def report_of(stored: StoredReasons, today: date, *, waits: bool = False) -> StandingReport:
    return standing_on(today, _REASONS.validate_python(stored), waits=waits)


def machine_stretches(machine_id: int, reasons: Sequence[StandingReason]) -> list[dict[str, Any]]:
    """Make a machine's rows of `MachineStanding`."""
    ranks = ranks_over_time(reasons)
    return [{"machine_id": machine_id, "until": until, "rank": rank} for until, rank in ranks.items()]


def bearing_stretches(
    summary: Mapping[str, Any], reasons: Sequence[StandingReason], tasks: Sequence[Deadline]
) -> list[dict[str, Any]]:
    """Make a bearing's rows of `BearingStanding`, given the values of its summary."""
    turns = [summary[name] for name in ("end_of_life_from", "watch_from", "warning_from")]
    orders = orders_over_time(
        reasons, tasks, lambda day: state_on(day, WearState(summary["state"]), *turns), *turns
    )
    place = {name: summary[name] for name in ("bearing_id", "site_id", "machine_id")}
    return [
        place | order._asdict() | {"key": summary["machine_key"] or "", "since": since, "until": until}
        for since, (until, order) in zip([date.min, *orders], orders.items(), strict=False)
    ]


class _Least(FunctionElement[int]):
    type = Integer()
    inherit_cache = True


@compiles(_Least)
def _compile_least(element: _Least, compiler: SQLCompiler, **options: Any) -> str:
    name = "min" if compiler.dialect.name == "sqlite" else "least"
    return f"{name}({compiler.process(element.clauses, **options)})"


def bearing_waits(bearing_id: _Id) -> ColumnElement[bool]:
    waiting = col(StaleSummary.bearing_id)
    return bearing_id.in_(select(waiting).where(waiting.is_not(None)))


def machine_waits(machine_id: _Id) -> ColumnElement[bool]:
    waiting = col(StaleSummary.machine_id)
    return machine_id.in_(select(waiting).where(waiting.is_not(None)))


def _rank(
    table: type[BearingStanding | MachineStanding],
    is_its: ColumnElement[bool],
    today: ColumnElement[date],
    waits: ColumnElement[bool],
) -> ColumnElement[int]:
    stretch = select(col(table.rank)).where(is_its, col(table.until) > today).order_by(col(table.until))
    stored = stretch.limit(1).correlate_except(table).scalar_subquery()
    return _Least(func.coalesce(stored, _WAITS), case((waits, _WAITS), else_=NO_REASON))


def bearing_rank(bearing_id: _Id, today: ColumnElement[date]) -> ColumnElement[int]:
    """Return the rank of the gravest reason of `standing_on` in SQL."""
    is_its = col(BearingStanding.bearing_id) == bearing_id
    return _rank(BearingStanding, is_its, today, bearing_waits(bearing_id))


def own_rank(machine_id: _Id, today: ColumnElement[date]) -> ColumnElement[int]:
    """Return the same for a machine without its bearings, which is the standing of its empty positions."""
    is_its = col(MachineStanding.machine_id) == machine_id
    return _rank(MachineStanding, is_its, today, machine_waits(machine_id))


def machine_rank(machine_id: _Id, today: ColumnElement[date]) -> ColumnElement[int]:
    """Return the rank of the gravest reason of `machine_standing` in SQL."""
    worst = select(func.min(bearing_rank(col(_FITTED.bearing_id), today)))
    theirs = worst.where(col(_FITTED.machine_id) == machine_id).correlate_except(_FITTED).scalar_subquery()
    return _Least(own_rank(machine_id, today), func.coalesce(theirs, NO_REASON))


def standing_at(rank: int) -> Standing:
    return next(it for it, first in reversed(FIRST_CODES.items()) if rank >= first.rank)


def is_among(rank: ColumnElement[int], standings: Iterable[Standing]) -> ColumnElement[bool]:
    wanted = set(standings)
    return rank.in_([each for each in range(NO_REASON + 1) if standing_at(each) in wanted])
