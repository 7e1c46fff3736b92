"""Which wear and life limits apply to a bearing, from the four levels."""

from typing import Any

from schemas.limits import LifeLimit, Limit, LimitKind, Limits, Method
from tracker.rules.facts import BearingFacts


def limits_for(bearing: BearingFacts, method: Method, *, is_main: bool) -> Limits:
    """Merge a method's limits, taking each part from the first level that sets it.

    A limit that names no method applies to the main method.
    """
    limits: dict[LimitKind, Limit] = {}
    parts: dict[str, Any] = {}
    for level, settings in bearing.levels():
        for key in (method, None) if is_main else (method,):
            if (setting := settings.limits.get(key)) is None:
                continue
            for kind, value in setting.given():
                if limit_suits(kind, method):
                    limit = Limit(
                        kind=kind, value=value, unit=setting.unit, source=setting.source, level=level
                    )
                    limits.setdefault(kind, limit)
            given = setting.model_dump(include=set(Limits.model_fields), exclude_none=True)
            if setting.as_new is not None:
                given["as_new_mm"] = setting.as_new * setting.unit.mm
            parts = given | parts
    return Limits(limits=tuple(limits.values()), **parts)


def limit_suits(kind: LimitKind, method: Method | None) -> bool:
    """A settling gap's size says nothing about wear; only its change does."""
    return kind is LimitKind.INCREASE or method is not Method.SETTLING


def life_limit_for(bearing: BearingFacts) -> LifeLimit | None:
    return next((settings.life for _, settings in bearing.levels() if settings.life), None)
