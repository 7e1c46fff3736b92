"""An import on the web, from the upload to the result."""

from enum import StrEnum

from pydantic import Field

from schemas.layouts import Layout, Question, Understanding
from schemas.register import TimeZone
from schemas.repeated_problems import RepeatedProblem
from schemas.rows import ImportCounts, Problem
from schemas.values import Value

NOT_USED = "none"
"""The answer that leaves a column out. An empty one is no answer."""


class Stage(StrEnum):
    CHECKING = "checking"
    CHECKED = "checked"
    IMPORTING = "importing"
    IMPORTED = "imported"
    FAILED = "failed"
    STOPPED = "stopped"
    """Never stored: it is a check or an import whose heartbeat has ceased."""

    @property
    def is_running(self) -> bool:
        return self in (Stage.CHECKING, Stage.IMPORTING)


class Choices(Value):
    """What the user has said about the files."""

    time_zone: TimeZone = "UTC"
    update: bool = False
    """Rows that were edited since the last import correct their records."""
    layouts: dict[str, Layout] = Field(default_factory=dict)
    """By the sheet's key. One without columns has them proposed afresh."""


class Sheet(Value):
    key: str
    file: str
    name: str
    understood: Understanding
    cells: dict[int, list[str]]
    """The top of the sheet and the rows of its preview, as they stand in the file."""
    skipped_rows: int = 0
    origins: dict[int, int] = Field(default_factory=dict)
    """Where the sheet was reshaped, the row of the file that each of these rows comes from."""

    @property
    def title(self) -> str:
        return f"{self.file}, sheet {self.name}" if self.name else self.file

    def cell(self, row: int, column: int) -> str:
        return "".join(self.cells.get(row, [])[column : column + 1])


class UploadOutcome(Value):
    """What the last check or import found. Its problems are kept apart, as there may be a million."""

    sheets: list[Sheet] = Field(default_factory=list)
    tally: ImportCounts | None = None
    """None while a question is open, or a problem cannot be skipped."""
    warnings: int = 0
    """How many there were; the tally keeps the first."""
    problems: int = 0
    repeated: list[RepeatedProblem] = Field(default_factory=list)
    """The problems that many rows share, one for each kind."""
    single: list[Problem] = Field(default_factory=list)
    """The first of the others."""
    bad_rows: int = 0
    fault: str = ""

    @property
    def questions(self) -> list[tuple[str, Sheet, Question]]:
        """The open questions, each with its sheet and the name of the field that answers it."""
        if self.problems:
            return []  # A file that cannot be read at all comes first.
        return [
            (f"answer-{number}-{index}", sheet, question)
            for number, sheet in enumerate(self.sheets)
            for index, question in enumerate(sheet.understood.questions)
        ]

    @property
    def can_be_imported(self) -> bool:
        return bool(self.tally and self.tally.changed)
