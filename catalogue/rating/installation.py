"""How true the seat must be, and the least backlash."""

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
    """The most that the seat may be out of flat."""
    deflection_mm: float | None
    """The most that it may deflect at full load."""
    backlash_mm: float | None
    """The least backlash, at the marked high tooth."""


def installation_limits(model: Model) -> InstallationLimits:
    """Each limit is None outside the tables, or where too little is known of the model."""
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
