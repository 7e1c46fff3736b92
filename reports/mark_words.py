"""The marks on the trend plot, as a table."""

from schemas.units import day_text, hours_text
from schemas.wear import MarkKind, WearMark

COLUMNS = "Date", "Running hours", "What happened"
NO_CAUSE = (
    "These show what happened when, not what caused the wear. "
    "Greasing is judged by the records and today's interval. A day between two meter readings is estimated."
)


def row(mark: WearMark) -> tuple[str, str, str]:
    days = dict.fromkeys(day_text(it) for it in (mark.day, mark.until) if it)
    hours = dict.fromkeys(hours_text(round(it)) for it in (mark.running_h, mark.until_h) if it is not None)
    what = f"Grease changed to {mark.label}" if mark.kind is MarkKind.GREASE else mark.label
    return " to ".join(days), " to ".join(hours) or "unknown", what
