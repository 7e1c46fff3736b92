"""A bearing's state over all its methods."""

from dataclasses import replace

from schemas.limits import Method
from schemas.records import Clearance
from schemas.wear import Condition, Series, WearState
from tracker.rules.facts import BearingFacts
from tracker.rules.hours.installations import MeteredInstallation, since_refurbished
from tracker.rules.wear.end_of_life import condemnations_of
from tracker.rules.wear.life import life_ends, life_is_unknown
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


def condition_of(bearing: BearingFacts, installations: list[MeteredInstallation]) -> Condition:
    series = _all_series(bearing, since_refurbished(installations))
    life = life_limit_for(bearing)
    lives = life_ends(life, bearing, installations) if life else ()
    condemnations, lifted = condemnations_of(bearing, installations, series, lives)
    if life and life_is_unknown(life, installations):
        missing = "Its hours or age are unknown, and it has a limit on them. Enter its installation."
        series = [
            replace(one, state=WearState.NO_BASELINE, missing=missing) if one.state is WearState.OK else one
            for one in series
        ]
    series.sort(key=lambda one: (one.state.rank, -(one.last.used or 0) if one.last else 0))
    return Condition(tuple(series), condemnations, lifted)
