"""Metric values in each user's units. A name says what it holds by its ending: `axial_kn`, `arm_m`.

In forms, `Form.read_metric(Model)` converts what was typed, `from_metric` fills the fields, and the
macro `f.quantity(form, name, label)` shows the unit. In pages, `{{ value|quantity("kn") }}`.
"""

from collections.abc import Mapping
from math import ceil, floor
from typing import Any, NamedTuple

from schemas.units import KG_PER_LB, KN_PER_LBF, MM_PER_INCH, NM_PER_FT_LB, Units, figure
from schemas.values import OutOfBounds, Predicate, read_decimal, read_number


class Unit(NamedTuple):
    symbol: str
    size: float
    """In the metric unit."""
    places: int
    zero: float = 0
    """What it shows at the metric zero."""

    def shows(self, metric: float) -> float:
        return metric / self.size + self.zero

    def metric(self, shown: float) -> float:
        return (shown - self.zero) * self.size

    def text(self, metric: float) -> str:
        return f"{figure(self.shows(metric), self.places)} {self.symbol}"

    def bound(self, fault: OutOfBounds) -> Predicate:
        """The fault in this unit. The bound is rounded inward, so that the figure given is accepted."""
        if not (shown := self.shows(fault.bound)):
            return fault
        places = 3 if abs(shown) < 1000 else 0
        inward = (floor if fault.is_too_large else ceil)(round(shown * 10**places, 6)) / 10**places
        return Predicate(f"must be {fault.relation} {figure(inward, places)} {self.symbol}")


_UNITS = {
    "mm": (Unit("mm", 1, 2), Unit("in", MM_PER_INCH, 4)),
    "m": (Unit("m", 1, 2), Unit("ft", 12 * MM_PER_INCH / 1000, 2)),
    "kg": (Unit("kg", 1, 1), Unit("lb", KG_PER_LB, 0)),
    "t": (Unit("t", 1, 2), Unit("lb", KG_PER_LB / 1000, 0)),
    "kn": (Unit("kN", 1, 1), Unit("lbf", KN_PER_LBF, 0)),
    "nm": (Unit("N·m", 1, 1), Unit("ft·lb", NM_PER_FT_LB, 0)),
    "knm": (Unit("kN·m", 1, 1), Unit("ft·lb", NM_PER_FT_LB / 1000, 0)),
    "mm2": (Unit("mm²", 1, 3), Unit("in²", MM_PER_INCH**2, 3)),
    "mpa": (Unit("MPa", 1, 3), Unit("ksi", 1e6 * KN_PER_LBF / MM_PER_INCH**2, 1)),
    "c": (Unit("°C", 1, 1), Unit("°F", 5 / 9, 1, zero=32)),
}
_ENDINGS = {metric.symbol: ending for ending, (metric, _) in _UNITS.items()}


def unit_of(name: str, units: Units) -> Unit | None:
    """The unit for a field's name or a metric symbol. None if both systems use the same."""
    ending = _ENDINGS.get(name) or name.rpartition("_")[2]
    return unit_for(ending, units) if ending in _UNITS else None


def unit_for(ending: str, units: Units) -> Unit:
    return _UNITS[ending][units is Units.US]


def to_metric(typed: Mapping[str, Any], units: Units) -> dict[str, Any]:
    """Convert typed values to metric. What is not a number is left for validation to name."""

    def convert(name: str, value: Any) -> Any:
        if (unit := unit_of(name, units)) is None or unit.size == 1 or value is None:
            return value
        try:
            return unit.metric((read_decimal if unit.symbol == "in" else read_number)(value))
        except ValueError:
            return value

    return {name: convert(name, value) for name, value in typed.items()}


def from_metric(values: Mapping[str, Any], units: Units) -> dict[str, Any]:
    def convert(name: str, value: Any) -> Any:
        unit = unit_of(name, units)
        return float(f"{unit.shows(value):.9g}") if unit and isinstance(value, int | float) else value

    return {name: convert(name, value) for name, value in values.items()}
