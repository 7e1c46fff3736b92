"""This module applies the data-sheet figures that a user entered to a catalogue model."""

from dataclasses import replace
from math import pi
from typing import Any

from catalogue.bolts import Ring, RingBolts, ring_bolts
from catalogue.fit import Dimensions, dimensions
from catalogue.model import Model
from catalogue.rating.inputs import NO_DATA, BoltPattern, MakerData
from schemas.errors import Refused

MOUNTING = "outer_diameter_mm", "inner_diameter_mm", "height_mm", "hole_mm", "threaded_ring", "gear", "teeth"
_COPIED = "kind", "raceway_mm", "element_mm", "static_capacity_kn", "moment_capacity_knm", *MOUNTING


def with_data(model: Model, data: MakerData) -> Model:
    """Return the model with the user's figures in place of its own, or raise `Refused` for impossible ones.

    A model holds one thread for both rings, so ask `bolts_of` for threads.
    """
    changes: dict[str, Any] = {name: value for name in _COPIED if (value := getattr(data, name))}
    if data.kind and data.kind.has_rollers != model.kind.has_rollers:
        raise Refused(f"{model.designation} is not a {data.kind.label.lower()} bearing.", "kind")
    if data.kind in ("ball", "roller"):
        del changes["kind"]
    if data.module:
        changes["module_mm"] = data.module
    for ring, pattern in _patterns(data).items():
        changes |= {f"{ring}_bolt_count": pattern.count, f"{ring}_bolt_circle_mm": pattern.circle_mm}
    if data.tooth_force_max_kn:
        changes |= {f"tooth_force_{column}_kn": None for column in ("normalised", "tempered", "allowed")}
        changes["tooth_force_max_kn"] = data.tooth_force_max_kn
    model = replace(model, **changes) if changes else model
    _refuse_impossible(model, data)
    return model


def bolts_of(model: Model, data: MakerData = NO_DATA) -> tuple[RingBolts, ...]:
    """Return the outer ring's bolts, then the inner's. A pattern in `data` overrides the model's."""
    rings = {bolts.ring: bolts for bolts in ring_bolts(model)}
    for ring, pattern in _patterns(data).items():
        rings[ring] = RingBolts(ring, pattern.count, pattern.circle_mm, pattern.thread, thread_assumed=False)
    return tuple(sorted(rings.values(), key=lambda bolts: bolts.ring != "outer"))


def dimensions_of(model: Model, data: MakerData = NO_DATA) -> Dimensions:
    """Return the mounting dimensions, with the user's figures in place of the model's own."""
    found = dimensions(with_data(model, data), bolts_of(model, data))
    counts: dict[str, Any] = {f"{ring}_bolt_count": it.count for ring, it in _patterns(data).items()}
    return replace(found, **counts)


def _patterns(data: MakerData) -> dict[Ring, BoltPattern]:
    given: dict[Ring, BoltPattern | None] = {"outer": data.outer_bolts, "inner": data.inner_bolts}
    return {ring: pattern for ring, pattern in given.items() if pattern}


def _refuse_impossible(model: Model, data: MakerData) -> None:
    for name, value in vars(model).items():
        sized = name.endswith(("_mm", "_kn", "_knm", "_count")) and "clearance" not in name
        if sized and value is not None and not 0 < value < 1e9:
            raise Refused(f"The model's {name} must be a number above zero.", name)
    if model.gear == "none" and (data.teeth or data.module):
        raise Refused("A ring without a gear has no teeth or module.", "teeth" if data.teeth else "module")
    if not (model.raceway_mm and model.element_mm):
        return
    if model.element_mm * 4 > model.raceway_mm:
        raise Refused("The ball or roller diameter is too large for the raceway.", "element_mm")
    most = int(pi * model.raceway_mm / model.element_mm)
    if data.balls and data.balls > most:
        raise Refused(f"At most {most} balls of that size fit in one row of that raceway.", "balls")
