"""Why a ring came out, and how long it had lasted."""

from datetime import date
from enum import StrEnum

from schemas.limits import Method
from schemas.values import Value


class RemovalCause(StrEnum):
    WORN = "worn"
    DAMAGED = "damaged"
    OTHER = "other"

    @property
    def label(self) -> str:
        return {"worn": "Worn out", "damaged": "Damaged", "other": "Another cause"}[self.value]


SPENT = RemovalCause.WORN, RemovalCause.DAMAGED
"""A ring that came out so is no spare."""


class Life(Value):
    """What one ring has achieved. Its life as its maker built it ends when it is refurbished."""

    run_h: float | None = None
    """All its hours up to `counted_to`, or None where they are unknown."""
    counted_to: date = date.min
    h_per_day: float = 0
    """What its machine's stated hours add on each later day."""
    is_estimated: bool = False
    is_refurbished: bool = False
    ended_h: float | None = None
    """Its hours when it last came out, before any refurbishing."""
    is_whole: bool = False
    """No part of `ended_h` went uncounted."""
    cause: RemovalCause | None = None
    wear_mm_per_1000_h: dict[Method, float] = {}  # noqa: RUF012

    def run_h_on(self, today: date) -> float | None:
        stated_h = self.h_per_day * max(0, (today - self.counted_to).days)
        return None if self.run_h is None else round(self.run_h + stated_h, 1)

    def achieved_h_on(self, today: date) -> float | None:
        return self.ended_h if self.is_refurbished else self.run_h_on(today)
