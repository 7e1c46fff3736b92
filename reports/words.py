"""Deadlines and ages as a person would say them."""

from datetime import date, datetime
from math import floor
from zoneinfo import ZoneInfo

from schemas.quantities import Unit
from schemas.tasks import Deadline, Status
from schemas.units import counted, day_text, hours_text


def span(days: int) -> str:
    if days < 60:
        return counted(days, "day")
    return counted(round(days / 30.44), "month") if days < 700 else counted(round(days / 365.25, 1), "year")


def age(day: date, today: date) -> str:
    days = (today - day).days
    return {-1: "tomorrow", 0: "today", 1: "yesterday"}.get(days) or f"{span(days)} ago"


def moment(at: datetime, zone: str = "UTC") -> str:
    local = at.astimezone(ZoneInfo(zone))
    return f"{day_text(local.date())}, {local:%H:%M %Z}"


def at_most(metric: float, unit: Unit) -> str:
    """Write a limit, rounded down so that it never reads as more than it is."""
    step = unit.size / 10**unit.places
    return unit.text(floor(metric / step + 1e-9) * step)


def margin(share: float) -> str:
    return f"{floor(share * 1000 + 1e-9) / 10:+,.1f} %".replace("-", "−")


def quarter_text(quarter: int) -> str:
    return f"Q{quarter % 4 + 1} {quarter // 4}"


UNKNOWN = "unknown"
"""Said in place of "at least 0", which is true of anything and reads as no wear."""


def share(used: float, *, at_least: bool = False) -> str:
    """Write a share as a percentage, rounded down so that 100 % shows only once the limit is reached."""
    percent = floor(round(used * 100, 6))
    if not at_least:
        return f"{percent} %"
    return f"at least {percent} %" if percent > 0 else UNKNOWN


def _how_late(deadline: Deadline, today: date) -> str:
    if deadline.last_done is None:
        return "No record"
    if deadline.hours_left is not None and deadline.hours_left < 0:
        return f"{hours_text(-deadline.hours_left)} overdue"
    if deadline.due_date and deadline.due_date < today:
        return f"{span((today - deadline.due_date).days)} overdue"
    return f"About {span((today - (deadline.overdue_from or today)).days + 1)} overdue"


def _how_soon(deadline: Deadline, today: date) -> str:
    if deadline.last_done_is_estimated and deadline.expected_date == deadline.last_done:
        return "Possibly due now"
    if deadline.due_date and deadline.due_date <= today:
        return "Due now"
    if deadline.hours_are_guessed and deadline.expected_date and deadline.expected_date <= today:
        return "Possibly due now"
    if deadline.read_meter_from and deadline.read_meter_from <= today:
        probably = deadline.expected_date and deadline.expected_date <= today
        return "Probably due: read the meter" if probably else "Read the meter"
    if deadline.hours_left == 0 or (deadline.expected_date and deadline.expected_date <= today):
        return "Due now"
    left = f"{hours_text(deadline.hours_left)} left" if deadline.hours_left else ""
    if deadline.expected_date is None:
        return left or "Hours unknown"
    about = "" if deadline.expected_date == deadline.due_date else "about "
    days = f"in {about}{span((deadline.expected_date - today).days)}"
    return f"{left}, {days}" if left and about else days.capitalize() + (f", or {left}" if left else "")


def when(deadline: Deadline, today: date) -> str:
    status = deadline.status(today)
    if status is Status.PAUSED:
        return "Laid up"
    words = (_how_late if status is Status.OVERDUE else _how_soon)(deadline, today)
    return f"{words} (estimated)" if deadline.estimated and words != "No record" else words


def due_at(deadline: Deadline) -> str:
    """Write the deadline as a meter value, a date, or both."""
    meter = deadline.shown_meter is not None and hours_text(deadline.shown_meter)
    if meter and deadline.estimated:
        meter = f"about {meter}"
    # Hours that ran out on an earlier meter cannot be shown on this one, so name the day on which they did.
    day = deadline.expected_date if (deadline.due_meter or 0) < 0 else deadline.due_date
    return " or ".join(part for part in (meter, day and day_text(day)) if part)
