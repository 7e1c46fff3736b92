"""One row of each kind of file. The field names are the column names."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from schemas.bearings import BearingKind
from schemas.errors import Refused
from schemas.limits import Size
from schemas.records import Clearance, Detail, Reading, Work
from schemas.register import Environment, TimeZone
from schemas.units import counted
from schemas.values import Day, Hours, Label, Name, Note, Value


class Row(Value):
    maker: Label = ""
    site: Label = ""


class BearingRow(Row):
    serial: Name
    model: Name
    machine: Name
    kind: BearingKind | None = None
    position: Label = ""
    installed: Day | None = None
    meter_at_install: Hours | None = None
    prior_hours: Hours | None = None
    environment: Environment | None = None
    wear_limit_mm: Size | None = None
    clearance_limit_mm: Size | None = None
    removed: Day | None = None
    meter_at_removal: Hours | None = None


class RecordRow(Row):
    date: Day
    meter: Hours | None = None
    by: Label = ""
    note: Note = ""
    detail: Detail


class ReadingRow(RecordRow):
    machine: Name
    meter: Hours
    detail: Reading


class WorkRow(RecordRow):
    serial: Name
    detail: Work


class ClearanceRow(RecordRow):
    serial: Name
    detail: Clearance


class ImportOptions(Value):
    dry_run: bool = False
    date_order: Literal["dmy", "mdy"] | None = None
    time_zone: TimeZone = "UTC"


class Place(NamedTuple):
    """Where in a file something stands."""

    file: str
    row: int = 0
    column: str = ""

    def __str__(self) -> str:
        parts = self.file, self.row and f"row {self.row}", self.column and f"column {self.column}"
        return ", ".join(part for part in parts if part)


class Problem(NamedTuple):
    place: Place
    message: str

    def __str__(self) -> str:
        return f"{self.place}: {self.message}"


class ImportRefused(Refused):
    SHOWN = 50

    def __init__(self, problems: list[Problem]) -> None:
        self.problems = sorted(problems)
        lines = [str(problem) for problem in self.problems[: self.SHOWN]]
        if len(problems) > self.SHOWN:
            lines.append(f"… and {len(problems) - self.SHOWN:,} more.")
        super().__init__("\n".join(["Nothing was imported.", *lines]))


@dataclass
class Tally:
    """What an import added, or would add."""

    dry_run: bool = False
    bearings: int = 0
    readings: int = 0
    work: int = 0
    clearance: int = 0
    already_there: int = 0
    warnings: list[str] = field(default_factory=list)

    def __str__(self) -> str:
        counts = f"{self.bearings:,} of bearings, {self.readings:,} of readings, {self.work:,} of work"
        added = f"{'Would add' if self.dry_run else 'Added'} {counted(self.added, 'row')}"
        return (
            f"{added}: {counts} and {self.clearance:,} of clearance. Already there: {self.already_there:,}."
        )

    @property
    def added(self) -> int:
        return self.bearings + self.readings + self.work + self.clearance
