"""This module finds models from what a tape measure says about a ring."""

from collections.abc import Iterable
from typing import Annotated, NamedTuple

from pydantic import BeforeValidator, Field

from catalogue.model import Model
from catalogue.rating.inputs import Count, Diameter, Height, Module
from catalogue.tables import models
from schemas.bearings import Gear
from schemas.errors import Refused
from schemas.values import Value, read_decimal

# A tape is good to a few millimetres, and sags over a large ring. One tooth is easily miscounted.
_DIAMETER_MM, _DIAMETER_SHARE = 5, 0.004
_ALLOWED = {"height_mm": 3, "module": 0.4, "teeth": 1, "outer_bolt_count": 0.1, "inner_bolt_count": 0.1}
_TEETH_STAND_ON = {Gear.EXTERNAL: "outer_diameter_mm", Gear.INTERNAL: "inner_diameter_mm"}
_ENOUGH_TO_DOUBT_ONE = 3


class Measurements(Value):
    """Any of these may be left out."""

    outer_bolt_circle_mm: Diameter | None = None
    inner_bolt_circle_mm: Diameter | None = None
    outer_bolt_count: Count | None = None
    inner_bolt_count: Count | None = None
    outer_diameter_mm: Diameter | None = None
    inner_diameter_mm: Diameter | None = None
    height_mm: Height | None = None
    gear: Gear | None = None
    teeth: Count | None = None
    module: Module | None = None
    tolerance_mm: Annotated[float, Field(ge=0.1, le=100), BeforeValidator(read_decimal)] | None = None
    """This replaces the usual allowance on every length."""


class Match(NamedTuple):
    model: Model
    misses: tuple[str, ...]
    """These measurements are beyond the tolerance, or not known for the model."""
    distance: float


def by_measurements(measured: Measurements, among: Iterable[Model] | None = None) -> list[Match]:
    """Return the models within a tape's tolerance, nearest first, and the weaker first of two alike.

    Where none is, and three or more figures were given, those that miss only one are returned.

    >>> tape = Measurements(outer_bolt_circle_mm=1335, height_mm=90, teeth=88)
    >>> by_measurements(tape)[0].model.designation
    '113.32.1250'
    """
    given = {name: value for name, value in measured if value is not None and name != "tolerance_mm"}
    for figure in "bolt_circle", "diameter":
        if 0 < given.get(f"outer_{figure}_mm", 0) <= given.get(f"inner_{figure}_mm", 0):
            fault = f"The outer {figure.replace('_', ' ')} must be larger than the inner. Are they swapped?"
            raise Refused(fault, f"outer_{figure}_mm")
    found = []
    for model in (models() if among is None else among) if given else ():
        off = {name: _off(model, name, value, measured.tolerance_mm) for name, value in given.items()}
        misses = tuple(name for name, it in off.items() if it > 1)
        found.append(Match(model, misses, sum(it**2 for it in off.values())))
    found.sort(key=lambda it: (round(it.distance, 6), it.model.element_mm or 0, it.model.designation))
    within = [it for it in found if not it.misses]
    return within or [it for it in found if len(it.misses) == 1 and len(given) >= _ENOUGH_TO_DOUBT_ONE]


def _off(model: Model, name: str, value: float | Gear, tolerance_mm: float | None) -> float:
    """Return how far a measurement is from the model's figure, in tolerances."""
    if isinstance(value, Gear):
        return 0 if value is model.gear else 5
    figures = [model.module_mm if name == "module" else getattr(model, name)]
    if model.gear and _TEETH_STAND_ON.get(model.gear) == name:
        figures.append(model.tip_diameter_mm)
    allowed = _ALLOWED.get(name) or max(_DIAMETER_MM, _DIAMETER_SHARE * value)
    if tolerance_mm and name.endswith("_mm"):
        allowed = tolerance_mm
    return min((abs(it - value) / allowed for it in figures if it), default=1000)
