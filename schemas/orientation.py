"""How a ring is turned on its machine. Angles run clockwise, seen from above, from clearance position 0°."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, model_validator

from schemas.positions import position_angle, read_position
from schemas.values import Predicate, Value


def _read_angle(typed: Any) -> int:
    try:
        angle = position_angle(read_position(f"{typed:g}" if isinstance(typed, float) else typed))
    except ValueError:
        angle = None
    if angle is None:
        raise ValueError(Predicate("must be whole degrees from 0 to 360, or fore, starboard, aft or port"))
    return angle


Angle = Annotated[int, BeforeValidator(_read_angle)]


class Orientation(Value):
    outer_soft_zone: Angle | None = None
    inner_soft_zone: Angle | None = None
    sector_from: Angle | None = None
    sector_to: Angle | None = None
    """The main working sector runs clockwise to here, so it may cross 0°. Equal ends mean all round."""

    @model_validator(mode="after")
    def _has_both_ends(self) -> Self:
        if (self.sector_from is None) != (self.sector_to is None):
            raise ValueError("Give both ends of the main working sector, or neither.")
        return self

    @classmethod
    def of(cls, installation: object) -> Self:
        return cls(**{name: getattr(installation, name) for name in cls.model_fields})

    @property
    def soft_zones(self) -> dict[str, int]:
        rings = {"outer": self.outer_soft_zone, "inner": self.inner_soft_zone}
        return {ring: angle for ring, angle in rings.items() if angle is not None}

    @property
    def sector(self) -> range:
        """Each whole degree of the main working sector, counting on past 360."""
        if self.sector_from is None or self.sector_to is None:
            return range(0)
        return range(
            self.sector_from, self.sector_from + ((self.sector_to - self.sector_from) % 360 or 360) + 1
        )

    @property
    def in_words(self) -> list[str]:
        said = [f"Soft zone of the {ring} ring at {angle}°" for ring, angle in self.soft_zones.items()]
        if self.sector_from != self.sector_to:
            return [*said, f"Works mainly from {self.sector_from}° clockwise to {self.sector_to}°"]
        return [*said, "Works all round"] if self.sector else said
