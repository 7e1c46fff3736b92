"""What can stand in the way of fitting a ring."""

from enum import StrEnum

from schemas.values import Note, Value


class Unfit(StrEnum):
    """Why a ring should not go into a machine, gravest first."""

    HAZARD = "hazard"
    CONDEMNED = "condemned"
    DAMAGED = "damaged"
    WORN = "worn"
    SCRAPPED = "scrapped"


class Refurbishment(Value):
    refurbished_reason: Note = ""
    """What was done to the ring, and by whom."""
