"""The forecast in a bearing's own hours and dates, and when that puts it on watch."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date

from dateutil.relativedelta import relativedelta

from schemas.forecast import Dates, Forecast, Outlook, Range
from schemas.values import LATEST_DAY
from schemas.wear import Condition, DoubtKind, Series
from tracker.rules.facts import BearingFacts
from tracker.rules.forecast import forecast, is_accelerating
from tracker.rules.forecast.tracks import history_of, is_by_hours
from tracker.rules.forecast.usage import day_of, usages_of
from tracker.rules.hours.installations import MeteredInstallation
from tracker.rules.hours.meter import DAY
from tracker.rules.wear.readings import NEAR_ZERO_MM, exact

MEASUREMENTS_TO_WATCH = 2
UNWORN_SHARE = 0.1

Known = Mapping[str, tuple[Forecast | None, bool]]
"""By method, a forecast that was worked out before, and whether the wear accelerates."""


def dates_of(times: Range, installation: MeteredInstallation, *, by_hours: bool = True) -> Dates | None:
    def day(time: float | None, usage: float | None) -> date | None:
        if time is None:
            return None
        if by_hours:
            machine_h = installation.counted_from_h + time - installation.before_h
            return day_of(machine_h, installation.meter, usage)
        return date.fromordinal(int(time)) if time <= LATEST_DAY.toordinal() else None

    low, median, high = map(day, times, usages_of(installation.meter))
    return Dates(low, median, high) if low else None


def _hours_left(times: Range, installation: MeteredInstallation, series: Series) -> Range:
    last = series.points[-1]
    read_h = installation.running_h(installation.meter.latest.day) if installation.meter.latest else None
    now_h = max(read_h or 0, last.running_h or 0)
    low, median, high = (None if time is None else max(0, round(time - now_h)) for time in times)
    return Range(low or 0, median, high)


def _is_unworn(series: Series) -> bool:
    """Tell whether no test shows wear. An early date then says only how briefly it has been followed."""
    return all(
        not it.at_least and exact(it.increase_mm) <= NEAR_ZERO_MM and (it.used or 0) <= UNWORN_SHARE
        for it in series.points
    )


def _watch_from(outlook: Outlook, series: Series, lead_months: int) -> date | None:
    if series.tests_after_baseline < MEASUREMENTS_TO_WATCH or _is_unworn(series):
        return None
    # A measurement may be dated tomorrow, and counts at once.
    now, lead = series.points[-1].day - DAY, relativedelta(months=lead_months)
    if outlook.accelerating:
        return now
    return max(now, outlook.dates.low - lead) if outlook.dates else None


def _outlook(
    bearing: BearingFacts, installations: list[MeteredInstallation], series: Series, known: Known
) -> Outlook:
    history, by_hours = history_of(bearing, installations, series), is_by_hours(series)
    installation = installations[-1]
    siblings, cousins = bearing.peers.get(series.method, ((), ())) if by_hours else ((), ())
    if series.points[-1].reached:
        found, accelerating = None, False
    elif series.method in known:
        found, accelerating = known[series.method]
    else:
        found = forecast(history, siblings, cousins) if history.limit else None
        accelerating = is_accelerating(history)
    outlook = Outlook(history, by_hours, found, accelerating)
    if found:
        outlook = replace(
            outlook,
            hours_left=_hours_left(found.limit_at, installation, series) if by_hours else None,
            dates=dates_of(found.limit_at, installation, by_hours=by_hours),
        )
    return replace(outlook, watch_from=_watch_from(outlook, series, bearing.lead_months))


def _can_be_forecast(series: Series) -> bool:
    """Increases over a baseline that is in doubt would promise a life that the ring may not have."""
    return bool(series.points) and not (series.doubt and series.doubt.kind is DoubtKind.UNDER_BASELINE)


def with_outlooks(
    bearing: BearingFacts, installations: list[MeteredInstallation], measured: Condition, known: Known
) -> Condition:
    """Add a forecast to each series. It can raise the state to `watch`, and never lowers it."""
    if not bearing.fitted:
        return measured
    laid_up = bool(installations[-1].meter.laid_up_since)
    series = (
        replace(it, outlook=_outlook(bearing, installations, it, known), laid_up=laid_up)
        if _can_be_forecast(it)
        else it
        for it in measured.series
    )
    return replace(measured, series=tuple(series))
