"""The invented machines and rings as they really are, whatever anyone has typed about them."""

from dataclasses import dataclass, field
from datetime import date

LIMIT_MM = 1.5
AS_NEW_MM = 0.4


@dataclass(eq=False)
class Ring:
    serial: str
    id: int
    mm_per_1000_h: float
    worn_mm: float = 0
    wear_by_day: dict[date, float] = field(default_factory=dict)

    def gauge(self, day):
        """What a careful test reads. One side wears faster."""
        worn_mm = self.wear_by_day.get(day, self.worn_mm)
        return {"0": round(AS_NEW_MM + worn_mm, 2), "180": round(AS_NEW_MM + 0.8 * worn_mm, 2)}


@dataclass(eq=False)
class Machine:
    name: str
    id: int
    hours_a_day: float
    meter: float | None
    """None for a machine whose hours are stated."""
    ring: Ring | None = None
    is_laid_up: bool = False
    meter_is_dead: bool = False
    meter_by_day: dict[date, float | None] = field(default_factory=dict)

    def shows(self, day):
        return self.meter_by_day.get(day, self.meter)

    def work_through(self, day):
        """Remember how the day ended, and run on into the next."""
        hours = 0 if self.is_laid_up else self.hours_a_day
        self.meter_by_day[day] = self.meter
        if self.meter is not None and not self.meter_is_dead:
            self.meter += hours
        if self.ring:
            self.ring.wear_by_day[day] = self.ring.worn_mm
            self.ring.worn_mm += hours * self.ring.mm_per_1000_h / 1000
