"""An entry as a tablet sends it: a form's fields and files, not yet judged."""

from dataclasses import dataclass, replace
from enum import StrEnum
from hashlib import blake2b
from typing import NamedTuple
from uuid import UUID

from schemas.values import Value

CLEARANCE_PREFIX = "at."
"""A clearance field is named with this and its position."""


class EntryKind(StrEnum):
    VISIT = "visit"
    REPORT = "report"
    METER = "meter"
    EVENT = "event"
    ROUND = "round"
    """Made on a site. It is split into meter entries as it arrives, and is never held whole."""


MADE_ON_A_MACHINE = EntryKind.METER, EntryKind.EVENT
"""A visit and a report are made on a bearing."""


class HeldState(StrEnum):
    WAITING = "waiting"
    QUERIED = "queried"
    """It was stored as true, but a reading in it looks like a slip."""
    STORED = "stored"
    SET_ASIDE = "set_aside"
    LOOKED_AT = "looked_at"


class EntryAlarm(StrEnum):
    """The bad news in an entry, gravest first."""

    TAG_OUT = "tag_out"
    PAST_LIMIT = "past_limit"
    FAULT = "fault"
    DEFICIENCY = "deficiency"
    BOLTS = "bolts"


class Amendment(Value):
    """A field that a manager changed before storing a held entry."""

    field: str
    sent: str
    stored: str
    by: str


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
    amendments: tuple[Amendment, ...] = ()

    def first(self, name: str) -> str:
        return next((value for field, value in self.fields if field == name), "")

    def all(self, name: str) -> list[str]:
        return [value for field, value in self.fields if field == name]

    @property
    def id(self) -> UUID | None:
        try:
            return UUID(self.first("id"))
        except ValueError:
            return None

    def without_task(self, task: str) -> "TabletEntry":
        return replace(self, fields=tuple(pair for pair in self.fields if pair != ("task", task)))

    def digest(self, author_id: int | None) -> str:
        """A hash by which the entry is recognised when it is sent again."""
        files = [(each.field, blake2b(each.content).hexdigest()) for each in self.uploads]
        parts = author_id, self.kind.value, self.subject_id, self.fields, files
        return blake2b(ascii(parts).encode(), digest_size=16).hexdigest()
