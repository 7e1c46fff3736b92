"""This module tells a mass, force or lever that was left empty from one that was entered as 0."""

from typing import Any, ClassVar, NamedTuple

from pydantic import ValidationInfo, model_validator

from schemas.values import Value


class Lever(NamedTuple):
    """This pairs the field of a mass or force with that of the arm or height which gives it a moment."""

    size: str
    arm: str
    size_words: str
    arm_words: str


COUNTERWEIGHT = Lever(
    "counterweight_kg", "counterweight_arm_m", "the counterweight", "the counterweight's arm"
)
TURNTABLE = Lever("turntable_kg", "turntable_arm_m", "the turntable", "the turntable's arm")
WIND = Lever("wind_kn", "wind_height_m", "the wind force", "the height of the wind force")
INERTIA = Lever("inertia_kn", "inertia_height_m", "the inertia force", "the height of the inertia force")
HORIZONTAL = Lever(
    "horizontal_force_kn",
    "horizontal_force_height_m",
    "the horizontal digging force",
    "the height of the horizontal force",
)


class Machine(Value):
    """This holds a machine's masses and arms. Of each of its `levers`, give both figures or neither."""

    levers: ClassVar[tuple[Lever, ...]]
    left_empty: tuple[str, ...] | None = None
    """These figures of `levers` were not given. In JSON that lacks this, any 0 may have been left empty."""

    @model_validator(mode="before")
    @classmethod
    def _note_what_is_left_empty(cls, given: Any, info: ValidationInfo) -> Any:
        if info.mode == "json" or not isinstance(given, dict):
            return given
        names = (name for lever in cls.levers for name in (lever.size, lever.arm))
        return {"left_empty": tuple(name for name in names if name not in given)} | given

    def stated_zeros(self) -> set[str]:
        """Return the figures of `levers` that were entered as 0."""
        if self.left_empty is None:
            return set()
        names = {name for lever in self.levers for name in (lever.size, lever.arm)}
        return {name for name in names - {*self.left_empty} if not getattr(self, name)}

    def lacking(self) -> str:
        """Name each figure that was left empty, though the other half of its lever is not 0."""
        return " and ".join(
            words
            for it in self.levers
            for name, other, words in ((it.arm, it.size, it.arm_words), (it.size, it.arm, it.size_words))
            if getattr(self, other) and not getattr(self, name) and name not in self.stated_zeros()
        )
