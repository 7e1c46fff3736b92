"""Telling whether a row is a record that is there already, however it is written."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from schemas.records import Clearance, Detail, Reading, Work
from schemas.rows import RecordRow
from schemas.values import fold

CONVERTED_MM = 0.013
"""Half a thou: what rounding can do to a length that was put in another unit."""
SAME_MM = 1e-6


class Known(NamedTuple):
    detail: Detail
    meter: float | None
    note: str
    by: str = ""


def _same_clearance(one: Clearance, other: Clearance) -> bool:
    if one.method is not other.method or one.points.keys() != other.points.keys():
        return False
    within_mm, theirs = SAME_MM if one.unit is other.unit else CONVERTED_MM, other.points_mm()
    return all(abs(mm - theirs[position]) <= within_mm for position, mm in one.points_mm().items())


def _same_detail(new: Detail, known: Detail) -> bool:
    if isinstance(new, Clearance) and isinstance(known, Clearance):
        return _same_clearance(new, known)
    if isinstance(new, Work) and isinstance(known, Work):
        return fold(new.task) == fold(known.task) and (new == known or new == Work(task=new.task))
    return new == known


def _agrees(row: RecordRow, known: Known) -> bool:
    """Tell whether a row is this record. A value that only one of them states is no difference."""
    texts = (row.note, known.note), (row.by, known.by)
    return (
        _same_detail(row.detail, known.detail)
        and (row.meter is None or known.meter in (None, row.meter))
        and all(fold(mine) == fold(theirs) for mine, theirs in texts if mine and theirs)
    )


class Seen:
    """The records of one machine that are stored, or that came earlier in the files."""

    def __init__(self, stored: Iterable[tuple[int | None, date, Known]]) -> None:
        self._readings: dict[tuple[date, float | None, float | None], str] = {}
        self._others: dict[tuple[int | None, date], list[Known]] = defaultdict(list)
        for bearing_id, day, known in stored:
            if type(known.detail) is Reading:
                key = day, known.meter, known.detail.old_meter
                self._readings[key] = known.note or self._readings.get(key, "")
            else:
                self._others[bearing_id, day].append(known)

    def repeat(self, row: RecordRow, bearing_id: int | None) -> str | None:
        """Remember a new row and return None. For a repeat, name the field it adds, or "" if none."""
        if type(row.detail) is Reading:
            key = row.date, row.meter, row.detail.old_meter
            if (note := self._readings.get(key)) is None:
                self._readings[key] = row.note
                return None
            return "note" if row.note and fold(row.note) != fold(note) else ""
        days = self._others[bearing_id, row.date]
        added = [
            "meter"
            if row.meter is not None and it.meter is None
            else "note"
            if row.note and not it.note
            else ""
            for it in days
            if _agrees(row, it)
        ]
        if not added:
            days.append(Known(row.detail, row.meter, row.note, row.by))
        return min(added, default=None)
