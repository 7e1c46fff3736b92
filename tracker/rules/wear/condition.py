"""A bearing's state over all its methods, and why end of life does not go away by itself."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from dateutil.relativedelta import relativedelta

from schemas.limits import LifeLimit, Method
from schemas.records import Clearance, FormerLimit, Verdict
from schemas.units import counted, day_text, hours_text
from schemas.values import EARLIEST_DAY
from schemas.wear import Condemnation, Condition, Series, WearState
from tracker.rules.facts import BearingFacts
from tracker.rules.hours.installations import MeteredInstallation, since_refurbished
from tracker.rules.hours.meter import DAY
from tracker.rules.wear.limits import life_limit_for, limits_for
from tracker.rules.wear.series import series_of


def _all_series(bearing: BearingFacts, installations: list[MeteredInstallation]) -> list[Series]:
    ids = {installation.id for installation in installations}
    measured = sorted(
        (record.day, clearance.method)
        for record, clearance in bearing.of_kind(Clearance)
        if record.installation_id in ids
    )
    limited = {
        method
        for _, level in bearing.levels()
        for method, it in level.limits.items()
        if method and it.given()
    }
    methods = {method for _, method in measured}
    main = measured[0][1] if methods and Method.TILT not in methods else Method.TILT
    return [
        series_of(bearing, installations, method, limits_for(bearing, method, is_main=method is main))
        for method in Method
        if method in (methods | limited or {Method.TILT})
    ]


def _by_measurement(series: Series) -> Iterator[Condemnation]:
    for point in series.points:
        if point.reached:
            reason = (
                f"The {series.method} clearance of {day_text(point.day)} reached the limit ({point.limit})."
            )
            kept = FormerLimit(method=series.method, limits=series.limits, measurements=(point.record_id,))
            # A measurement may be dated tomorrow, and counts at once.
            yield Condemnation(point.day - DAY, reason, point.key, kept)


def _life_ends(
    life: LifeLimit, bearing: BearingFacts, installations: list[MeteredInstallation]
) -> tuple[date, str] | None:
    ends = []
    if life.hours:
        reason = f"It has run its limit of {hours_text(life.hours)}."
        if bearing.prior_hours >= life.hours:
            ends.append((EARLIEST_DAY, reason))
        for installation in installations:
            day = installation.meter.day_at(installation.counted_from_h + life.hours - installation.before_h)
            if day and day <= (installation.removed_on or day):
                ends.append((day, reason))
    first_known = next((it.installed_on for it in installations if it.installed_on), None)
    if life.years and first_known:
        reason = f"It has reached its age limit of {counted(life.years, 'year')}."
        ends.append((first_known + relativedelta(years=life.years), reason))
    return min(ends, default=None)


def _life_is_unknown(life: LifeLimit, installations: list[MeteredInstallation]) -> bool:
    hours_unknown = life.hours and any(installation.start is None for installation in installations)
    return bool(hours_unknown or (life.years and installations and installations[0].installed_on is None))


def _by_former_limits(
    bearing: BearingFacts, installations: list[MeteredInstallation]
) -> Iterator[Condemnation]:
    for record, former in bearing.of_kind(FormerLimit):
        reason = f"It had reached its limit ({former.limit_text}) before that was changed."
        if former.method and former.limits:
            series = series_of(bearing, since_refurbished(installations), former.method, former.limits)
            for point in series.points:
                if point.reached and point.record_id in former.measurements:
                    yield Condemnation(point.day - DAY, reason, point.key)
        elif former.life and former.through:
            end = _life_ends(former.life, bearing, installations)
            if end and end[0] <= former.through:
                yield Condemnation(end[0], reason, record.key)


def condition_of(bearing: BearingFacts, installations: list[MeteredInstallation]) -> Condition:
    worn_in = since_refurbished(installations)
    series = _all_series(bearing, worn_in)
    renewed_on = worn_in[0].installed_on if worn_in and worn_in[0].refurbished else None
    verdicts = bearing.of_kind(Verdict)
    found = [each for one in series for each in _by_measurement(one)]
    found += _by_former_limits(bearing, installations)
    found += [
        Condemnation(
            record.day - DAY,
            f"A qualified person declared it worn out on {day_text(record.day)}.",
            record.key,
        )
        for record, verdict in verdicts
        if verdict.end_of_life
        and (renewed_on is None or record.day > renewed_on or record.installation_id == worn_in[0].id)
    ]
    # While the latest measurement is past a limit in force, no verdict lifts it.
    standing = {one.last.key for one in series if one.last and one.last.reached}
    found = [replace(each, key=None) if each.key in standing else each for each in found]
    covered = {key for _, verdict in verdicts for key in verdict.covers}
    found = [each for each in found if each.key not in covered]
    if life := life_limit_for(bearing):
        if end := _life_ends(life, bearing, installations):
            found.append(Condemnation(*end, limit=FormerLimit(life=life)))
        if _life_is_unknown(life, installations):
            missing = "Its hours or age are unknown, and it has a limit on them. Enter its installation."
            series = [
                replace(one, state=WearState.NO_BASELINE, missing=missing)
                if one.state is WearState.OK
                else one
                for one in series
            ]
    series.sort(key=lambda one: (one.state.rank, -(one.last.used or 0) if one.last else 0))
    return Condition(tuple(series), tuple(sorted(found, key=lambda each: (each.since, each.reason))))


def limits_to_keep(
    reached: list[tuple[date, FormerLimit]], bearing: BearingFacts, now: Condition, today: date
) -> list[tuple[date, FormerLimit]]:
    """Return the limits that had been reached, and whose end of life a change of limits would now erase."""
    still = {record for each in now.condemnations if each.limit for record in each.limit.measurements}
    life_still = any(each.limit and each.limit.life for each in now.reasons(today))
    in_force = {one.method: one.limits for one in now.series}
    kept: list[tuple[date, FormerLimit]] = []
    let_off: dict[Method, tuple[date, FormerLimit]] = {}
    for since, limit in reached:
        if limit.method is None:
            if since <= today and not life_still and limit.life != life_limit_for(bearing):
                kept.append((since, limit.model_copy(update={"through": today})))
        elif in_force.get(limit.method) not in (None, limit.limits) and not still >= set(limit.measurements):
            first, earlier = let_off.get(limit.method, (since + DAY, FormerLimit()))
            measurements = earlier.measurements + limit.measurements
            let_off[limit.method] = first, limit.model_copy(update={"measurements": measurements})
    return kept + list(let_off.values())
