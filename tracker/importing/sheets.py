"""A table's kind, told from its columns, and its rows as validated values."""

import re
from dataclasses import dataclass, field
from typing import Any, Literal

from pydantic import ValidationError

from schemas.errors import Refused
from schemas.limits import SINGLE_READING
from schemas.records import position_angle, read_position
from schemas.rows import BearingRow, ClearanceRow, Place, Problem, ReadingRow, Row, WorkRow
from schemas.values import fold, problems
from tracker.importing.text import rows_of

DateOrder = Literal["dmy", "mdy"]
# The first that fits. A log of work often names the model and the machine too.
_NEEDED: dict[type[Row], tuple[str, ...]] = {
    WorkRow: ("serial", "date", "task"),
    ClearanceRow: ("serial", "date"),
    BearingRow: ("serial", "model", "machine"),
    ReadingRow: ("machine", "date", "meter"),
}
_DETAIL_COLUMNS: dict[type[Row], tuple[str, ...]] = {
    BearingRow: (),
    WorkRow: ("task",),
    ClearanceRow: ("method", "unit"),
    ReadingRow: ("old_meter",),
}
_DATES = "date", "installed", "removed"
_CHOICES = "kind", "environment", "method", "unit"
_KINDS_IN_WORDS = (
    "bearings need serial, model and machine; readings need machine, date and meter; work needs serial, "
    "date and task; clearance needs serial, date, and clearance_mm or a column per position"
)


@dataclass
class Sheet:
    rows: list[tuple[Place, Row]] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    notes: list[Problem] = field(default_factory=list)


def _position(column: str) -> str | None:
    if column == "clearance_mm":
        return SINGLE_READING
    try:
        position = read_position(column.replace("_", " "))
    except ValueError:
        return None
    return None if position_angle(position) is None else position


def _kind(columns: list[str]) -> type[Row]:
    for kind, needed in _NEEDED.items():
        if set(needed) <= set(columns) and (kind is not ClearanceRow or any(map(_position, columns))):
            return kind
    found = ", ".join(filter(None, columns))[:200]
    raise Refused(f"Its columns ({found}) fit no kind of file: {_KINDS_IN_WORDS}.")


def _iso(cell: str, order: DateOrder | None) -> str:
    if order and (parts := re.fullmatch(r"(\d\d?)[./-](\d\d?)[./-](\d{4})", cell)):
        day, month = (parts[1], parts[2]) if order == "dmy" else (parts[2], parts[1])
        return f"{parts[3]}-{month:0>2}-{day:0>2}"
    return cell


def _values(kind: type[Row], cells: dict[str, str], order: DateOrder | None) -> dict[str, Any]:
    values: dict[str, Any] = dict(cells)
    values |= {name: _iso(cells[name], order) for name in _DATES if name in cells}
    values |= {name: fold(cells[name]) for name in _CHOICES if name in cells}
    if kind is BearingRow:
        return values
    detail = {name: values.pop(name) for name in _DETAIL_COLUMNS[kind] if name in values}
    if kind is ClearanceRow:
        detail["points"] = {_position(name): values.pop(name) for name in cells if _position(name)}
        if not detail["points"]:
            raise Refused("The row has no clearance reading.")
    return values | {"detail": detail}


def _column_at_fault(path: str) -> str:
    parts = path.split(".")
    if parts[:2] == ["detail", "points"] and len(parts) > 2:
        return "clearance_mm" if parts[2] == SINGLE_READING else parts[2]
    return "" if parts[-1] == "detail" else parts[-1]


def _read(sheet: Sheet, name: str, content: bytes, order: DateOrder | None) -> None:
    rows = rows_of(content)
    _, header = next(rows, (0, []))
    if not header:
        raise Refused("The file is empty.")
    columns = [fold(cell).replace(" ", "_") for cell in header]
    kind = _kind(columns)
    known = {*kind.model_fields, *_DETAIL_COLUMNS[kind]} - {"detail"}
    used = [column for column in columns if column in known or (kind is ClearanceRow and _position(column))]
    meanings = [_position(column) or column for column in used]
    if twice := next((column for column in meanings if meanings.count(column) > 1), None):
        raise Refused(f"The column “{twice}” is there twice.")
    if unused := [cell for cell, column in zip(header, columns, strict=True) if cell and column not in used]:
        sheet.notes.append(Problem(Place(name), f"Columns not used: {', '.join(unused)}."))
    width = max(number for number, column in enumerate(columns, 1) if column)
    for number, row in rows:
        place = Place(name, number)
        try:
            if any(row[width:]):
                raise Refused("The row has more cells than the header. Quote any value that holds a comma.")
            cells = {
                column: cell for column, cell in zip(columns, row, strict=False) if cell and column in used
            }
            sheet.rows.append((place, kind.model_validate(_values(kind, cells, order))))
        except Refused as error:
            sheet.problems.append(Problem(place, str(error)))
        except ValidationError as error:
            # A cell's first fault is its own; those that follow from it would only confuse.
            faults = {_column_at_fault(path): fault for path, fault in problems(error).items()}
            sheet.problems += [Problem(place._replace(column=name), fault) for name, fault in faults.items()]


def read_file(name: str, content: bytes, order: DateOrder | None = None) -> Sheet:
    sheet = Sheet()
    try:
        _read(sheet, name, content, order)
    except Refused as error:
        sheet.problems.append(Problem(Place(name), str(error)))
    return sheet
