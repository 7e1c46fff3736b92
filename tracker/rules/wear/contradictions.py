"""Readings that do not add up. Wear does not heal, so a lower reading has to be borne out.

Each function takes the measurements that share one baseline, oldest first, and the keys of those
that a qualified person has let stand.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator
from datetime import timedelta

from schemas.limits import Method
from schemas.wear import Doubt, DoubtKind, WearPoint
from tracker.rules.wear.increases import Judged
from tracker.rules.wear.readings import NEAR_ZERO_MM, disagree, is_all_zeros, is_well_under

PROMPT_RETEST = timedelta(days=90)


def _by_position(tests: list[Judged]) -> dict[str, list[Judged]]:
    """List the tests that read each position. A test that was entered twice counts once."""
    found: dict[str, dict[object, Judged]] = defaultdict(dict)
    for test in tests:
        for position, mm in test.read_mm.items():
            found[position].setdefault((test.point.day, mm), test)
    return {position: list(each.values()) for position, each in found.items()}


def _stand(tests: list[Judged], accepted: Collection[str]) -> bool:
    return all(it.point.key in accepted for it in tests)


def held_warning(tests: list[Judged], accepted: Collection[str]) -> WearPoint | None:
    """Return the measurement that warned, while only one lower reading at its position has followed it."""
    held = [
        each[-2].point
        for position, each in _by_position(tests).items()
        if len(each) > 1 and position in each[-2].warned and not _stand(each[-2:], accepted)
    ]
    return max(held, key=lambda it: it.used or 0) if held and not tests[-1].warned else None


def _is_under_baseline(test: Judged, position: str) -> bool:
    base_mm = test.baseline.mm
    if position in base_mm:
        return is_well_under(test.read_mm[position], base_mm[position])
    shares_none = base_mm.keys().isdisjoint(test.read_mm)
    return shares_none and is_well_under(max(test.read_mm.values()), max(base_mm.values()))


def _under_baseline(position: str, tests: list[Judged]) -> Iterator[Judged]:
    """Yield the tests that are well under the baseline, except one that the tests around it outvote."""
    later = [it for it in tests if it.point.record_id != it.point.baseline_id]
    low = [_is_under_baseline(it, position) for it in later]
    for at, test in enumerate(later):
        if low[at]:
            is_alone = at + 1 < len(later) and not low[at + 1]
            # Given long enough, wear alone brings a ring up to a baseline that is too high.
            if not (is_alone and (at > 0 or later[at + 1].point.day - test.point.day <= PROMPT_RETEST)):
                yield test


def _doubts(tests: list[Judged], method: Method, accepted: Collection[str]) -> Iterator[Doubt]:
    by_position, first, last = _by_position(tests), tests[0], tests[-1]
    if method is not Method.SETTLING:
        for position, each in by_position.items():
            for test in _under_baseline(position, each):
                yield Doubt(DoubtKind.UNDER_BASELINE, test.point, first.point)
    if is_all_zeros(last.read_mm, method) and last.point.key not in accepted:
        had_play = max(tests[-2].read_mm.values()) >= NEAR_ZERO_MM if len(tests) > 1 else last.is_late
        # Zeros agree with each other because the gauge does not move, so a second test bears nothing out.
        unaccepted = (it for it in tests if it.point.key not in accepted)
        if had_play or any(is_well_under(0, max(it.read_mm.values())) for it in unaccepted):
            yield Doubt(DoubtKind.ALL_ZEROS, last.point, last.point)
    for position, (*earlier, latest) in by_position.items():
        if disagree(latest.measurement.repeats[position]) and latest.point.key not in accepted:
            yield Doubt(DoubtKind.REPEATS_DISAGREE, latest.point, latest.point)
        if earlier and method is not Method.SETTLING:
            previous = earlier[-1]
            fell = is_well_under(latest.read_mm[position], previous.read_mm[position])
            # A warning that falls is held, which says more than a doubt.
            if fell and position not in previous.warned and not _stand([previous, latest], accepted):
                yield Doubt(DoubtKind.FELL, latest.point, previous.point)


def doubt_about(tests: list[Judged], method: Method, accepted: Collection[str]) -> Doubt | None:
    return next(_doubts(tests, method, accepted), None)
