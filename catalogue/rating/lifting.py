"""This module finds the greatest mass that a machine can lift while its bearing passes."""

from collections.abc import Callable, Sequence
from math import inf

from pydantic import ValidationError

from catalogue.model import Model
from catalogue.rating.asme import asme_method
from catalogue.rating.bolting import Bolting
from catalogue.rating.inputs import Conditions, Load, MakerData
from catalogue.rating.maker_data import bolts_of, with_data
from catalogue.rating.raceway import makers_methods
from catalogue.rating.requirements import Requirement
from catalogue.rating.verdict import rate


def greatest_load_kg(
    model: Model,
    loads_lifting: Callable[[float], Sequence[Load]],
    requirement: Requirement,
    conditions: Conditions,
    data: MakerData,
) -> int | None:
    """Return the greatest mass whose load cases all pass, or None unless lifting nothing passes."""
    if rate(model, loads_lifting(0), requirement, conditions, data).verdict != "pass":
        return None
    # Only the raceway and the bolts feel a heavier load, so the search needs no whole rating.
    model = with_data(model, data)
    methods = *makers_methods(model, data, requirement.factor or 1), asme_method(model, data, conditions)
    bolts_knm = Bolting(bolts_of(model, data), conditions.bolt_class).moment_knm or inf

    def carries(mass_kg: int) -> bool:
        try:
            loads = loads_lifting(mass_kg)
        except ValidationError:  # It is more than any load may be.
            return False
        raceway = all(each.carries(load) for each in methods if each.counts for load in loads)
        return raceway and all(abs(load.moment_knm) <= bolts_knm for load in loads)

    passes, fails = 0, 1024
    while carries(fails):
        passes, fails = fails, 2 * fails
    while fails - passes > 1:
        middle = (passes + fails) // 2
        passes, fails = (middle, fails) if carries(middle) else (passes, middle)
    return passes
