"""The forecast in a bearing's own hours and dates, and when that puts it on watch."""

from dataclasses import replace
from datetime import date, timedelta

from dateutil.relativedelta import relativedelta

from schemas.forecast import Dates, Outlook, Range
from schemas.values import EARLIEST_DAY, LATEST_DAY
from schemas.wear import Condition, DoubtKind, Series
from tracker.rules.facts import BearingFacts
from tracker.rules.forecast import forecast, is_accelerating
from tracker.rules.forecast.tracks import history_of, is_by_hours
from tracker.rules.hours.installations import MeteredInstallation
from tracker.rules.hours.meter import DAY
from tracker.rules.wear.readings import NEAR_ZERO_MM, exact

MEASUREMENTS_TO_WATCH = 2
UNWORN_SHARE = 0.1
YEAR, EVER = timedelta(days=365), LATEST_DAY - EARLIEST_DAY


def _usages(installation: MeteredInstallation) -> tuple[float | None, float | None, float | None]:
    """Return hours a day for the early, the likely and the late date.

    The early date takes the highest usage, so that a quiet season does not put it off.
    """
    meter = installation.meter
    recent, yearly = meter.usage_h_per_day, meter.usage_over(YEAR) or meter.usage_over(EVER)
    known = list(filter(None, [recent, yearly]))
    return max(known, default=None), recent or yearly, min(known, default=None)


def dates_of(times: Range, installation: MeteredInstallation, *, by_hours: bool = True) -> Dates | None:
    def day(time: float | None, usage: float | None) -> date | None:
        if time is None:
            return None
        if by_hours:
            machine_h = installation.counted_from_h + time - installation.before_h
            return installation.meter.expected_day(machine_h, usage)
        return date.fromordinal(int(time)) if time <= LATEST_DAY.toordinal() else None

    low, median, high = map(day, times, _usages(installation))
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


def _watch_from(
    outlook: Outlook, series: Series, installation: MeteredInstallation, lead_months: int
) -> date | None:
    if series.tests_after_baseline < MEASUREMENTS_TO_WATCH or _is_unworn(series):
        return None
    # A measurement may be dated tomorrow, and counts at once.
    now, lead = series.points[-1].day - DAY, relativedelta(months=lead_months)
    if outlook.accelerating:
        return now
    if outlook.dates:
        return max(now, outlook.dates.low - lead)
    # Laid up, it has no dates: judge it as if it went back to work.
    usage = _usages(installation)[0]
    near = outlook.hours_left and usage and outlook.hours_left.low <= usage * (now + lead - now).days
    return now if near else None


def _outlook(bearing: BearingFacts, installations: list[MeteredInstallation], series: Series) -> Outlook:
    history, by_hours = history_of(bearing, installations, series), is_by_hours(series)
    installation = installations[-1]
    siblings, cousins = bearing.peers.get(series.method, ((), ())) if by_hours else ((), ())
    found = forecast(history, siblings, cousins) if history.limit and not series.points[-1].reached else None
    accelerating = not series.points[-1].reached and is_accelerating(history, siblings)
    outlook = Outlook(history, siblings, cousins, by_hours, found, accelerating)
    if found:
        outlook = replace(
            outlook,
            hours_left=_hours_left(found.limit_at, installation, series) if by_hours else None,
            dates=dates_of(found.limit_at, installation, by_hours=by_hours),
        )
    return replace(outlook, watch_from=_watch_from(outlook, series, installation, bearing.lead_months))


def _can_be_forecast(series: Series) -> bool:
    """Increases over a baseline that is in doubt would promise a life that the ring may not have."""
    return bool(series.points) and not (series.doubt and series.doubt.kind is DoubtKind.UNDER_BASELINE)


def with_outlooks(
    bearing: BearingFacts, installations: list[MeteredInstallation], measured: Condition
) -> Condition:
    """Add a forecast to each series. It can raise the state to `watch`, and never lowers it."""
    if not bearing.fitted:
        return measured
    series = (
        replace(it, outlook=_outlook(bearing, installations, it)) if _can_be_forecast(it) else it
        for it in measured.series
    )
    return replace(measured, series=tuple(series))


def band_of(
    outlook: Outlook, installation: MeteredInstallation, steps: int = 8
) -> list[tuple[float, Range, Dates | None]]:
    """List levels of wear up to the limit, with the times and dates at which each is reached."""
    found = outlook.forecast and forecast(outlook.history, outlook.siblings, outlook.cousins, steps=steps)
    path = found.path if found else ()
    return [(mm, times, dates_of(times, installation, by_hours=outlook.by_hours)) for mm, times in path]
