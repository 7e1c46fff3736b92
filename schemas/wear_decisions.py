"""What a qualified person records about a ring's wear, short of a verdict on its life.

The detail is stored without its defaults, so a default here must never change.
"""

from enum import StrEnum
from typing import ClassVar, Literal
from uuid import UUID, uuid4

from pydantic import Field

from schemas.kinds import Amend, By, On, RecordDetail, Traits
from schemas.limits import Method
from schemas.values import Reason, Value


class WearMatter(StrEnum):
    READINGS = "readings"
    WATCH = "watch"
    NO_LIMIT = "no_limit"
    LATE_BASELINE = "late_baseline"
    UNKNOWN_AGE = "unknown_age"
    UNMEASURABLE = "unmeasurable"

    @property
    def label(self) -> str:
        return {
            "readings": "The latest readings stand",
            "watch": "The watch has been seen",
            "no_limit": "No limit is published",
            "late_baseline": "No as-new value is known",
            "unknown_age": "Its age before the first installation is not known",
            "unmeasurable": "Its clearance cannot be measured",
        }[self.value]


class WearDecision(RecordDetail):
    traits: ClassVar = Traits(
        "wear decisions",
        By.QUALIFIED_PERSON,
        On.BEARING,
        Amend.NOTHING,
        several=False,
        resets=None,
        refusal="Only a qualified person may decide on a bearing's wear.",
    )
    kind: Literal["wear_decision"] = "wear_decision"
    matter: WearMatter
    method: Method | None = None
    """None where the matter is of no one method."""
    covers: tuple[str, ...] = ()
    """The versions of the measurements that the person had before them."""
    reason: Reason
    """Why, or what the ring is judged by instead."""

    def __str__(self) -> str:
        method = f" ({self.method})" if self.method else ""
        return f"Qualified person's decision on wear{method}: {self.matter.label.lower()}"


class WearDecisionIn(Value):
    id: UUID = Field(default_factory=uuid4)
    matter: WearMatter
    method: Method | None = None
    reason: Reason
    seen: str
    """The revision of the measurements when the person read them."""
