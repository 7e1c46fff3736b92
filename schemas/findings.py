"""Faults that someone reports, and what a qualified person decides about findings.

The details are stored without their defaults, so a default here must never change.
"""

from datetime import date
from enum import StrEnum
from typing import ClassVar, Literal
from uuid import UUID, uuid4

from pydantic import Field

from schemas.kinds import Amend, By, On, RecordDetail, Traits
from schemas.photos import Photos
from schemas.units import day_text
from schemas.values import Day, Name, Note, Reason, Value

END_OF_LIFE = "end-of-life"
"""The key of the one finding that no single record opens."""
_ONLY_QUALIFIED = "Only a qualified person may decide a finding, or return a machine to service."


class FaultReport(RecordDetail):
    """Noise, shock or anything else that anyone on site may report at once."""

    traits: ClassVar = Traits("faults", By.TECHNICIAN, On.VISIT, Amend.ALL, several=False, resets=None)
    kind: Literal["fault"] = "fault"
    what: Reason
    tag_out: bool = False
    photos: Photos = ()

    def __str__(self) -> str:
        return f"Fault reported{', machine tagged out' if self.tag_out else ''}: {self.what}"


class FindingState(StrEnum):
    """Worst first."""

    HAZARD = "hazard"
    UNDECIDED = "undecided"
    REPAIR_OVERDUE = "repair_overdue"
    REVIEW_DUE = "review_due"
    """Restricted, and in need of a new decision."""
    REPLACE = "replace"
    RESTRICTED = "restricted"
    REPAIR = "repair"
    MONITOR = "monitor"
    REPAIRED = "repaired"
    NO_FAULT = "no_fault"
    CONDEMNED = "condemned"
    """Its bearing's end-of-life finding takes over."""
    REMOVED = "removed"
    LIFTED = "lifted"

    @property
    def rank(self) -> int:
        return list(FindingState).index(self)

    @property
    def is_open(self) -> bool:
        return self.rank <= FindingState.MONITOR.rank

    @property
    def label(self) -> str:
        return {
            "replace": "To be replaced",
            "repair": "To be repaired",
            "monitor": "Monitored",
            "condemned": "Bearing condemned",
            "removed": "Bearing removed",
        }.get(self.value, self.value.replace("_", " ").capitalize())

    def on(self, today: date, repair_by: date | None, review_on: date | None = None) -> "FindingState":
        if review_on and review_on <= today:
            return FindingState.REVIEW_DUE
        return FindingState.REPAIR_OVERDUE if repair_by and repair_by < today else self


class Ruling(StrEnum):
    HAZARD = "hazard"
    RESTRICTED = "restricted"
    REPAIR = "repair"
    MONITOR = "monitor"
    REPAIRED = "repaired"
    NO_FAULT = "no_fault"
    END_OF_LIFE = "end_of_life"

    @property
    def label(self) -> str:
        if self is Ruling.RESTRICTED:
            return "Run with restrictions"
        return self.value.replace("_", " ").capitalize()

    @property
    def state(self) -> FindingState:
        return FindingState.CONDEMNED if self is Ruling.END_OF_LIFE else FindingState(self.value)


class Decision(RecordDetail):
    """A qualified person's word on a finding."""

    traits: ClassVar = Traits(
        "finding decisions",
        By.QUALIFIED_PERSON,
        On.BEARING,
        Amend.NOTHING,
        several=False,
        resets=None,
        refusal=_ONLY_QUALIFIED,
    )
    kind: Literal["finding_decision"] = "finding_decision"
    finding: str
    title: str = ""
    """Only format 0001 stored the finding's title."""
    found: str
    """The digest of what they had before them."""
    number: int
    """Its place among the finding's decisions, which orders those of one day."""
    ruling: Ruling
    repair_by: date | None = None
    look_again: date | None = None
    """For a finding that is monitored. With none, it is looked at again at the next inspection."""
    reason: Reason
    by: str
    restriction: str = ""
    """For one that runs with restrictions: what the machine may and may not do."""
    review_on: date | None = None

    @property
    def words(self) -> str:
        if self.review_on:
            return f"{self.ruling.label}: “{self.restriction}”, to be reviewed on {day_text(self.review_on)}"
        if self.look_again:
            return f"{self.ruling.label}, and look again on {day_text(self.look_again)}"
        return self.ruling.label + (f" by {day_text(self.repair_by)}" if self.repair_by else "")

    def __str__(self) -> str:
        about = "its end of life" if self.finding == END_OF_LIFE else "a finding"
        return f"Decision on {f'“{self.title}”' if self.title else about}: {self.words}"


class TakenOut(RecordDetail):
    """A stop on a machine, which stays when the bearing goes or the report of the fault is withdrawn."""

    traits: ClassVar = Traits(
        "hazards",
        By.PROGRAM,
        On.MACHINE,
        Amend.NOTHING,
        several=False,
        resets=None,
        refusal="Slewtrack keeps this record itself. Only a return to service lifts it.",
    )
    kind: Literal["taken_out"] = "taken_out"
    finding: str
    why: str
    tagged_out: bool = False
    """It keeps a tag-out whose report has been changed. Otherwise it is for a hazard."""

    def __str__(self) -> str:
        if self.tagged_out:
            return f"Still tagged out, though the report was changed: {self.why}"
        return f"Taken out of service for a hazard: {self.why}"


class ReturnToService(RecordDetail):
    traits: ClassVar = Traits(
        "returns to service",
        By.QUALIFIED_PERSON,
        On.MACHINE,
        Amend.NOTHING,
        several=False,
        resets=None,
        refusal=_ONLY_QUALIFIED,
    )
    kind: Literal["return_to_service"] = "return_to_service"
    covers: tuple[str, ...]
    """The tag-outs and hazards that the qualified person had before them, by record."""

    def __str__(self) -> str:
        return "Returned to service"


class _Judgement(Value):
    id: UUID = Field(default_factory=uuid4)
    reason: Reason


class RestrictionIn(_Judgement):
    restriction: Note = ""
    review_on: Day | None = None


class DecisionIn(RestrictionIn):
    ruling: Ruling
    repair_by: Day | None = None
    look_again: Day | None = None
    together: bool = False
    """With no fault: close the other alarms that the same change raised, too."""
    seen: str
    """The finding's revision when the person read it."""


class ReturnIn(_Judgement):
    covers: tuple[str, ...]


class Outsider(Value):
    """A qualified person who has no account."""

    outside_name: Name
    outside_firm: Name
