"""What every kind of record declares about itself. docs/extending.md shows how to add a kind."""

from abc import abstractmethod
from dataclasses import KW_ONLY, dataclass
from enum import Enum, auto

from schemas.tasks import Task
from schemas.values import Value


class By(Enum):
    """Who may enter, correct or withdraw a record."""

    TECHNICIAN = auto()
    MANAGER = auto()
    QUALIFIED_PERSON = auto()
    PROGRAM = auto()


class On(Enum):
    """What a record is about."""

    MACHINE = auto()
    VISIT = auto()
    """A visit to a bearing. The record's date decides which installation it falls in."""
    INSTALLATION = auto()
    """One installation, which a corrected date cannot leave."""
    BEARING = auto()
    """A bearing, whether it is in a machine or not."""


class Amend(Enum):
    """What a correction may change."""

    ALL = auto()
    STAMP = auto()
    """The date, meter, name and note, but not what was recorded."""
    NOTHING = auto()


@dataclass(frozen=True)
class Traits:
    """How the records of one kind are handled."""

    sheet: str
    """Its sheet in the fleet workbook. Exported workbooks hold this name, so it never changes."""
    entered_by: By
    recorded_on: On
    amend: Amend
    _: KW_ONLY
    several: bool
    """Whether one visit may hold more than one."""
    resets: Task | None
    refusal: str = "Only a qualified person or Slewtrack itself may enter this record."
    """What others are told, if only a qualified person or the program may enter it."""


class RecordDetail(Value):
    """The base of what a record says. Each subclass is one kind of record."""

    @property
    @abstractmethod
    def traits(self) -> Traits:
        """Each kind sets this as a class variable."""

    @abstractmethod
    def __str__(self) -> str:
        """The record's line in a history."""

    @property
    def task_done(self) -> str | None:
        """The task that this record resets. A kind overrides this where its values decide."""
        return self.traits.resets
