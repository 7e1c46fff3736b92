"""One row's values as the register row or the records that it stands for."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from datetime import date
from functools import lru_cache
from typing import Any

from schemas.bearings import BearingKind
from schemas.errors import Refused
from schemas.findings import FaultReport
from schemas.layouts import LAST_DONE, LENGTHS, Column, Kind, Layout
from schemas.limits import SINGLE_READING, Method
from schemas.records import Clearance, Reading, Work
from schemas.rows import FleetRow, LastDone
from schemas.tasks import Task
from schemas.units import LengthUnit
from tracker.imports.parsing.cells.results import has_passed
from tracker.imports.parsing.cells.statuses import state_named

Point = tuple[Method, str, float, LengthUnit]
"""A method, a position, and what was read there."""
Values = Sequence[tuple[Column, Any]]


@lru_cache(maxsize=1024)
def reading(old_meter: float | None) -> Reading:
    return Reading(old_meter=old_meter)


@lru_cache(maxsize=1024)
def tasks_done(tasks: tuple[str, ...]) -> tuple[Work, ...]:
    return tuple(Work(task=task) for task in dict.fromkeys(tasks))


def _in_mm(length: float, unit: LengthUnit) -> float:
    return round(length * unit.mm, 9)


def _records(values: Values, given: dict[str, Any], day_of: Callable[[str], date]) -> dict[str, object]:
    """Take out of a fleet row's values those that stand for records."""
    read_on, meter = given.pop("read_on", None), given.pop("meter", None)
    read = [(day_of(column.detail), it) for column, it in values if column.meaning == "meter_on"]
    read.append((day_of(read_on) if isinstance(read_on, str) else read_on, meter))
    done = [
        LastDone(Task(name.removeprefix("last_")), given.pop(name, None), given.pop(f"{name}_meter", None))
        for name in LAST_DONE
    ]
    return {
        "readings": tuple(it for it in read if it[1] is not None),
        "last_done": tuple(it for it in done if it.day or it.meter is not None),
    }


def register_row(values: Values, layout: Layout, day_of: Callable[[str], date]) -> FleetRow:
    given: dict[str, Any] = {column.meaning: value for column, value in values if value not in (None, "")}
    row_unit = given.pop("unit", None)
    for column, value in values:
        if column.meaning in LENGTHS and given.pop(column.meaning, None):
            if row_unit and column.unit and row_unit != column.unit and not value[1]:
                raise Refused(f"The header says {column.unit}, but the row says {row_unit}.", column.meaning)
            given[f"{column.meaning}_mm"] = _in_mm(
                value[0], value[1] or row_unit or column.unit or LengthUnit.MM
            )
    given = {name: it for name, it in (given | layout.stated).items() if name not in ("meter_on", "result")}
    if layout.kind is Kind.FLEET:
        given |= _records(values, given, day_of)
        if "model" in given:
            given.setdefault("kind", BearingKind.UNKNOWN)
    return FleetRow.model_validate(given)


def _position(column: Column, said: dict[str, Any]) -> str:
    """Name a reading's series: its measuring point, then the jib's direction if the sheet has one."""
    for name in "point_name", "direction":
        if said.get(name, "") is None:
            raise Refused("is needed", name)
    parts = said.get("point_name"), column.detail, said.get("direction")
    return "/".join(filter(None, parts)) or SINGLE_READING


def points(values: Values, layout: Layout) -> list[Point]:
    said = {column.meaning: value for column, value in values}
    found = []
    for column, value in values:
        if column.meaning in LENGTHS and value:
            method = Method(column.method or said.get("method") or layout.method or Method.TILT)
            position = _position(column, said)
            found.append(
                (method, position, value[0], value[1] or said.get("unit") or column.unit or LengthUnit.MM)
            )
    return found


def clearances(read: Sequence[Point]) -> Iterator[Clearance]:
    """Group points into one clearance for each method, in their own unit, or in mm if units are mixed."""
    for method in dict.fromkeys(point[0] for point in read):
        own = [point for point in read if point[0] == method]
        units = {unit for *_, unit in own}
        repeats = defaultdict(list)
        for _, position, length, unit in own:
            repeats[position].append(length if len(units) == 1 else _in_mm(length, unit))
        unit = units.pop() if len(units) == 1 else LengthUnit.MM
        yield Clearance.model_validate({"method": method, "unit": unit, "points": repeats})


def work(values: Values, *, is_measured: bool) -> tuple[Work, ...]:
    tasks: list[str] = []
    for column, value in values:
        if value and column.meaning in ("task", "tick"):
            tasks += value if column.meaning == "task" else [column.detail]
    return tasks_done(tuple(task for task in tasks if not (is_measured and task == Task.CLEARANCE)))


def with_delivery(
    details: list[Reading | Work | Clearance], values: Values, faults: Sequence[FaultReport]
) -> tuple[list[Reading | Work | Clearance], Sequence[FaultReport]]:
    """Give a lubricator's check the result of its row. A bare "done" does not say that grease arrived.

    Where the row has other work too, or says more than that it failed, its fault is kept as well.
    """
    check = Work(task=Task.LUBRICATOR_CHECK)
    if check not in details:
        return details, faults
    results = [cell for column, cell in values if column.meaning == "result" and cell]
    if not (faults or any(has_passed(it) and not state_named(it) for it in results)):
        return details, faults
    answered = Work(task=check.task, delivering=not faults)
    says_more = len(details) > 1 or any(len(it.what.rpartition(": ")[2].split()) > 2 for it in faults)
    return [answered if it == check else it for it in details], faults if says_more else ()
