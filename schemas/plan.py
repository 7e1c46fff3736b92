"""A position's need for a new ring."""

from datetime import date
from typing import NamedTuple

from schemas.forecast import Dates

WORN_OUT, LIFE_LIMIT, FORECAST, TAKEN_OFF = "worn out", "life limit", "forecast", "taken off"


class Need(NamedTuple):
    dates: Dates
    cause: str
    """What sets the early date."""
    likely: date | None
    """The median, where it is sure enough to be shown to a person."""
    order_by: date | None
    """None while a ring has only its baseline, and no life limit."""

    @classmethod
    def taken_off(cls, day: date, order_by: date) -> "Need":
        return cls(Dates(day, day, day), TAKEN_OFF, day, order_by)
