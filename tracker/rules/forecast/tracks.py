"""Turning a bearing's measurements into the forecaster's input, and choosing whom it learns from."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from datetime import date
from itertools import pairwise
from typing import NamedTuple

from schemas.bearings import BearingKind
from schemas.forecast import Cohort, History
from schemas.wear import Series, WearPoint
from tracker.rules.duty.timeline import changes_of
from tracker.rules.facts import BearingFacts
from tracker.rules.forecast.limit import ENOUGH_SIBLINGS
from tracker.rules.hours.installations import MeteredInstallation, since_refurbished

MOST_SIBLINGS = 24
MOST_COUSINS = 12

CohortKey = tuple[int, str]
"""A cohort is named by its model's id and its method."""


class Track(NamedTuple):
    """A series that is counted in running hours."""

    bearing_id: int
    method: str
    model_id: int
    kind: str
    since: date
    teaches: bool


def _wear_mm(point: WearPoint, last: WearPoint) -> float:
    """Return the wear that matches the share of the limit used.

    The plain increase will not do: the position nearest its limit need not have grown most. Nor will that
    position's own allowance, or a higher reading elsewhere would change the scale.
    """
    none_mm, all_mm = last.least_allowance_mm
    if point.used is None or all_mm <= 0:
        return point.increase_mm
    return round(none_mm + point.used * (all_mm - none_mm), 6)


def is_by_hours(series: Series) -> bool:
    """Tell whether the series can be counted in running hours rather than in days.

    If measurements differ in date but not in hours, nobody reads the meter.
    """
    first, last = series.points[0], series.points[-1]
    known = all(point.running_h is not None for point in series.points)
    return known and (first.day == last.day or first.running_h != last.running_h)


def history_of(bearing: BearingFacts, installations: list[MeteredInstallation], series: Series) -> History:
    by_hours, last, first = is_by_hours(series), series.points[-1], since_refurbished(installations)[0]

    def time(day: date, running_h: float | None) -> float | None:
        return running_h if by_hours else day.toordinal()

    points = [(time(it.day, it.running_h) or 0, _wear_mm(it, last)) for it in series.points]
    for index, (was, now) in enumerate(pairwise(series.points), 1):
        if was.baseline_id != now.baseline_id:
            # Wear between a last measurement and the next baseline is unseen, and would read as a pause.
            gap = points[index][0] - points[index - 1][0]
            points[:index] = [(at + gap, mm) for at, mm in points[:index]]
    points.sort()
    from_new = not last.at_least and (first.refurbished or not bearing.prior_hours)
    if from_new and series.points[0].increase_mm > 0:
        # Its baseline is the maker's as-new value, which it had when it was fitted.
        from_new = by_hours and first.start is not None
        points[:0] = [(first.before_h, 0.0)] if from_new else []
    changes = (time(each.day, each.running_h) for each in changes_of(bearing, installations))
    times, wear = zip(*points, strict=True)
    limit_mm = max(round(last.least_allowance_mm[1], 6), 0) or None
    return History(times, wear, limit_mm, from_new, max(filter(None, changes), default=None))


def teaches(history: History) -> bool:
    return history.from_new and history.times[-1] > history.times[0]


def cohorts_of(tracks: Iterable[Track], history: Callable[[Track], History]) -> dict[CohortKey, Cohort]:
    """Choose each model's siblings and cousins.

    The first measured are taken, since choosing by wear or by life would bias the forecast.
    """
    by_model: dict[CohortKey, list[Track]] = defaultdict(list)
    by_kind: dict[tuple[str, str], list[Track]] = defaultdict(list)
    for track in sorted(tracks, key=lambda it: (it.since, it.bearing_id)):
        by_model[track.model_id, track.method].append(track)
        if track.teaches and track.kind != BearingKind.UNKNOWN:
            by_kind[track.kind, track.method].append(track)
    cohorts = {}
    for (model_id, method), members in by_model.items():
        # One more than is used, as a bearing is not its own sibling.
        siblings = [it for it in members if it.teaches][: MOST_SIBLINGS + 1]
        kin = by_kind[members[0].kind, method] if len(siblings) <= ENOUGH_SIBLINGS else []
        cousins = [it for it in kin[: MOST_COUSINS + len(siblings)] if it.model_id != model_id][:MOST_COUSINS]
        cohorts[model_id, method] = Cohort(
            tuple((it.bearing_id, history(it)) for it in siblings), tuple(map(history, cousins))
        )
    return cohorts


def peers_in(cohort: Cohort, bearing_id: int) -> tuple[tuple[History, ...], tuple[History, ...]]:
    siblings = [history for id_, history in cohort.siblings if id_ != bearing_id]
    return tuple(siblings[:MOST_SIBLINGS]), cohort.cousins
