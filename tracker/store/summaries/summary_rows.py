"""Turning the rules' results into summary rows, and storing them."""

from collections.abc import Collection
from dataclasses import fields
from datetime import date
from typing import Any

from sqlalchemy import insert
from sqlmodel import Session, SQLModel

from schemas.forecast import Dates, Forecast, Range
from schemas.names import name_order
from schemas.plan import Need
from schemas.register import Whereabouts
from schemas.retirement import Retirement
from schemas.tasks import Deadline
from schemas.values import EARLIEST_DAY
from schemas.wear import Series, WearState
from tracker.rules.duty.timeline import duty_alert
from tracker.rules.fitting import is_scrapped
from tracker.rules.forecast.outlook import Known
from tracker.rules.forecast.replacement import budget_day, quarter_of
from tracker.rules.forecast.vacancies import need_left_by
from tracker.rules.lives import cause_of_removal, life_of
from tracker.rules.schedule.deadlines import earliest
from tracker.store.histories import BearingHistory, Histories
from tracker.store.summaries.findings import finding_values
from tracker.store.summaries.search import search_words
from tracker.store.summaries.standings import as_stored, bearing_stretches, machine_stretches
from tracker.store.tables import (
    BearingStanding,
    BearingSummary,
    DeadlineRow,
    FindingRow,
    MachineStanding,
    MachineSummary,
    RetiredMachine,
    VacancyRow,
    WearRow,
)
from tracker.store.tables.base import table_of

Values = dict[str, Any]
DEADLINE_FIELDS = tuple(each.name for each in fields(Deadline))
TREND_POINTS = 16


def _day(day: date | None) -> str | None:
    return day.isoformat() if day else None


def _forecast_values(found: Forecast) -> Values:
    # The last digits differ between processors, and `check` must agree with a summary on any of them.
    return {"limit_at": [it and round(it, 4) for it in found.limit_at], "siblings": found.siblings}


def forecasts_in(row: BearingSummary) -> Known:
    """Read a bearing's forecasts back from its summary."""
    return {
        it["method"]: (Forecast(Range(*found["limit_at"]), found["siblings"]), it["accelerating"])
        for it in row.wear
        if (found := it.get("forecast"))
    }


def wear_values(series: Series, stated_h_per_day: float | None) -> Values:
    last, outlook = series.last, series.outlook
    dates = outlook and outlook.dates
    return {
        "method": series.method.value,
        "state": series.state.value,
        "increase_mm": last and last.increase_mm,
        "limit_mm": last and last.limit_mm,
        "unused_mm": last and last.least_allowance_mm[0],
        "used": last and last.used,
        "at_least": bool(last and last.at_least),
        "may_be_more_used": bool(last and last.may_be_more_used),
        "measured_on": last and last.day.isoformat(),
        "watch_from": _day(series.watch_from),
        "stated_h_per_day": None if series.laid_up else stated_h_per_day,
        "accelerating": bool(outlook and outlook.accelerating),
        "hours_left": outlook.hours_left._asdict() if outlook and outlook.hours_left else None,
        "has_likely_date": series.has_likely_date,
        "limit_date": {name: _day(day) for name, day in dates._asdict().items()} if dates else None,
        "forecast": _forecast_values(outlook.forecast) if outlook and outlook.forecast else None,
    }


def _need_values(history: BearingHistory) -> Values:
    need = history.assessment.need
    low, median, high = need.dates if need else (None, None, None)
    counted_on = need and budget_day(need, history.assessment.condition)
    return {
        "order_by": need and need.order_by,
        "replace_low": low,
        "replace_median": median,
        "replace_high": high,
        "replace_likely": need and need.likely,
        "replace_quarter": counted_on and quarter_of(counted_on),
        "replace_cause": need and need.cause,
    }


def need_in(row: BearingSummary) -> Need | None:
    """Read the need for a bearing's successor back from its summary."""
    if not (row.replace_low and row.replace_cause):
        return None
    dates = Dates(row.replace_low, row.replace_median, row.replace_high)
    return Need(dates, row.replace_cause, row.replace_likely, row.order_by)


def task_thresholds(deadlines: Collection[Deadline]) -> Values:
    """Return the columns from which `lists.status_rank` tells the status of a bearing's worst task."""
    running = [each for each in deadlines if not each.paused]
    return {
        "due_from": earliest(each.due_from for each in running),
        "overdue_from": earliest(each.overdue_from for each in running),
        "paused": len(running) < len(deadlines),
    }


def _trend(series: Series) -> list[list[float]]:
    if series.last and series.last.used is not None:
        trend = [[it.day.toordinal(), it.used] for it in series.points if it.used is not None]
    else:
        trend = [[it.day.toordinal(), it.increase_mm] for it in series.points]
    return trend[-TREND_POINTS:]


def bearing_values(history: BearingHistory) -> Values:
    bearing, machine, assessment = history.bearing, history.machine, history.assessment
    condition = assessment.condition
    worst = condition.series[0]
    methods = [f"={one.method}" for one in condition.series if one.points]
    per_week = assessment.installations[-1].meter.hours_per_week if machine else None
    of_machine = (machine.maker, machine.serial) if machine else ()
    names = bearing.serial, bearing.maker, history.model.name, machine.name if machine else None
    return {
        "bearing_id": bearing.id,
        "site_id": machine.site_id if machine else bearing.site_id,
        "machine_id": machine.id if machine and not assessment.is_retired else None,
        "model_id": history.model.id,
        "whereabouts": assessment.whereabouts.value,
        "scrapped": is_scrapped(assessment.facts),
        "removal_cause": cause_of_removal(assessment),
        "life": (life := life_of(assessment)) and life.model_dump_json(exclude_defaults=True),
        "gone": assessment.whereabouts in (Whereabouts.REMOVED, Whereabouts.RETIRED),
        **dict(zip(("serial", "maker", "model", "machine"), names, strict=True)),
        "position": history.fitted.position if history.fitted else "",
        "key": name_order(bearing.serial),
        "machine_key": name_order(machine.name) if machine else None,
        "model_key": name_order(history.model.name),
        "words": search_words(*names, *of_machine) + " ".join(methods),
        "state": worst.state.value,
        "end_of_life_from": condition.end_of_life_from,
        "watch_from": condition.watch_from,
        "warning_from": condition.warning_from,
        **_need_values(history),
        "used": worst.last and worst.last.used,
        "at_least": bool(worst.last and worst.last.at_least),
        "may_be_more_used": bool(worst.last and worst.last.may_be_more_used),
        "measured_on": worst.last and worst.last.day,
        **task_thresholds(assessment.deadlines),
        "duty_alert": duty_alert(assessment.facts),
        "out_of_service": history.out_of_service,
        "findings_from": [_day(each.opens_on or EARLIEST_DAY) for each in history.findings if each.is_open],
        "records": len(assessment.facts.records),
        "trend": _trend(worst),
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
    if machine is None or history.assessment.is_retired:
        return []
    return [
        {
            "bearing_id": bearing.id,
            "method": series.method.value,
            "site_id": machine.site_id,
            "key": name_order(bearing.serial),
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
    machine, meter, stops = (
        histories.machines[machine_id],
        histories.meters[machine_id],
        histories.stops[machine_id],
    )
    fitted = [each for each in histories.installations[machine_id] if each.removed_on is None]
    since = max((each.installed_on or EARLIEST_DAY for each in fitted), default=None)
    needs_reading = not (meter.hours_per_week or meter.laid_up_since)
    return {
        "machine_id": machine_id,
        "site_id": machine.site_id,
        "key": name_order(machine.name),
        "words": search_words(machine.name, machine.maker, machine.serial),
        "meter": meter.shows(meter.latest.hours) if meter.latest else None,
        "read_on": meter.latest.day if meter.latest else None,
        "hours_per_week": meter.hours_per_week,
        "laid_up_since": meter.laid_up_since,
        "unread_from": meter.wanted_from(since) if since and needs_reading else None,
        "out_since": stops[0].day if stops else None,
        "out_why": stops[-1].why if stops else "",
        "bearings": len(fitted),
        "held": len(histories.held[machine_id]),
        "records": histories.records[machine_id],
        "has_empty_position": not meter.retirement and bool(histories.empty_positions(machine_id)),
        "reasons": as_stored(histories.reasons(machine_id)),
    }


def _retired_rows(histories: Histories, machine_ids: Collection[int]) -> list[Values]:
    return [
        {
            "machine_id": id_,
            "since": gone.day,
            "record_id": gone.id,
            "with_site": isinstance(gone.detail, Retirement) and gone.detail.with_site,
            "last_record_on": max((it.day for it in meter.records if it.day > gone.day), default=None),
        }
        for id_ in machine_ids
        if (gone := (meter := histories.meters[id_]).retirement)
    ]


def _vacancy_rows(histories: Histories) -> list[Values]:
    return [
        {
            "machine_id": machine.id,
            "installation_id": left.id,
            "site_id": machine.site_id,
            "machine": machine.name,
            "bearing_id": ring.bearing.id,
            "serial": ring.bearing.serial,
            "model_id": ring.model.id,
            "model": ring.model.name,
            "needed_on": need.likely,
            "order_by": need.order_by,
        }
        for machine in histories.machines.values()
        for left, ring in histories.vacated[machine.id]
        if (need := need_left_by(ring.assessment, left))
    ]


def derived(
    histories: Histories, machine_ids: Collection[int]
) -> list[tuple[type[SQLModel], str, Collection[int], list[Values]]]:
    """List each summary table with its id column, the ids to replace, and their new rows."""
    ids, bearings = histories.bearings.keys(), histories.bearings.values()
    summaries = [bearing_values(it) for it in bearings]
    of_bearings = [
        row
        for summary, it in zip(summaries, bearings, strict=True)
        for row in bearing_stretches(summary, it.reasons, it.assessment.deadlines)
    ]
    in_fleet = [id_ for id_ in machine_ids if not histories.meters[id_].retirement]
    of_machines = [row for id_ in in_fleet for row in machine_stretches(id_, histories.reasons(id_))]
    return [
        (BearingStanding, "bearing_id", ids, of_bearings),
        (MachineStanding, "machine_id", machine_ids, of_machines),
        (BearingSummary, "bearing_id", ids, summaries),
        (DeadlineRow, "bearing_id", ids, [row for it in bearings for row in deadline_values(it)]),
        (FindingRow, "bearing_id", ids, [row for it in bearings for row in finding_values(histories, it)]),
        (WearRow, "bearing_id", ids, [row for it in bearings for row in _wear_rows(it)]),
        (VacancyRow, "machine_id", histories.machines.keys(), _vacancy_rows(histories)),
        (MachineSummary, "machine_id", machine_ids, [machine_values(histories, id_) for id_ in in_fleet]),
        (RetiredMachine, "machine_id", machine_ids, _retired_rows(histories, machine_ids)),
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
            {
                (row[column], *map(row.get, ("task", "key", "method", "until", "installation_id"))): dict(row)
                for row in each
            }
            for each in (found, rows)
        )
        wrong |= {
            (column, key[0]) for key in stored.keys() | fresh.keys() if stored.get(key) != fresh.get(key)
        }
    return wrong
