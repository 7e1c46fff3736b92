"""Which intervals and limits apply to a bearing, and where each was set."""

from typing import Any, NamedTuple

from schemas.limits import Level, LifeLimit, Limit, LimitKind, Limits, Method
from schemas.tasks import Interval, Task, is_own_task
from schemas.values import fold
from tracker.rules.facts import BearingFacts

_MAKERS = "bearing makers' catalogues and ASME SRB-1 §7.1"
_REGREASE = {
    (False, False): Interval(every_h=100, every_months=3, source=f"ball bearing; {_MAKERS}"),
    (True, False): Interval(every_h=50, every_months=3, source=f"roller bearing; {_MAKERS}"),
    (False, True): Interval(every_h=50, every_months=1, source="ball bearing, harsh; ASME SRB-1 §7.1"),
    (True, True): Interval(every_h=25, every_months=1, source="roller bearing, harsh; half the usual hours"),
}
FIRST_BOLT_CHECK_H = 100
_DEFAULTS = {
    Task.BOLT_CHECK: Interval(first_h=FIRST_BOLT_CHECK_H, every_h=500, source="bearing makers' catalogues"),
    Task.INSPECTION: Interval(every_months=12, source="ASME SRB-1 §8"),
    Task.CLEARANCE: Interval(every_months=12, source="ASME SRB-1 §8.1"),
    Task.LUBRICATOR_CHECK: Interval(every_months=1, source="an automatic lubricator is fitted"),
    Task.RUST_PROTECTION: Interval(every_months=6, source="bearing makers' catalogues, for a stored spare"),
}


class Plan(NamedTuple):
    task: str
    interval: Interval
    level: Level | None = None
    """None for Slewtrack's default."""

    def __str__(self) -> str:
        where = f"set on the {self.level.label}" if self.level else "default"
        source = f": {self.interval.source}" if self.interval.source else ""
        text = f"{self.interval} ({where}{source})"
        return text[0].upper() + text[1:]


def plan_for(bearing: BearingFacts, task: str) -> Plan:
    for level, settings in bearing.levels():
        if task in settings.intervals:
            return Plan(task, settings.intervals[task], level)
    if task == Task.REGREASE:
        return Plan(task, _REGREASE[bearing.has_rollers, bool(bearing.fitted and bearing.fitted.harsh)])
    return Plan(task, _DEFAULTS[Task(task)])


def plans_in_service(bearing: BearingFacts) -> list[Plan]:
    """The tasks of an installed bearing."""
    greasing = Task.LUBRICATOR_CHECK if bearing.fitted and bearing.fitted.auto_lubricator else Task.REGREASE
    own: dict[str, str] = {}
    for _, settings in bearing.levels():
        for task in filter(is_own_task, settings.intervals):
            own.setdefault(fold(task), task)
    tasks = [greasing, Task.BOLT_CHECK, Task.INSPECTION, Task.CLEARANCE, *sorted(own.values())]
    return [plan_for(bearing, str(task)) for task in tasks]


def limits_for(bearing: BearingFacts, method: Method, *, is_main: bool) -> Limits:
    """Each part comes from the first level that sets it. A limit with no method is the main method's."""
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
