"""Units, and how figures are written for people."""

from datetime import date
from enum import StrEnum

_MONTHS = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)
MM_PER_INCH = 25.4
KN_PER_LBF = 0.0044482216152605
NM_PER_FT_LB = 1.3558179483314004
KG_PER_LB = 0.45359237


class LengthUnit(StrEnum):
    MM = "mm"
    INCH = "in"
    THOU = "thou"

    @property
    def mm(self) -> float:
        return {"mm": 1.0, "in": MM_PER_INCH, "thou": MM_PER_INCH / 1000}[self.value]

    def wear(self, length_mm: float) -> str:
        """A clearance, to what a dial gauge reads."""
        places = {"mm": 2, "in": 4, "thou": 1}[self.value]
        text = f"{length_mm / self.mm:.{places}f}"
        return f"{text.removesuffix('0') if self is LengthUnit.INCH else text} {self.value}"


class Units(StrEnum):
    METRIC = "metric"
    US = "us"

    @property
    def length(self) -> LengthUnit:
        return LengthUnit.MM if self is Units.METRIC else LengthUnit.INCH

    def size(self, length_mm: float) -> str:
        return f"{figure(length_mm / self.length.mm, 1 if self is Units.METRIC else 3)} {self.length}"

    def torque(self, torque_nm: float) -> str:
        if self is Units.METRIC:
            return f"{figure(torque_nm)} N·m"
        return f"{figure(torque_nm / NM_PER_FT_LB, 0)} ft·lb"

    def force(self, force_kn: float) -> str:
        if self is Units.METRIC:
            return f"{figure(force_kn)} kN"
        return f"{figure(force_kn / KN_PER_LBF, 0)} lbf"

    def mass(self, mass_kg: float) -> str:
        if self is Units.METRIC:
            return f"{figure(mass_kg)} kg"
        return f"{figure(mass_kg / KG_PER_LB, 0)} lb"


def figure(number: float, places: int = 1) -> str:
    """A number with thousands marks and no trailing zeros.

    >>> figure(1234.5), figure(2100.0)
    ('1,234.5', '2,100')
    """
    text = f"{round(number, places) + 0.0:,.{places}f}"
    return text.rstrip("0").rstrip(".") if places else text


def as_typed(number: float) -> str:
    """A number as it goes back into a field: every digit, and no thousands marks."""
    return f"{number:.9f}".rstrip("0").rstrip(".")


def hours_text(hours: float) -> str:
    return f"{figure(hours, 2)} h"


def day_text(day: date) -> str:
    """A date that reads the same in every country.

    >>> day_text(date(2026, 3, 4))
    '4 Mar 2026'
    """
    return f"{day.day} {_MONTHS[day.month - 1][:3]} {day.year}"


def month_text(day: date) -> str:
    return f"{_MONTHS[day.month - 1]} {day.year}"


def money_text(amount: float, currency: str) -> str:
    return f"{figure(amount, 0)} {currency}".strip()


def counted(count: float, noun: str) -> str:
    return f"{figure(count)} {noun}{'' if count == 1 else 's'}"
