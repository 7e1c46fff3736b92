"""The summary rows of findings, and the queries on them."""

from datetime import date
from typing import Any

from sqlalchemy import ColumnElement, bindparam, case, func, union_all
from sqlmodel import Session, col, select

from schemas.findings import FindingState
from tracker.store.histories import BearingHistory, Histories
from tracker.store.summaries.lists import MACHINE_IDS, Todays, sifted_by_site, today_at
from tracker.store.summaries.prepared import prepared
from tracker.store.tables import FindingRow

IS_OPEN = col(FindingRow.state).in_([state.value for state in FindingState if state.is_open])
_NEWEST = col(FindingRow.day).desc(), col(FindingRow.bearing_id), col(FindingRow.key)


def finding_values(histories: Histories, history: BearingHistory) -> list[dict[str, Any]]:
    machines = {row.id: histories.machines[row.machine_id] for row in history.installations}
    bearing = history.bearing
    rows = []
    for finding in history.findings:
        machine = machines.get(finding.installation_id or 0)
        copied = "key", "record_id", "day", "title", "note", "repair_by", "opens_on"
        rows.append(
            {name: getattr(finding, name) for name in copied}
            | {
                "bearing_id": bearing.id,
                "serial": bearing.serial,
                "machine_id": machine and machine.id,
                "machine": machine and machine.name,
                "site_id": machine.site_id if machine else bearing.site_id,
                "fitted_in": history.machine and history.machine.id,
                "bearing_site_id": bearing.site_id,
                "state": finding.state.value,
            }
        )
    return rows


def _today(todays: Todays) -> ColumnElement[Any]:
    site_id = col(FindingRow.site_id)
    return today_at(case((site_id.in_(todays), site_id), else_=col(FindingRow.bearing_site_id)), todays)


def arisen(todays: Todays) -> ColumnElement[bool]:
    """At these sites by its machine or by its bearing, and not waiting for the calendar."""
    here = sifted_by_site(FindingRow.site_id, todays) | sifted_by_site(FindingRow.bearing_site_id, todays)
    return here & (col(FindingRow.opens_on).is_(None) | (col(FindingRow.opens_on) <= _today(todays)))


def state_rank(todays: Todays) -> ColumnElement[int]:
    """`FindingState.on` as a query."""
    overdue = col(FindingRow.repair_by) < _today(todays), FindingState.REPAIR_OVERDUE.rank
    return case(overdue, *((col(FindingRow.state) == state.value, state.rank) for state in FindingState))


def _ranked(todays: Todays, *conditions: Any) -> Any:
    query = select(FindingRow, state_rank(todays)).where(arisen(todays), *conditions)
    return query.order_by(state_rank(todays), *_NEWEST)


def _open(todays: Todays, condition: Any) -> Any:
    """Not by `IS_OPEN`, whose index would lead through the whole fleet's."""
    return _ranked(todays, condition, state_rank(todays) <= FindingState.MONITOR.rank)


def findings(
    session: Session, todays: Todays, conditions: list[Any], offset: int = 0, limit: int | None = None
) -> list[tuple[FindingRow, int]]:
    """Each with the rank of its state. Worst first, and then the newest."""
    return list(session.exec(_ranked(todays, *conditions).offset(offset).limit(limit)))


@prepared
def _concerning(todays: Todays) -> Any:
    on_machines = col(FindingRow.machine_id).in_(MACHINE_IDS) | col(FindingRow.fitted_in).in_(MACHINE_IDS)
    return _open(todays, on_machines | (col(FindingRow.bearing_id) == bindparam("bearing_id")))


def open_on(
    session: Session, todays: Todays, machine_ids: list[int], bearing_id: int | None = None
) -> list[tuple[FindingRow, int]]:
    subjects = {"machine_ids": machine_ids, "bearing_id": bearing_id or 0}
    return list(session.exec(_concerning(todays), params=subjects))


@prepared
def _worst(todays: Todays, limit: int) -> Any:
    """The first few are among the newest few of each state, which an index finds."""
    tests = {state: col(FindingRow.state) == state.value for state in FindingState if state.is_open}
    tests[FindingState.REPAIR_OVERDUE] = col(FindingRow.repair_by) < max(todays.values(), default=date.min)
    newest = select(FindingRow.bearing_id).where(arisen(todays)).order_by(*_NEWEST).limit(limit)
    each = (newest.where(test, state_rank(todays) == state.rank).subquery() for state, test in tests.items())
    likely = union_all(*(select(it.c.bearing_id) for it in each))
    return _open(todays, col(FindingRow.bearing_id).in_(likely)).limit(limit)


def worst_open(session: Session, todays: Todays, limit: int) -> list[tuple[FindingRow, int]]:
    return list(session.exec(_worst(todays, limit)))


@prepared
def _brought(todays: Todays) -> Any:
    site_id, bearing_site_id = col(FindingRow.site_id), col(FindingRow.bearing_site_id)
    moved = site_id != bearing_site_id, bearing_site_id.in_(todays), ~sifted_by_site(site_id, todays)
    is_open = state_rank(todays) <= FindingState.MONITOR.rank
    return select(func.count()).select_from(FindingRow).where(*moved, arisen(todays), is_open)


def count_brought(session: Session, todays: Todays) -> int:
    """The open ones that came with their bearings from other sites, and are in those sites' tallies."""
    number: int = session.exec(_brought(todays)).one()
    return number
