"""A table of unit, time, wear and limit, as each unit's history."""

from collections import defaultdict
from itertools import islice

from pydantic import TypeAdapter, ValidationError

from schemas.errors import Refused
from schemas.forecast import History
from schemas.layouts import DecimalMark
from schemas.rows import Place, Problem
from schemas.values import Label, fold, problems
from tracker.imports.parsing.cells.numbers import marks_shown, read_figure
from tracker.imports.parsing.files.tables import tables_of

MOST_ROWS = 500_000
_NEEDED = "unit", "time", "wear", "limit"
_LABEL: TypeAdapter[str] = TypeAdapter(Label)
Histories = dict[str | None, dict[str, History]]
"""By group, then by unit, in the order of the file."""


def _refusal(place: Place, message: str) -> Refused:
    return Refused(str(Problem(place, message)))


def _columns(header: list[str], place: Place) -> dict[str, int]:
    names = [fold(cell) for cell in header]
    if missing := [name for name in _NEEDED if name not in names]:
        needed = "The first row must name unit, time, wear and limit, and may name group"
        raise _refusal(place, f"There is no column “{missing[0]}”. {needed}.")
    used = [name for name in names if name in (*_NEEDED, "group")]
    if twice := [name for name in used if used.count(name) > 1]:
        raise _refusal(place, f"The column “{twice[0]}” is there twice.")
    return {name: names.index(name) for name in used}


def _label(cell: str, place: Place) -> str:
    try:
        return _LABEL.validate_python(str(cell))
    except ValidationError as error:
        raise _refusal(place, problems(error)[""]) from None


def _number(cell: str, mark: DecimalMark | None, place: Place) -> float:
    try:
        if not cell:
            raise ValueError("is needed")
        # With no sign of a decimal comma in the file, a point is a decimal point, as in any script.
        return read_figure(cell, mark or ("point" if "," not in cell else None))
    except ValueError as error:
        raise _refusal(place, str(error)) from None


def _history(points: list[tuple[float, float]], limit: float | None) -> History:
    times, wear = zip(*sorted(points), strict=True)
    return History(times, wear, limit, from_new=times[0] == 0 or wear[0] <= 0)


def _rows(name: str, content: bytes) -> list[tuple[int, list[str]]]:
    """Return the rows from the header on, in the first sheet that has one, or else the whole first sheet."""
    tables = tables_of(name, content)
    headers = (
        (table, at)
        for table in tables
        for at, cells in enumerate(table.head.values())
        if not table.hidden and set(_NEEDED) <= set(map(fold, cells))
    )
    table, at = next(headers, (tables[0], 0))
    if len(table.encodings) > 1:
        raise Refused("Its encoding cannot be told. Save the file as CSV UTF-8.")
    return list(islice(table.filled_rows(), at, at + MOST_ROWS + 2))


def read_histories(name: str, content: bytes) -> Histories:
    """Read each unit's history, refusing the file at its first fault. One row may give a unit's limit."""
    try:
        rows = _rows(name, content)
    except Refused as error:
        raise _refusal(Place(name), str(error)) from None
    if not rows:
        raise _refusal(Place(name), "The file is empty.")
    if len(rows) - 1 > MOST_ROWS:
        raise _refusal(Place(name), f"It has over {MOST_ROWS:,} rows. Split it by group.")
    first, header = rows[0]
    columns = _columns(header, Place(name, first))
    width = max(number for number, cell in enumerate(header, 1) if cell)
    figures = [columns[column] for column in ("time", "wear", "limit")]
    marks, _ = marks_shown(row[at] for _, row in rows[1:] for at in figures if at < len(row))
    mark = marks.pop() if len(marks) == 1 else None
    points: dict[tuple[str | None, str], list[tuple[float, float]]] = defaultdict(list)
    limits: dict[tuple[str | None, str], float] = {}
    groups: dict[str, str] = {}
    units: dict[tuple[str | None, str], str] = {}
    for number, row in rows[1:]:
        if any(row[width:]):
            raise _refusal(Place(name, number), "The row has more cells than the header.")
        cells = {column: row[at] if at < len(row) else "" for column, at in columns.items()}
        if not cells["unit"]:
            raise _refusal(Place(name, number, "unit"), "is needed")
        group = _label(cells.get("group", ""), Place(name, number, "group")) or None
        unit = _label(cells["unit"], Place(name, number, "unit"))
        # Names are compared as everywhere else, and are shown as they were first written.
        group = group and groups.setdefault(fold(group), group)
        key = group, units.setdefault((group, fold(unit)), unit)
        time, wear = (
            _number(cells[column], mark, Place(name, number, column)) for column in ("time", "wear")
        )
        points[key].append((time, wear))
        if cells["limit"]:
            place = Place(name, number, "limit")
            limit = _number(cells["limit"], mark, place)
            if limit <= 0:
                raise _refusal(place, "must be more than 0")
            if limits.setdefault(key, limit) != limit:
                raise _refusal(place, f"is {limit:g}, but an earlier row gives this unit {limits[key]:g}")
    histories: Histories = defaultdict(dict)
    for (group, unit), readings in points.items():
        histories[group][unit] = _history(readings, limits.get((group, unit)))
    return histories
