"""Which intervals apply to a bearing, and where each was set."""

from typing import NamedTuple

from schemas.bearings import BearingKind
from schemas.limits import Level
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


class TaskPlan(NamedTuple):
    task: str
    interval: Interval
    level: Level | None = None
    """Where the interval was set, or None for Slewtrack's default."""

    def __str__(self) -> str:
        where = f"set on the {self.level.label}" if self.level else "default"
        source = f": {self.interval.source}" if self.interval.source else ""
        text = f"{self.interval} ({where}{source})"
        return text[0].upper() + text[1:]


def plan_for(bearing: BearingFacts, task: str) -> TaskPlan:
    for level, settings in bearing.levels():
        if task in settings.intervals:
            return TaskPlan(task, settings.intervals[task], level)
    if task == Task.REGREASE:
        usual = _REGREASE[bearing.has_rollers, bool(bearing.fitted and bearing.fitted.harsh)]
        if bearing.model.kind == BearingKind.UNKNOWN:
            why = f"ball or roller is not known, so the shorter interval is used, as for a {usual.source}"
            usual = usual.model_copy(update={"source": why})
        return TaskPlan(task, usual)
    return TaskPlan(task, _DEFAULTS[Task(task)])


def plans_in_service(bearing: BearingFacts, *, by_hand: bool = False) -> list[TaskPlan]:
    """List the tasks of an installed bearing, each with the interval that applies.

    `by_hand` keeps the regrease of one that has an automatic lubricator.
    """
    greasing = [Task.REGREASE]
    if bearing.fitted and bearing.fitted.auto_lubricator:
        greasing = [Task.LUBRICATOR_CHECK, *greasing * by_hand]
    own: dict[str, str] = {}
    for _, settings in bearing.levels():
        for task in filter(is_own_task, settings.intervals):
            own.setdefault(fold(task), task)
    tasks = [*greasing, Task.BOLT_CHECK, Task.INSPECTION, Task.CLEARANCE, *sorted(own.values())]
    return [plan_for(bearing, str(task)) for task in tasks]
