"""Which wear and life limits apply to a bearing. Each criterion comes from the first level that names it."""

from collections.abc import Iterator
from typing import Any

from schemas.limits import (
    DEFAULT_WARNING_PERCENT,
    LIFE_MEASURES,
    Level,
    LifeCriterion,
    LifeLimit,
    Limit,
    LimitKind,
    Limits,
    LimitSetting,
    Method,
)
from tracker.rules.facts import BearingFacts


def _settings_for(bearing: BearingFacts, method: Method) -> Iterator[tuple[Level, LimitSetting]]:
    """A limit that names no method applies to a method that has none of its own.

    Files give their limits for tilt unless they say otherwise, so tilt takes it in any case.
    """
    has_own = any(it.limits[method].given() for _, it in bearing.levels() if method in it.limits)
    for level, settings in bearing.levels():
        for key in (method,) if has_own and method is not Method.TILT else (method, None):
            if key in settings.limits:
                yield level, settings.limits[key]


def limits_for(bearing: BearingFacts, method: Method) -> Limits:
    limits: dict[LimitKind, Limit | None] = {}
    parts: dict[str, Any] = {}
    for level, setting in _settings_for(bearing, method):
        for kind, value in setting.given():
            if limit_suits(kind, method):
                limit = Limit(kind=kind, value=value, unit=setting.unit, source=setting.source, level=level)
                limits.setdefault(kind, limit)
        limits = limits | {kind: None for kind in setting.off if kind not in limits}
        given = setting.model_dump(include=set(Limits.model_fields), exclude_none=True)
        if setting.as_new is not None:
            given["as_new_mm"] = setting.as_new * setting.unit.mm
        parts = given | parts
    return Limits(limits=tuple(filter(None, limits.values())), **parts)


def limit_suits(kind: LimitKind, method: Method | None) -> bool:
    """A settling gap's size says nothing about wear; only its change does."""
    return kind is LimitKind.INCREASE or method is not Method.SETTLING


def life_criteria(bearing: BearingFacts) -> Iterator[LifeCriterion]:
    lives = [(level, settings.life) for level, settings in bearing.levels() if settings.life]
    percent = next((it.warning_percent for _, it in lives if it.warning_percent), DEFAULT_WARNING_PERCENT)
    for measure in LIFE_MEASURES:
        for level, life in lives:
            if value := getattr(life, measure):
                yield LifeCriterion(measure, value, percent, level, life.source)
            if value or measure in life.off:
                break


def life_limit_for(bearing: BearingFacts) -> LifeLimit | None:
    """Return the criteria of hours and of age as one limit."""
    criteria = list(life_criteria(bearing))
    values: dict[str, Any] = {it.measure: it.value for it in criteria}
    source = "; ".join(dict.fromkeys(it.source for it in criteria))
    return LifeLimit.model_construct(source=source, **values) if criteria else None
