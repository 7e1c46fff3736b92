"""What the measurements say about a bearing."""

from dataclasses import dataclass, field
from datetime import date, timedelta
from enum import StrEnum

from schemas.alarms import KeptAlarm, LifeEnd
from schemas.forecast import Outlook
from schemas.limits import Limit, LimitKind, Limits, Method
from schemas.records import FormerLimit


class WearState(StrEnum):
    """Worst first. What is unknown ranks above what is known to be fine."""

    END_OF_LIFE = "end_of_life"
    WARNING = "warning"
    WATCH = "watch"
    NO_LIMIT = "no_limit"
    NO_BASELINE = "no_baseline"
    OK = "ok"

    @property
    def rank(self) -> int:
        return list(WearState).index(self)

    @property
    def label(self) -> str:
        return "OK" if self is WearState.OK else self.value.replace("_", " ").capitalize()


@dataclass(frozen=True, slots=True)
class WearPoint:
    """One measurement, set against its baseline and the limit that it has used most of."""

    record_id: str
    key: str
    day: date
    running_h: float | None
    installation_id: int
    increase_mm: float
    by_position_mm: dict[str, float]
    at_least: bool
    """Wear from before the baseline is unknown, so the increase is a lower bound."""
    limit: Limit | None = None
    limit_mm: float | None = None
    """The increase that the limit allows."""
    warning_mm: float | None = None
    used: float | None = None

    @property
    def may_be_more_used(self) -> bool:
        """Unknown wear counts toward an increase or a multiple, but an absolute reading already shows it."""
        return self.at_least and self.limit is not None and self.limit.kind is not LimitKind.ABSOLUTE

    @property
    def reached(self) -> bool:
        return self.used is not None and self.used >= 1


@dataclass(frozen=True, slots=True)
class WearMark:
    """Something that may have changed how the bearing wears."""

    day: date
    running_h: float | None
    label: str


@dataclass(frozen=True, slots=True)
class Series:
    """A bearing's measurements by one method, since it was new or refurbished."""

    method: Method
    limits: Limits
    state: WearState
    missing: str = ""
    """What the user must supply before the state means anything."""
    points: tuple[WearPoint, ...] = ()
    baseline_mm: dict[str, float] = field(default_factory=dict)
    last_mm: dict[str, float] = field(default_factory=dict)
    outlook: Outlook | None = None

    @property
    def watch_from(self) -> date | None:
        return self.outlook.watch_from if self.outlook else None

    def state_on(self, today: date) -> WearState:
        return state_on(today, self.state, None, self.watch_from)

    @property
    def last(self) -> WearPoint | None:
        return self.points[-1] if self.points else None


@dataclass(frozen=True, slots=True)
class Condemnation:
    """One reason for end of life."""

    end: LifeEnd
    key: str | None = None
    """What a verdict must cover to lift it. None: no verdict can, while the limit stands."""
    kept: KeptAlarm | None = None
    """The record that keeps it, now that its evidence has changed."""
    former: FormerLimit | None = None

    @property
    def by_life_limit(self) -> bool:
        return self.end.by in ("hours", "age")

    @property
    def since(self) -> date:
        """A record may be dated tomorrow and counts at once, so what it condemns counts from its eve."""
        return self.end.day if self.by_life_limit else self.end.day - timedelta(days=1)

    @property
    def name(self) -> str:
        """The same for as long as it rests on the same record or limit."""
        if self.kept:
            return self.kept.name
        return f"{self.end.by}/{self.end.record_id or self.key or 'in force'}"

    @property
    def reason(self) -> str:
        if self.former:
            return f"It had reached its limit ({self.former.limit_text}) before that was changed."
        return f"{self.end} {self.kept.change_in_words}" if self.kept else str(self.end)


@dataclass(frozen=True, slots=True)
class Condition:
    series: tuple[Series, ...]
    """Worst first, and never empty."""
    condemnations: tuple[Condemnation, ...] = ()
    """An age limit's may lie in the future."""
    lifted: tuple[Condemnation, ...] = ()

    @property
    def end_of_life_from(self) -> date | None:
        return min((each.since for each in self.condemnations), default=None)

    @property
    def watch_from(self) -> date | None:
        return min(filter(None, (each.watch_from for each in self.series)), default=None)

    def reasons(self, today: date) -> list[Condemnation]:
        return [each for each in self.condemnations if each.since <= today]

    def state(self, today: date) -> WearState:
        return state_on(today, self.series[0].state, self.end_of_life_from, self.watch_from)


def state_on(
    today: date, measured: WearState, end_of_life_from: date | None, watch_from: date | None
) -> WearState:
    if end_of_life_from and end_of_life_from <= today:
        return WearState.END_OF_LIFE
    watched = watch_from and watch_from <= today and measured.rank > WearState.WATCH.rank
    return WearState.WATCH if watched else measured
