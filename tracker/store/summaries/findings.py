"""The summary rows of findings, and the queries on them."""

from collections.abc import Collection, Sequence
from datetime import date
from typing import Any

from sqlalchemy import ColumnElement, case, func
from sqlmodel import Session, col, select

from schemas.findings import FindingState
from schemas.register import Whereabouts
from schemas.retirement import Retirement
from tracker.rules.findings.findings import Finding
from tracker.store.histories import BearingHistory, Histories
from tracker.store.summaries.lists import Filter, Todays, built_once, today_at
from tracker.store.tables import FindingRow
from tracker.store.tables.base import table_of

_NOT_CLOSED = col(FindingRow.state).in_([state.value for state in FindingState if state.is_open])
IS_OPEN = _NOT_CLOSED & ~col(FindingRow.retired)
"""Matches the open findings of the fleet. Those of a retired machine show on its own pages alone."""
_NEWEST = col(FindingRow.day).desc(), col(FindingRow.bearing_id), col(FindingRow.key)


def _is_retired(histories: Histories, history: BearingHistory, finding: Finding, host: int | None) -> bool:
    """Tell whether all that a finding concerns is retired. One that comes in after that is still news."""
    whereabouts = history.assessment.whereabouts
    hosts = {host, history.machine and history.machine.id} - {None}
    if not hosts and history.installations:
        hosts = {history.installations[-1].machine_id}
    gone = [(record := histories.meters[it].retirement) and record.detail for it in hosts if it]
    by_age = any(it.by_life_limit for it in finding.causes[:1])
    is_old = [isinstance(it, Retirement) and (finding.key in it.known_findings or by_age) for it in gone]
    return whereabouts is not Whereabouts.STORED and bool(gone) and all(is_old)


def finding_values(histories: Histories, history: BearingHistory) -> list[dict[str, Any]]:
    machines = {row.id: histories.machines[row.machine_id] for row in history.installations}
    bearing = history.bearing
    rows = []
    for finding in history.findings:
        machine = machines.get(finding.installation_id or 0)
        copied = "key", "record_id", "day", "title", "repair_by", "review_on", "opens_on"
        rows.append(
            {name: getattr(finding, name) for name in copied}
            | {
                "bearing_id": bearing.id,
                "serial": bearing.serial,
                "note": finding.listed_note,
                "machine_id": machine and machine.id,
                "machine": machine and machine.name,
                "site_id": machine.site_id if machine else bearing.site_id,
                "fitted_in": history.machine and history.machine.id,
                "bearing_site_id": bearing.site_id,
                "state": finding.state.value,
                "retired": _is_retired(histories, history, finding, machine.id if machine else None),
            }
        )
    return rows


def left_behind(session: Session, bearing_ids: Collection[int]) -> set[int]:
    """Return the ids of the machines that these rings have left, and on which they have an open finding."""
    c = table_of(FindingRow).c
    has_left = c.machine_id.is_not(None), c.machine_id.is_distinct_from(c.fitted_in)
    query = select(c.machine_id).where(c.bearing_id.in_(list(bearing_ids)), _NOT_CLOSED, *has_left)
    return set(session.exec(query)) if bearing_ids else set()


def _today(todays: Todays) -> ColumnElement[date]:
    site_id = col(FindingRow.site_id)
    return today_at(case((site_id.in_(todays), site_id), else_=col(FindingRow.bearing_site_id)), todays)


@built_once
def arisen(todays: Todays) -> Filter:
    """Match the findings that count by today, and whose machine or bearing is at one of these sites."""
    here = col(FindingRow.site_id).in_(todays) | col(FindingRow.bearing_site_id).in_(todays)
    return here & (col(FindingRow.opens_on).is_(None) | (col(FindingRow.opens_on) <= _today(todays)))


@built_once
def state_rank(todays: Todays) -> ColumnElement[int]:
    """Return the rank of `FindingState.on` in SQL."""
    overdue = col(FindingRow.repair_by) < _today(todays), FindingState.REPAIR_OVERDUE.rank
    lapsed = col(FindingRow.review_on) <= _today(todays), FindingState.REVIEW_DUE.rank
    return case(lapsed, overdue, *((col(FindingRow.state) == it.value, it.rank) for it in FindingState))


def in_states(todays: Todays, states: Collection[FindingState]) -> Filter:
    """Match the findings in these states. Those of retired machines are listed only with closed ones."""
    wanted = state_rank(todays).in_([it.rank for it in states])
    return wanted & ~col(FindingRow.retired) if all(it.is_open for it in states) else wanted


def findings(
    session: Session, todays: Todays, conditions: Sequence[Filter], offset: int = 0, limit: int | None = None
) -> list[tuple[FindingRow, int]]:
    """List findings with the rank of their state, worst first and then newest first."""
    rank = state_rank(todays)
    query = select(FindingRow, rank).where(arisen(todays), *conditions).order_by(rank, *_NEWEST)
    return list(session.exec(query.offset(offset).limit(limit)))


def open_on(
    session: Session, todays: Todays, machine_ids: list[int], bearing_id: int | None = None
) -> list[tuple[FindingRow, int]]:
    """List the open findings that concern any of these machines, or this bearing."""
    on_machines = col(FindingRow.machine_id).in_(machine_ids) | col(FindingRow.fitted_in).in_(machine_ids)
    on_bearing = col(FindingRow.bearing_id) == (bearing_id or 0)
    return findings(session, todays, [_NOT_CLOSED, on_machines | on_bearing])


def count_open(session: Session, todays: Todays) -> int:
    return session.exec(select(func.count()).select_from(FindingRow).where(IS_OPEN, arisen(todays))).one()
