"""This module defines `Model`, the record of what is known about one bearing model."""

from dataclasses import dataclass

from schemas.bearings import BearingKind, Gear


@dataclass(frozen=True)
class Model:
    """A model needs only a designation and a kind. Any other field is None when it is not known."""

    designation: str
    kind: BearingKind
    maker: str | None = None
    listed: bool = False
    """This is true when the dimensions come from a maker's table."""
    series: str | None = None
    gear: Gear | None = None
    raceway_mm: float | None = None
    element_mm: float | None = None
    """This is the ball or roller diameter. Where the rows differ, it is the upper row's."""

    # Teeth stand beyond these diameters, except in series 23, 06 and L, where they are included.
    outer_diameter_mm: float | None = None
    inner_diameter_mm: float | None = None
    height_mm: float | None = None
    mass_kg: float | None = None
    grease_nipples: int | None = None

    outer_bolt_circle_mm: float | None = None
    inner_bolt_circle_mm: float | None = None
    outer_bolt_count: int | None = None
    inner_bolt_count: int | None = None
    hole_mm: float | None = None
    bolt_thread: str | None = None
    thread_depth_mm: float | None = None
    threaded_ring: str | None = None
    """The tapped ring is `outer`, `inner`, `both` or `neither`; `optional` means either, to order."""

    module_mm: float | None = None
    teeth: int | None = None
    tip_diameter_mm: float | None = None
    face_width_mm: float | None = None
    profile_shift: float | None = None
    # Peak forces by heat treatment; the working force may reach half.
    tooth_force_normalised_kn: float | None = None
    tooth_force_tempered_kn: float | None = None
    # Working and peak forces, where the maker states no heat treatment.
    tooth_force_allowed_kn: float | None = None
    tooth_force_max_kn: float | None = None

    static_capacity_kn: float | None = None
    moment_capacity_knm: float | None = None
    max_new_axial_clearance_mm: float | None = None
    max_new_radial_clearance_mm: float | None = None

    note: str | None = None
    doubts: tuple[str, ...] = ()
    """Each sentence names a figure that looks wrong and should be checked against the data sheet."""
