"""A table's first rows, with each cell written as it is understood."""

from datetime import date
from itertools import islice
from typing import Any

from schemas.layouts import LENGTHS, Column, Layout
from schemas.tasks import task_label
from schemas.units import as_typed, day_text, hours_text
from tracker.imports.parsing.cells.column_values import Cells, NoValue
from tracker.imports.parsing.data_rows import body
from tracker.imports.parsing.files.tables import Table

ROWS = 5


def _in_words(value: Any, column: Column, row_unit: str) -> str:
    if value is None:
        return ""
    if column.meaning in LENGTHS:
        return f"{as_typed(value[0])} {value[1] or row_unit or column.unit or 'mm'}"
    if column.meaning == "task":
        return ", ".join(map(task_label, value))
    if column.meaning == "tick":
        return task_label(column.detail) if value else ""
    if isinstance(value, date):
        return day_text(value)
    return (
        hours_text(value)
        if isinstance(value, float)
        else str(value).removeprefix("#" * (column.meaning == "point_name"))
    )


def preview(table: Table, layout: Layout) -> list[tuple[int, list[str]]]:
    """Show the first rows as they are understood. An unreadable cell is shown with a question mark."""
    readers = [Cells(column.meaning, table, layout) for column in layout.columns]
    unit_at = next((at for at, column in enumerate(layout.columns) if column.meaning == "unit"), None)

    def shown(at: int, row: list[str], row_unit: str = "") -> str:
        column = layout.columns[at]
        try:
            return _in_words(readers[at][row[at]], column, row_unit) if column.meaning else str(row[at])
        except NoValue:
            return ""
        except ValueError:
            return f"{row[at]} (?)"

    return [
        (
            number,
            [shown(at, row, "" if unit_at is None else shown(unit_at, row)) for at in range(len(readers))],
        )
        for number, row in islice(body(table, layout), ROWS)
    ]
