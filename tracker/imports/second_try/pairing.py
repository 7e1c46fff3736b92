"""Telling which new rows of a file are edits of rows that it no longer has.

An export of the last 30 days also loses rows and gains others, and those are no edits.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from datetime import date
from typing import NamedTuple

from schemas.records import Clearance, Detail, Reading, Work
from schemas.values import fold


class Line(NamedTuple):
    """A row that only one of the two files has."""

    subject: Hashable
    day: date
    detail: Detail
    meter: float | None
    after: str
    """The record of the nearest row above it that both files have."""
    is_latest: bool = False
    """It is a machine's "last done" or present hours, where a later date is news."""


def _sort(line: Line) -> str:
    if isinstance(line.detail, Clearance):
        return line.detail.method
    return fold(line.detail.task) if isinstance(line.detail, Work) else ""


def _is_redated(old: Line, new: Line) -> bool:
    if new.day > old.day and new.is_latest:
        return False
    is_same = (old.meter, old.detail) == (new.meter, new.detail)
    if old.after == new.after:
        return is_same or new.day < old.day
    # The sheet may have been sorted again. Work at the same hours is the same work.
    return is_same and (new.day < old.day or not (new.meter is None or isinstance(new.detail, Reading)))


_TESTS: tuple[tuple[Callable[[Line], Hashable], Callable[[Line, Line], bool]], ...] = (
    (lambda it: (_sort(it), it.day), lambda old, new: True),
    (lambda it: (_sort(it), it.after), _is_redated),
    (lambda it: (_sort(it), it.meter), _is_redated),
    (lambda it: (it.day, it.after, it.meter), lambda old, new: not new.is_latest),
)
"""Surest first: what the two lines must share, and what else must hold."""


def edits(gone: Sequence[Line], fresh: Sequence[Line]) -> dict[int, int]:
    """Map the index of each fresh line that is an edit to that of the line which it replaces."""
    found: dict[int, int] = {}
    for shared, holds in _TESTS:
        taken, left = set(found.values()), defaultdict(list)
        for at, old in enumerate(gone):
            if at not in taken:
                left[old.subject, old.detail.kind, shared(old)].append(at)
        for at, new in enumerate(fresh):
            others = [] if at in found else left[new.subject, new.detail.kind, shared(new)]
            if (match := next((it for it in others if holds(gone[it], new)), None)) is not None:
                found[at] = match
                others.remove(match)
    return found
