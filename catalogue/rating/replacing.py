"""This module finds other catalogue models that fit in a ring's place, or would carry a duty."""

from collections.abc import Iterable, Sequence
from itertools import islice
from math import log
from typing import NamedTuple

from catalogue.bolts import RingBolts, ring_bolts
from catalogue.designations import read, without_hole_letter
from catalogue.finding import lookup
from catalogue.fit import Fit, compare, dimensions
from catalogue.model import Model
from catalogue.rating.bolting import Bolting
from catalogue.rating.gear import gear_checks, peak_allowed
from catalogue.rating.inputs import NO_DATA, USUAL_CONDITIONS, Conditions, Load, MakerData
from catalogue.rating.maker_data import bolts_of, dimensions_of, with_data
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
    fit: Fit | None = None


class Candidate(NamedTuple):
    model: Model
    data: MakerData
    fit: Fit
    strength: float | None
    """This is its raceway's static capacity over the present one's, or None if either is not known."""


def alternatives(
    model: Model,
    loads: Sequence[Load],
    requirement: Requirement,
    conditions: Conditions = USUAL_CONDITIONS,
    limit: int = 10,
    data: MakerData = NO_DATA,
) -> list[Alternative]:
    """Return other catalogue sizes that pass, those that fit first, then the nearest in size.

    `data` describes `model`, and is not applied to the others.
    """
    if referrals(requirement, conditions) or figures_lacking(loads):
        return []
    model, present, size = with_data(model, data), dimensions_of(model, data), _size(model)
    geared = any(load.tooth_force_kn or load.working_tooth_force_kn for load in loads)
    gear_checked = geared and peak_allowed(model, conditions.tempered_gear)[0]
    bolts = _pattern(bolts_of(model, data))

    def same_bolts(other: Model) -> bool:
        return bool(bolts) and _pattern(ring_bolts(other)) == bolts

    def rank(other: Model) -> tuple[object, ...]:
        fit = compare(present, dimensions(other))
        place = not fit.fits, not same_bolts(other), not _same_gear(model, other), not fit.is_near
        distance = abs(log((other.raceway_mm or 1) / (model.raceway_mm or 1)))
        return *place, distance, other.gear != model.gear, other.element_mm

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
                fit=compare(present, dimensions(rating.model)),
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


def what_fits(
    model: Model, data: MakerData = NO_DATA, added: Iterable[tuple[Model, MakerData]] = ()
) -> list[Candidate]:
    """Return the other models that fit in this one's place, the strongest first, and then the near ones.

    `added` holds users' own models, and their figures for listed ones. Another maker's row of the same
    size counts as another model only where this one's maker is known.
    """
    present, size = dimensions_of(model, data), _size(model)
    found = [
        candidate(model, data, other, its)
        for other, its in with_added(added)
        if _size(other) != size or (other.listed and model.maker not in (None, other.maker))
        # Nearly every row is ruled out by this one figure, which spares comparing the rest.
        if abs((with_data(other, its).outer_bolt_circle_mm or 0) - (present.outer_bolt_circle_mm or 0)) < 1
    ]
    shortlist = (it for it in found if it.fit.fits or it.fit.is_near)
    return sorted(
        shortlist, key=lambda it: (len(it.fit.differences), -(it.strength or 0), it.model.designation)
    )


def with_added(added: Iterable[tuple[Model, MakerData]]) -> list[tuple[Model, MakerData]]:
    """Pair every table row with the figures that users added to it, and follow with their own models."""
    figures = {other.designation: (other, its) for other, its in added}
    listed = {row.designation for row in models()}
    rows = [(row, figures.get(row.designation, (row, NO_DATA))[1]) for row in models()]
    return rows + [each for name, each in figures.items() if name not in listed]


def candidate(model: Model, data: MakerData, other: Model, its: MakerData) -> Candidate:
    """Set any other model, with its own added figures, beside this one."""
    was, now = _capacities(model, data), _capacities(other, its)
    strength = min(new / old for new, old in zip(now, was, strict=True)) if was and now else None
    return Candidate(other, its, compare(dimensions_of(model, data), dimensions_of(other, its)), strength)


def _capacities(model: Model, data: MakerData) -> tuple[float, ...]:
    """Return the raceway's largest static moment and axial load, by the weakest method that counts."""
    curves = [it.curve for it in makers_methods(with_data(model, data), data, 1) if it.counts and it.curve]
    ends = [[max(axis) for axis in zip(*curve, strict=True)] for curve in curves]
    return tuple(min(axis) for axis in zip(*ends, strict=True))


def _size(model: Model) -> str:
    return name.size if (name := read(model.designation)) else model.designation
