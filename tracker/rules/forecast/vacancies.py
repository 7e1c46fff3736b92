"""The need for a ring in a position that stands empty."""

from datetime import date

from schemas.plan import Need
from schemas.wear import WearState
from tracker.rules.assessment import Assessment
from tracker.rules.facts import InstallationFacts
from tracker.rules.fitting import why_unfit
from tracker.rules.forecast.replacement import order_day


def _is_spent(ring: Assessment, taken_off: date) -> bool:
    # A ring is often condemned on the bench, after it came off.
    day = max([taken_off, *(record.day for record in ring.facts.records)])
    return bool(why_unfit(ring, day)) or ring.measured.state(day).rank <= WearState.WARNING.rank


def need_left_by(ring: Assessment, left: InstallationFacts) -> Need | None:
    """Return the need of the position that the ring left empty.

    A laid-up machine that gave up a sound ring has none until it is brought back.
    """
    day, is_last = left.removed_on, left.id == ring.facts.installations[-1].id
    if day is None or ring.meters[left.machine_id].retirement:
        return None
    if ring.meters[left.machine_id].laid_up_since and not (is_last and _is_spent(ring, day)):
        return None
    if is_last:
        day = min(day, ring.measured.end_of_life_from or day)
    return Need.taken_off(day, order_day(day, ring.facts, left))
