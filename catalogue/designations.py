"""This module reads a bearing's designation as people type it."""

import re
import unicodedata
from dataclasses import dataclass

from schemas.bearings import BearingKind, Gear

LONGEST_TEXT = 100

_KINDS = {
    **dict.fromkeys(["01", "06", "23", "Q", "HS", "L"], BearingKind.FOUR_POINT_BALL),
    "02": BearingKind.DOUBLE_ROW_BALL,
    **dict.fromkeys(["11", "HJ"], BearingKind.CROSSED_ROLLER),
    **dict.fromkeys(["13", "S"], BearingKind.THREE_ROW_ROLLER),
}
_GEARS = {
    **dict.fromkeys("0UB", Gear.NONE),
    **dict.fromkeys("12W", Gear.EXTERNAL),
    **dict.fromkeys("34N", Gear.INTERNAL),
}
_LIGHT_SERIES = ("06", "23")
_LIGHT_GEARS = {"0": Gear.NONE, "1": Gear.EXTERNAL, "2": Gear.INTERNAL}
# The hole letter of series Q and S, and the digit that follows the spigot's in the numbered series.
_THREADED_RINGS = {
    **dict(zip("ABCD", ("neither", "both", "outer", "inner"), strict=True)),
    **dict(zip("0123", ("neither", "both", "inner", "outer"), strict=True)),
}
_USUAL_ELEMENTS_MM = {*range(10, 23, 2), 28, 32, 36, *range(25, 101, 5)}

_ELEMENT = r"(?P<element>[1-9][0-9]{1,2})"
_RACEWAY = r"(?P<raceway>[0-9]{3,4})"
# Each grammar, over tidied text, with its canonical spelling.
_GRAMMARS = [
    (
        rf"(?P<series>0?[12]|1[13])(?P<gear>[0-4])\.{_ELEMENT}\.{_RACEWAY}(?P<suffix>\.[0-9]{{2,4}})?",
        "{series}{gear}.{element}.{raceway}{suffix}",
    ),
    (
        rf"(?P<series>0?6|23)(?P<gear>[0-2])\.{_ELEMENT}\.{_RACEWAY}",
        "{series}{gear}.{element}.{raceway:04}",
    ),
    (
        rf"(?P<series>[QS])(?P<gear>[UWN])(?P<hole>[A-D])?{_RACEWAY}\.{_ELEMENT}(?P<module>A)?(?P<suffix>G)?",
        "{series}{gear}{hole}{raceway}.{element}{module}{suffix}",
    ),
    (
        rf"(?P<series>H[SJ])(?P<gear>[BWN]){_ELEMENT}\.{_RACEWAY}(?P<module>A)?",
        "{series}{gear}.{element}.{raceway}{module}",
    ),
    (
        rf"(?P<series>L)(?P<gear>[UWN]){_RACEWAY}\.{_ELEMENT}",
        "{series}{gear}{raceway}.{element}",
    ),
]


@dataclass(frozen=True)
class Designation:
    text: str
    """This is the designation in its canonical spelling."""
    size: str
    """This is the designation without its fit, hole and precision codes, which change no dimension."""
    series: str
    kind: BearingKind
    gear: Gear
    raceway_mm: float
    element_mm: float
    convincing: bool
    """This is true when the text can be trusted as a designation even if no table lists it."""
    threaded_ring: str | None = None
    """This is what its hole code says, in the words of `Model.threaded_ring`."""


def read(text: str) -> Designation | None:
    """Split a designation into its parts, or return None when the text follows no known grammar.

    >>> read("qwc 1250×40a").text, read("11-45-1250").text
    ('QWC1250.40A', '011.45.1250')
    """
    if len(text) > LONGEST_TEXT:
        return None
    tidied = tidy(text)
    for pattern, spelling in _GRAMMARS:
        if match := re.fullmatch(pattern, tidied):
            return _designation(match.groupdict(""), spelling)
    return None


def tidy(text: str) -> str:
    """Put typed text in upper case, with one dot between numbers and none beside a letter.

    >>> tidy(" hsw-25 x 625 a ")
    'HSW25.625A'
    """
    text = unicodedata.normalize("NFKC", text).upper()
    # A full marking ends with the standard it follows.
    text = re.sub(r"JB\s*/?\s*T\s*(2300|10839)(\W\d{2,4})?\s*$", "", text)
    text = re.sub(r"[\s.,*/_·。×\-\u2010-\u2015\u2212\u200b\ufeff]+", ".", text)
    text = re.sub(r"(?<=\d)\.?X\.?(?=\d|$)", ".", text)
    return re.sub(r"(?<=[A-Z])\.|\.(?=[A-Z])", "", text).strip(".")


def without_hole_letter(text: str) -> str:
    return re.sub(r"^([QS][UWN])[A-D]", r"\1", text)


def _designation(typed: dict[str, str], spelling: str) -> Designation:
    # Spreadsheets drop the leading zero.
    series = typed["series"].zfill(2) if typed["series"].isdigit() else typed["series"]
    raceway, element = int(typed["raceway"]), int(typed["element"])
    parts = {**typed, "series": series, "raceway": raceway}
    return Designation(
        text=spelling.format_map(parts),
        size=spelling.format_map(parts | {"hole": "", "suffix": ""}),
        series=series,
        kind=_KINDS[series],
        gear=(_LIGHT_GEARS if series in _LIGHT_SERIES else _GEARS)[typed["gear"]],
        raceway_mm=float(raceway),
        element_mm=float(element),
        convincing=_is_buildable(raceway, element) and not _may_be_something_else(typed, series),
        threaded_ring=_THREADED_RINGS.get(typed.get("hole") or typed.get("suffix", "")[2:3]),
    )


def _is_buildable(raceway_mm: int, element_mm: int) -> bool:
    # The tables' raceways run from 10 to 100 element diameters.
    return element_mm in _USUAL_ELEMENTS_MM and 8 <= raceway_mm / element_mm <= 160


def _may_be_something_else(typed: dict[str, str], series: str) -> bool:
    date = typed["series"] != series and int(typed["element"]) <= 31 and 1900 <= int(typed["raceway"]) <= 2100
    serial_number = series == "S" and typed["gear"] == "N" and not typed["hole"]
    # rothe erde pads the raceway, and its type codes mean other things than the standard's.
    foreign = typed["raceway"].startswith("0") and series not in _LIGHT_SERIES
    return date or serial_number or foreign
