"""When an installed bearing will need replacing, and by when its successor must be ordered."""

from collections.abc import Iterator
from datetime import date

from dateutil.relativedelta import relativedelta

from schemas.forecast import Dates, Range, Replacement
from schemas.wear import Condition
from tracker.rules.facts import BearingFacts
from tracker.rules.forecast.outlook import dates_of
from tracker.rules.hours.installations import MeteredInstallation
from tracker.rules.schedule.deadlines import earliest
from tracker.rules.wear.limits import life_limit_for


def _ends(
    bearing: BearingFacts, installation: MeteredInstallation, condition: Condition
) -> Iterator[tuple[Dates, str]]:
    for each in condition.condemnations:
        yield (
            Dates(each.since, each.since, each.since),
            "life limit" if each.by_life_limit else "worn out",
        )
    life = life_limit_for(bearing)
    if life and life.hours and (dates := dates_of(Range(life.hours, life.hours, life.hours), installation)):
        yield dates, "life limit"
    for series in condition.series:
        if series.outlook and series.outlook.dates:
            dates = series.outlook.dates
            yield Dates(dates.low, None, None) if series.points[-1].may_be_more_used else dates, "forecast"


def replacement_of(
    bearing: BearingFacts, installations: list[MeteredInstallation], condition: Condition
) -> Replacement | None:
    if not bearing.fitted:
        return None
    ends = sorted(_ends(bearing, installations[-1], condition), key=lambda end: end[0].low)
    if not ends:
        return None
    (low, _, _), cause = ends[0]
    dates = Dates(low, earliest(it.median for it, _ in ends), earliest(it.high for it, _ in ends))
    return Replacement(dates, cause, low - relativedelta(months=bearing.lead_months))


def quarter_of(day: date) -> int:
    """Quarters are numbered from the year 0, so that they sort and can be counted."""
    return day.year * 4 + (day.month - 1) // 3
