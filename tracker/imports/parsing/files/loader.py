"""A program that turns a workbook on standard input into its sheets' cells on standard output.

It runs apart, with capped memory: on a damaged file calamine may abort its whole process.
"""

import io
import marshal
import sys
import zlib
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, time, timedelta
from itertools import islice

from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

MOST_MEMORY_BYTES = 800 * 2**20
LOCKED, DAMAGED, TOO_LARGE = 3, 4, 5


def _cell(value: object) -> str | float:
    """Turn a cell into text, unless it is a number with a fraction."""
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
    merged = defaultdict(list)
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        merged[top].append((left, bottom))
    running: list[tuple[int, int, str | float]] = []
    for at, values in enumerate(sheet.iter_rows()):
        row = margin + [value if type(value) is str else _cell(value) for value in values]
        # A cell merged down several rows belongs to each of them.
        if running or at in merged:
            running = [each for each in running if each[1] >= at]
            running += [(left, bottom, row[left]) for left, bottom in merged.get(at, ()) if left < len(row)]
            for left, _, value in running if any(row) else ():
                row[left] = value
        yield row


def _sheets(content: bytes) -> Iterator[tuple[str, bool, int, list[bytes]]]:
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    for about in book.sheets_metadata:
        rows = _rows(book.get_sheet_by_name(about.name)) if about.typ == SheetTypeEnum.WorkSheet else iter(())
        count, blocks = 0, []
        while block := list(islice(rows, 2000)):
            count += len(block)
            blocks.append(zlib.compress(marshal.dumps(block), 1))
        yield about.name, about.visible != SheetVisibleEnum.Visible, count, blocks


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
