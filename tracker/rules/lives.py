"""The life that a ring has achieved, and what the lives of like rings come to."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from statistics import median

from schemas.limits import Method
from schemas.lives import SPENT, Life, RemovalCause
from schemas.wear import WearState
from tracker.rules.assessment import Assessment
from tracker.rules.hours.installations import MeteredInstallation, running_hours, since_refurbished

RATE_AFTER_H = 500
"""Over fewer hours, the gauge's error would outweigh the wear."""


def spent_as(assessment: Assessment) -> RemovalCause | None:
    """Tell whether a ring was removed as worn or damaged since it was new or refurbished."""
    causes = (it.removal_cause for it in reversed(since_refurbished(assessment.installations)))
    return next((it for it in causes if it in SPENT), None)


def cause_of_removal(assessment: Assessment) -> RemovalCause | None:
    """Tell why a ring is out of its machine. Wear and damage outlast a later removal for another cause."""
    if assessment.facts.fitted or not assessment.installations:
        return None
    return spent_as(assessment) or assessment.installations[-1].removal_cause


def _is_counted_whole(it: MeteredInstallation) -> bool:
    """Tell whether the hours at both ends are known, and the meter never stood still in between."""
    if not (it.start and it.removed_on and (end := it.meter.hours_at(it.removed_on, it.meter_at_removal))):
        return False
    stuck = (doubt.day for doubt in it.meter.standstills(it.installed_on or date.min) if not doubt.since)
    was_stuck = any(day and (it.installed_on or day) <= day < it.removed_on for day in stuck)
    return (end.estimated or it.meter.is_read_near(it.removed_on)) and not was_stuck


def _wear_rates(assessment: Assessment) -> Iterator[tuple[Method, float]]:
    for series in assessment.measured.series:
        timed = [(it.running_h, it.increase_mm) for it in series.points if it.running_h is not None]
        if timed and not series.doubt and series.state is not WearState.UNCERTAIN:
            (first_h, first_mm), (last_h, last_mm) = timed[0], timed[-1]
            if last_h - first_h >= RATE_AFTER_H:
                yield series.method, round(1000 * max(0, last_mm - first_mm) / (last_h - first_h), 6)


def life_of(assessment: Assessment) -> Life | None:
    """Work out a ring's life, or None if it has never been in a machine."""
    facts, every = assessment.facts, assessment.installations
    if not every:
        return None
    last = every[-1]
    day = last.removed_on or max([last.installed_on or date.min, *(it.day for it in last.meter.records)])
    run, week_on = (running_hours(facts, every, day + timedelta(days)) for days in (0, 7))
    as_built = every[: next((at for at, it in enumerate(every) if it.refurbished), None)]
    ended = running_hours(facts, as_built, day) if as_built and as_built[-1].removed_on else None
    # Hours that were counted back at 24 h a day are not even a lower bound.
    is_guess = any(it.start and it.start.is_guess for it in as_built)
    is_refurbished = len(as_built) < len(every)
    return Life(
        run_h=run.value if run and not is_guess else None,
        counted_to=day,
        h_per_day=round((week_on.value - run.value) / 7, 6) if run and week_on else 0,
        is_estimated=bool(run and run.estimated),
        is_refurbished=is_refurbished,
        ended_h=ended.value if ended and not is_guess else None,
        is_whole=bool(ended and ended.value) and not is_guess and all(map(_is_counted_whole, as_built)),
        cause=as_built[-1].removal_cause if as_built else None,
        wear_mm_per_1000_h={} if is_refurbished else dict(_wear_rates(assessment)),
    )


def full_life_h(life: Life) -> float | None:
    """Return the hours of a ring that wore out, where all of them are known. Only these enter a median."""
    return life.ended_h if life.cause is RemovalCause.WORN and life.is_whole else None


@dataclass(frozen=True)
class Achieved:
    """What some like rings have achieved."""

    rings: int
    worn_out: int
    damaged: int
    full_lives_h: list[float]
    median_h: float | None
    is_estimated: bool
    """The median rests on estimated hours."""
    at_least_h: list[float]
    """The hours of the other rings, where any are known."""
    wear_mm_per_1000_h: dict[Method, float]
    """The median of the rings' rates."""


def achieved(lives: Sequence[Life], today: date, *, are_alike: bool = True) -> Achieved:
    """Sum up these lives. Rings that are not known to be alike get no medians."""
    full = sorted(hours for it in lives if (hours := full_life_h(it)))
    rates = defaultdict(list)
    for life in lives if are_alike else ():
        for method, rate in life.wear_mm_per_1000_h.items():
            rates[method].append(rate)
    return Achieved(
        rings=len(lives),
        worn_out=sum(it.cause is RemovalCause.WORN for it in lives),
        damaged=sum(it.cause is RemovalCause.DAMAGED for it in lives),
        full_lives_h=full,
        median_h=round(median(full), 2) if full and are_alike else None,
        is_estimated=any(it.is_estimated for it in lives if full_life_h(it)),
        at_least_h=sorted(h for it in lives if not full_life_h(it) and (h := it.achieved_h_on(today))),
        wear_mm_per_1000_h={it: median(rates[it]) for it in Method if it in rates},
    )
