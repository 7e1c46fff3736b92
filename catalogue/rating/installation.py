"""This module gives the limits on a seat's flatness and deflection, and on the gear's backlash."""

from collections.abc import Sequence

from catalogue.model import Model
from schemas.bearings import BearingKind, Gear
from schemas.values import Value

_FLATNESS_UP_TO_MM = (1000, 1500, 2000, 2500, 4000, 6000, 8000)
_FLATNESS_MM = {
    BearingKind.FOUR_POINT_BALL: (0.15, 0.19, 0.22, 0.25, 0.30, 0.40, 0.50),
    BearingKind.DOUBLE_ROW_BALL: (0.20, 0.25, 0.30, 0.35, 0.40, 0.50, 0.60),
    BearingKind.ROLLER: (0.10, 0.12, 0.15, 0.17, 0.20, 0.30, 0.40),
}
_DEFLECTION_UP_TO_MM = range(1000, 6001, 500)
_DEFLECTION_MM = (0.6, 0.8, 1.0, 1.2, 1.5, 2.0, 2.5, 3.0, 3.6, 4.2, 4.8)
_BACKLASH_PER_MODULE: dict[Gear | None, float] = {Gear.EXTERNAL: 0.03, Gear.INTERNAL: 0.06}


class InstallationLimits(Value):
    flatness_mm: float | None
    """The seat may be out of flat by at most this much."""
    deflection_mm: float | None
    """The seat may deflect by at most this much at full load."""
    backlash_mm: float | None
    """The backlash at the marked high tooth must be at least this much."""


def installation_limits(model: Model) -> InstallationLimits:
    """Return a model's limits on seat flatness, seat deflection and backlash, all in mm.

    Flatness and deflection are looked up by raceway diameter. For a gear of module m, the least backlash is

        0.03·m (external gear) or 0.06·m (internal gear)

    Range: raceways up to 8000 mm for flatness, and up to 6000 mm for deflection. A limit is None beyond
    that, or where too little is known of the model.

    Source: Tongli catalogue, "Slewing Ring Usage", for backlash and, in tables 2 and 3, for raceways up to
    4000 mm; Jieheng catalogue §5.2.1, tables 1 and 2, for larger ones. Jieheng's deflection table repeats
    the heading 2000-2500 and omits 4500-5000, so its figures are read in order, in steps of 500 mm. Read
    so, it allows 1.3 and 1.6 mm up to 2500 and 3000 mm, where Tongli's stricter 1.2 and 1.5 are used.

    Example: neither source works one. These figures are for a 1250 mm raceway and an external module 12.

    >>> from catalogue import lookup
    >>> installation_limits(lookup("011.45.1250"))
    InstallationLimits(flatness_mm=0.19, deflection_mm=0.8, backlash_mm=0.36)
    """
    flatness = _FLATNESS_MM.get(BearingKind.ROLLER if model.kind.has_rollers else model.kind, ())
    per_module = _BACKLASH_PER_MODULE.get(model.gear)
    return InstallationLimits(
        flatness_mm=_for_size(model.raceway_mm, _FLATNESS_UP_TO_MM, flatness),
        deflection_mm=_for_size(model.raceway_mm, _DEFLECTION_UP_TO_MM, _DEFLECTION_MM),
        backlash_mm=round(per_module * model.module_mm, 6) if per_module and model.module_mm else None,
    )


def _for_size(raceway_mm: float | None, up_to: Sequence[int], limits: Sequence[float]) -> float | None:
    rows = zip(up_to, limits, strict=False)
    return next((limit for most, limit in rows if raceway_mm and raceway_mm <= most), None)
