"""A bearing's state over all its methods."""

from dataclasses import replace

from schemas.limits import Method
from schemas.records import Clearance
from schemas.wear import Condition, Lack, Series, WearState
from tracker.rules.facts import BearingFacts
from tracker.rules.hours.installations import MeteredInstallation, since_refurbished
from tracker.rules.wear.end_of_life import condemnations_of
from tracker.rules.wear.life import life_ends, lives_of
from tracker.rules.wear.limits import life_limit_for, limits_for
from tracker.rules.wear.series import series_of


def _all_series(bearing: BearingFacts, installations: list[MeteredInstallation]) -> list[Series]:
    """Judge each method that has been measured, or that has a limit of its own in force."""
    ids = {installation.id for installation in since_refurbished(installations)}
    measured = {it.method for record, it in bearing.of_kind(Clearance) if record.installation_id in ids}
    named = {method for _, level in bearing.levels() for method, it in level.limits.items() if it.given()}
    limits = {it: limits_for(bearing, it) for it in Method if it in measured or it in named}
    limits = {method: it for method, it in limits.items() if method in measured or it.limits}
    return [
        series_of(bearing, installations, *each)
        for each in (limits or {Method.TILT: limits_for(bearing, Method.TILT)}).items()
    ]


def condition_of(bearing: BearingFacts, installations: list[MeteredInstallation]) -> Condition:
    series = _all_series(bearing, installations)
    life = life_limit_for(bearing)
    ends = life_ends(life, bearing, installations) if life else ()
    condemnations, lifted = condemnations_of(bearing, installations, series, ends)
    lives = tuple(lives_of(bearing, installations))
    if any(it.is_unknown for it in lives):
        series = [
            replace(it, state=WearState.NO_BASELINE, lacks=Lack.INSTALLATION)
            if it.state is WearState.OK
            else it
            for it in series
        ]
    series.sort(key=lambda one: (one.state.rank, -(one.last.used or 0) if one.last else 0))
    return Condition(tuple(series), condemnations, lifted, lives)
