"""This module finds other catalogue models that would carry a duty."""

from collections.abc import Sequence
from itertools import islice
from math import log

from catalogue.bolts import RingBolts, ring_bolts
from catalogue.designations import read, without_hole_letter
from catalogue.finding import lookup
from catalogue.model import Model
from catalogue.rating.bolting import Bolting
from catalogue.rating.gear import gear_checks, peak_allowed
from catalogue.rating.inputs import NO_DATA, USUAL_CONDITIONS, Conditions, Load, MakerData
from catalogue.rating.maker_data import bolts_of, with_data
from catalogue.rating.raceway import makers_methods
from catalogue.rating.requirements import Requirement
from catalogue.rating.verdict import figures_lacking, out_of_range, rate, referrals
from catalogue.tables import models
from schemas.bearings import Gear
from schemas.values import Value


class Alternative(Value):
    model: Model
    same_bolts: bool
    same_gear: bool
    factor: float | None
    """This is the raceway's lowest factor over all load cases, or None when there is no load."""


def alternatives(
    model: Model,
    loads: Sequence[Load],
    requirement: Requirement,
    conditions: Conditions = USUAL_CONDITIONS,
    limit: int = 10,
    data: MakerData = NO_DATA,
) -> list[Alternative]:
    """Return other catalogue sizes that pass, with the same bolts and gear first, then the nearest in size.

    `data` describes `model`, and is not applied to the others.
    """
    if referrals(requirement, conditions) or figures_lacking(loads):
        return []
    model, bolts = with_data(model, data), _pattern(bolts_of(model, data))
    size = designation.size if (designation := read(model.designation)) else None
    geared = any(load.tooth_force_kn or load.working_tooth_force_kn for load in loads)
    gear_checked = geared and peak_allowed(model, conditions.tempered_gear)[0]

    def same_bolts(other: Model) -> bool:
        return bool(bolts) and _pattern(ring_bolts(other)) == bolts

    def rank(other: Model) -> tuple[object, ...]:
        fit = not same_bolts(other), not _same_gear(model, other)
        distance = abs(log((other.raceway_mm or 1) / (model.raceway_mm or 1)))
        return *fit, distance, other.gear != model.gear, other.element_mm

    def suits(other: Model) -> bool:
        if without_hole_letter(other.designation) == size or (geared and other.gear is Gear.NONE):
            return False
        # A gear that was checked is never traded for one that cannot be.
        return not gear_checked or bool(peak_allowed(other, conditions.tempered_gear)[0])

    def passes_by_name(other: Model) -> bool:
        # A name without a maker is rated on what all the tables agree on, which can be less than its row.
        named = lookup(other.designation, other.maker) or other
        return named == other or rate(named, loads, requirement, conditions).verdict == "pass"

    ranked = sorted(filter(suits, models()), key=rank)
    likely = (each for each in ranked if _may_pass(each, loads, requirement, conditions))
    ratings = (rate(each, loads, requirement, conditions) for each in filter(passes_by_name, likely))
    found = []
    for rating in islice((each for each in ratings if each.verdict == "pass"), max(limit, 0)):
        checks = (each for case in rating.cases for each in case.checks if each.part == "raceway")
        found.append(
            Alternative(
                model=rating.model,
                same_bolts=same_bolts(rating.model),
                same_gear=_same_gear(model, rating.model),
                factor=min((each.factor for each in checks if each.counts and each.factor), default=None),
            )
        )
    return found


def _may_pass(model: Model, loads: Sequence[Load], requirement: Requirement, conditions: Conditions) -> bool:
    """Rule out a model cheaply, so that most candidates never need a full rating."""
    methods = [each for each in makers_methods(model, NO_DATA, requirement.factor or 1) if each.counts]
    if not methods or not all(each.carries(load) for each in methods for load in loads):
        return False
    allowed = Bolting(ring_bolts(model), conditions.bolt_class).moment_knm
    return not any(
        (allowed and abs(load.moment_knm) > allowed)
        or out_of_range(model, load, methods)
        or any(each.passes is False for each in gear_checks(model, load, conditions.tempered_gear))
        for load in loads
    )


def _pattern(rings: Sequence[RingBolts]) -> list[tuple[object, ...]]:
    """Return each ring's bolt count, circle and thread, or an empty list unless both are fully known."""
    known: list[tuple[object, ...]] = [(each.count, each.circle_mm, each.thread) for each in rings]
    return known if len(known) == 2 and all(map(all, known)) else []


def _same_gear(model: Model, other: Model) -> bool:
    if model.gear is Gear.NONE:
        return other.gear is Gear.NONE
    teeth = [(each.gear, each.module_mm, each.teeth) for each in (model, other)]
    return all(teeth[0]) and teeth[0] == teeth[1] and (model.profile_shift or 0) == (other.profile_shift or 0)
