"""A CSV file's bytes to its rows of cells."""

import codecs
import csv
import io
from collections.abc import Iterator

from schemas.errors import Refused

LARGEST_FILE_BYTES = 100 * 2**20
_MARKS = (codecs.BOM_UTF8, "utf-8-sig"), (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16")
_WORKBOOKS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def _decode(content: bytes) -> str:
    if len(content) > LARGEST_FILE_BYTES:
        raise Refused(f"It is over the limit of {LARGEST_FILE_BYTES // 2**20} MB. Split it.")
    if content.startswith(_WORKBOOKS):
        raise Refused("This is a workbook. Save each sheet as CSV UTF-8.")
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), "utf-8")
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content[: error.start].count(b"\n") + 1
        raise Refused(f"Line {line} is not UTF-8 text. Save the file as CSV UTF-8.") from None
    if "\0" in text:
        raise Refused("It is not UTF-8 text. Save the file as CSV UTF-8.")
    return text


def rows_of(content: bytes) -> Iterator[tuple[int, list[str]]]:
    """Each row that is not blank, with its number as a spreadsheet shows it."""
    text = _decode(content)
    header = text.lstrip()[:4096].splitlines()[:1]
    separator = max(",;\t|", key="".join(header).count)
    reader = csv.reader(
        io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=True
    )
    try:
        for number, row in enumerate(reader, 1):
            if any(cells := [cell.strip() for cell in row]):
                yield number, cells
    except csv.Error as error:
        raise Refused(f"Line {reader.line_num} cannot be read as CSV: {error}.") from None
