"""A grid of old clearance readings: a row for each test. Its headings can be typed or pasted over too."""

from dataclasses import dataclass
from typing import Any

from pydantic import ValidationError

from schemas.errors import Refused
from schemas.layouts import DateOrder
from schemas.limits import SINGLE_READING, Method
from schemas.records import Clearance, Visit
from schemas.typed_numbers import Size, meanings
from schemas.units import LengthUnit
from schemas.values import NEEDED, Fragment, Value, problems
from tracker.imports.parsing.cells import dates, numbers, positions
from tracker.imports.parsing.headers import heading
from tracker.web.forms.form import Form

MOST_ROWS, MOST_COLUMNS = 100, 20
_FEWEST_ROWS = 6
_STAMP = {"date": "day", "meter": "meter", "by": "by", "note": "note"}
_LARGEST_SLIP_H = 10
"""Hours that are all under this are readings that were pasted one column too early."""


class _SetUp(Value):
    unit: LengthUnit
    method: Method = Method.TILT
    date_order: DateOrder | None = None


@dataclass
class Grid:
    heads: list[str]
    rows: list[list[str]]

    @classmethod
    def of(cls, form: Form) -> "Grid":
        """What was typed, with empty rows to go on in."""
        heads = form.values.getlist("head") or form.initial.getlist("head")
        cells, width = form.values.getlist("cell"), len(heads)
        rows = [cells[at : at + width] for at in range(0, len(cells), width)]
        rows = [row + [""] * (width - len(row)) for row in rows]
        while rows and not any(map(str.strip, rows[-1])):
            rows.pop()
        return cls(heads, rows + [[""] * width] * max(2, _FEWEST_ROWS - len(rows)))

    @property
    def filled(self) -> dict[int, list[str]]:
        return {at: [it.strip() for it in row] for at, row in enumerate(self.rows, 1) if "".join(row).strip()}


def _meaning(head: str, set_up: _SetUp) -> str:
    """Name the field of a stamp that a column holds or, after an `@`, its position."""
    said = heading(head.strip())
    if said.unit not in (None, set_up.unit):
        raise Refused(f"The column “{head}” is in {said.unit}, not {set_up.unit}.", "unit")
    if said.method not in (None, set_up.method):
        raise Refused(f"The column “{head}” is not of this method.", "method")
    if (holds := said.holds.removesuffix("?")) in _STAMP:
        return _STAMP[holds]
    if holds in ("point", "clearance", "reading"):
        return "@" + (said.detail or SINGLE_READING)
    advice = "Head it Date, Hours, By, Note, Clearance, or a position such as 90° or Fore; or empty it."
    raise Refused(f"What is in the column “{head}”? {advice}", "grid")


def _columns(grid: Grid, set_up: _SetUp) -> dict[int, str]:
    """Say what each column with something in it holds. A position may come twice, as a repeat."""
    used = [at for at in range(len(grid.heads)) if any(row[at] for row in grid.filled.values())]
    found = {at: _meaning(grid.heads[at], set_up) for at in used}
    points = {at: it[1:] for at, it in found.items() if it.startswith("@")}
    stamps = [it for at, it in found.items() if at not in points]
    if len(set(stamps)) < len(stamps):
        raise Refused("Two columns hold the same thing. Empty one, or change its heading.", "grid")
    return found | {
        at: f"@{it}" for at, it in zip(points, positions.settled([*points.values()]), strict=True)
    }


def _date_order(cells: list[str], chosen: DateOrder | None) -> DateOrder | None:
    fits = [orders for cell in cells if (orders := dates.orders_of(cell))]
    shown = {orders[0] for orders in fits if len(orders) == 1}
    if fits and not chosen and len(shown) != 1:
        raise Refused("Say whether the dates have the day or the month first.", "date_order")
    return chosen or next(iter(shown), None)


def _cell(holds: str, cell: str, set_up: _SetUp) -> object:
    if holds == "day":
        return dates.read_date(cell, set_up.date_order)
    if holds == "meter":
        if len(meant := meanings(cell, Size.LARGE)) > 1:
            raise ValueError(
                f"“{cell}” could be {meant[0]:g} or {meant[1]:g} hours: type it without the mark"
            )
        return meant[0] if meant else numbers.read_hours(cell, None)
    if holds.startswith("@"):
        length, unit = numbers.read_length(cell, None)
        if unit not in (None, set_up.unit):
            raise ValueError(f"“{cell}” is not in {set_up.unit}")
        return length
    return cell


def _test(row: list[str], columns: dict[int, str], set_up: _SetUp) -> Visit:
    stamp: dict[str, Any] = {}
    points: dict[str, list[object]] = {}
    for at, holds in columns.items():
        if row[at] and holds.startswith("@"):
            points.setdefault(holds[1:], []).append(_cell(holds, row[at], set_up))
        elif row[at]:
            stamp[holds] = _cell(holds, row[at], set_up)
    if "day" not in stamp or not points:
        raise ValueError(f"{'a reading' if 'day' in stamp else 'its date'} {NEEDED}")
    test = Clearance.model_validate({"method": set_up.method, "unit": set_up.unit, "points": points})
    return Visit(**stamp, details=(test,))


def row_fault(number: int, fault: object) -> dict[str, str]:
    return {f"row-{number}": Fragment(str(fault).removesuffix("."))}


def read_tests(form: Form, grid: Grid) -> dict[int, Visit]:
    """Read each filled row, by its number. Every row's fault is left on the form."""
    if not (filled := grid.filled):
        raise Refused("Type or paste one reading at least.", "grid")
    if len(filled) > MOST_ROWS or len(grid.heads) > MOST_COLUMNS:
        raise Refused(f"The grid takes {MOST_ROWS} rows of {MOST_COLUMNS} columns. Import more.", "grid")
    set_up = form.read(_SetUp)
    columns = _columns(grid, set_up)
    days = [row[at] for row in filled.values() for at, holds in columns.items() if holds == "day"]
    set_up = set_up.model_copy(update={"date_order": _date_order(days, set_up.date_order)})
    tests = {}
    for number, row in filled.items():
        try:
            tests[number] = _test(row, columns, set_up)
        except ValidationError as error:
            form.errors |= row_fault(
                number, "; ".join(f"{n} {it}".strip() for n, it in problems(error).items())
            )
        except ValueError as error:
            form.errors |= row_fault(number, error)
    form.stop_at_errors()
    hours = [it.meter for it in tests.values() if it.meter is not None]
    largest = _LARGEST_SLIP_H if set_up.unit is not LengthUnit.THOU else 10 * _LARGEST_SLIP_H
    if any(hours) and max(hours) < largest:
        raise Refused("The hours look like clearances. Change that column's heading, or empty it.", "grid")
    return tests
