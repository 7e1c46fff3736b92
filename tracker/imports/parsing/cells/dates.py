"""Dates in cells, in any usual spelling. A time of day and a zone are dropped: the day is as written."""

import re
from datetime import date, timedelta
from functools import lru_cache

from schemas.layouts import DateOrder
from schemas.values import read_day
from tracker.imports.parsing.lexicon import plain

EPOCH_1900 = date(1899, 12, 30)
EPOCH_1904 = date(1904, 1, 1)
_MONTHS = (
    "january januar janner janvier enero januari gennaio janeiro styczen",
    "february februar fevrier febrero februari febbraio fevereiro luty",
    "march marz maerz mrz mars marzo maart mrt marco marzec",
    "april avril abril aprile kwiecien",
    "may mai mayo mei maggio maio maj",
    "june juni juin junio giugno junho czerwiec",
    "july juli juillet julio luglio julho lipiec",
    "august aout agosto augustus augusti sierpien",
    "september septembre septiembre setiembre settembre setembro wrzesien",
    "october oktober octobre octubre ottobre outubro pazdziernik",
    "november novembre noviembre novembro listopad",
    "december dezember decembre diciembre dicembre dezembro desember grudzien",
)
_WEEKDAYS = (
    "monday tuesday wednesday thursday friday saturday sunday montag dienstag mittwoch donnerstag freitag "
    "samstag sonntag lundi mardi mercredi jeudi vendredi samedi dimanche lunes martes miercoles jueves "
    "viernes sabado domingo maandag dinsdag woensdag donderdag vrijdag zaterdag zondag"
)
_PADDING = {"st", "nd", "rd", "th", "er", "o", "of", "the", "de", "del", "le", "den"} | {
    name[:length] for name in _WEEKDAYS.split() for length in (2, 3, 4, 5, None)
}
_TIME = re.compile(
    r"(?:(?<=\d)t|[\s,]+(?:at |um |a |om |- )?|(?<=日))(?:[上下]午 ?)?"
    r"(?:(?:[01]?\d|2[0-4])(?:[:h][0-5]\d(?::[0-6]\d(?:[.,]\d+)?)?(?: ?[ap]\.? ?m\.?)?| ?[ap]m)"
    r"|(?<=t)\d{4,6})"
    r" ?(?:z|uhr|[a-z]{1,4}t|utc|me[s]?z)? ?(?:[+-]\d\d?(?::?\d\d)?)?$"
)
_YEAR_FIRST = re.compile(
    r"(\d{4}) ?[-/. 年] ?(\d\d?) ?[-/. 月] ?(\d\d?) ?[日号.z]?|(\d{4})(\d\d)(\d\d)", re.ASCII
)
_YEAR_LAST = re.compile(r"(\d\d?) ?[-/. ] ?(\d\d?) ?[-/. ] ?(\d{4}|\d\d)\.?", re.ASCII)
_SERIAL = re.compile(r"(\d{5})(?:[.,]\d+)?", re.ASCII)
_USUAL_TIME = re.compile(r"[ T](?:[01]\d|2[0-3]):[0-5]\d(?::[0-5]\d)?Z?$")
# From 1954 to 2099. Beyond that, a number is more likely a meter in the wrong column.
_SERIALS = range(20_000, 73_051)
_Parts = tuple[int, int, int, bool]
"""Year, month and day; and whether the last two are only the first and second number."""


def _year(digits: str) -> int:
    return int(digits) + (0 if len(digits) == 4 else 2000 if int(digits) < 70 else 1900)


def month_named(word: str) -> int | None:
    found = [at for at, names in enumerate(_MONTHS, 1) if any(it.startswith(word) for it in names.split())]
    return found[0] if len(found) == 1 and len(word) >= 3 else None


def _with_month_name(text: str) -> _Parts | None:
    words, numbers = re.findall(r"[^\W\d]+", text), re.findall(r"[0-9]+", text)
    # "mar" is March, or a Tuesday before the month.
    named = [word for word in words if month_named(word)][-1:]
    if not named or len(numbers) != 2 or any(word not in _PADDING for word in words if word != named[0]):
        return None
    year, day = numbers if len(numbers[0]) == 4 else reversed(numbers)
    return (_year(year), month_named(named[0]) or 0, int(day), False) if len(year) in (2, 4) else None


@lru_cache(maxsize=2**15)
def _parts(cell: str) -> _Parts | None:
    text = re.sub(r"[\u2010-\u2015−]", "-", plain(cell))
    text = re.sub(r"\s*\(?(星期|周).\)?", "", _TIME.sub("", text))
    if (
        (weekday := re.match(r"([a-z]+)[.,]* ", text))
        and weekday[1] in _PADDING
        and not month_named(weekday[1])
    ):
        text = text[weekday.end() :]
    if match := _YEAR_FIRST.fullmatch(text):
        year, month, day = map(int, filter(None, match.groups()))
        return year, month, day, False
    if match := _YEAR_LAST.fullmatch(text):
        return _year(match[3]), int(match[1]), int(match[2]), True
    return _with_month_name(text)


def _parts_of(cell: str) -> _Parts | None:
    # Without its time, a day is the same text in many rows, and is worked out once.
    return _parts(_USUAL_TIME.sub("", cell)) if len(cell) <= 60 else None


def _serial(cell: str) -> int | None:
    match = _SERIAL.fullmatch(cell)
    return int(match[1]) if match and int(match[1]) in _SERIALS else None


def is_day(cell: str) -> bool:
    return bool(_serial(cell) or _parts_of(cell))


def orders_of(cell: str) -> tuple[DateOrder, ...]:
    """The orders in which the cell is a date, if the order matters to it."""
    parts = _parts_of(cell)
    if not parts or not parts[3] or parts[1] == parts[2]:
        return ()
    fits: dict[DateOrder, tuple[int, int]] = {"dmy": (parts[1], parts[2]), "mdy": (parts[2], parts[1])}
    return tuple(order for order, (day, month) in fits.items() if 1 <= day <= 31 and 1 <= month <= 12)


def read_date(cell: str, order: DateOrder | None, epoch: date = EPOCH_1900) -> date:
    """
    >>> {str(read_date(cell, "dmy")) for cell in ("14-Mar-25", "March 14th, 2025 3 PM", "14.3.25", "45730")}
    {'2025-03-14'}
    """
    if serial := _serial(cell):
        return epoch + timedelta(days=serial)
    if not (parts := _parts_of(cell)):
        raise ValueError(f"“{cell[:40]}” is not a date with a day, a month and a year")
    year, month, day, by_order = parts
    if by_order and not order and len(orders := orders_of(cell)) > 0:
        if len(orders) > 1:
            raise ValueError(f"“{cell}” could have the day or the month first: give the date order")
        order = orders[0]
    if by_order and order == "dmy":
        month, day = day, month
    try:
        found = date(year, month, day)
    except (ValueError, OverflowError):
        first = f" with the {'day' if order == 'dmy' else 'month'} first" if by_order and order else ""
        raise ValueError(f"“{cell[:40]}” is not a date{first}") from None
    return read_day(found)
