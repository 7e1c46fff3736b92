"""A text file's rows of cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice

from schemas.errors import Refused
from tracker.imports.parsing.headers import heading

LARGEST_FILE_BYTES = 100 * 2**20
MOST_COLUMNS = 16_384
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[,;\t ]*', re.IGNORECASE)
_END_OF_FILE = "\x1a"


def _lines(content: bytes, encoding: str) -> Iterator[str]:
    lines = io.TextIOWrapper(io.BytesIO(content), encoding, newline="")
    return chain([lines.readline().lstrip("\ufeff")], lines)


def _fitness(lines: list[str], separator: str) -> tuple[int, int, int]:
    """Score a separator: by the most headers it yields in one row, then by rows of equal width."""
    rows: list[list[str]] = []
    with suppress(csv.Error):
        rows.extend(csv.reader(lines, delimiter=separator, skipinitialspace=True))
    named = max(
        (len({heading(cell.strip()).holds for cell in row[:40]} - {"", "point"}) for row in rows), default=0
    )
    widths = Counter(len(row) for row in rows if len(row) > 1).most_common(1) or [(0, 0)]
    return named if named > 1 else 0, widths[0][1], widths[0][0]


class Delimited:
    """The rows of a text file. They are parsed afresh on each pass, so that only the bytes are held."""

    def __init__(self, content: bytes, encoding: str) -> None:
        self._content, self._encoding = content.removesuffix(_END_OF_FILE.encode(encoding)), encoding
        if "16" not in encoding:
            # Some programs write every empty row down to the sheet's end.
            end = self._content.find(b"\n", len(self._content.rstrip(b",;\t\r\n ")))
            self._content = self._content[: end + 1 or None]
        first = [line[:20_000] for line in islice(_lines(self._content, encoding), 40)]
        declared = _SEPARATOR_LINE.fullmatch(first[0].rstrip("\r\n"))
        self._is_declared = bool(declared)
        if declared and declared[1] == '"':
            raise Refused("Its first line names a quotation mark as the separator.")
        self.separator = declared[1] if declared else max(",;\t|", key=lambda each: _fitness(first, each))

    def _checked_lines(self) -> Iterator[str]:
        # Excel does not show the `sep=` line, so it has no row number.
        for line in islice(_lines(self._content, self._encoding), self._is_declared, None):
            if len(line) > MOST_COLUMNS and line.count(self.separator) >= MOST_COLUMNS:
                raise Refused(f"It is over the limit of {MOST_COLUMNS:,} columns.")
            if '" ' in line:
                # Padding after a closing quote, which a strict reader would refuse.
                line = re.sub(rf'(?<=[^"])" +(?={re.escape(self.separator)}|[\r\n]*$)', '"', line)
            yield line

    def __call__(self) -> Iterator[list[str]]:
        reader = csv.reader(
            self._checked_lines(), delimiter=self.separator, skipinitialspace=True, strict=True
        )
        try:
            yield from reader
        except csv.Error as error:
            raise Refused(
                f"Line {reader.line_num} cannot be read as CSV: {error}. Look for a stray quotation mark."
            ) from None
