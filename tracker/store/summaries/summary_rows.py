"""Turning the rules' results into summary rows, and storing them."""

import re
from collections.abc import Collection
from dataclasses import fields
from datetime import date
from typing import Any

from sqlalchemy import insert
from sqlmodel import Session, SQLModel

from schemas.forecast import Replacement
from schemas.register import Whereabouts
from schemas.tasks import Deadline
from schemas.values import EARLIEST_DAY, fold
from schemas.wear import Series, WearState
from tracker.rules.duty.timeline import duty_alert
from tracker.rules.fitting import is_scrapped
from tracker.rules.forecast.replacement import quarter_of
from tracker.rules.schedule.deadlines import earliest
from tracker.store.histories import BearingHistory, Histories
from tracker.store.summaries.findings import finding_values
from tracker.store.summaries.standings import as_stored, stretch_rows
from tracker.store.tables import (
    BearingStanding,
    BearingSummary,
    DeadlineRow,
    FindingRow,
    MachineStanding,
    MachineSummary,
    WearRow,
)
from tracker.store.tables.base import table_of

Values = dict[str, Any]
DEADLINE_FIELDS = tuple(each.name for each in fields(Deadline))
TREND_POINTS = 16


def search_words(*names: str | None) -> str:
    """Join each name as written and without its punctuation, so that `sb0001` finds SB-0001."""
    folded = [fold(name) for name in names if name]
    return " ".join(dict.fromkeys(folded + [re.sub(r"\W", "", name) for name in folded]))


def _day(day: date | None) -> str | None:
    return day.isoformat() if day else None


def wear_values(series: Series, stated_h_per_day: float | None) -> Values:
    last, outlook = series.last, series.outlook
    dates = outlook and outlook.dates
    return {
        "method": series.method.value,
        "state": series.state.value,
        "increase_mm": last and last.increase_mm,
        "limit_mm": last and last.limit_mm,
        "used": last and last.used,
        "at_least": bool(last and last.at_least),
        "measured_on": last and last.day.isoformat(),
        "watch_from": _day(series.watch_from),
        "stated_h_per_day": stated_h_per_day,
        "accelerating": bool(outlook and outlook.accelerating),
        "hours_left": outlook.hours_left._asdict() if outlook and outlook.hours_left else None,
        "limit_date": {name: _day(day) for name, day in dates._asdict().items()} if dates else None,
    }


def _replacement_values(found: Replacement | None) -> Values:
    low, median, high = found.dates if found else (None, None, None)
    return {
        "order_by": found and found.order_by,
        "replace_low": low,
        "replace_median": median,
        "replace_high": high,
        "replace_quarter": median and quarter_of(median),
        "replace_cause": found and found.cause,
    }


def task_thresholds(deadlines: Collection[Deadline]) -> Values:
    """Return the columns from which `lists.status_rank` tells the status of a bearing's worst task."""
    running = [each for each in deadlines if not each.paused]
    return {
        "due_from": earliest(each.due_from for each in running),
        "overdue_from": earliest(each.overdue_from for each in running),
        "paused": len(running) < len(deadlines),
    }


def bearing_values(history: BearingHistory) -> Values:
    bearing, machine, assessment = history.bearing, history.machine, history.assessment
    condition = assessment.condition
    worst = condition.series[0]
    methods = [f"={one.method}" for one in condition.series if one.points]
    per_week = assessment.installations[-1].meter.hours_per_week if machine else None
    names = bearing.serial, bearing.maker, history.model.name, machine.name if machine else None
    return {
        "bearing_id": bearing.id,
        "site_id": machine.site_id if machine else bearing.site_id,
        "machine_id": machine.id if machine else None,
        "model_id": history.model.id,
        "whereabouts": assessment.whereabouts.value,
        "scrapped": is_scrapped(assessment.facts),
        "gone": assessment.whereabouts is Whereabouts.REMOVED,
        **dict(zip(("serial", "maker", "model", "machine"), names, strict=True)),
        "position": history.fitted.position if history.fitted else "",
        "words": " ".join([search_words(*names), *methods]),
        "state": worst.state.value,
        "end_of_life_from": condition.end_of_life_from,
        "watch_from": condition.watch_from,
        "warning_from": condition.warning_from,
        **_replacement_values(assessment.replacement),
        "used": worst.last and worst.last.used,
        "at_least": bool(worst.last and worst.last.at_least),
        "measured_on": worst.last and worst.last.day,
        **task_thresholds(assessment.deadlines),
        "duty_alert": duty_alert(assessment.facts),
        "out_of_service": history.out_of_service,
        "findings_from": [_day(each.opens_on or EARLIEST_DAY) for each in history.findings if each.is_open],
        "records": len(assessment.facts.records),
        "trend": [[point.day.toordinal(), point.increase_mm] for point in worst.points[-TREND_POINTS:]],
        "wear": [wear_values(one, per_week and per_week / 7) for one in condition.series],
        "no_limit": worst.state is WearState.NO_LIMIT
        or (worst.state is WearState.NO_BASELINE and not worst.limits.limits),
        "reasons": as_stored(history.reasons),
    }


def deadline_values(history: BearingHistory) -> list[Values]:
    machine = history.machine
    place = {
        "bearing_id": history.bearing.id,
        "site_id": machine.site_id if machine else history.bearing.site_id,
        "machine_id": machine.id if machine else None,
    }
    deadlines = history.assessment.deadlines
    return [place | {name: getattr(each, name) for name in DEADLINE_FIELDS} for each in deadlines]


def _wear_rows(history: BearingHistory) -> list[Values]:
    bearing, machine, condition = history.bearing, history.machine, history.assessment.condition
    if machine is None:
        return []
    return [
        {
            "bearing_id": bearing.id,
            "method": series.method.value,
            "site_id": machine.site_id,
            "serial": bearing.serial,
            "maker": bearing.maker,
            "state": series.state.value,
            "end_of_life_from": condition.end_of_life_from,
            "watch_from": series.watch_from,
            "warning_from": condition.warning_from,
            "used": series.last and series.last.used,
        }
        for series in condition.series
    ]


def machine_values(histories: Histories, machine_id: int) -> Values:
    meter, stops = histories.meters[machine_id], histories.stops[machine_id]
    fitted = [each for each in histories.installations[machine_id] if each.removed_on is None]
    since = max((each.installed_on or EARLIEST_DAY for each in fitted), default=None)
    needs_reading = not (meter.hours_per_week or meter.laid_up_since)
    return {
        "machine_id": machine_id,
        "site_id": histories.machines[machine_id].site_id,
        "key": histories.machines[machine_id].key,
        "meter": meter.shows(meter.latest.hours) if meter.latest else None,
        "read_on": meter.latest.day if meter.latest else None,
        "hours_per_week": meter.hours_per_week,
        "laid_up_since": meter.laid_up_since,
        "unread_from": meter.unread_from(since) if since and needs_reading else None,
        "out_since": stops[0].day if stops else None,
        "out_why": stops[-1].why if stops else "",
        "bearings": len(fitted),
        "held": len(histories.held[machine_id]),
        "records": histories.records[machine_id],
        "has_empty_position": bool(histories.empty_positions(machine_id)),
        "reasons": as_stored(histories.reasons(machine_id)),
    }


def derived(
    histories: Histories, machine_ids: Collection[int]
) -> list[tuple[type[SQLModel], str, Collection[int], list[Values]]]:
    """List each summary table with its id column, the ids to replace, and their new rows."""
    ids, bearings = histories.bearings.keys(), histories.bearings.values()
    of_bearings = {it.bearing.id: it.reasons for it in bearings}
    of_machines = {id_: histories.reasons(id_) for id_ in machine_ids}
    return [
        (BearingStanding, "bearing_id", ids, stretch_rows("bearing_id", of_bearings)),
        (MachineStanding, "machine_id", machine_ids, stretch_rows("machine_id", of_machines)),
        (BearingSummary, "bearing_id", ids, [bearing_values(it) for it in bearings]),
        (DeadlineRow, "bearing_id", ids, [row for it in bearings for row in deadline_values(it)]),
        (FindingRow, "bearing_id", ids, [row for it in bearings for row in finding_values(histories, it)]),
        (WearRow, "bearing_id", ids, [row for it in bearings for row in _wear_rows(it)]),
        (MachineSummary, "machine_id", machine_ids, [machine_values(histories, id_) for id_ in machine_ids]),
    ]


def store(session: Session, histories: Histories, machine_ids: Collection[int]) -> None:
    """Replace the summaries of every bearing in `histories`, and those of the given machines."""
    connection = session.connection()
    for model, column, ids, rows in derived(histories, machine_ids):
        table = table_of(model)
        if ids:
            connection.execute(table.delete().where(table.c[column].in_(list(ids))))
        if rows:
            connection.execute(insert(table), rows)


def disagreements(
    session: Session, histories: Histories, machine_ids: Collection[int]
) -> set[tuple[str, int]]:
    """Return the id column and id of each bearing or machine whose summaries differ from its records."""
    wrong: set[tuple[str, Any]] = set()
    for model, column, ids, rows in derived(histories, machine_ids):
        table = table_of(model)
        found = session.connection().execute(table.select().where(table.c[column].in_(list(ids)))).mappings()
        stored, fresh = (
            {(row[column], *map(row.get, ("task", "key", "method", "until"))): dict(row) for row in each}
            for each in (found, rows)
        )
        wrong |= {
            (column, key[0]) for key in stored.keys() | fresh.keys() if stored.get(key) != fresh.get(key)
        }
    return wrong
