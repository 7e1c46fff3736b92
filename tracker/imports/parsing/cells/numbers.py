"""Numbers in cells: their marks, and their units."""

import re
import unicodedata
from collections.abc import Iterable

from schemas.layouts import DecimalMark
from schemas.units import LengthUnit
from schemas.values import MOST_HOURS, read_decimal
from tracker.imports.parsing.lexicon import plain

NOT_WORKED_OUT = "#FORMULA!"
"""Stands for a formula that was saved without its value."""
_UNITS = {
    LengthUnit.THOU: r"thou|thous|thousandths?(?: of an inch)?|mils?|(?:0?\.001|1/1000) ?(?:inch|in|\")",
    LengthUnit.MM: r"mm|millimet(?:er|re|ri)[sn]?|milimetr(?:os?|y|ach)|毫米",
    LengthUnit.INCH: r"inch(?:es)?|ins?|zoll|pouces?|pulgadas?|pulg|pollici|"
    r"polegadas?|tum|tommer|cal[ei]|calach|英寸|\"|”|''|′′",  # noqa: RUF001
}
_ANY_UNIT = "|".join(f"(?P<{unit.name}>{words})" for unit, words in _UNITS.items())
_UNIT_AT_END = re.compile(rf"(?<![a-z])(?:{_ANY_UNIT})\.?$")
# Before a word, "in" is only a word.
_UNIT_IN_WORDS = re.compile(rf"(?<![a-z])(?!ins?\s+[\w\"])(?:{_ANY_UNIT})(?![a-z])")
_OTHER_UNIT = re.compile(r"\b(?:cm|μm|um|microns?|hundredths?)\b|1/100\b|0[.,]0?1 ?mm")
_SIZE = re.compile(r"(?<![\d.])(?!0?\.001|1/1000|1000 ?in)[\d.,]+ ?(mm|in\w*|\")|\"")
_HOURS_UNIT = re.compile(r"\s*(?:h|hrs?|hours?|std|stunden|bh|heures?|horas?|u|uur|uren|smu|小时|小時)\.?$")
_DURATION = re.compile(r"(\d+):([0-5]\d)(?::([0-5]\d))?", re.ASCII)
_FRACTION = re.compile(r"(?:(\d+)[ -])?(\d+)[/⁄](2|4|8|16|32|64|128)", re.ASCII)  # noqa: RUF001
_EXPONENT = re.compile(r"[+-]?(?:\d+[.,]?\d*|[.,]\d+)e[+-]?\d{1,3}", re.ASCII | re.IGNORECASE)
_TWO_WAYS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}", re.ASCII)
_TWO_WAYS_LINE = re.compile(r"^[ +]*[1-9]\d{0,2}[.,]\d{3}(?![\d.,eE]).*", re.MULTILINE)
_MARKS: dict[DecimalMark, str] = {"point": ".", "comma": ","}
_SHOWS = {
    name: re.compile(
        rf"^[ +]*(?:(?:\d[\d{other}'’ \xa0\u202f]*)?\{mark}(?:\d\d?|\d{{4,}})"
        rf"|(?:0?|\d{{4,}}|\d+[{other}'’ \xa0\u202f]\d{{3}})\{mark}\d{{3}}"
        rf"|\d{{1,3}}(?:\{other}\d{{3}}){{2,}})(?![\d.,])",
        re.MULTILINE,
    )
    for (name, mark), other in zip(_MARKS.items(), ",.", strict=True)
}


class Figure(str):
    """A workbook's number. Unlike typed text, its point is a decimal point in every country."""

    __slots__ = ()
    __hash__ = str.__hash__

    def __eq__(self, other: object) -> bool:
        return type(other) is Figure and str.__eq__(self, other)


def _unit_of(match: re.Match[str]) -> LengthUnit:
    return LengthUnit[str(match.lastgroup)]


def without_unit(words: str) -> tuple[str, LengthUnit | None]:
    """Split a lower-case header into its words and its unit. One that names two units is left as it is."""
    units = units_in(words)
    return (_UNIT_IN_WORDS.sub(" ", words), units.pop()) if len(units) == 1 else (words, None)


def units_in(words: str) -> set[LengthUnit]:
    return set(map(_unit_of, _UNIT_IN_WORDS.finditer(words)))


def units_stated(words: str) -> set[LengthUnit | None]:
    """Give the units in a title or a note, with None for an unsupported one. "1250 mm ring" states none."""
    return {None} if _OTHER_UNIT.search(words) else {*units_in(_SIZE.sub(" ", words))}


def unit_shown(text: str) -> str:
    """Keep a number format's text if it is a unit of length, even one that is not read."""
    text = text.strip()
    is_unit = _UNIT_AT_END.fullmatch(plain(text)) or re.fullmatch(r"[cuμk]m|mi|miles", plain(text))
    return text if is_unit else ""


def read_unit(cell: str) -> LengthUnit:
    if match := _UNIT_AT_END.fullmatch(plain(cell)):
        return _unit_of(match)
    raise ValueError(f"“{cell[:40]}” must be mm, in or thou")


def marks_shown(cells: Iterable[str]) -> tuple[set[DecimalMark], list[str]]:
    """The decimal marks that these cells prove, and the cells that could be read in two ways."""
    lines = "\n".join([cell for cell in cells if type(cell) is str])
    # The full searches are slow, and most columns have only one mark and no thousands.
    has_threes = bool(re.search(r"\.\d{3}", lines) or re.search(r",\d{3}", lines))
    possible = [name for name, mark in _MARKS.items() if has_threes or mark in lines]
    shown = {name for name in possible if _SHOWS[name].search(lines)}
    return shown, _TWO_WAYS_LINE.findall(lines) if has_threes else []


def read_figure(cell: str, mark: DecimalMark | None) -> float:
    """
    >>> read_figure("1,200", "point"), read_figure("1,200", "comma"), read_figure("1.2E+03", None)
    (1200.0, 1.2, 1200.0)
    """
    if type(cell) is Figure or _EXPONENT.fullmatch(cell):
        return read_decimal(float(cell.replace(",", ".")))
    if two_ways := _TWO_WAYS.fullmatch(cell):
        whole, fraction = cell.replace(two_ways[1], ""), float(cell.replace(",", "."))
        if mark is None:
            raise ValueError(f"“{cell}” could be {whole} or {fraction:g}: nothing in the file tells which")
        return fraction if two_ways[1] == _MARKS[mark] else float(whole)
    return read_decimal(cell)


def _narrow(cell: str) -> str:
    """Wide digits and odd spaces become plain ones, but not a superscript."""
    if type(cell) is Figure:
        return cell
    return "".join(
        it if unicodedata.category(it) == "No" else unicodedata.normalize("NFKC", it) for it in cell
    ).lower()


def read_hours(cell: str, mark: DecimalMark | None) -> float:
    if (cell.isascii() and cell[-4:-3] != "." and cell.replace(".", "", 1).isdigit()) or type(cell) is Figure:
        hours = float(cell)
    elif duration := _DURATION.fullmatch(text := _HOURS_UNIT.sub("", _narrow(cell))):
        hours = round(int(duration[1]) + int(duration[2]) / 60 + int(duration[3] or 0) / 3600, 4)
    else:
        hours = read_figure(text if any(map(str.isdigit, text)) else cell, mark)
    if not 0 <= hours <= MOST_HOURS:
        raise ValueError("must be at least 0" if hours < 0 else f"must be at most {MOST_HOURS:,}")
    return hours


def read_length(cell: str, mark: DecimalMark | None) -> tuple[float, LengthUnit | None]:
    """
    >>> read_length('.031"', None)[0], read_length("1/32 in", None)[0], read_length("1,650", None)
    (0.031, 0.03125, (1.65, None))
    """
    text, unit = _narrow(cell), None
    if (match := re.fullmatch(r"(.*\d\.?)\s*(\D+)", text)) and _UNIT_AT_END.fullmatch(match[2]):
        text, unit = match[1], read_unit(match[2])
    if fraction := _FRACTION.fullmatch(text):
        if unit is not LengthUnit.INCH:
            raise ValueError(f"“{cell}” is read as a fraction only with an inch mark")
        return int(fraction[1] or 0) + int(fraction[2]) / int(fraction[3]), unit
    two_ways = _TWO_WAYS.fullmatch(text) if type(text) is str else None
    if two_ways and mark and two_ways[1] != _MARKS[mark]:
        raise ValueError(f"“{cell}” would be over a thousand, as this file has a decimal {mark}")
    length = read_decimal(text) if two_ways else read_figure(text, mark)
    if length < 0:
        raise ValueError("must be at least 0")
    return length, unit
