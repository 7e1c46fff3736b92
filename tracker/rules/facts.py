"""What the rules are given: the accepted records, the register and the settings."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple, TypeVar

from schemas.forecast import History
from schemas.limits import Level, LifeLimit, LimitSetting, Method
from schemas.lives import RemovalCause
from schemas.records import Detail
from schemas.register import USUAL_LEAD_MONTHS
from schemas.tasks import Interval

D = TypeVar("D")


class RecordFacts(NamedTuple):
    """The current version of a record. A meter value that waits for review is kept apart from `meter`."""

    id: str
    day: date
    detail: Detail
    meter: float | None = None
    installation_id: int | None = None
    version: int = 1
    held_meter: float | None = None
    visit_id: str | None = None
    finding_keys: Mapping[str, str] | None = None
    """Where its faults opened findings while its entry was held: their keys, by those it would give them."""
    arrival: int = 0
    """It rises with each record stored. An event keeps its own when it is corrected."""

    @property
    def key(self) -> str:
        return f"{self.id}/{self.version}"


@dataclass(frozen=True, slots=True)
class InstallationFacts:
    """An installation: one bearing in one machine for a while."""

    id: int
    machine_id: int
    installed_on: date | None = None
    meter_at_install: float | None = None
    removed_on: date | None = None
    meter_at_removal: float | None = None
    harsh: bool = False
    auto_lubricator: bool = False
    refurbished: bool = False
    bolt_class: str | None = None
    position: str = ""
    removal_cause: RemovalCause | None = None


class ModelFacts(NamedTuple):
    """What a bearing is rated as."""

    name: str = ""
    kind: str = "ball"
    maker: str = ""
    maker_data: str = ""
    """The JSON of a `catalogue.rating.MakerData`."""


@dataclass(slots=True)
class Settings:
    """What is set at one level."""

    intervals: dict[str, Interval] = field(default_factory=dict)
    limits: dict[Method | None, LimitSetting] = field(default_factory=dict)
    """Under None, a limit from a file, which does not name its method."""
    life: LifeLimit | None = None


@dataclass(frozen=True, slots=True)
class BearingFacts:
    has_rollers: bool
    installations: tuple[InstallationFacts, ...] = ()
    """Oldest first."""
    records: tuple[RecordFacts, ...] = ()
    prior_hours: float = 0
    settings: Mapping[Level, Settings] = field(default_factory=dict)
    lead_months: int = USUAL_LEAD_MONTHS
    peers: Mapping[str, tuple[tuple[History, ...], tuple[History, ...]]] = field(default_factory=dict)
    """By method, its siblings and its cousins."""
    dated_ahead: tuple[RecordFacts, ...] = ()
    """Its records and its machine's that are dated after tomorrow, and so count for nothing yet."""
    resembles: str = ""
    """The serial of an unfit ring that this one may be."""
    model: ModelFacts = field(default_factory=ModelFacts)
    position_duties: Mapping[int, tuple[RecordFacts, ...]] = field(default_factory=dict)
    """By installation, its position's earlier duties, and the decisions made in its other installations."""
    former_clearances: tuple[RecordFacts, ...] = ()
    """Clearance tests as they were before they were withdrawn or corrected. They are never counted."""

    @property
    def fitted(self) -> InstallationFacts | None:
        return (
            self.installations[-1]
            if self.installations and self.installations[-1].removed_on is None
            else None
        )

    def levels(self) -> Iterator[tuple[Level, Settings]]:
        """The settings, the winning level first."""
        return ((level, self.settings[level]) for level in Level if level in self.settings)

    def of_kind(self, kind: type[D]) -> list[tuple[RecordFacts, D]]:
        return [(record, record.detail) for record in self.records if isinstance(record.detail, kind)]
