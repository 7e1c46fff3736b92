"""When a decision that holds until the next inspection lapses."""

from datetime import date

from tracker.rules.facts import BearingFacts
from tracker.rules.findings.inspections import counted_inspections


def next_inspection_after(bearing: BearingFacts, day: date) -> date | None:
    """The day of the first inspection made after this one. One that is not made in time is overdue work."""
    return next((it.day for it in counted_inspections(bearing) if it.day > day), None)
