"""An entry as a tablet sends it: a form's fields and files, not yet judged."""

from dataclasses import dataclass
from enum import StrEnum
from hashlib import blake2b
from typing import NamedTuple

from schemas.inspections import ChecklistResult

TAGS_OUT = "tags the machine out"


class EntryKind(StrEnum):
    VISIT = "visit"
    REPORT = "report"
    METER = "meter"
    """Made on a machine. The others are made on a bearing."""


class HeldState(StrEnum):
    WAITING = "waiting"
    QUERIED = "queried"
    """It was stored as true, but a reading in it looks like a slip."""
    STORED = "stored"
    SET_ASIDE = "set_aside"
    LOOKED_AT = "looked_at"


class SentFile(NamedTuple):
    field: str
    name: str
    content: bytes


@dataclass(frozen=True)
class TabletEntry:
    kind: EntryKind
    subject_id: int
    about: str
    fields: tuple[tuple[str, str], ...]
    uploads: tuple[SentFile, ...] = ()

    def first(self, name: str) -> str:
        return next((value for field, value in self.fields if field == name), "")

    @property
    def alarm(self) -> str:
        """Why the entry needs a manager at once, in words. Empty if it does not."""
        if self.first("tag_out"):
            return TAGS_OUT
        if self.kind is EntryKind.REPORT:
            return "reports a fault"
        filled = [(name, value) for name, value in self.fields if value.strip()]
        if any(name.endswith(".deficient") or value == ChecklistResult.DEFICIENT for name, value in filled):
            return "records a deficiency"
        if any(name.endswith(("loose_bolts", ".loose", ".broken")) for name, _ in filled):
            return "records loose or broken bolts"
        return ""

    def digest(self, author_id: int | None) -> str:
        """A hash by which the entry is recognised when it is sent again."""
        files = [(each.field, blake2b(each.content).hexdigest()) for each in self.uploads]
        parts = author_id, self.kind.value, self.subject_id, self.fields, files
        return blake2b(ascii(parts).encode(), digest_size=16).hexdigest()
