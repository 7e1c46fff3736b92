"""What the gate can answer to a change, and why a version of a record was stored."""

from enum import Enum, StrEnum, auto
from typing import NamedTuple


class Answer(Enum):
    """A change that meets no objection is simply stored."""

    QUERY = auto()
    """It is stored once its author has been asked, or with a warning where nobody can be."""
    HOLD = auto()
    """It is stored, and its meter value waits for review. The API and imports refuse it instead."""
    REFUSE = auto()


class Code(StrEnum):
    METER_CONTRADICTS = auto()
    REPLACEMENT_CONTRADICTS = auto()
    REPLACEMENT_REPEATED = auto()
    SURPRISING_CLEARANCE = auto()
    SHORT_BASELINE = auto()
    NO_SUCH_BOLT = auto()
    LAY_UP_IN_FUTURE = auto()
    ALREADY_LAID_UP = auto()
    NOT_LAID_UP = auto()
    RETURN_BEFORE_LAY_UP = auto()
    LAY_UPS_OUT_OF_ORDER = auto()
    MACHINE_RETIRED = auto()
    RETIREMENT_IN_FUTURE = auto()
    ALREADY_RETIRED = auto()
    NOT_RETIRED = auto()
    RETIREMENTS_OUT_OF_ORDER = auto()


class Objection(NamedTuple):
    answer: Answer
    code: Code
    field: str = ""
    """The input at fault."""
    values: tuple[object, ...] = ()
    """What its sentence names."""
    source: str = ""
    """What carries the meter value that it contradicts, as in `MeterValue`."""


class Cause(StrEnum):
    """What the rules need to know of a version's origin. Its `reason` is for people alone."""

    ENTERED = ""
    CARRIED = "carried"
    """It came in a workbook without its earlier versions, and kept its number, which verdicts cite."""
    LATER_THAT_DAY = "later_that_day"
    """A feed replaced its own reading."""
    FOLLOWED = "followed"
    """An inspection became incomplete through a change to another record of its visit."""
    MANAGER = "manager"
    """A manager corrected or withdrew the record."""
