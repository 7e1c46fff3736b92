"""Knowing a workbook that Slewtrack wrote."""

import zlib
from io import BytesIO
from zipfile import BadZipFile, ZipFile

MARKER_SHEET = "about this workbook"
_LIST_OF_SHEETS_BYTES = 2**20


def is_own_workbook(content: bytes) -> bool:
    """Tell whether Slewtrack wrote this workbook. A damaged one is left for the usual reader to refuse."""
    try:
        with ZipFile(BytesIO(content)) as archive, archive.open("xl/workbook.xml") as sheets:
            return f'name="{MARKER_SHEET}"'.encode() in sheets.read(_LIST_OF_SHEETS_BYTES)
    except (BadZipFile, KeyError, RuntimeError, EOFError, OSError, ValueError, zlib.error):
        return False
