"""When a decision that holds until the next inspection lapses."""

from datetime import date

from schemas.tasks import Task
from tracker.rules.facts import BearingFacts


def next_inspection_after(bearing: BearingFacts, day: date) -> date | None:
    """The day of the first inspection made after this one. One that is not made in time is overdue work."""
    done = (it.day for it in bearing.records if it.day > day and it.detail.task_done == Task.INSPECTION)
    return min(done, default=None)
