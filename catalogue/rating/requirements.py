"""This module gives the static factor that a duty class or an application requires."""

import re
from collections.abc import Mapping
from typing import Annotated

from pydantic import BeforeValidator, Field

from schemas.errors import Refused
from schemas.values import Value, read_decimal

Factor = Annotated[float, Field(ge=1, le=10), BeforeValidator(read_decimal)]

PLAIN_LOADS = (
    "The loads were taken as the largest plain loads, with no load factor (K = 1). "
    "Where the machine is tested with an overload, this factor needs that to be among them."
)


class Requirement(Value):
    factor: Factor | None
    """This is the static factor required, or None where only the maker can set it."""
    label: str
    loads_taken_as: str
    life_factor: Factor | None = None
    """The life factor is only shown. Working out a life needs dynamic curves, which the sources lack."""
    load_factor: Factor = 1.0
    """This is the load factor K to pass to a machine's `loads`."""


class _OwnFactor(Value):
    factor: Factor


def _duty(label: str, factor: float, least_k: float, most_k: float) -> Requirement:
    taken = f"The loads were taken as already carrying a load factor K of {least_k:.2f} to {most_k:.2f}."
    return Requirement(factor=factor, label=label, loads_taken_as=taken, load_factor=most_k)


DUTY_CLASSES = {
    "light": _duty("Light: stackers, truck cranes, wheeled cranes outside ports", 1.15, 1.10, 1.25),
    "middle": _duty("Middle: tower, marine and crawler cranes", 1.30, 1.20, 1.35),
    "heavy": _duty("Heavy: grab, harbour and container cranes", 1.45, 1.30, 1.50),
    "heavy-excavator": _duty("Heavy: single-bucket excavators and dredgers", 1.45, 1.40, 1.70),
    "extreme": _duty("Extreme: bucket wheels, tunnelling, steel-mill and offshore cranes", 1.70, 1.60, 2.00),
}

_APPLICATIONS = (
    ("floating-crane-cargo", "Floating crane, cargo", 1.10, 1.0),
    ("truck-crane-cargo", "Truck crane, cargo", 1.10, 1.0),
    ("deck-crane-grab", "Deck crane, grab", 1.10, 1.0),
    ("welding-positioner", "Welding positioner", 1.10, 1.0),
    ("turntable", "Turntable", 1.10, 1.0),
    ("tower-crane-top-low", "Tower crane, top slewing, back moment up to 0.5 M", 1.25, 1.0),
    ("tower-crane-top-middle", "Tower crane, top slewing, back moment under 0.8 M", 1.25, 1.15),
    ("tower-crane-top-high", "Tower crane, top slewing, back moment 0.8 M or more", 1.25, 1.25),
    ("tower-crane-bottom", "Tower crane, bottom slewing", 1.25, 1.0),
    ("slewing-crane-cargo", "Slewing crane, cargo", 1.25, 1.15),
    ("shipyard-crane", "Shipyard crane", 1.25, 1.15),
    ("ship-loader", "Ship loader or unloader", 1.25, 1.15),
    # The printed cell is ambiguous: this is the stricter reading.
    ("steel-mill-crane", "Steel-mill crane", 1.45, 1.5),
    ("truck-crane-grab", "Truck crane with grab or magnet", 1.45, 1.7),
    ("slewing-crane-grab", "Slewing crane with grab or magnet", 1.45, 1.7),
    ("portal-crane-grab", "Portal crane with grab or magnet", 1.45, 1.7),
    ("bridge-crane-grab", "Bridge crane with grab or magnet", 1.45, 1.7),
    ("floating-crane-grab", "Floating crane with grab or magnet", 1.45, 1.7),
    ("bucket-wheel-excavator", "Bucket-wheel excavator", 1.45, 2.15),
    ("stacker-reclaimer", "Stacker-reclaimer", 1.45, 2.15),
    ("boom-conveyor", "Boom conveyor", 1.45, 2.15),
    ("railway-crane", "Railway crane", 1.00, None),
    ("deck-crane-cargo", "Deck crane, cargo", 1.00, None),
    ("stacker", "Stacker", 1.10, None),
    ("conveyor", "Conveyor", 1.10, None),
    ("cable-excavator", "Cable excavator", 1.25, None),
    ("dragline", "Dragline", 1.25, None),
    ("hydraulic-excavator-small", "Hydraulic excavator up to 1.5 m³", 1.45, None),
    ("hydraulic-excavator-large", "Hydraulic excavator over 1.5 m³", None, None),
    ("ladle-turret", "Ladle turret", 1.75, None),
    ("offshore-crane", "Offshore crane", None, None),
)
APPLICATIONS = {
    slug: Requirement(factor=factor, label=label, loads_taken_as=PLAIN_LOADS, life_factor=life_factor)
    for slug, label, factor, life_factor in _APPLICATIONS
}


def by_factor(factor: float | str) -> Requirement:
    """Return the requirement for a static factor that the user chose, from 1 to 10."""
    taken = "The loads were taken as given: no load factor was added to them."
    checked = _OwnFactor.model_validate({"factor": factor}).factor
    return Requirement(factor=checked, label=f"Static factor {checked:g}", loads_taken_as=taken)


def by_duty(name: str) -> Requirement:
    """Return a duty class's requirement, with its static factor and K at the top of their ranges.

    Source: Tongli catalogue, "Selection and Calculation of Slewing Rings": the table of safety factors, and
    table 1 of its appendix for K.

    Example: for heavy duty the tables print 1.30 to 1.45, and a K of 1.30 to 1.50.

    >>> by_duty("heavy").factor, by_duty("heavy").load_factor
    (1.45, 1.5)
    """
    slug = "-".join(_words(name))
    if found := DUTY_CLASSES.get("middle" if slug == "medium" else slug):
        return found
    raise Refused(f"“{name[:60]}” is not a duty class. Choose from: {', '.join(DUTY_CLASSES)}.", "duty")


def by_application(name: str) -> Requirement:
    """Return an application's requirement, found by its slug, its label or some of their words.

    Raises `Refused` when nothing matches, or when the matches require different static factors.

    Source: Jieheng catalogue §4.4, table 1. The cell for steel-mill cranes can be read as 1.25 or 1.45, and
    the stricter is used.

    Example: the table prints 1.25 for tower cranes, and the section's portal crane takes 1.45.

    >>> by_application("Tower crane").factor, by_application("portal crane with magnet").factor
    (1.25, 1.45)
    """
    typed = _words(name)
    matches = {}
    for slug, each in APPLICATIONS.items():
        if typed in (_words(slug), _words(each.label)):
            return each
        if typed and set(typed) <= set(_words(f"{slug} {each.label}")):
            matches[slug] = each
    if not matches:
        raise _choose(f"“{name[:60]}” is not a known application", APPLICATIONS)
    first, *others = matches.values()
    if any(each.factor != first.factor for each in others):
        raise _choose(f"“{name[:60]}” could mean several applications", matches)
    life_factor = first.life_factor if all(it.life_factor == first.life_factor for it in others) else None
    label = " / ".join(each.label for each in matches.values())
    return first.model_copy(update={"label": label, "life_factor": life_factor})


def _choose(fault: str, choices: Mapping[str, Requirement]) -> Refused:
    return Refused(f"{fault}. Choose from: {', '.join(choices)}.", "application")


def _words(text: str) -> list[str]:
    words = re.findall(r"[^\W_]+", text.casefold().replace("³", "3"))
    return [word.removesuffix("s") for word in words if word not in ("with", "or", "a")]
