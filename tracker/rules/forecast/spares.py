"""Which stored rings count as spares, and which bearings get them."""

from collections import Counter
from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from schemas.lives import SPENT
from schemas.orders import OpenOrder
from schemas.register import Whereabouts
from schemas.standing import ReasonCode, StandingReport
from schemas.unknown_rings import is_unknown_model
from schemas.wear import WearState

_WORN = WearState.END_OF_LIFE, WearState.WARNING
_UNFIT = {
    ReasonCode.HAZARD,
    ReasonCode.END_OF_LIFE,
    ReasonCode.FINDING_UNDECIDED,
    ReasonCode.REPAIR_OVERDUE,
    ReasonCode.REPAIR_PENDING,
    ReasonCode.RESTRICTED,
    ReasonCode.MAY_BE_UNFIT_RING,
}


class Claim(NamedTuple):
    """A position that will need a ring of a model."""

    id: int
    """That of its bearing, or a negative number of its own if it is empty."""
    model_id: int
    state: WearState
    used: float | None = None
    order_by: date | None = None

    @classmethod
    def of_vacancy(cls, installation_id: int, model_id: int, order_by: date) -> "Claim":
        """An empty position can no more run than one whose ring has just reached its limit."""
        return cls(-installation_id, model_id, WearState.END_OF_LIFE, 1, order_by)

    @property
    def gravity(self) -> tuple[int, date, float, int]:
        """Sorts the gravest first: a position that cannot run, a warning, a watch, and then the rest."""
        day = date.min if self.state is WearState.END_OF_LIFE else self.order_by or date.max
        return min(self.state.rank, WearState.NO_LIMIT.rank), day, -(self.used or 0), abs(self.id)


def is_spare(
    whereabouts: Whereabouts,
    state: WearState,
    standing: StandingReport,
    model: str = "",
    cause: str | None = None,
) -> bool:
    """Whether a ring is in store, is not badly worn or condemned, and has no fault to decide or repair.

    One of unknown model is not known to fit anything. `cause` is that of its removal.
    """
    is_unfit = state in _WORN or cause in SPENT or any(each.code in _UNFIT for each in standing.reasons)
    return whereabouts is Whereabouts.STORED and not is_unfit and not is_unknown_model(model)


def served(claims: Iterable[Claim], spare_models: Iterable[int]) -> set[int]:
    """The ids of the claims that get a spare, the gravest need first. `spare_models` has each spare's."""
    left, found = Counter(spare_models), set()
    for claim in sorted(claims, key=lambda it: it.gravity):
        if left[claim.model_id]:
            left[claim.model_id] -= 1
            found.add(claim.id)
    return found


def needs_spare(order: OpenOrder | None, needed_on: date | None, today: date) -> bool:
    """A position whose ring is ordered and expected in time leaves the spares to others."""
    return order is None or order.trouble(needed_on, today) is not None
