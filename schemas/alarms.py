"""What an alarm rests on, as facts, and the record that keeps an alarm whose evidence has changed.

These are stored without their defaults, and decisions hold their digests, so a default never changes.
"""

from datetime import date
from enum import StrEnum
from typing import ClassVar, Literal, NamedTuple, assert_never

from schemas.commissioning import LABELS, UNITS
from schemas.inspections import ChecklistItem, RingFaults, Test, bolts_text
from schemas.kinds import Amend, By, On, RecordDetail, Traits
from schemas.limits import Limit, Method
from schemas.photos import Photos
from schemas.quantities import unit_of
from schemas.units import Units, counted, day_text, figure, hours_text
from schemas.values import Value


class Fault(Value):
    """What a record says is wrong with a bearing."""

    topic: Literal["bolts", "checklist", "evaluation", "report", "lubricator", "commissioning", "overload"]
    item: str = ""
    """The checklist's item, the evaluation's test, or the commissioning checklist's field."""
    text: str = ""
    """In the words of whoever found it."""
    value: float | None = None
    limit: float | None = None
    unit: str = ""
    bolts: tuple[RingFaults, ...] = ()
    tag_out: bool = False
    photos: Photos = ()

    @property
    def title(self) -> str:
        match self.topic:
            case "bolts":
                return "Loose or broken bolts"
            case "lubricator":
                return "Lubricator not delivering"
            case "checklist":
                return f"{ChecklistItem(self.item).label}: deficient"
            case "evaluation":
                value = "" if self.value is None else f" {self._figure(self.value)}"
                return f"{Test(self.item).label}{value}, deficient"
            case "report":
                return "Fault reported, machine tagged out" if self.tag_out else "Fault reported"
            case "overload":
                return "Overload or shock load"
            case "commissioning":
                return f"Commissioning: {LABELS[self.item].lower()}"
            case _:
                assert_never(self.topic)

    @property
    def note(self) -> str:
        if self.topic == "overload":
            return "The raceway, the bolts and the gear may be damaged, even if nothing shows."
        if self.topic == "commissioning":
            if self.value is None or self.limit is None:
                return "The checklist says that this was not so."
            found, specified = self._both_ways(self.value), self._both_ways(self.limit)
            return f"It measured {found}, where {specified} is specified."
        bolts = (
            f"{bolts_text(numbers).capitalize()} of the {ring.ring} ring "
            f"{'was' if len(numbers) == 1 else 'were'} {mark}."
            for ring in self.bolts
            for mark, numbers in (("loose", ring.loose), ("broken", ring.broken))
            if numbers
        )
        return " ".join(bolts) or self.text

    def _both_ways(self, number: float) -> str:
        """One copy of a note is stored for all readers, so it gives a figure in both systems of units."""
        us = unit_of(self.item, Units.US)
        return self._figure(number) + (f" ({us.text(number)})" if us else "")

    def _figure(self, number: float) -> str:
        return f"{figure(number, 6)} {self.unit or UNITS.get(self.item.rpartition('_')[2], '')}".rstrip()


class LifeEnd(Value):
    """What ends a bearing's life."""

    by: Literal["measurement", "hours", "age", "verdict"]
    day: date
    record_id: str = ""
    """The measurement or the verdict."""
    method: Method | None = None
    limit: Limit | None = None
    used: float | None = None
    hours: float | None = None
    years: int | None = None

    def __str__(self) -> str:
        match self.by:
            case "measurement":
                return (
                    f"The {self.method} clearance of {day_text(self.day)} reached the limit ({self.limit})."
                )
            case "hours":
                return f"It has run its limit of {hours_text(self.hours or 0)}."
            case "age":
                return f"It has reached its age limit of {counted(self.years or 0, 'year')}."
            case "verdict":
                return f"A qualified person declared it worn out on {day_text(self.day)}."
            case _:
                assert_never(self.by)


class EvidenceChange(StrEnum):
    """How the evidence for an alarm came to change."""

    CORRECTED = "corrected"
    WITHDRAWN = "withdrawn"
    OTHER_RECORD = "other_record"
    LIMIT = "limit"
    REGISTER = "register"
    IMPORT = "import"
    IMPORT_WITHDRAWN = "import_withdrawn"
    RULES = "rules"

    @property
    def words(self) -> str:
        return {
            "corrected": "corrected its record",
            "withdrawn": "withdrew its record",
            "other_record": "added or changed another record, such as the baseline or a meter reading",
            "limit": "changed the limit",
            "register": "changed the bearing, its installation or its machine in the register",
            "import": "imported a file",
            "import_withdrawn": "withdrew an import",
            "rules": "had everything worked out again",
        }[self.value]


def traits_of_evidence(sheet: str) -> Traits:
    """The traits of a record that Slewtrack makes to keep an alarm."""
    refusal = "Slewtrack keeps this record itself. Only a qualified person's decision closes it."
    return Traits(sheet, By.PROGRAM, On.BEARING, Amend.NOTHING, several=False, resets=None, refusal=refusal)


class KeptAlarm(RecordDetail):
    """An end of life or a finding, as it stood when a change took its evidence away or altered it."""

    traits: ClassVar = traits_of_evidence("kept alarms")
    kind: Literal["kept_alarm"] = "kept_alarm"
    finding: str
    number: int
    """Its place among the bearing's kept alarms."""
    found: Fault | LifeEnd
    record: str = ""
    """The id of the record that it rested on."""
    how: EvidenceChange
    changed_by: str
    changed_on: date
    outdated: int = 0
    """The finding's decisions up to this number had been overtaken, and do not come back."""
    closed: bool = False
    """A qualified person closed it by confirming the change, or its import was withdrawn on the server."""
    lifted_as: str = ""
    """What a verdict covered to lift it. If there is one, it is closed only while that verdict holds."""

    @property
    def name(self) -> str:
        return f"kept/{self.number}"

    @property
    def change_in_words(self) -> str:
        return f"Its evidence changed on {day_text(self.changed_on)}: {self.changed_by} {self.how.words}."

    def __str__(self) -> str:
        title = self.found.title if isinstance(self.found, Fault) else "End of life"
        return f"{title}{' (closed)' if self.closed else ''}. {self.change_in_words}"


class AlarmOutcome(StrEnum):
    RAISED = "raised"
    KEPT = "kept"
    CLOSED = "closed"
    """By a qualified person who confirmed the change, or by withdrawing its import on the server."""
    LIFTED = "lifted"
    """It was its author's own slip, put right within the hour."""
    REVOKED = "revoked"
    """The verdict that raised it was taken back."""


class AlarmEffect(NamedTuple):
    """What a change does to one alarm."""

    outcome: AlarmOutcome
    what: str
    """`end_of_life`, `finding`, `hazard` or `tag_out`."""
    bearing_id: int
    serial: str
    finding: str
    site_id: int
