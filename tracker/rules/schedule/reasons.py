"""What its tasks mean for a bearing's standing."""

from collections.abc import Iterator

from schemas.standing import ReasonCode, StandingReason
from tracker.rules.assessment import Assessment
from tracker.rules.hours.dated_ahead import ahead_reasons


def work_reasons(assessment: Assessment) -> Iterator[StandingReason]:
    yield from ahead_reasons(assessment.facts.dated_ahead)
    for each in assessment.deadlines:
        if event := assessment.owed(each.task):
            yield StandingReason(
                ReasonCode.EVENT_CHECK_DUE, about=each.task, name=event.event.noun, day=event.day
            )
            # Unless the task was late already, this says all that its deadline would.
            if not each.paused and (each.overdue_from or event.day) > event.day:
                continue
        if each.paused:
            yield StandingReason(ReasonCode.LAID_UP)
            continue
        if each.overdue_from:
            yield StandingReason(
                ReasonCode.WORK_OVERDUE, each.overdue_from, about=each.task, day=each.last_done
            )
        if each.due_from:
            yield StandingReason(ReasonCode.WORK_DUE, each.due_from, each.overdue_from, each.task)
