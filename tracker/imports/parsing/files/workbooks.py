"""A workbook's sheets: xlsx, xls or ods."""

import io
import marshal
import subprocess
import sys
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from zipfile import BadZipFile, ZipFile

from schemas.errors import Refused
from tracker.imports.parsing.cells.numbers import NOT_WORKED_OUT, Figure
from tracker.imports.parsing.files import loader
from tracker.imports.parsing.files.cell_notes import units_in_xls
from tracker.imports.parsing.files.zip_limits import MOST_CELLS, Contents, look_inside

_COMPOUND = b"\xd0\xcf\x11\xe0"
_LONGEST_LOAD_S = 300
# In an xls file, the record that sets the 1904 date system, and the start of the one that follows it.
_XLS_1904 = b"\x22\x00\x02\x00\x01\x00\x0e\x00\x02\x00"
_REFUSALS = {
    loader.LOCKED: "The workbook is protected by a password. Save a copy without one.",
    loader.DAMAGED: "The workbook is damaged, or was not copied whole. Open it and save it again.",
    loader.TOO_LARGE: f"The workbook is damaged, or too large to load: the limit is {MOST_CELLS:,} cells. "
    "Delete any stray cell far from the table, or save each sheet as CSV.",
}


@lru_cache(maxsize=4096)
def _figure(number: float) -> Figure:
    # The 15 digits that a spreadsheet shows: 0.1 + 0.2 is 0.3.
    return Figure(f"{number:.15g}")


def _is_number(cell: str) -> bool:
    return type(cell) is Figure or cell.isdigit()


@dataclass
class Sheet:
    name: str
    hidden: bool
    row_count: int
    blocks: list[bytes]
    errors: dict[int, dict[int, str]]
    units: dict[int, dict[int, str]]
    remarks: list[str]
    merged: list[tuple[int, int, int]]
    """The first row, last row and column of each cell that is merged down."""
    month_rows: set[int]

    def __call__(self) -> Iterator[list[str]]:
        rows = (row for block in self.blocks for row in marshal.loads(zlib.decompress(block)))
        waiting = sorted(self.merged, reverse=True)
        running: dict[int, tuple[int, str]] = {}
        for number, values in enumerate(rows, 1):
            if values.count("") == len(values) and number not in self.errors:
                yield values.copy()
                continue
            row = [value if type(value) is str else _figure(value) for value in values]
            if number in self.units:
                shown = self.units[number]
                row = [
                    f"{cell} {shown[at]}" if at in shown and _is_number(cell) else cell
                    for at, cell in enumerate(row)
                ]
            if number in self.errors and (any(row) or NOT_WORKED_OUT not in self.errors[number].values()):
                row += [""] * (max(self.errors[number]) + 1 - len(row))
                row = [self.errors[number].get(at, cell) for at, cell in enumerate(row)]
            # A cell merged down several rows belongs to each of them.
            while waiting and waiting[-1][0] <= number:
                top, bottom, at = waiting.pop()
                if top == number and at < len(row):
                    running[at] = bottom, row[at]
            for at, (bottom, cell) in running.items():
                if number <= bottom:
                    row[at] = cell
            yield row


def _contents(content: bytes) -> Contents:
    if content.startswith(_COMPOUND):
        if "EncryptedPackage".encode("utf-16-le") in content:
            raise Refused(_REFUSALS[loader.LOCKED])
        return Contents(_XLS_1904 in content, remarks=units_in_xls(content))
    try:
        with ZipFile(io.BytesIO(content)) as archive:
            return look_inside(archive)
    except (BadZipFile, zlib.error, EOFError, KeyError, OSError, RuntimeError, SyntaxError, ValueError):
        raise Refused(_REFUSALS[loader.DAMAGED]) from None


def sheets_of(content: bytes) -> tuple[list[Sheet], bool]:
    """Return a workbook's sheets, and whether it counts its days from 1904."""
    contents = _contents(content)
    command = [sys.executable, "-P", loader.__file__]
    try:
        done = subprocess.run(
            command, input=content, capture_output=True, timeout=_LONGEST_LOAD_S, check=False
        )
    except subprocess.TimeoutExpired:
        raise Refused(_REFUSALS[loader.TOO_LARGE]) from None
    if done.returncode == 1:
        raise RuntimeError(f"The workbook loader did not start: {done.stderr.decode(errors='replace')}")
    if done.returncode:
        raise Refused(_REFUSALS.get(done.returncode, _REFUSALS[loader.TOO_LARGE]))
    sheets = [
        Sheet(
            name,
            hidden,
            count,
            blocks,
            contents.errors.get(name, {}),
            contents.units.get(name, {}),
            contents.remarks,
            merged + contents.merged.get(name, []),
            contents.month_rows.get(name, set()),
        )
        for name, hidden, count, blocks, merged in marshal.loads(done.stdout)
    ]
    return sheets, contents.counts_from_1904
