"""What an import would store, worked out from one look at the database."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple
from uuid import uuid4

from pydantic import ValidationError

from schemas.errors import Refused, Unavailable
from schemas.rows import ImportCounts, Place, Problem, RecordRow
from schemas.values import problems
from tracker.imports.register import Register
from tracker.store.import_batches import StoredVersion

Progress = Callable[[str, int, int], None]
"""The stage, and how much of it is done out of how much."""
_COLUMNS = {"day": "date", "installed_on": "installed", "removed_on": "removed"}


def problem_of(place: Place, error: Refused, row: object) -> Problem:
    column = _COLUMNS.get(error.field, error.field)
    cell = getattr(row, column, "")
    return Problem(place._replace(column=column), str(error), cell if isinstance(cell, str) else "")


class Edit(NamedTuple):
    """The record of a row that was edited: as the last file had it, and as it is now."""

    imported: StoredVersion
    now: StoredVersion
    copies: frozenset[str] = frozenset()
    """The records that the edited row added when it was imported without an update."""


class PlacedRow(NamedTuple):
    """A file's row of a record, with the bearing and the installation that it belongs to."""

    place: Place
    row: RecordRow
    bearing_id: int | None = None
    installation_id: int | None = None
    edit: Edit | None = None


@dataclass
class ImportPlan:
    register: Register
    time_zone: str
    tally: ImportCounts = field(default_factory=ImportCounts)
    problems: list[Problem] = field(default_factory=list)
    records: dict[int | None, list[PlacedRow]] = field(default_factory=lambda: defaultdict(list))
    """The records, by machine. Those of spares are under None."""
    places: dict[tuple[int, str], Place] = field(default_factory=dict)
    """The row that gave an installation a meter value, by its id and the value's column."""
    machines: set[int] = field(default_factory=set)
    """The machines that rows of the register changed, or changed a bearing of."""
    limits: dict[int, str] = field(default_factory=dict)
    """The JSON of each new limit, by bearing."""
    fingerprints: list[str] = field(default_factory=list)
    """The fingerprint of each row of the register that no earlier import has seen."""
    id_prefix: str = field(default_factory=lambda: str(uuid4())[:24])
    update: bool = False
    """Edited rows correct their records. Otherwise they are rows like any other."""
    repeats: list[tuple[PlacedRow, tuple[str, int]]] = field(default_factory=list)
    """The rows that are stored already, each with the id and version of its record."""
    named: dict[str, dict[str, list[str]]] = field(default_factory=lambda: defaultdict(dict))
    """By file, what it says of the register, as `FileContents.register` has it."""
    known_files: set[str] = field(default_factory=set)
    """The files that name an installation which is there already."""
    bare_tables: set[tuple[str, str]] = field(default_factory=set)
    """The file and sheet of each table whose lengths are only assumed to be millimetres."""

    def corrects(self, placed: PlacedRow) -> Edit | None:
        return placed.edit if self.update else None

    @contextmanager
    def row(self, place: Place, row: object) -> Iterator[None]:
        """A refusal becomes the row's problem, and the other rows are still looked at."""
        try:
            yield
        except Unavailable:
            raise
        except Refused as error:
            self.problems.append(problem_of(place, error, row))
        except ValidationError as error:
            self.problems += [
                Problem(place._replace(column=name), fault) for name, fault in problems(error).items()
            ]

    def warn(self, place: Place, message: str) -> None:
        self.tally.warnings.append(str(Problem(place, message)))
