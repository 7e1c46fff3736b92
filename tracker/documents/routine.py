"""Which records a dossier counts instead of listing: those that say the same thing again and again."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from datetime import date, datetime
from itertools import pairwise
from typing import NamedTuple

from schemas.records import Detail, Reading, Work
from schemas.tasks import Task

MOST_LISTED = 50
"""Up to this many records that say the same thing are all listed."""
LATEST_LISTED = 10


class ImportWithdrawal(NamedTuple):
    by: str
    at: datetime
    reason: str


class Entry(NamedTuple):
    """As much of a record's latest version as is needed to count it."""

    id: str
    day: date
    detail: Detail
    machine_id: int | None = None
    meter: float | None = None
    note: str = ""
    by: str = ""
    visit_id: str | None = None
    counts: bool = True
    """It is neither withdrawn, held nor moved away."""
    untouched: bool = True
    """It was never held or moved, and no person has changed it, unless by this `withdrawal`."""
    withdrawal: ImportWithdrawal | None = None


class Gap(NamedTuple):
    days: int
    since: date


@dataclass(frozen=True)
class Run:
    """Records of one machine and one year that say the same thing, oldest first."""

    entries: list[Entry]
    longest_gap: Gap | None
    """Before any of them, since the same thing was last recorded in whatever words. None if withdrawn."""


def _is_plain(entry: Entry) -> bool:
    detail = entry.detail
    if isinstance(detail, Work):
        greasing = detail.greasing
        went_badly = detail.delivering is False or (
            greasing and False in (greasing.turned, greasing.purge_seen)
        )
        return entry.untouched and detail.task != Task.BOLT_CHECK and not went_badly
    return entry.untouched and isinstance(detail, Reading) and detail.old_meter is None


def _gaps(ordered: list[Entry]) -> dict[str, Gap]:
    series: dict[object, list[Entry]] = defaultdict(list)
    for it in ordered:
        if it.counts:
            series[it.machine_id, it.detail.kind, it.detail.task_done].append(it)
    pairs = (pair for each in series.values() for pair in pairwise(each))
    return {later.id: Gap((later.day - earlier.day).days, earlier.day) for earlier, later in pairs}


def routine_runs(entries: Iterable[Entry], cited: Collection[str | None] = ()) -> list[Run]:
    """Find the records that need no line of their own. Those whose ids are `cited` always get one."""
    ordered = sorted(entries, key=lambda it: it.day)
    notable = [it for it in ordered if it.id in cited or not _is_plain(it)]
    ids, visits = {it.id for it in notable}, {it.visit_id for it in notable} - {None}
    # The readings of such a day are listed, and a run ends there, so that its meters show either side of it.
    odd_days = {(it.machine_id, it.day) for it in notable if isinstance(it.detail, Reading)}
    passed: Counter[int | None] = Counter()
    alike: dict[object, list[tuple[Entry, int]]] = defaultdict(list)
    for it in ordered:
        is_reading = isinstance(it.detail, Reading)
        if is_reading and (it.machine_id, it.day) in odd_days:
            passed[it.machine_id] += 1
        elif it.id not in ids and it.visit_id not in visits:
            stretch = passed[it.machine_id] if is_reading else 0
            alike[it.machine_id, it.detail, it.note, it.withdrawal].append((it, stretch))
    runs: dict[object, list[Entry]] = defaultdict(list)
    for saying, same in alike.items():
        for it, stretch in same[1:-LATEST_LISTED] if len(same) > MOST_LISTED else ():
            runs[saying, it.day.year, stretch].append(it)
    gaps = _gaps(ordered)
    found = (
        Run(run, max((gaps[it.id] for it in run if it.counts), default=None))
        for run in runs.values()
        if len(run) > 1
    )
    return sorted(found, key=lambda run: run.entries[0].day)
