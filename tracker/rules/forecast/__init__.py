"""When wear will reach its limit, and whether it is speeding up. docs/forecast.md gives the method."""

from tracker.rules.forecast.acceleration import is_accelerating
from tracker.rules.forecast.limit import forecast

__all__ = ["forecast", "is_accelerating"]
