"""Where a record belongs, and who may make it."""

from datetime import date

from schemas.commissioning import Commissioning
from schemas.duty_records import DutyChange, DutyDecision
from schemas.errors import Refused
from schemas.findings import Decision, ReturnToService, TakenOut
from schemas.records import Detail, Verdict, Work
from schemas.tasks import Task, is_own_task
from schemas.units import day_text
from schemas.values import fold
from tracker.core.lookups import span_text
from tracker.store.tables import Bearing, Installation


def is_correctable(was: Detail, now: Detail, *, withdrawn: bool) -> bool:
    """A judgement stands as it was made. Of a checklist, only when and by whom can be put right."""
    if isinstance(was, Decision | TakenOut | ReturnToService):
        return False
    if isinstance(was, Commissioning):
        return now == was and not withdrawn
    return type(now) is type(was) and not isinstance(was, Verdict | DutyChange | DutyDecision)


def is_tied_to_installation(detail: Detail) -> bool:
    """What describes one installation cannot follow a corrected date into another."""
    return isinstance(detail, Commissioning | DutyChange | DutyDecision)


def installation_for(
    bearing: Bearing, installations: list[Installation], day: date, meter: float | None, detail: Detail
) -> Installation | None:
    """The installation that a bearing's record falls in. None for work on a spare in store."""
    if isinstance(detail, Work) and detail.task == Task.RUST_PROTECTION:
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
    """Work under a name that no interval has would reset nothing, and nobody would notice."""
    if not is_own_task(work.task):
        return work
    if name := next((task for task in own_tasks if fold(task) == fold(work.task)), None):
        return work.model_copy(update={"task": name})
    known = ", ".join([Task.REGREASE, Task.BOLT_CHECK, Task.BOLTS_REPLACED, Task.INSPECTION, *own_tasks])
    raise Refused(f"“{work.task}” is not a task. The tasks are: {known}.", "task")
