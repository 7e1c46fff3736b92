"""A program that turns a workbook on standard input into its sheets' cells on standard output.

It runs apart, with capped memory: on a damaged file calamine may abort its whole process.
"""

import io
import marshal
import re
import sys
import zlib
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, time, timedelta
from itertools import islice

from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

MOST_MEMORY_BYTES = 800 * 2**20
LOCKED, DAMAGED, TOO_LARGE = 3, 4, 5
_ODS_DURATION = re.compile(r"P(?:(\d+)D)?T(\d+)H(\d+)M([\d.]+)S")


def _cell(value: object) -> str | float:
    """Turn a cell into text, unless it is a number with a fraction."""
    if isinstance(value, str) and (duration := _ODS_DURATION.fullmatch(value)):
        days, hours, minutes, seconds = map(float, duration.groups("0"))
        value = timedelta(days, seconds, hours=hours, minutes=minutes)
    if isinstance(value, timedelta):
        value = round(value.total_seconds() / 3600, 4)
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() and abs(value) < 1e15 else value
    if isinstance(value, date | time):
        return str(value).removesuffix(" 00:00:00")
    return str(value)


def _rows(sheet: CalamineSheet) -> Iterator[list[str | float]]:
    if sheet.start is None:
        return
    # The rows above the first cell are given, but not the columns left of it.
    margin: list[str | float] = [""] * sheet.start[1]
    empty = margin + [""] * sheet.width
    for values in sheet.iter_rows():
        if not any(values) and values.count("") == len(values):
            yield empty
            continue
        row = margin + [it if type(it) is str and it[:1] != "P" else _cell(it) for it in values]
        yield row


def _sheets(content: bytes) -> Iterator[tuple[str, bool, int, list[bytes], list[tuple[int, int, int]]]]:
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    for about in book.sheets_metadata:
        sheet = book.get_sheet_by_name(about.name) if about.typ == SheetTypeEnum.WorkSheet else None
        rows = _rows(sheet) if sheet else iter(())
        ranges = (sheet and sheet.merged_cell_ranges) or ()
        merged = [(top + 1, bottom + 1, left) for (top, left), (bottom, _) in ranges if bottom > top]
        count, blocks = 0, []
        while block := list(islice(rows, 2000)):
            count += len(block)
            blocks.append(zlib.compress(marshal.dumps(block), 1))
        yield about.name, about.visible != SheetVisibleEnum.Visible, count, blocks, merged


def main() -> int:
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_DATA, (MOST_MEMORY_BYTES, MOST_MEMORY_BYTES))
    try:
        marshal.dump(list(_sheets(sys.stdin.buffer.read())), sys.stdout.buffer)
    except PasswordError:
        return LOCKED
    except MemoryError:
        return TOO_LARGE
    except BaseException:  # A panic in Rust is not an `Exception`.
        return DAMAGED
    return 0


if __name__ == "__main__":
    sys.exit(main())
