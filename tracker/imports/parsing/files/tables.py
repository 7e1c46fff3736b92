"""A file's bytes as tables of text: one for a CSV file, one for each sheet of a workbook."""

import re
from collections.abc import Callable, Container, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from itertools import islice

from schemas.errors import Refused
from schemas.rows import Place
from tracker.imports.parsing.cells.dates import EPOCH_1900, EPOCH_1904
from tracker.imports.parsing.cells.numbers import Figure
from tracker.imports.parsing.files.decoding import encodings_of
from tracker.imports.parsing.files.text import LARGEST_FILE_BYTES, Delimited
from tracker.imports.parsing.files.zip_limits import MOST_ROWS

_WORKBOOKS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_OTHER_FILES = re.compile(
    rb"%PDF|\x89PNG|\xff\xd8\xff|\x1f\x8b|(\xef\xbb\xbf)?\s*<(\?xml|!doctype|html|table)", re.I
)
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u202a\u202c\u2060"))
_KEPT_AS_TEXT = re.compile(r"""'([=+\-@\t\r].*|\d+)|="([^"]*)\"""", re.DOTALL)
_HEAD_ROWS = 250


def tidy(cell: str) -> str:
    """Strip padding, and the marks that keep a spreadsheet from taking text for a formula or a number."""
    if type(cell) is Figure:
        return cell
    text = (cell if cell.isascii() else cell.translate(_INVISIBLE)).strip()
    if text.startswith(("'", "=")) and (kept := _KEPT_AS_TEXT.fullmatch(text)):
        return (kept[1] or kept[2]).strip()
    return text


@dataclass
class Table:
    file: str
    source: Callable[[], Iterator[list[str]]]
    row_count: int
    """For showing progress: a cell with line breaks counts as several rows."""
    sheet: str = ""
    hidden: bool = False
    encodings: list[str] = field(default_factory=list)
    """The possible encodings, of which the first is in use. With more than one, the user must be asked."""
    separator: str = ""
    epoch: date = EPOCH_1900
    remarks: list[str] = field(default_factory=list)
    """What the workbook says outside its cells: comments, and the text that is printed on each page."""
    month_rows: Container[int] = ()
    """The rows with dates that are shown without their day."""
    origins: Mapping[int, tuple[int, str]] = field(default_factory=dict)
    """For a table that was reshaped, the row and column of the sheet that each row comes from."""
    notes: tuple[str, ...] = ()
    """How it was reshaped."""
    fault: str = ""
    """Why its layout cannot be read."""

    @property
    def key(self) -> str:
        return f"{self.file}/{self.sheet}" if self.sheet else self.file

    @property
    def encoding(self) -> str | None:
        return next(iter(self.encodings), None)

    def place(self, row: int = 0, column: str = "") -> Place:
        if self.origins and row in self.origins:
            row, across = self.origins[row]
            column = across or column
        return Place(self.file, row, column, self.sheet)

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        """Every row as it stands, with its number as a spreadsheet shows it."""
        return enumerate(self.source(), 1)

    def filled_rows(self) -> Iterator[tuple[int, list[str]]]:
        rows = self.rows()
        return ((number, cells) for number, row in rows if any(row) and any(cells := list(map(tidy, row))))

    @cached_property
    def head(self) -> dict[int, list[str]]:
        """The first rows that are not blank."""
        return dict(islice(self.filled_rows(), _HEAD_ROWS))

    def cells(self, numbers: Iterable[int]) -> dict[int, list[str]]:
        wanted = set(numbers)
        rows = islice(self.rows(), max(wanted, default=0))
        return {number: list(map(str, row)) for number, row in rows if number in wanted}


def tables_of(name: str, content: bytes, encoding: str | None = None) -> list[Table]:
    """Read a file's tables. Its content tells the format, whatever the name's ending."""
    if len(content) > LARGEST_FILE_BYTES:
        raise Refused(f"It is over the limit of {LARGEST_FILE_BYTES // 2**20} MB. Split it.")
    if content.startswith(_WORKBOOKS):
        from tracker.imports.parsing.files.workbooks import sheets_of

        sheets, from_1904 = sheets_of(content)
        epoch = EPOCH_1904 if from_1904 else EPOCH_1900
        if not sheets:
            raise Refused("The workbook has no sheets.")
        return [
            Table(
                name,
                it,
                it.row_count,
                it.name,
                it.hidden,
                epoch=epoch,
                remarks=it.remarks,
                month_rows=it.month_rows,
            )
            for it in sheets
        ]
    if _OTHER_FILES.match(content):
        raise Refused(
            "It is not a table. If a spreadsheet program opens it, save it from there as xlsx or CSV."
        )
    if (lines := max(content.count(b"\n"), content.count(b"\r"))) > MOST_ROWS + _HEAD_ROWS:
        raise Refused(f"It is over the limit of {MOST_ROWS:,} rows. Split it.")
    encodings = encodings_of(content, encoding)
    source = Delimited(content, encodings[0])
    return [Table(name, source, lines, encodings=encodings, separator=source.separator)]
