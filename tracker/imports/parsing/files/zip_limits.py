"""A look inside a zipped workbook before it is loaded. The loader sets aside memory for every cell up to
the last one, filled or not, so a tiny file can ask for gigabytes."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from html import unescape
from zipfile import ZipFile

from defusedxml import ElementTree

from schemas.errors import Refused
from tracker.imports.parsing.files import cell_notes

MOST_ROWS = 2_000_000
MOST_CELLS = 8_000_000
LARGEST_UNPACKED_BYTES = 600 * 2**20
_LARGEST_INDEX_BYTES = 2**22
_CELL = rb'<(?:\w+:)?c r="([A-Z]{1,3})%s"[^>/]*>'
_COLUMNS = re.compile(_CELL % rb"\d+")
_LAST_CELL = re.compile(rb".*" + _CELL % rb"(\d{1,10})", re.DOTALL)
_ERROR = re.compile(rb'c r="([A-Z]{1,3})(\d{1,10})"[^>/]* t="e"[^>/]*>(?:<f[^<]*(?:</f>)?)?<v>([^<]{1,20})<')
_ODS_TAG = re.compile(
    rb"<table:(?:covered-)?table(-row|-cell|)(\s[^>]*|/)?>(?:\s*<text:p>([^<]{1,40})</text:p>)?"
)
_ODS_NAME = re.compile(rb'table:name="([^"]{1,200})"')
_ODS_SPAN = re.compile(rb"""number-rows-spanned=["'](\d{1,9})""")
_STYLED = re.compile(rb'c r="[A-Z]{1,3}(\d\d?)" s="(\d+)"[^>/]*>')
_ODS_REPEAT = re.compile(rb"""number-(?:rows|columns)-repeated=["'](\d{1,18})""")


@dataclass
class Contents:
    """What a workbook holds that the loader does not report."""

    counts_from_1904: bool = False
    errors: dict[str, dict[int, dict[int, str]]] = field(default_factory=dict)
    """Cells such as #REF!, which it gives as empty: by sheet, row number and column index."""
    units: dict[str, dict[int, dict[int, str]]] = field(default_factory=dict)
    """The units that number formats show, likewise."""
    remarks: list[str] = field(default_factory=list)
    merged: dict[str, list[tuple[int, int, int]]] = field(default_factory=dict)
    """In an ods file, each sheet's cells that are merged down: first row, last row and column index."""
    month_rows: dict[str, set[int]] = field(default_factory=dict)
    """Each sheet's first rows that have a date shown without its day."""


def _pieces(archive: ZipFile, name: str, end: bytes) -> Iterator[bytes]:
    """Read a file of the archive in pieces, each cut just after `end`."""
    rest = b""
    with archive.open(name) as part:
        while block := part.read(2**20):
            piece, found, rest = (rest + block).rpartition(end)
            if len(rest) > 2**24:
                raise ValueError("not a sheet")
            yield piece + found
    yield rest


def _check(sheet: str, cells: int, rows: int, columns: int) -> None:
    if rows > MOST_ROWS:
        raise Refused(f"The sheet {sheet} is over the limit of {MOST_ROWS:,} rows. Split it.")
    if cells + rows * columns > MOST_CELLS:
        raise Refused(
            f"It is over the limit of {MOST_CELLS:,} cells: sheet {sheet} reaches row {rows:,} and column "
            f"{columns:,}. Delete any stray cell far from the table, or save the sheet as CSV."
        )


def _sheet_parts(archive: ZipFile, contents: Contents) -> dict[str, str]:
    indexes = []
    for name in "xl/workbook.xml", "xl/_rels/workbook.xml.rels":
        with archive.open(name) as part:
            indexes.append(ElementTree.fromstring(part.read(_LARGEST_INDEX_BYTES)))
    book, links = indexes
    contents.counts_from_1904 = any(each.get("date1904") in ("1", "true") for each in book)
    targets = {
        link.get("Id"): "xl/" + link.get("Target", "").lstrip("/").removeprefix("xl/") for link in links
    }
    return {
        sheet.get("name", ""): targets[value]
        for sheet in book.iterfind(".//{*}sheet")
        for key, value in sheet.items()
        if key.endswith("}id") and targets.get(value) in archive.NameToInfo
    }


def _month_styles(formats: dict[bytes, str]) -> set[bytes]:
    """Find the cell styles that show a date's month but not its day."""
    shown = {style: re.sub(r'\[.*?\]|".*?"', "", code.lower()) for style, code in formats.items()}
    return {style for style, code in shown.items() if "m" in code and not set("dhs0") & set(code)}


def _look_in_xlsx(archive: ZipFile, contents: Contents) -> None:
    formats = cell_notes.number_formats(archive)
    cells, months = 0, _month_styles(formats)
    styles = {style: unit for style, code in formats.items() if (unit := cell_notes.unit_of_format(code))}
    contents.remarks += cell_notes.comments(archive)
    for sheet, part in _sheet_parts(archive, contents).items():
        rows = columns = 0
        errors = contents.errors[sheet] = {}
        notes = cell_notes.XlsxNotes(styles)
        for piece in _pieces(archive, part, b"row>"):
            if months and not rows:
                contents.month_rows[sheet] = {int(row) for row, it in _STYLED.findall(piece) if it in months}
            if last := _LAST_CELL.match(piece):
                rows = max(rows, int(last[2]))
                columns = max(columns, *map(cell_notes.column_number, set(_COLUMNS.findall(piece))))
                _check(sheet, cells, rows, columns)
            for letters, row, text in _ERROR.findall(piece) if b't="e"' in piece else ():
                errors.setdefault(int(row), {})[cell_notes.column_number(letters) - 1] = text.decode(
                    errors="replace"
                )
            notes.see(piece)
        cells += rows * columns
        notes.mark_formulas(errors, zeros_too=cell_notes.awaits_calculation(archive))
        contents.units[sheet] = notes.units
        contents.remarks += notes.printed


def _look_in_ods(archive: ZipFile, contents: Contents) -> None:
    sheet = ""
    cells = rows = columns = row = column = 0
    for piece in _pieces(archive, "content.xml", b"cell>"):
        contents.remarks += cell_notes.ods_comments(piece)
        for tag, attributes, shown in _ODS_TAG.findall(piece):
            repeat = _ODS_REPEAT.search(attributes) if b"-repeated" in attributes else None
            times = int(repeat[1]) if repeat else 1
            if tag == b"-cell":
                if b"rows-spanned" in attributes and (span := _ODS_SPAN.search(attributes)):
                    contents.merged.setdefault(sheet, []).append((row, row + int(span[1]) - 1, column))
                column += times
                # Empty cells are repeated to the sheet's edge in most files, and cost nothing.
                if b"value" in attributes and (row > rows or column > columns):
                    rows, columns = row, max(columns, column)
                    _check(sheet, cells, rows, columns)
                if b'"float"' in attributes and (unit := cell_notes.unit_after_figure(shown)):
                    units = contents.units.setdefault(sheet, {}).setdefault(row, {})
                    units.update(dict.fromkeys(range(column - times, column), unit))
            elif tag:
                row, column = row + times, 0
            else:
                cells, rows, columns, row = cells + rows * columns, 0, 0, 0
                name = _ODS_NAME.search(attributes)
                sheet = unescape(name[1].decode(errors="replace")) if name else ""


def look_inside(archive: ZipFile) -> Contents:
    """Scan a zipped workbook without loading it, and refuse it if it is over a limit."""
    if sum(part.file_size for part in archive.infolist()) > LARGEST_UNPACKED_BYTES:
        raise Refused(f"Unpacked, it is over the limit of {LARGEST_UNPACKED_BYTES // 2**20} MB. Split it.")
    contents, names = Contents(), archive.NameToInfo
    if "xl/workbook.xml" in names:
        _look_in_xlsx(archive, contents)
    elif "content.xml" in names:
        _look_in_ods(archive, contents)
    elif "xl/workbook.bin" not in names:
        raise Refused("It is a zip archive, but not a workbook. Import xlsx, xls, ods or CSV files.")
    return contents
