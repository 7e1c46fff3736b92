"""A bearing against its limits of running hours and of age."""

from collections.abc import Iterator
from datetime import date

from dateutil.relativedelta import relativedelta

from schemas.alarms import LifeEnd
from schemas.limits import LifeLimit
from schemas.values import EARLIEST_DAY
from schemas.wear import Life
from tracker.rules.facts import BearingFacts
from tracker.rules.hours.doubts import UNREAD_AFTER_DAYS
from tracker.rules.hours.installations import MeteredInstallation
from tracker.rules.wear.limits import life_criteria


def _machine_h(installation: MeteredInstallation, running_h: float) -> float:
    return installation.counted_from_h + running_h - installation.before_h


def _day_at(hours: float, bearing: BearingFacts, installations: list[MeteredInstallation]) -> date | None:
    """Return the day on which readings or stated hours show that it has run so long."""
    days = [EARLIEST_DAY] if bearing.prior_hours >= hours else []
    for installation in installations:
        day = installation.meter.day_at(_machine_h(installation, hours))
        if day and day <= (installation.removed_on or day):
            days.append(day)
    return min(days, default=None)


def _ends_untold(installation: MeteredInstallation) -> bool:
    """Tell whether the ring was taken off long after the last that is known of its machine's hours."""
    day, meter = installation.removed_on, installation.meter
    return bool(day and meter.latest and meter.stated.days_untold(meter.latest.day, day) > UNREAD_AFTER_DAYS)


def _first_fitted(installations: list[MeteredInstallation]) -> date | None:
    return next((it.installed_on for it in installations if it.installed_on), None)


def life_ends(
    life: LifeLimit, bearing: BearingFacts, installations: list[MeteredInstallation]
) -> Iterator[LifeEnd]:
    """When each criterion is reached. An age, or stated hours, can put that day in the future."""
    if life.hours and (day := _day_at(life.hours, bearing, installations)):
        yield LifeEnd(by="hours", day=day, hours=life.hours)
    if life.years and (fitted := _first_fitted(installations)):
        yield LifeEnd(by="age", day=fitted + relativedelta(years=life.years), years=life.years)


def lives_of(bearing: BearingFacts, installations: list[MeteredInstallation]) -> Iterator[Life]:
    """When each criterion warns. Hours projected from the usage warn, but never reach the limit."""
    for criterion in life_criteria(bearing):
        warns_at = criterion.value * criterion.warning_percent / 100
        if criterion.measure == "hours":
            warning_from = _day_at(warns_at, bearing, installations)
            if warning_from is None and bearing.fitted:
                warning_from = installations[-1].meter.expected_day(_machine_h(installations[-1], warns_at))
            reached_on = _day_at(criterion.value, bearing, installations)
            is_unknown = any(it.start is None or _ends_untold(it) for it in installations)
        else:
            fitted = _first_fitted(installations)
            warning_from = fitted + relativedelta(months=int(warns_at * 12)) if fitted else None
            reached_on = fitted + relativedelta(years=int(criterion.value)) if fitted else None
            is_unknown = bool(installations) and installations[0].installed_on is None
        may_be_older = criterion.measure != "hours" and bearing.prior_hours > 0
        yield Life(criterion, warning_from, reached_on, is_unknown, may_be_older)
