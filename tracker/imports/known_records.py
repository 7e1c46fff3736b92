"""Telling whether a row is a record that is there already, however it is written."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from schemas.findings import FaultReport
from schemas.records import Clearance, Detail, Reading, Work
from schemas.rows import RecordRow
from schemas.tasks import task_label
from schemas.values import fold
from tracker.store.import_batches import StoredVersion
from tracker.store.records import read_detail

CONVERTED_MM = 0.013
"""Half a thou: what rounding can do to a length that was put in another unit."""
SAME_MM = 1e-6


class Known(NamedTuple):
    detail: Detail
    meter: float | None
    note: str
    by: str = ""
    source: tuple[str, int] | None = None
    """The id and version of a stored record."""


def _same_clearance(one: Clearance, other: Clearance) -> bool:
    if one.method is not other.method or one.points.keys() != other.points.keys():
        return False
    within_mm, theirs = SAME_MM if one.unit is other.unit else CONVERTED_MM, other.points_mm()
    return all(abs(mm - theirs[position]) <= within_mm for position, mm in one.points_mm().items())


def _same_detail(new: Detail, known: Detail) -> bool:
    if isinstance(new, Clearance) and isinstance(known, Clearance):
        return _same_clearance(new, known)
    if isinstance(new, Work) and isinstance(known, Work):
        # A check that an earlier import stored without its good result is still that check.
        is_bare = new == Work(task=new.task) or (new.delivering is True and known.delivering is None)
        return fold(new.task) == fold(known.task) and (new == known or is_bare)
    return type(new) is type(known) and all(said in (None, getattr(known, name)) for name, said in new)


def _agrees(row: RecordRow, known: Known) -> bool:
    """Tell whether a row is this record. A value that only one of them states is no difference."""
    texts = (row.note, known.note), (row.by, known.by)
    return (
        _same_detail(row.detail, known.detail)
        and (row.meter is None or known.meter in (None, row.meter))
        and all(fold(mine) == fold(theirs) for mine, theirs in texts if mine and theirs)
    )


def _adds(row: RecordRow, known: Known) -> str:
    """Name the field that a row has and its record lacks, or return an empty string."""
    if row.meter is not None and known.meter is None:
        return "meter"
    return "note" if row.note and fold(row.note) != fold(known.note) else ""


def _as_first_stored(row: RecordRow, that_day: Iterable[Known]) -> RecordRow:
    """An earlier release stored a lubricator's failed check as a bare check and a fault that names it."""
    if not isinstance(row.detail, Work) or row.detail.delivering is not False:
        return row
    faults = (it.detail.what for it in that_day if it.source and isinstance(it.detail, FaultReport))
    is_told = any(task_label(row.detail.task) in it.partition(": ")[0].split(", ") for it in faults)
    return row._replace(detail=Work(task=row.detail.task)) if is_told else row


class Repeat(NamedTuple):
    adds: str
    source: tuple[str, int] | None


class Seen:
    """The records of one machine that are stored, or that came earlier in the files."""

    def __init__(self, stored: Iterable[StoredVersion]) -> None:
        self._readings: dict[tuple[date, float | None, float | None], Known] = {}
        self._others: dict[tuple[int | None, date], list[Known]] = defaultdict(list)
        # Where several versions agree with a row, the one that counts is taken.
        for it in sorted(stored, key=lambda it: it.withdrawn or not it.current):
            known = Known(read_detail(it.detail), it.meter, it.note, source=it.source)
            if type(known.detail) is Reading:
                key = it.day, known.meter, known.detail.old_meter
                if (first := self._readings.setdefault(key, known)) is not known and not first.note:
                    self._readings[key] = first._replace(note=known.note)
            else:
                self._others[it.bearing_id, it.day].append(known)

    def repeat(self, row: RecordRow, bearing_id: int | None) -> Repeat | None:
        """Remember a new row and return None. For a repeat, say of what, and which field it adds."""
        own = Known(row.detail, row.meter, row.note, row.by)
        if type(row.detail) is Reading:
            known = self._readings.setdefault((row.date, row.meter, row.detail.old_meter), own)
            return None if known is own else Repeat(_adds(row, known), known.source)
        days = self._others[bearing_id, row.date]
        as_stored = _as_first_stored(row, days)
        found = [Repeat(_adds(row, it), it.source) for it in days if _agrees(as_stored, it)]
        if not found:
            days.append(own)
        return min(found, key=lambda it: it.adds, default=None)
