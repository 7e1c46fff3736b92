"""The record of a fault whose entry is held. It is stored without its defaults, so none ever changes."""

from typing import ClassVar, Literal

from schemas.alarms import Fault, traits_of_evidence
from schemas.kinds import RecordDetail


class HeldFault(RecordDetail):
    """A fault in an entry from a tablet. It counts at once, while the rest of the entry waits."""

    traits: ClassVar = traits_of_evidence("held faults")
    kind: Literal["held_fault"] = "held_fault"
    found: Fault
    visits: tuple[str, ...]
    """The ids that its entry may be stored under."""

    def __str__(self) -> str:
        return f"From an entry that was held: {self.found.title}"
