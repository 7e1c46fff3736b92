"""This module compares two models' mounting dimensions, to tell whether one fits in the other's place."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, NamedTuple

from catalogue.bolts import Ring, RingBolts, ring_bolts, thread_size
from catalogue.designations import read
from catalogue.model import Model
from catalogue.tables import rows_by_size
from schemas.bearings import Gear

# A drawing in inches, rounded to two places, is still the same ring.
_SAME_MM = 0.15
_SAME = 0.01
_RINGS: tuple[Ring, Ring] = "outer", "inner"
_BOLTS = "outer_bolt_circle_mm", "inner_bolt_circle_mm", "outer_bolt_count", "inner_bolt_count"
_SIZES = "hole_mm", "outer_thread", "inner_thread"
_GEAR = "gear", "module", "teeth"
_OUTLINE = "outer_diameter_mm", "inner_diameter_mm", "tip_diameter_mm", "face_width_mm", "profile_shift"


class Holes(StrEnum):
    THROUGH = "through"
    TAPPED = "tapped"
    OPTIONAL = "optional"
    """The maker drills or taps them to order."""


@dataclass(frozen=True)
class Dimensions:
    """These figures decide where a ring can be mounted. None means not known."""

    outer_bolt_circle_mm: float | None
    inner_bolt_circle_mm: float | None
    outer_bolt_count: int | None
    inner_bolt_count: int | None
    outer_holes: Holes | None
    inner_holes: Holes | None
    hole_mm: float | None
    outer_thread: str | None
    inner_thread: str | None
    height_mm: float | None
    gear: Gear | None
    module: float | None
    teeth: int | None
    outer_diameter_mm: float | None
    inner_diameter_mm: float | None
    tip_diameter_mm: float | None
    face_width_mm: float | None
    profile_shift: float | None

    @property
    def has_bolt_circles(self) -> bool:
        """Without both, nothing can be said to be even near it."""
        return bool(self.outer_bolt_circle_mm and self.inner_bolt_circle_mm)


class Difference(NamedTuple):
    name: str
    """This is a field of `Dimensions`."""
    present: Any
    other: Any

    @property
    def is_unknown(self) -> bool:
        return self.present is None or self.other is None


@dataclass(frozen=True)
class Fit:
    differences: tuple[Difference, ...]
    """These figures keep it from fitting, because they differ or are not known."""
    also: tuple[Difference, ...]
    """These differ too. They do not decide the fit, but may matter to the structure or the pinion."""

    @property
    def fits(self) -> bool:
        return not self.differences

    @property
    def is_near(self) -> bool:
        """It has the same bolt circles, and only its height, kind of holes or gear figures differ.

        Any other figure that is not known also leaves it near.
        """
        rules_out = (
            it.name.endswith("_circle_mm") or (it.name in (*_BOLTS, *_SIZES, "gear") and not it.is_unknown)
            for it in self.differences
        )
        return not self.fits and not any(rules_out)


def dimensions(model: Model, bolts: Sequence[RingBolts] | None = None) -> Dimensions:
    """Gather a model's mounting dimensions. `bolts` stands in for its own, where a data sheet gives them."""
    rings = {it.ring: it for it in (ring_bolts(model) if bolts is None else bolts)}
    name = read(model.designation)
    rows = rows_by_size().get(name.size, []) if name and model.listed else []
    # `lookup` gives the fewest bolts where tables disagree. That is safe to rate on, but not to drill to.
    is_merged = not any(row is model or (row.maker and row.maker == model.maker) for row in rows)
    tapped = model.threaded_ring
    if tapped in (None, "optional") and name and name.threaded_ring:
        tapped = name.threaded_ring
    elif tapped is None and model.listed and not model.bolt_thread:
        tapped = "neither"
    figures: dict[str, Any] = {it: getattr(model, it) for it in (*_BOLTS, *_OUTLINE, "hole_mm", "height_mm")}
    for ring in _RINGS:
        count, own = f"{ring}_bolt_count", rings.get(ring)
        if is_merged and len({getattr(row, count) for row in rows}) > 1:
            figures[count] = None
        figures[f"{ring}_holes"] = _holes(ring, tapped)
        figures[f"{ring}_thread"] = own.thread if own and not own.thread_assumed else None
    return Dimensions(**figures, gear=model.gear, module=model.module_mm, teeth=model.teeth)


def compare(present: Dimensions, other: Dimensions) -> Fit:
    """Tell how `other` would sit in the place of `present`. A figure that is not known never fits.

    >>> from catalogue import lookup
    >>> fit = compare(dimensions(lookup("013.45.1250")), dimensions(lookup("113.32.1250")))
    >>> fit.fits, fit.is_near, fit.differences
    (False, True, (Difference(name='height_mm', present=110.0, other=91.0),))
    """

    def differing(*names: str) -> list[Difference]:
        pairs = (Difference(name, getattr(present, name), getattr(other, name)) for name in names)
        return [it for it in pairs if it.is_unknown or not _is_same(it)]

    # Holes made to order can match either kind, but say nothing of which kind the present ring has.
    kinds = [
        it for it in differing("outer_holes", "inner_holes") if it.is_unknown or it.other != Holes.OPTIONAL
    ]
    gear = ("gear",) if Gear.NONE in (present.gear, other.gear) else _GEAR
    sizes = dict.fromkeys(_sizes_to_compare(present, other))
    return Fit(
        differences=(*differing(*_BOLTS, *sizes), *kinds, *differing("height_mm", *gear)),
        also=tuple(it for it in differing(*_OUTLINE) if not it.is_unknown),
    )


def _holes(ring: Ring, tapped: str | None) -> Holes | None:
    if tapped == "optional":
        return Holes.OPTIONAL
    return None if tapped is None else Holes.TAPPED if tapped in (ring, "both") else Holes.THROUGH


def _sizes_to_compare(present: Dimensions, other: Dimensions) -> Iterator[str]:
    """A drilled hole is sized by its diameter, and a tapped one by its thread."""
    for ring in _RINGS:
        kinds = {getattr(it, f"{ring}_holes") for it in (present, other)}
        has_threads = all(getattr(it, f"{ring}_thread") for it in (present, other))
        if has_threads or Holes.TAPPED in kinds:
            yield f"{ring}_thread"
        if Holes.TAPPED not in kinds or not has_threads:
            yield "hole_mm"


def _is_same(pair: Difference) -> bool:
    if pair.name.endswith("_thread"):
        # One thread can be written in several ways, such as 3/4-10 and 0.75-10 UNC.
        return pair.present == pair.other or thread_size(pair.present)[1:] == thread_size(pair.other)[1:]
    if isinstance(pair.present, str):
        return bool(pair.present == pair.other)
    return bool(abs(pair.present - pair.other) <= (_SAME_MM if pair.name.endswith("_mm") else _SAME))
