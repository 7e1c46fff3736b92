"""What a workbook holds beside its values: units in number formats, comments, formulas never worked out."""

import re
from dataclasses import dataclass, field
from html import unescape
from zipfile import ZipFile

from defusedxml import ElementTree

from tracker.imports.parsing.cells.numbers import NOT_WORKED_OUT, unit_shown

_LARGEST_PART_BYTES = 2**22
_CELL = re.compile(
    rb'<(?:\w+:)?c r="([A-Z]{1,3})(\d{1,10})"([^>/]*)>((?:<(?:\w+:)?f[ >/][^<]*(?:</[\w:]*f>)?)?)'
    rb"(?:<(?:\w+:)?v>([^<]*))?"
)
_FORMULA = re.compile(rb"[<:]f[ >]")
_STYLE = re.compile(rb' s="(\d+)"')
_PRINTED = re.compile(rb"<(?:\w+:)?odd(?:Header|Footer)>([^<]{1,500})")
_ODS_COMMENT = re.compile(rb"<office:annotation[ >].{0,2000}?</office:annotation>", re.DOTALL)
_LITERAL = re.compile(r'"([^"]*)"|\\(.)')
_XLS_FORMAT = re.compile(rb'[0#](?:\\? )?(?:"[ a-zA-Z.\']{1,12}"|(?:\\[ a-z"]){1,8})')


def column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters)))


def _text(xml: bytes) -> str:
    return unescape(re.sub(r"<[^<>]*>", " ", xml.decode(errors="replace")))


def _part(archive: ZipFile, name: str) -> bytes:
    if name not in archive.NameToInfo:
        return b""
    with archive.open(name) as part:
        return part.read(_LARGEST_PART_BYTES)


def unit_of_format(code: str) -> str:
    r"""
    >>> [unit_of_format(it) for it in ('0.000 "in"', r"0.000\"", r"0.0\ \m\m", "dd mm yyyy", '0 "h"')]
    ['in', '"', 'mm', '', '']
    """
    return unit_shown("".join(quoted or escaped for quoted, escaped in _LITERAL.findall(code.split(";")[0])))


def number_formats(archive: ZipFile) -> dict[bytes, str]:
    """Give the format of each xlsx style, by the style's number."""
    if not 0 < len(xml := _part(archive, "xl/styles.xml")) < _LARGEST_PART_BYTES:
        return {}
    styles = ElementTree.fromstring(xml)
    codes = {"17": "mmm-yy"} | {
        it.get("numFmtId"): it.get("formatCode", "") for it in styles.iterfind("{*}numFmts/{*}numFmt")
    }
    return {
        b"%d" % at: codes.get(it.get("numFmtId"), "")
        for at, it in enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
    }


def comments(archive: ZipFile) -> list[str]:
    names = [name for name in archive.NameToInfo if re.fullmatch(r"xl/[\w/]*comments?\d*\.xml", name)]
    return [_text(_part(archive, name)[:50_000]) for name in names[:50]]


def awaits_calculation(archive: ZipFile) -> bool:
    """Tell whether a program wrote the workbook, and left its formulas for the spreadsheet to work out."""
    return b'fullCalcOnLoad="1"' in _part(archive, "xl/workbook.xml")


@dataclass
class XlsxNotes:
    styles: dict[bytes, str]
    units: dict[int, dict[int, str]] = field(default_factory=dict)
    printed: list[str] = field(default_factory=list)
    _formulas: list[tuple[int, int, bytes]] = field(default_factory=list)
    """The row, the column and the value of each formula that was saved with none, or with zero."""
    _has_results: bool = False

    def see(self, piece: bytes) -> None:
        if b"headerFooter" in piece:
            self.printed += [re.sub("&[A-Z]", " ", _text(it)) for it in _PRINTED.findall(piece)]
        cells = _CELL.findall(piece) if self.styles or _FORMULA.search(piece) else ()
        for letters, row, attributes, formula, value in cells:
            if self.styles and (style := _STYLE.search(attributes)) and style[1] in self.styles:
                self.units.setdefault(int(row), {})[column_number(letters) - 1] = self.styles[style[1]]
            # An empty text is a value.
            if formula and value in (b"", b"0") and b't="str"' not in attributes:
                self._formulas.append((int(row), column_number(letters) - 1, value))
            elif formula:
                self._has_results = True

    def mark_formulas(self, errors: dict[int, dict[int, str]], *, zeros_too: bool) -> None:
        """Some programs save a zero with every formula."""
        for row, at, value in self._formulas:
            if not value or (zeros_too and not self._has_results):
                errors.setdefault(row, {})[at] = NOT_WORKED_OUT


def ods_comments(piece: bytes) -> list[str]:
    return list(map(_text, _ODS_COMMENT.findall(piece)))


def unit_after_figure(shown: bytes) -> str:
    return "" if not shown or shown[-1:].isdigit() else unit_shown(_text(shown).lstrip("0123456789.,"))


def units_in_xls(content: bytes) -> list[str]:
    """List the units in an xls file's number formats. Which cells have them is not read."""
    codes = set(_XLS_FORMAT.findall(content[: 2**18].replace(b"\0", b"")))
    return [unit_of_format(code.decode()).replace('"', "inch") for code in sorted(codes)]
