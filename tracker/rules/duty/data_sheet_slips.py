"""Noticing figures copied from a data sheet in the wrong unit or the wrong field.

These are yardsticks for typing, far looser than any method. Nothing is rated by them.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from catalogue import Model
from catalogue.rating import MakerData
from schemas.units import figure

QUERIED_FROM = 3
REFUSED_FROM = 20
"""A figure is queried, or refused, once it is this many times too large or too small."""

# A ring carries about 0.12·D·d kN, or that force at an arm of about D/4.4 as a moment.
_KN_PER_MM2 = 0.12
_RACEWAY_MM_PER_ARM_M = 4400
_ELEMENTS_PER_RACEWAY = 20, 80
_UNITS = "Check the unit: data sheets also print N, 10⁴ N, tonnes and lbf."


class Slip(NamedTuple):
    field: str
    times: float
    message: str


def likely_slips(model: Model, data: MakerData) -> list[Slip]:
    """List the likely typing slips, worst first. `model` is as the catalogue has it, without `data`."""
    raceway_mm, element_mm = data.raceway_mm or model.raceway_mm, data.element_mm or model.element_mm
    slips = [*_bolt_circles(data, raceway_mm), *_diameters(data), *_tooth_force(model, data)]
    if data.curve:
        slips += _capacity("curve", "The curve's points", list(data.curve), raceway_mm, element_mm)
    if data.static_capacity_kn and data.moment_capacity_knm:
        ends = [(0, data.static_capacity_kn), (data.moment_capacity_knm, 0)]
        slips += _capacity("static_capacity_kn", "The capacities", ends, raceway_mm, element_mm)
    return sorted((it for it in slips if it.times >= QUERIED_FROM), key=lambda it: -it.times)


def _off(ratio: float) -> tuple[float, str]:
    times = max(ratio, 1 / ratio)
    return times, f"about {figure(times, 0)} times {'more' if ratio > 1 else 'less'} than"


def _capacity(
    name: str,
    what: str,
    points: list[tuple[float, float]],
    raceway_mm: float | None,
    element_mm: float | None,
) -> Iterator[Slip]:
    implied_mm = _RACEWAY_MM_PER_ARM_M * max(it[0] for it in points) / max(it[1] for it in points)
    size_mm = raceway_mm or min(max(implied_mm, 200), 10_000)
    times, _ = _off(implied_mm / size_mm)
    swapped = "Check that moment and axial load are not swapped, and the unit of each."
    yield Slip(name, times, f"{what} have a moment out of proportion to their axial load. {swapped}")

    reach_kn = max(axial + moment * _RACEWAY_MM_PER_ARM_M / size_mm for moment, axial in points)
    largest, smallest = (element_mm or size_mm / count for count in _ELEMENTS_PER_RACEWAY)
    usual_kn = min(max(reach_kn, _KN_PER_MM2 * size_mm * smallest), _KN_PER_MM2 * size_mm * largest)
    size_times, off = _off(reach_kn / usual_kn)
    # Swapped columns also make the size look wrong, which would hide the cause.
    if times < QUERIED_FROM or size_times >= REFUSED_FROM:
        yield Slip(name, size_times, f"{what} allow {off} is usual for a ring of this size. {_UNITS}")


def _bolt_circles(data: MakerData, raceway_mm: float | None) -> Iterator[Slip]:
    for ring, bolts, side in ("outer", data.outer_bolts, "larger"), ("inner", data.inner_bolts, "smaller"):
        if bolts and raceway_mm:
            ratio = bolts.circle_mm / raceway_mm if ring == "outer" else raceway_mm / bolts.circle_mm
            if not 1 < ratio < 2:
                message = f"The {ring} bolt circle is usually a little {side} than the raceway."
                times = max(ratio, 1 / ratio, QUERIED_FROM)
                yield Slip(f"{ring}_circle_mm", times, f"{message} Check the ring and the unit.")


def _diameters(data: MakerData) -> Iterator[Slip]:
    """From the bore outwards, each diameter is larger than the last."""
    inner, outer = (it.circle_mm if it else None for it in (data.inner_bolts, data.outer_bolts))
    outwards = [
        ("inner_diameter_mm", "inner diameter", data.inner_diameter_mm),
        ("inner_circle_mm", "inner bolt circle", inner),
        ("outer_circle_mm", "outer bolt circle", outer),
        ("outer_diameter_mm", "outer diameter", data.outer_diameter_mm),
    ]
    given = [(field, words, mm) for field, words, mm in outwards if mm]
    for (field, smaller, smaller_mm), (_, larger, larger_mm) in pairwise(given):
        if smaller_mm >= larger_mm:
            yield Slip(
                field, QUERIED_FROM, f"The {smaller} should be less than the {larger}. Are they swapped?"
            )


def _tooth_force(model: Model, data: MakerData) -> Iterator[Slip]:
    printed_kn = model.tooth_force_max_kn or model.tooth_force_normalised_kn
    if data.tooth_force_max_kn and printed_kn:
        times, off = _off(data.tooth_force_max_kn / printed_kn)
        yield Slip("tooth_force_max_kn", times, f"The tooth force is {off} the catalogue's. {_UNITS}")
