"""The forecast in a bearing's own hours and dates, and when that puts it on watch."""

from dataclasses import replace
from datetime import date, timedelta

from dateutil.relativedelta import relativedelta

from schemas.forecast import Dates, Outlook, Range
from schemas.values import EARLIEST_DAY, LATEST_DAY
from schemas.wear import Condition, Series
from tracker.rules.facts import BearingFacts
from tracker.rules.forecast import forecast, is_accelerating
from tracker.rules.hours import DAY
from tracker.rules.life import Run
from tracker.rules.tracks import history_of, is_by_hours

MEASUREMENTS_TO_WATCH = 2
YEAR, EVER = timedelta(days=365), LATEST_DAY - EARLIEST_DAY


def _usages(run: Run) -> tuple[float | None, float | None, float | None]:
    """Hours a day for the early, the likely and the late date: a quiet season must not put off the first."""
    recent, yearly = run.meter.usage_h_per_day, run.meter.usage_over(YEAR) or run.meter.usage_over(EVER)
    known = list(filter(None, [recent, yearly]))
    return max(known, default=None), recent or yearly, min(known, default=None)


def dates_of(times: Range, run: Run, *, by_hours: bool = True) -> Dates | None:
    def day(time: float | None, usage: float | None) -> date | None:
        if time is None:
            return None
        if by_hours:
            return run.meter.expected_day(run.counted_from_h + time - run.before_h, usage)
        return date.fromordinal(int(time)) if time <= LATEST_DAY.toordinal() else None

    low, median, high = map(day, times, _usages(run))
    return Dates(low, median, high) if low else None


def _hours_left(times: Range, run: Run, series: Series) -> Range:
    last = series.points[-1]
    read_h = run.running_h(run.meter.latest.day) if run.meter.latest else None
    now_h = max(read_h or 0, last.running_h or 0)
    low, median, high = (None if time is None else max(0, round(time - now_h)) for time in times)
    return Range(low or 0, median, high)


def _watch_from(outlook: Outlook, series: Series, run: Run, lead_months: int) -> date | None:
    baselines = len({point.installation_id for point in series.points})
    if len(series.points) - baselines < MEASUREMENTS_TO_WATCH:
        return None
    # A measurement may be dated tomorrow, and counts at once.
    now, lead = series.points[-1].day - DAY, relativedelta(months=lead_months)
    if outlook.accelerating:
        return now
    if outlook.dates:
        return max(now, outlook.dates.low - lead)
    # Laid up, it has no dates: judge it as if it went back to work.
    usage = _usages(run)[0]
    near = outlook.hours_left and usage and outlook.hours_left.low <= usage * (now + lead - now).days
    return now if near else None


def _outlook(bearing: BearingFacts, runs: list[Run], series: Series) -> Outlook:
    history, by_hours, run = history_of(bearing, runs, series), is_by_hours(series), runs[-1]
    siblings, cousins = bearing.peers.get(series.method, ((), ())) if by_hours else ((), ())
    found = forecast(history, siblings, cousins) if history.limit and not series.points[-1].reached else None
    accelerating = not series.points[-1].reached and is_accelerating(history, siblings)
    outlook = Outlook(history, siblings, cousins, by_hours, found, accelerating)
    if found:
        outlook = replace(
            outlook,
            hours_left=_hours_left(found.limit_at, run, series) if by_hours else None,
            dates=dates_of(found.limit_at, run, by_hours=by_hours),
        )
    return replace(outlook, watch_from=_watch_from(outlook, series, run, bearing.lead_months))


def with_outlooks(bearing: BearingFacts, runs: list[Run], measured: Condition) -> Condition:
    """The forecast is advice beside the measured state. It can add `watch`, and lowers nothing."""
    if not bearing.fitted:
        return measured
    series = (replace(it, outlook=_outlook(bearing, runs, it)) if it.points else it for it in measured.series)
    return replace(measured, series=tuple(series))


def band_of(outlook: Outlook, run: Run, steps: int = 8) -> list[tuple[float, Range, Dates | None]]:
    """Levels of wear up to the limit, with the times and dates at which each is reached."""
    found = outlook.forecast and forecast(outlook.history, outlook.siblings, outlook.cousins, steps=steps)
    path = found.path if found else ()
    return [(mm, times, dates_of(times, run, by_hours=outlook.by_hours)) for mm, times in path]
