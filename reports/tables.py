"""Lists as files for a spreadsheet."""

import csv
import io
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import IO, NamedTuple

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


class Table(NamedTuple):
    name: str
    header: Sequence[str]
    rows: Iterable[Sequence[object]]


def cell_text(cell: object) -> str:
    """Write a cell as text, in a form that loses nothing.

    >>> [cell_text(it) for it in (None, True, 1200.0, 1e-5, date(2026, 3, 4))]
    ['', 'yes', '1200', '0.00001', '2026-03-04']
    """
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, float):
        return format(Decimal(repr(float(cell))), "f").removesuffix(".0")
    if isinstance(cell, datetime):
        return f"{cell:%Y-%m-%d %H:%M:%S}"
    return cell.isoformat() if isinstance(cell, date) else "" if cell is None else str(cell)


def _inert(cell: object) -> str:
    """Write a cell, quoting text that a spreadsheet would otherwise run as a formula."""
    is_risky = isinstance(cell, str) and cell.startswith(FORMULA_STARTS)
    return f"'{cell}" if is_risky else cell_text(cell)


def write_csv(file: IO[bytes], table: Table) -> None:
    """Write CSV with a byte-order mark, without which Excel misreads UTF-8."""
    text = io.TextIOWrapper(file, "utf-8-sig", newline="")
    writer = csv.writer(text)
    writer.writerow(table.header)
    writer.writerows(map(_inert, row) for row in table.rows)
    text.detach()
