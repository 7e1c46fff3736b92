"""A bearing against its limits of running hours and of age."""

from collections.abc import Iterator

from dateutil.relativedelta import relativedelta

from schemas.alarms import LifeEnd
from schemas.limits import LifeLimit
from schemas.values import EARLIEST_DAY
from tracker.rules.facts import BearingFacts
from tracker.rules.hours.installations import MeteredInstallation


def life_ends(
    life: LifeLimit, bearing: BearingFacts, installations: list[MeteredInstallation]
) -> Iterator[LifeEnd]:
    """When each criterion is reached. An age, or stated hours, can put that day in the future."""
    if life.hours:
        days = [EARLIEST_DAY] if bearing.prior_hours >= life.hours else []
        for installation in installations:
            day = installation.meter.day_at(installation.counted_from_h + life.hours - installation.before_h)
            if day and day <= (installation.removed_on or day):
                days.append(day)
        if days:
            yield LifeEnd(by="hours", day=min(days), hours=life.hours)
    first_known = next((it.installed_on for it in installations if it.installed_on), None)
    if life.years and first_known:
        yield LifeEnd(by="age", day=first_known + relativedelta(years=life.years), years=life.years)


def life_is_unknown(life: LifeLimit, installations: list[MeteredInstallation]) -> bool:
    hours_unknown = life.hours and any(installation.start is None for installation in installations)
    return bool(hours_unknown or (life.years and installations and installations[0].installed_on is None))
