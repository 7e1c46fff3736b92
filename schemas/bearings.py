"""What a bearing is made like."""

from enum import StrEnum


class BearingKind(StrEnum):
    """The rolling elements and their arrangement. `ball` and `roller` say no more than that."""

    FOUR_POINT_BALL = "four_point_ball"
    DOUBLE_ROW_BALL = "double_row_ball"
    CROSSED_ROLLER = "crossed_roller"
    THREE_ROW_ROLLER = "three_row_roller"
    BALL = "ball"
    ROLLER = "roller"
    UNKNOWN = "unknown"

    @property
    def has_rollers(self) -> bool:
        """Whether it is looked after as a roller bearing, which needs more. So is one of unknown kind."""
        return self.family is not BearingKind.BALL

    @property
    def family(self) -> "BearingKind":
        """Ball, roller or unknown."""
        return BearingKind(self.value.rpartition("_")[2])

    @property
    def label(self) -> str:
        if self is BearingKind.UNKNOWN:
            return "Ball or roller not known"
        return self.value.replace("_", "-", self.value.count("_") - 1).replace("_", " ").capitalize()


class Gear(StrEnum):
    NONE = "none"
    EXTERNAL = "external"
    INTERNAL = "internal"


class BoltClass(StrEnum):
    """ISO 898-1 property classes, and SAE grade 8 for inch bolts."""

    C8_8 = "8.8"
    C10_9 = "10.9"
    C12_9 = "12.9"
    GRADE_8 = "grade8"
