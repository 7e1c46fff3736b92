"""When a position will need a new ring, and by when that must be ordered."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from dateutil.relativedelta import relativedelta

from schemas.forecast import Dates, Range
from schemas.plan import FORECAST, LIFE_LIMIT, WORN_OUT, Need
from schemas.wear import Condition, Series, WearState
from tracker.rules.facts import BearingFacts, InstallationFacts
from tracker.rules.forecast.outlook import dates_of
from tracker.rules.hours.installations import MeteredInstallation
from tracker.rules.schedule.deadlines import earliest
from tracker.rules.wear.limits import life_limit_for


class _End(NamedTuple):
    """One way in which a ring's life may end."""

    dates: Dates
    cause: str
    is_firm: bool = True
    """Its median may be shown."""
    is_reason_to_order: bool = True


def _shows_more_than_a_baseline(series: Series) -> bool:
    """A first test does, where it is set against the as-new value or already warns."""
    return series.state is WearState.WARNING or bool(series.outlook and len(series.outlook.history.times) > 1)


def _ends(bearing: BearingFacts, installation: MeteredInstallation, condition: Condition) -> Iterator[_End]:
    for each in condition.condemnations:
        yield _End(Dates(each.since, each.since, each.since), LIFE_LIMIT if each.by_life_limit else WORN_OUT)
    life = life_limit_for(bearing)
    if life and life.hours and (dates := dates_of(Range(life.hours, life.hours, life.hours), installation)):
        yield _End(dates, LIFE_LIMIT)
    for series in condition.series:
        if series.outlook and (dates := series.outlook.dates):
            dates = Dates(dates.low, None, None) if series.points[-1].may_be_more_used else dates
            yield _End(dates, FORECAST, series.has_likely_date, _shows_more_than_a_baseline(series))


def order_day(needed: date, bearing: BearingFacts, installation: InstallationFacts) -> date:
    return max(needed - relativedelta(months=bearing.lead_months), installation.installed_on or date.min)


def need_of(
    bearing: BearingFacts, installations: list[MeteredInstallation], condition: Condition
) -> Need | None:
    """Return the need for an installed bearing's successor, or None where nothing dates it."""
    if not bearing.fitted:
        return None
    ends = sorted(_ends(bearing, installations[-1], condition), key=lambda it: it.dates.low)
    if not ends:
        return None
    median, high = earliest(it.dates.median for it in ends), earliest(it.dates.high for it in ends)
    is_firm = any(it.is_firm and it.dates.median == median for it in ends)
    needed = earliest(it.dates.low for it in ends if it.is_reason_to_order)
    order_by = needed and order_day(needed, bearing, installations[-1])
    return Need(Dates(ends[0].dates.low, median, high), ends[0].cause, median if is_firm else None, order_by)


def budget_day(need: Need, condition: Condition) -> date | None:
    """Return the day that a cost counts on: the likely one, or else the early one at warning or on watch."""
    worries = any(
        it.state is WearState.WARNING or (it.watch_from and it.last and it.watch_from <= it.last.day)
        for it in condition.series
    )
    return need.likely or (need.dates.low if worries else None)


def quarter_of(day: date) -> int:
    """Quarters are numbered from the year 0, so that they sort and can be counted."""
    return day.year * 4 + (day.month - 1) // 3
