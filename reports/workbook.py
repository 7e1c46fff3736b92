"""Tables as an xlsx workbook, written a row at a time."""

import re
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from itertools import chain, count, islice
from tempfile import TemporaryDirectory
from typing import IO, Any

from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError

from reports.tables import FORMULA_STARTS, Table, cell_text

ROWS_A_SHEET = 1_000_000
LONG_TEXTS = "long texts"
LONG_TEXTS_HEADER = "text", "part"
SEE_LONG_TEXT = "See the sheet “long texts”: "
_LONGEST_CELL = 32_767
"""Excel counts this in UTF-16 units, of which a character takes one or two."""
_ROWS_FOR_WIDTHS = 200
_WIDEST = 50


def table_name(sheet_name: str) -> str:
    """Return the table that a sheet belongs to. A long table goes on over further, numbered sheets.

    >>> table_name("readings (2)")
    'readings'
    """
    return re.sub(r" \(\d+\)$", "", sheet_name)


class _Writer:
    def __init__(self, book: Any) -> None:
        self.book = book
        self.long_texts: list[str] = []
        self.cells = 0
        self.bold = book.add_format({"bold": True, "bottom": 1})
        self.day = book.add_format({"num_format": "yyyy-mm-dd"})
        self.moment = book.add_format({"num_format": "yyyy-mm-dd hh:mm"})
        # Without it, the cell would become a formula as soon as someone edited it.
        self.quoted = book.add_format({"quote_prefix": True})

    def table(self, table: Table) -> None:
        rows = iter(table.rows)
        for number in count(1):
            first = list(islice(rows, min(_ROWS_FOR_WIDTHS, ROWS_A_SHEET)))
            if number > 1 and not first:
                return
            sheet = self.book.add_worksheet(table.name + (f" ({number})" if number > 1 else ""))
            self._head(sheet, table.header, first)
            at = 0
            for at, row in enumerate(chain(first, islice(rows, ROWS_A_SHEET - len(first))), 1):
                for column, cell in enumerate(row):
                    if cell is not None and cell != "":
                        self._cell(sheet, at, column, cell)
            self.cells += (at + 1) * len(table.header)
            if len(table.header) > 1:
                sheet.autofilter(0, 0, at, len(table.header) - 1)

    def _head(self, sheet: Any, header: Sequence[str], first: list[Sequence[object]]) -> None:
        sheet.freeze_panes(1, 0)
        for column, name in enumerate(header):
            longest = max([len(name) + 2, *(len(cell_text(row[column])) for row in first)])
            sheet.set_column(column, column, min(max(longest + 2, 12), _WIDEST))
            sheet.write_string(0, column, name, self.bold)

    def _cell(self, sheet: Any, row: int, column: int, cell: object) -> None:
        if isinstance(cell, datetime):
            sheet.write_datetime(row, column, cell.replace(tzinfo=None), self.moment)
        elif isinstance(cell, date):
            sheet.write_datetime(row, column, cell, self.day)
        elif isinstance(cell, int | float) and not isinstance(cell, bool):
            sheet.write_number(row, column, cell)
        else:
            self._text(sheet, row, column, cell_text(cell))

    def _text(self, sheet: Any, row: int, column: int, text: str) -> None:
        is_long = len(text) > _LONGEST_CELL // 2 and len(text.encode("utf-16-le")) > 2 * _LONGEST_CELL
        if is_long or (text.startswith(SEE_LONG_TEXT) and table_name(sheet.name) != LONG_TEXTS):
            self.long_texts.append(text)
            text = f"{SEE_LONG_TEXT}{len(self.long_texts)}"
        if text.startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter would take it for its own markup, and write it unescaped.
            sheet.write_rich_string(row, column, text[0], text[1], text[2:])
        else:
            sheet.write_string(row, column, text, self.quoted if text.startswith(FORMULA_STARTS) else None)


def write_workbook(file: IO[bytes], tables: Iterable[Table]) -> int:
    """Write the tables, and return how many cells the sheets span.

    Text is always text, whatever it looks like. What is too long for a cell goes on a last sheet.
    """
    with TemporaryDirectory() as folder:
        book = Workbook(file, {"constant_memory": True, "tmpdir": folder, "use_zip64": True})
        writer = _Writer(book)
        for table in tables:
            writer.table(table)
        size = _LONGEST_CELL // 2
        parts = [
            (number, text[at : at + size])
            for number, text in enumerate(writer.long_texts, 1)
            for at in range(0, len(text), size)
        ]
        if parts:
            writer.table(Table(LONG_TEXTS, LONG_TEXTS_HEADER, parts))
        try:
            book.close()
        except FileCreateError as error:
            raise error.args[0] from None
    return writer.cells
