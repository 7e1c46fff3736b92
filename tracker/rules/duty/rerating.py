"""Rating a saved duty again, for the bearing that carries it now."""

from functools import lru_cache

from pydantic import BaseModel

import catalogue
from catalogue.rating import MakerData, Rating
from catalogue.rating.inputs import NO_DATA
from schemas.bearings import BearingKind
from schemas.duty_records import DutyChange, DutyRating
from schemas.errors import Refused
from schemas.values import fold
from tracker.rules.duty.checks import DutyCheck, check_duty
from tracker.rules.duty.duty_sheet import Duty
from tracker.rules.facts import ModelFacts

_SAME_MARGIN = 1e-6


class _SavedInputs(BaseModel):
    duty: Duty


def saved_check(change: DutyChange) -> DutyCheck:
    return DutyCheck.model_validate_json(change.saved)


@lru_cache(maxsize=1024)
def saved_inputs(change: DutyChange) -> Duty:
    return _SavedInputs.model_validate_json(change.saved).duty


def check_for(
    duty: Duty,
    model: ModelFacts,
    bolt_class: str | None,
    before: Duty | None = None,
    accepted: Duty | None = None,
) -> DutyCheck:
    """Check a duty against a registered bearing and the bolts that hold it."""
    entry = catalogue.lookup(model.name, model.maker or None)
    data = MakerData.model_validate_json(model.maker_data) if model.maker_data else NO_DATA
    bolted = Duty.model_validate(dict(duty) | {"bolt_class": bolt_class})
    return check_duty(
        bolted, entry or catalogue.Model(model.name, BearingKind(model.kind)), data, before, accepted
    )


def in_brief(rating: Rating) -> DutyRating:
    failed = [it for case in rating.cases for it in case.checks if it.counts and it.passes is False]
    shortfalls = (
        (part, min(-1 if it.margin is None else it.margin for it in failed if it.part == part))
        for part in sorted({it.part for it in failed})
    )
    return DutyRating(model=rating.model.designation, verdict=rating.verdict, shortfalls=tuple(shortfalls))


@lru_cache(maxsize=1024)
def rating_as_saved(change: DutyChange) -> DutyRating:
    return in_brief(saved_check(change).rating)


@lru_cache(maxsize=4096)
def rating_for(duty: Duty, model: ModelFacts, bolt_class: str | None) -> DutyRating:
    try:
        return in_brief(check_for(duty, model, bolt_class).rating)
    except Refused:  # The figures added to its model contradict the catalogue's.
        return DutyRating(model=model.name, verdict="refer")


def acceptance_covers(accepted: DutyRating, present: DutyRating) -> bool:
    """An acceptance holds for the same model, while no part falls shorter than the manager saw."""
    seen = dict(accepted.shortfalls)
    return fold(accepted.model) == fold(present.model) and all(
        part in seen and margin >= seen[part] - _SAME_MARGIN for part, margin in present.shortfalls
    )
