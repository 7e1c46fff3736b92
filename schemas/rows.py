"""One row of each kind of file. The field names are the column names."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from pydantic import Field

from schemas.bearings import BearingKind
from schemas.errors import Refused
from schemas.findings import FaultReport
from schemas.layouts import Answers
from schemas.limits import Size
from schemas.lives import RemovalCause
from schemas.records import Detail
from schemas.register import Environment, TimeZone, Year
from schemas.repeated_problems import problem_lines
from schemas.tasks import Task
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
    removal_cause: RemovalCause | None = None


class LastDone(NamedTuple):
    """When a task was last done: by date, by hours, or both."""

    task: Task
    day: date | None
    meter: float | None


class FleetRow(BearingRow):
    """A row of the register, with what it says of the machine. A fleet sheet may say nothing of the ring."""

    serial: Label = ""
    model: Label = ""
    machine_type: Label = ""
    machine_maker: Label = ""
    machine_serial: Label = ""
    machine_year: Year | None = None
    note: Note = ""
    # These become records, and so are no part of what the register remembers of the row.
    readings: tuple[tuple[Day | None, Hours], ...] = Field((), exclude=True)
    last_done: tuple[LastDone, ...] = Field((), exclude=True)
    faults: tuple[FaultReport, ...] = Field((), exclude=True)

    @property
    def has_records(self) -> bool:
        return bool(self.readings or self.last_done or self.faults)


class RecordRow(NamedTuple):
    """One record, already validated. A tuple, as a file may hold a million.

    A record on a machine names its machine. Any other names a serial, a machine, or both.
    Rows with the same detail should share one object.
    """

    date: date
    detail: Detail
    meter: float | None = None
    machine: str = ""
    serial: str = ""
    maker: str = ""
    site: str = ""
    by: str = ""
    note: str = ""
    position: str = ""
    """Which of the machine's bearings, where no serial says."""


class ImportOptions(Answers):
    dry_run: bool = False
    skip_bad: bool = False
    update: bool = False
    time_zone: TimeZone = "UTC"


class Place(NamedTuple):
    """Where in a file something stands."""

    file: str
    row: int = 0
    column: str = ""
    sheet: str = ""

    def __str__(self) -> str:
        parts = {"sheet": self.sheet, "row": self.row, "column": self.column}
        return ", ".join([self.file, *(f"{name} {part}" for name, part in parts.items() if part)])


class Problem(NamedTuple):
    place: Place
    message: str
    cell: str = ""
    """As it stands in the file."""

    def __str__(self) -> str:
        named = f"“{self.cell[:40]}" in self.message or f" {self.cell} " in f" {self.message}"
        quoted = f" (“{self.cell[:60]}”)" if self.cell and not named else ""
        return f"{self.place}{quoted}: {self.message}"


def in_file_order(problems: Iterable[Problem]) -> list[Problem]:
    return sorted(problems, key=lambda each: (each.place.file, each.place.sheet, each))


class ImportRefused(Refused):
    SHOWN = 50

    def __init__(self, problems: list[Problem]) -> None:
        self.problems = in_file_order(problems)
        super().__init__("\n".join(["Nothing was imported.", *problem_lines(self.problems, self.SHOWN)]))


@dataclass
class ImportCounts:
    """What an import added, or would add."""

    dry_run: bool = False
    bearings: int = 0
    readings: int = 0
    work: int = 0
    clearance: int = 0
    other: int = 0
    """Every other kind of record, and rows from the further sheets of a workbook that Slewtrack wrote."""
    already_there: int = 0
    edited: int = 0
    """The rows that were edited since the last import of a file of their name."""
    corrected: int = 0
    """The records that those rows corrected, where the user asked for that."""
    warnings: list[str] = field(default_factory=list)
    """Among them the columns that were not used, and the titles and totals that were passed over."""
    batch_id: int | None = None
    """Set once something is stored."""
    skipped: list[Problem] = field(default_factory=list)
    """Why rows were left out, where the user chose to skip the bad ones."""
    unused_columns: list[Place] = field(default_factory=list)

    def __str__(self) -> str:
        counts = f"{self.bearings:,} of bearings, {self.readings:,} of readings, {self.work:,} of work"
        added = f"{'Would add' if self.dry_run else 'Added'} {counted(self.added, 'row')}"
        last = f" and {self.clearance:,} of clearance"
        last = f", {self.clearance:,} of clearance and {self.other:,} of other kinds" if self.other else last
        bad = len({place._replace(column="") for place, _, _ in self.skipped})
        skipped = f" Bad and skipped: {bad:,}." if bad else ""
        corrects = "Would correct" if self.dry_run else "Corrected"
        corrected = f" {corrects} {counted(self.corrected, 'record')}." if self.corrected else ""
        return f"{added}: {counts}{last}.{corrected} Already there: {self.already_there:,}.{skipped}"

    @property
    def changed(self) -> int:
        return self.added + self.corrected

    @property
    def added(self) -> int:
        return self.bearings + self.readings + self.work + self.clearance + self.other
