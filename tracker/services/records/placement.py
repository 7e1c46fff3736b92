"""Which installation a record belongs to, and whether it can be corrected."""

from datetime import date

from schemas.errors import Refused
from schemas.kinds import Amend
from schemas.records import Detail, Work
from schemas.tasks import Task, is_own_task
from schemas.units import day_text
from schemas.values import fold
from tracker.core.lookups import span_text
from tracker.store.tables import Bearing, Installation


def is_correctable(was: Detail, now: Detail, *, withdrawn: bool) -> bool:
    """Whether a correction may turn the one detail into the other."""
    if was.traits.amend is Amend.STAMP:
        return now == was and not withdrawn
    return was.traits.amend is Amend.ALL and now.kind == was.kind


def is_work_in_store(detail: Detail) -> bool:
    return detail.task_done == Task.RUST_PROTECTION


def installation_for(
    bearing: Bearing, installations: list[Installation], day: date, meter: float | None, detail: Detail
) -> Installation | None:
    """The installation that a bearing's record falls in. None for work on a spare in store."""
    if is_work_in_store(detail):
        return None
    found = [row for row in installations if row.span[0] <= day <= row.span[1]]
    if not found:
        spans = "; ".join(map(span_text, installations[-3:]))
        known = f" It was installed {spans}." if spans else ""
        raise Refused(f"{bearing.serial} was not in a machine on {day_text(day)}.{known}", "day")

    def distance_h(row: Installation) -> float:
        # On the day of a move, the meter tells the two machines apart.
        then = row.meter_at_removal if row.removed_on == day else row.meter_at_install
        return 0 if meter is None else 24 if then is None else abs(meter - then)

    return min(reversed(found), key=distance_h)


def with_known_task(work: Work, own_tasks: list[str]) -> Work:
    """Spell the work's task as its interval does. Refuse an unknown task, which would reset nothing."""
    if not is_own_task(work.task):
        return work
    if name := next((task for task in own_tasks if fold(task) == fold(work.task)), None):
        return work.model_copy(update={"task": name})
    known = ", ".join([Task.REGREASE, Task.BOLT_CHECK, Task.BOLTS_REPLACED, Task.INSPECTION, *own_tasks])
    raise Refused(f"“{work.task}” is not a task. The tasks are: {known}.", "task")
