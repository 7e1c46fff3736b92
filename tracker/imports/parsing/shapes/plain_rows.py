"""A table that is made of another's cells, and still names their places."""

from dataclasses import replace

from tracker.imports.parsing.cells.numbers import units_stated
from tracker.imports.parsing.files.tables import Table
from tracker.imports.parsing.lexicon import plain

PlainRow = tuple[int, str, list[str]]
"""The row and the column of the sheet that a plain row comes from, and its cells."""


def unit_notes(table: Table) -> list[PlainRow]:
    """Give the notes under a table that state a unit, to stand under its plain rows too."""
    notes: list[PlainRow] = []
    for number, row in table.filled_rows():
        first, *others = [cell for cell in row if cell] or [""]
        text = " ".join([first, *others])
        if others and not first.endswith(":"):
            notes.clear()
        elif " " in text and units_stated(plain(text)):
            notes.append((number, "", [text]))
    return notes


def rebuilt(table: Table, header_row: int, texts: list[str], rows: list[PlainRow], note: str) -> Table:
    """Put a new header and new rows under the table's title."""
    cells = [*(table.head.get(at, []) for at in range(1, header_row)), texts, *(row for _, _, row in rows)]
    origins = {at: row[:2] for at, row in enumerate(rows, header_row + 1)}
    return replace(
        table,
        source=lambda: map(list, cells),
        row_count=len(cells),
        origins=origins,
        remarks=[*table.remarks, *("".join(row) for row in table.head.values() if sum(map(bool, row)) == 1)],
        notes=(*table.notes, note),
    )
