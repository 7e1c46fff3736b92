"""Which stored rings count as spares, and which bearings get them."""

from collections import Counter
from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from schemas.register import Whereabouts
from schemas.standing import ReasonCode, StandingReport
from schemas.wear import WearState

_WORN = WearState.END_OF_LIFE, WearState.WARNING
_UNFIT = {
    ReasonCode.HAZARD,
    ReasonCode.END_OF_LIFE,
    ReasonCode.FINDING_UNDECIDED,
    ReasonCode.REPAIR_OVERDUE,
    ReasonCode.REPAIR_PENDING,
    ReasonCode.MAY_BE_UNFIT_RING,
}


class Claim(NamedTuple):
    """An installed bearing that will need a ring of its model."""

    bearing_id: int
    model_id: int
    order_by: date | None
    likely: date | None = None
    """When it will most likely need replacing."""


def is_spare(whereabouts: Whereabouts, state: WearState, standing: StandingReport) -> bool:
    """Whether a ring is in store, is not badly worn or condemned, and has no fault to decide or repair."""
    is_unfit = state in _WORN or any(each.code in _UNFIT for each in standing.reasons)
    return whereabouts is Whereabouts.STORED and not is_unfit


def served(claims: Iterable[Claim], spare_models: Iterable[int]) -> set[int]:
    """The ids of the bearings that get a spare, the soonest need first. `spare_models` has each spare's."""
    left, found = Counter(spare_models), set()
    for claim in sorted(
        claims, key=lambda it: (it.order_by or date.max, it.likely or date.max, it.bearing_id)
    ):
        if left[claim.model_id]:
            left[claim.model_id] -= 1
            found.add(claim.bearing_id)
    return found
