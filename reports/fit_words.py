"""How a ring's mounting dimensions, and their differences from another's, are said."""

from typing import Any

from catalogue.fit import Difference, Dimensions, Holes
from schemas.units import Units, figure

SHORTLIST = (
    "This is a shortlist from printed figures. Have the maker confirm it against a drawing before you order."
)
LABELS = {
    "outer_bolt_circle_mm": "Outer bolt circle",
    "inner_bolt_circle_mm": "Inner bolt circle",
    "outer_bolt_count": "Outer bolt count",
    "inner_bolt_count": "Inner bolt count",
    "outer_holes": "Outer ring's holes",
    "inner_holes": "Inner ring's holes",
    "hole_mm": "Hole diameter",
    "outer_thread": "Outer bolt thread",
    "inner_thread": "Inner bolt thread",
    "height_mm": "Height",
    "gear": "Gear",
    "module": "Module",
    "teeth": "Teeth",
    "outer_diameter_mm": "Outer diameter",
    "inner_diameter_mm": "Inner diameter",
    "tip_diameter_mm": "Tip diameter",
    "face_width_mm": "Face width",
    "profile_shift": "Profile shift",
}
TAPPED_RINGS = {
    "neither": "Through holes in both rings",
    "both": "Both rings tapped",
    "outer": "Outer ring tapped, inner through",
    "inner": "Inner ring tapped, outer through",
    "optional": "Through or tapped, to order",
}
_MORE_OR_LESS = {"height_mm": ("higher", "lower"), "face_width_mm": ("wider", "narrower")}


def value(name: str, given: Any, units: Units) -> str:
    if given is None:
        return "not known"
    if given is Holes.OPTIONAL:
        return "through or tapped, to order"
    if isinstance(given, str):
        return str(given)
    return units.size(given) if name.endswith("_mm") else figure(given, 3)


def figures(ring: Dimensions, units: Units) -> dict[str, str]:
    """The figures that are known, under their labels."""
    return {LABELS[name]: value(name, it, units) for name, it in vars(ring).items() if it is not None}


def gap(it: Difference, units: Units) -> str:
    """Say by how much a length differs, such as "19 mm lower". Other figures give nothing."""
    if it.is_unknown or not it.name.endswith("_mm"):
        return ""
    more, less = _MORE_OR_LESS.get(it.name, ("larger", "smaller"))
    return f"{units.size(abs(it.other - it.present))} {more if it.other > it.present else less}"


def difference(it: Difference, units: Units) -> str:
    label, present, other = LABELS[it.name], *(value(it.name, each, units) for each in it[1:])
    if it.present is None:
        return f"{label}: not known for the present ring"
    if it.other is None:
        return f"{label}: not known, and must be {present}"
    if it.present is Holes.OPTIONAL:
        return f"{label}: {other}; check which kind the present ring was ordered with"
    by = gap(it, units)
    return f"{label}: {other} instead of {present}" + (f" ({by})" if by else "")


def strength(share: float | None) -> str:
    """Say how a raceway's static capacity compares with the present ring's."""
    if share is None:
        return "Rating cannot be compared, and may be lower"
    if abs(share - 1) < 1e-6:
        return "Same rating"
    percent = figure(max(abs(share - 1) * 100, 1), 0)
    return f"Lower rating: about {percent} % less" if share < 1 else f"Higher rating: about {percent} % more"
