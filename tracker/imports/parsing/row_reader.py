"""A table's rows, by its layout, as validated values and problems."""

from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from datetime import date
from typing import Any

from pydantic import ValidationError

from schemas.errors import Refused
from schemas.findings import FaultReport
from schemas.layouts import NEEDS, Column, Kind, Layout
from schemas.records import Clearance, Reading, Work
from schemas.rows import FleetRow, Place, Problem, RecordRow
from schemas.tasks import task_label
from schemas.values import problems
from tracker.imports.parsing import row_values
from tracker.imports.parsing.cells.column_values import (
    VERDICTS,
    Cells,
    NoValue,
    fault_in_words,
    looks_like_a_date,
)
from tracker.imports.parsing.cells.dates import read_date
from tracker.imports.parsing.cells.positions import settled
from tracker.imports.parsing.cells.results import has_passed
from tracker.imports.parsing.cells.statuses import State, state_named
from tracker.imports.parsing.data_rows import body
from tracker.imports.parsing.files.tables import Table, tidy
from tracker.imports.parsing.header_rows import Header
from tracker.imports.parsing.judging.row_states import RowStates, reports_a_fault
from tracker.imports.parsing.record_files import RECORD_FILES

ParsedRow = tuple[Place, FleetRow | RecordRow] | Problem
_FIELDS = [name for name in RecordRow._fields if name != "detail"]
_TOO_WIDE = "The row has more cells than the header. Quote any value that holds a comma."
_WAS_IT_CHANGED = "If a spreadsheet made it into one, correct it on the bearing's page."
_ROWS_NAMED = 10


class Remark(Problem):
    """Something to tell the user, which stops nothing."""

    __slots__ = ()


def rows_in_words(numbers: Sequence[int]) -> str:
    more = f" and {len(numbers) - _ROWS_NAMED:,} more" if len(numbers) > _ROWS_NAMED else ""
    return f"row{'s' * (len(numbers) > 1)} {', '.join(map(str, numbers[:_ROWS_NAMED]))}{more}"


class _Reader:
    def __init__(self, table: Table, layout: Layout, kind: Kind, own_tasks: Container[str]) -> None:
        self.table, self.layout, self.kind = table, layout, kind
        self.header = Header(table, layout.header_row, layout.header_height)
        self.at = {column.meaning: at for at, column in enumerate(layout.columns) if column.meaning}
        given = {*self.at, *layout.stated}
        groups = [given.intersection(group) for group in NEEDS[kind]]
        needed = {name for group in groups if len(group) == 1 for name in group} - {
            "meter_on",
            "tick",
            "point",
        }
        if kind is Kind.WORK and given & {"clearance", "point"}:
            needed.discard("task")
        # A record's own fields come first. One that has no column reads an empty cell added to the row.
        fields = [] if kind.is_register else _FIELDS
        unread = "", "void", "meter_unit", "status" if kind is Kind.READINGS else "", *fields
        others = [at for at, column in enumerate(layout.columns) if column.meaning not in unread]
        self.others = [layout.columns[at] for at in others]
        self.sources = [self.at.get(name, -1) for name in fields] + others
        names = fields + [column.meaning for column in self.others]
        self.cells = [
            Cells(
                name,
                table,
                layout,
                needed=name in needed,
                own_tasks=own_tasks,
                header=self.header.name(at) if at >= 0 else "",
            )
            for name, at in zip(names, self.sources, strict=True)
        ]
        for name, value in layout.stated.items():
            if name in fields:
                self.cells[fields.index(name)][""] = value
        self.voids: dict[tuple[int, str], list[int]] = defaultdict(list)
        self.states = RowStates(layout, self.header.texts)
        self.unticked: list[int] = []
        self.unclear: list[int] = []
        self.scattered: dict[tuple[Any, ...], tuple[Place, list[Any], list[row_values.Point]]] = {}

    def _problem(self, number: int, row: list[str], at: int | None, message: str) -> Problem:
        if at is None:
            return Problem(self.table.place(number), message)
        return Problem(self.table.place(number, self.header.name(at)), message, str(row[at]))

    def _cell_values(self, number: int, row: list[str]) -> tuple[list[Any], list[Problem]]:
        values, faults = [], []
        for at, cells in zip(self.sources, self.cells, strict=True):
            try:
                values.append(cells[row[at]])
            except NoValue:
                values.append(cells.empty)
                self.voids[at, str(tidy(row[at]))].append(number)
            except ValueError as error:
                faults.append(self._problem(number, row, at, fault_in_words(error)))
        return values, faults

    def _details(
        self, place: Place, own: list[Any], others: row_values.Values
    ) -> list[Reading | Work | Clearance]:
        points = row_values.points(others, self.layout)
        details: list[Reading | Work | Clearance] = [*row_values.work(others, is_measured=bool(points))]
        if points and self.at.keys() & {"point_name", "direction"}:
            # A measurement with a row for each position is whole only at the table's end.
            names = "date", "machine", "serial", "maker", "site", "position"
            key = tuple(own[_FIELDS.index(name)] for name in names)
            _, first, gathered = self.scattered.setdefault(key, (place, own, []))
            first[:] = [held if held not in (None, "") else new for held, new in zip(first, own, strict=True)]
            gathered += points
            return details
        details += row_values.clearances(points)
        if not details and "tick" in self.at:
            self.unticked.append(place.row)
            return [row_values.reading(None)] if own[1] is not None and own[_FIELDS.index("machine")] else []
        if not details:
            raise Refused(
                *(("is needed", "task") if "task" in self.at else ("The row has no clearance reading.",))
            )
        return details

    def _rows(self, place: Place, values: list[Any]) -> list[FleetRow | RecordRow]:
        if self.kind.is_register:
            others = list(zip(self.others, values, strict=True))
            row = row_values.register_row(others, self.layout, self._day)
            failed = tuple(self._failures(place, others, ()))
            return [row.model_copy(update={"faults": failed}) if failed else row]
        own, others = values[: len(_FIELDS)], list(zip(self.others, values[len(_FIELDS) :], strict=True))
        if self.kind is Kind.READINGS and "meter_on" not in self.at:
            old_meter = others[-1][1] if others else None
            return [RecordRow(own[0], row_values.reading(old_meter), *own[1:])]
        if self.kind is Kind.READINGS:
            return [self._on_day(column, meter, own) for column, meter in others if meter is not None]
        if not (own[_FIELDS.index("serial")] or own[_FIELDS.index("machine")]):
            raise Refused("is needed, or else the machine", "serial")
        if file := RECORD_FILES.get(self.kind):
            return [RecordRow(own[0], file.detail({it.meaning: value for it, value in others}), *own[1:])]
        details = self._details(place, own, others)
        faults: Sequence[FaultReport] = ()
        if self.at.keys() & VERDICTS:
            details, faults = row_values.with_delivery(
                details, others, [*self._failures(place, others, details)]
            )
        return [RecordRow(own[0], detail, *own[1:]) for detail in (*details, *faults)]

    def _failures(
        self, place: Place, others: row_values.Values, details: Sequence[Reading | Work | Clearance]
    ) -> Iterator[FaultReport]:
        """A result that says the row failed is a fault, in the file's own words."""
        done = ", ".join(task_label(it.task_done) for it in details if it.task_done)
        for at, (column, cell) in zip(self.sources[-len(others) :], others, strict=True):
            if column.meaning not in VERDICTS or not cell:
                continue
            if reports_a_fault(column.meaning, cell):
                subject = done if done and column.meaning != "faulty" else self.header.name(at)
                yield FaultReport(what=f"{subject}: {cell}")
            elif column.meaning == "result" and has_passed(cell) is None and not state_named(cell):
                self.unclear.append(place.row)

    def _named(self, numbers: Sequence[int]) -> str:
        return rows_in_words(list(dict.fromkeys(self.table.place(it).row for it in numbers)))

    def _day(self, written: str) -> date:
        try:
            return read_date(written, self.layout.date_order, self.table.epoch)
        except ValueError as error:
            raise Refused(f"In the header, {error}.") from None

    def _on_day(self, column: Column, meter: float, own: list[Any]) -> RecordRow:
        return RecordRow(self._day(column.detail), row_values.reading(None), meter, *own[2:])

    def _at_the_end(self) -> Iterator[ParsedRow]:
        names = sorted({point[1] for _, _, points in self.scattered.values() for point in points})
        spelled = dict(zip(names, settled(names), strict=True))
        for place, own, points in self.scattered.values():
            try:
                details = list(row_values.clearances([(it[0], spelled[it[1]], *it[2:]) for it in points]))
                yield from ((place, RecordRow(own[0], detail, *own[1:])) for detail in details)
            except ValidationError as error:
                yield Problem(place, fault_in_words(error))
        for (at, cell), numbers in self.voids.items():
            place = self.table.place(0, self.header.name(at))
            yield Remark(place, f"“{cell}” is read as empty, in {self._named(numbers)}.")
        for (at, what, cell), numbers in self.states.left_out.items():
            place = self.table.place(0, self.header.name(at))
            yield Remark(place, f"Left out for “{cell}”: {what}{self._named(numbers)}.")
        if self.layout.crosses_deny:
            yield Remark(self.table.place(), "As there are ticks, a cross is read as not done.")
        if self.unclear:
            rows = self._named(self.unclear)
            yield Remark(
                self.table.place(), f"The result in {rows} is not read as passed or failed. Check it."
            )
        if self.unticked:
            yield Remark(self.table.place(), f"No task is ticked in {self._named(self.unticked)}.")

    def __iter__(self) -> Iterator[ParsedRow]:
        table, width = self.table, len(self.layout.columns)
        for number, row in body(table, self.layout):
            place = table.place(number)
            if len(row) > width and table.separator and any(map(tidy, row[width:])):
                yield Problem(place, _TOO_WIDE)
                continue
            row.append("")
            state = self.states.judge(number, row) if self.states.deciding else State.DONE
            if state is State.VOID:
                continue
            values, faults = self._cell_values(number, row)
            if faults:
                yield from faults
                continue
            try:
                found = self._rows(place, values)
                if state is State.OPEN:
                    found = [it for it in found if not isinstance(getattr(it, "detail", None), Work)]
                yield from [(place, each) for each in found]
                if found and isinstance(ring := found[0], FleetRow) and looks_like_a_date(ring.serial):
                    yield Remark(place, f"The serial “{ring.serial}” looks like a date. {_WAS_IT_CHANGED}")
            except Refused as error:
                yield self._problem(number, row, self.at.get(error.field), str(error))
            except ValidationError as error:
                for path, fault in problems(error).items():
                    yield self._problem(number, row, self.at.get(path.removesuffix("_mm") or "task"), fault)
        yield from self._at_the_end()


def read(table: Table, layout: Layout, own_tasks: Container[str] = ()) -> Iterator[ParsedRow]:
    """Read a table whose layout leaves no question open. A `Remark` is a `Problem` too: test for it first.

    `own_tasks` are the folded names of the user's tasks, which win over the trade's words.
    """
    return iter(_Reader(table, layout, layout.kind, own_tasks) if layout.kind else ())
