"""The inspection of ASME SRB-1 §8.1, and what else a visit notes.

These are stored without their defaults, so a default here must never change.
"""

from datetime import datetime
from enum import StrEnum
from typing import Annotated, ClassVar, Literal

from pydantic import AfterValidator, Field

from schemas.entries import Amendment
from schemas.kinds import Amend, By, On, RecordDetail, Traits
from schemas.photos import Photos
from schemas.tasks import Task
from schemas.units import figure
from schemas.values import Decimal, Label, Name, Note, Number, Value

Length = Annotated[Decimal, Field(ge=0, le=200)]
MOST_BOLTS = 5000
BoltNumbers = Annotated[
    tuple[Annotated[int, Field(ge=1, le=MOST_BOLTS)], ...],
    Field(max_length=500),
    AfterValidator(lambda numbers: tuple(sorted(set(numbers)))),
]
RINGS = "outer", "inner"
BOLT_MARKS = "loose", "broken", "replaced"


class Greasing(Value):
    """How a regrease was done. None is a question that was not answered."""

    grease: Label = ""
    turned: bool | None = None
    purge_seen: bool | None = None
    gear_greased: bool | None = None

    def __str__(self) -> str:
        answers = [
            (self.turned, "turned while greasing", "not turned"),
            (self.purge_seen, "purge seen", "no purge seen"),
            (self.gear_greased, "gear greased", "gear not greased"),
        ]
        said = [yes if answer else no for answer, yes, no in answers if answer is not None]
        return ", ".join(filter(None, [self.grease, *said]))


def bolts_text(numbers: tuple[int, ...]) -> str:
    """Name bolts as a fitter would.

    >>> bolts_text((7,)), bolts_text((3, 7, 9))
    ('bolt 7', 'bolts 3, 7 and 9')
    """
    *others, last = map(str, numbers)
    return f"bolts {', '.join(others)} and {last}" if others else f"bolt {last}"


class RingFaults(Value):
    """The faulty bolts of one ring. Bolts are numbered from 1, clockwise seen from above, from the mark."""

    ring: Literal["outer", "inner"]
    loose: BoltNumbers = ()
    broken: BoltNumbers = ()
    replaced: BoltNumbers = ()

    @property
    def bad(self) -> list[int]:
        return sorted({*self.loose, *self.broken})

    def __str__(self) -> str:
        marked = [(mark, getattr(self, mark)) for mark in BOLT_MARKS]
        said = [f"{bolts_text(numbers)} {mark}" for mark, numbers in marked if numbers]
        return f"{self.ring} ring: {' · '.join(said) or 'none marked'}"


class ChecklistItem(StrEnum):
    """An inspection's items, in the order of work: loose bolts would read as clearance."""

    GENERAL = "general"
    NOISE = "noise"
    SEALS = "seals"
    FASTENERS = "fasteners"
    CLEARANCE = "clearance"
    STRUCTURE = "structure"
    GEAR = "gear"

    @property
    def label(self) -> str:
        return {"general": "General condition", "structure": "Supporting structure"}.get(
            self.value, self.value.capitalize()
        )


class ChecklistResult(StrEnum):
    SATISFACTORY = "satisfactory"
    DEFICIENT = "deficient"
    NOT_APPLICABLE = "not_applicable"
    NOT_EXAMINED = "not_examined"

    @property
    def label(self) -> str:
        return self.value.replace("_", " ").capitalize()


class Answer(Value):
    result: ChecklistResult
    note: Note = ""
    photos: Photos = ()


class Signature(Value):
    name: Name
    role: Name
    at: datetime


class Inspection(RecordDetail):
    traits: ClassVar = Traits(
        "inspections", By.TECHNICIAN, On.VISIT, Amend.ALL, several=False, resets=Task.INSPECTION
    )
    kind: Literal["inspection"] = "inspection"
    answers: dict[ChecklistItem, Answer]
    gear_wear_seen: bool = False
    backlash_mm: Length | None = None
    tooth_thickness_mm: Length | None = None
    signature: Signature
    geared: bool = False
    """Its data sheet shows a gear. The server sets this, as it does the signer's name and role."""
    needs_clearance: bool = False
    """It is complete only with a recent clearance test. Checklists from before that rule do not say so."""
    amendments: tuple[Amendment, ...] = ()
    """What a manager changed while its entry was held."""
    unsigned_change: bool = False
    """It, or what it rested on, was changed against what was signed, and it has not been signed again."""

    def answer(self, item: ChecklistItem) -> Answer:
        return self.answers.get(item) or Answer(result=ChecklistResult.NOT_EXAMINED)

    @property
    def deficient(self) -> list[ChecklistItem]:
        return [item for item in ChecklistItem if self.answer(item).result is ChecklistResult.DEFICIENT]

    @property
    def results(self) -> tuple[object, ...]:
        """What it found, without the remarks and photos."""
        gear = self.gear_wear_seen, self.backlash_mm, self.tooth_thickness_mm
        return *(self.answer(item).result for item in ChecklistItem), *gear

    @property
    def is_complete(self) -> bool:
        """Whether it is so in itself. `rules.findings.inspections` also asks for its clearance test."""
        return not self.omissions

    @property
    def task_done(self) -> str | None:
        return self.traits.resets if self.is_complete else None

    @property
    def omissions(self) -> list[str]:
        """Why it is incomplete. A ring can lack seals or a gear, but none of the rest."""
        may_lack = {ChecklistItem.SEALS} if self.geared else {ChecklistItem.SEALS, ChecklistItem.GEAR}
        found = [
            "It was changed after signing, and its signer has not signed it again"
        ] * self.unsigned_change
        for item in ChecklistItem:
            if (result := self.answer(item).result) is ChecklistResult.NOT_EXAMINED:
                found.append(f"{item.label} not examined")
            elif result is ChecklistResult.NOT_APPLICABLE and item not in may_lack:
                found.append(f"{item.label} marked not applicable, though it applies")
        if self.gear_wear_seen and None in (self.backlash_mm, self.tooth_thickness_mm):
            found.append("Gear wear seen, but backlash and tooth thickness not both measured")
        return found

    def __str__(self) -> str:
        return self.outcome(is_complete=self.is_complete)

    def outcome(self, *, is_complete: bool) -> str:
        found = ", ".join(item.label.lower() for item in self.deficient)
        outcome = f"deficient: {found}" if found else "no deficiency found"
        return f"{'Inspection' if is_complete else 'Incomplete inspection'}, {outcome}"


class Test(StrEnum):
    """The further evaluations of §8.1(b)."""

    GREASE_IRON = "grease_iron"
    VIBRATION = "vibration"
    ACOUSTIC = "acoustic"
    ULTRASONIC = "ultrasonic"
    TURNING_TORQUE = "turning_torque"
    DISASSEMBLY = "disassembly"
    TOOTH_TESTING = "tooth_testing"

    @property
    def label(self) -> str:
        return {
            "grease_iron": "Grease sample: iron",
            "acoustic": "Acoustic emission",
            "ultrasonic": "Ultrasonic test",
            "disassembly": "Disassembly and internal examination",
            "tooth_testing": "Non-destructive test of the teeth",
        }.get(self.value, self.value.replace("_", " ").capitalize())


class Evaluation(RecordDetail):
    traits: ClassVar = Traits("evaluations", By.TECHNICIAN, On.VISIT, Amend.ALL, several=True, resets=None)
    kind: Literal["evaluation"] = "evaluation"
    test: Test
    value: Annotated[Number, Field(ge=0, le=10**9)] | None = None
    unit: Label = ""
    """As the instrument reads: ppm, mm/s, A, bar. Only values in one unit are compared."""
    deficient: bool = False
    remark: Note = ""
    photos: Photos = ()

    def __str__(self) -> str:
        value = "" if self.value is None else f" {figure(self.value, 6)} {self.unit}".rstrip()
        return f"{self.test.label}{value}{', deficient' if self.deficient else ''}"
