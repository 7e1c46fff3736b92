"""Clearance readings that look like slips. They are queried, not refused: the surprise may be the truth."""

from collections.abc import Mapping

from schemas.limits import SINGLE_READING, Method
from schemas.records import Clearance, position_label
from tracker.rules.wear import NEAR_ZERO_MM

# Wide enough to catch a lost decimal mark (10 ×) and inches for millimetres (25.4 ×) on a worn ring.
FAR_OFF_RATIO = 7
WELL_UNDER_RATIO = 0.75
GAUGE_SCATTER_MM = 0.1


def surprise(clearance: Clearance, previous_mm: Mapping[str, float]) -> str | None:
    if not previous_mm:
        return None
    points_mm = clearance.points_mm()
    pairs = [(name, previous_mm[name], mm) for name, mm in points_mm.items() if name in previous_mm]
    for position, was_mm, now_mm in pairs or [
        (SINGLE_READING, max(previous_mm.values()), max(points_mm.values()))
    ]:
        where = "" if position == SINGLE_READING else f" at {position_label(position)}"
        now, was = clearance.unit.wear(now_mm), clearance.unit.wear(was_mm)
        if was_mm >= NEAR_ZERO_MM and not 1 / FAR_OFF_RATIO < now_mm / was_mm < FAR_OFF_RATIO:
            return f"{now}{where} is far from the previous {was}. Check the decimal mark and the unit."
        fell = now_mm < min(was_mm * WELL_UNDER_RATIO, was_mm - GAUGE_SCATTER_MM)
        if fell and clearance.method is not Method.SETTLING:
            return f"{now}{where} is well under the previous {was}. Wear does not reverse: check the set-up."
    return None
