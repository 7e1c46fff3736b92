"""What a number typed into a form means. `static/numbers.js` is the browser's side of this rule."""

import re
from enum import StrEnum, auto
from typing import NamedTuple, Self

from schemas.units import as_typed
from schemas.values import Fragment, plain_digits, read_decimal

_TWO_WAYS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}", re.ASCII)


class Size(StrEnum):
    SMALL = auto()
    """Its only mark is the decimal one."""
    LARGE = auto()
    """It runs to thousands, and `14,200` is read as the product prints it."""
    ANY = auto()
    """Nothing is known of it, so neither mark can be taken on trust."""


class LastReading(NamedTuple):
    meter: float
    days_before: int

    def allows(self, meter: float) -> bool:
        return self.days_before >= 0 and self.meter <= meter <= self.meter + 24 * (self.days_before + 1)


def is_two_ways(typed: str) -> bool:
    return bool(_TWO_WAYS.fullmatch(plain_digits(typed)))


def meanings(typed: str, size: Size, last: LastReading | None = None) -> tuple[float, ...]:
    """The one number that a text means, the two that it could mean, or none if it is not a number.

    >>> meanings("14,200", Size.LARGE), meanings("1.200", Size.LARGE), meanings("1.200", Size.SMALL)
    ((14200.0,), (1.2, 1200.0), (1.2,))
    >>> meanings("1.200", Size.LARGE, LastReading(1150, days_before=7))
    (1200.0,)
    """
    try:
        small = read_decimal(typed)
    except ValueError:
        return ()
    if size is Size.SMALL or not is_two_ways(typed):
        return (small,)
    both = small, float(round(small * 1000))
    # The smaller one would hide hours, and the last reading may itself be such a slip.
    if last and last.allows(small):
        return both
    is_as_printed = size is Size.LARGE and "," in plain_digits(typed)
    return both[1:] if is_as_printed or (last and last.allows(both[1])) else both


def spelled_out(number: float) -> str:
    """A number written so that it has one meaning.

    >>> spelled_out(1.234), spelled_out(1234)
    ('1.2340', '1234')
    """
    return text + "0" if is_two_ways(text := as_typed(number)) else text


class WithChoices(str):
    """A field's fault that is mended by typing one of `choices` in its place."""

    choices: tuple[str, ...] = ()

    def offering(self, choices: tuple[str, ...]) -> Self:
        self.choices = choices
        return self


class TwoMeanings(WithChoices, Fragment):
    @classmethod
    def of(cls, typed: str, choices: tuple[str, ...]) -> Self:
        return cls(f"“{typed.strip()}” could be {' or '.join(choices)}. Say which").offering(choices)

    def after(self, label: str) -> str:
        return WithChoices(super().after(label)).offering(self.choices)
