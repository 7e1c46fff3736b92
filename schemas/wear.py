"""What the measurements say about a bearing."""

from dataclasses import dataclass, field
from datetime import date, timedelta
from enum import StrEnum

from schemas.alarms import KeptAlarm, LifeEnd
from schemas.forecast import Outlook
from schemas.limits import LifeCriterion, Limit, LimitKind, Limits, Method
from schemas.records import FormerLimit

WIDEST_RANGE = 5
"""A forecast whose late end is over this many times as far off as its early end has no likely date."""


class WearState(StrEnum):
    """Worst first. What is unknown ranks above what is known to be fine."""

    END_OF_LIFE = "end_of_life"
    WARNING = "warning"
    WATCH = "watch"
    NO_LIMIT = "no_limit"
    NO_BASELINE = "no_baseline"
    UNCERTAIN = "uncertain"
    OK = "ok"

    @property
    def rank(self) -> int:
        return list(WearState).index(self)

    @property
    def label(self) -> str:
        return "OK" if self is WearState.OK else self.value.replace("_", " ").capitalize()


class Lack(StrEnum):
    """What the user must supply before a series can be judged."""

    BASELINE = "baseline"
    LIMIT = "limit"
    LIMIT_AS_LENGTH = "limit_as_length"
    AS_NEW = "as_new"
    INSTALLATION = "installation"

    @property
    def state(self) -> WearState:
        return WearState.NO_LIMIT if self in (Lack.LIMIT, Lack.LIMIT_AS_LENGTH) else WearState.NO_BASELINE

    @property
    def advice(self) -> str:
        return {
            "baseline": "Measure the clearance for a baseline.",
            "limit": "Enter the wear limit from the machine's manual.",
            "limit_as_length": "The baseline is too near zero for a multiple. Enter a limit as a length.",
            "as_new": "Wear before the first measurement is unknown. Enter the as-new value.",
            "installation": "It has a limit on hours or age, which are unknown. Enter its installation.",
        }[self.value]


@dataclass(frozen=True, slots=True)
class WearPoint:
    """One measurement, set against its baseline and the limit that it has used most of."""

    record_id: str
    key: str
    day: date
    running_h: float | None
    installation_id: int
    baseline_id: str
    increase_mm: float
    by_position_mm: dict[str, float]
    at_least: bool
    """Wear from before the baseline is unknown, so the increase is a lower bound."""
    limit: Limit | None = None
    limit_mm: float | None = None
    """The increase that the limit allows."""
    warning_mm: float | None = None
    used: float | None = None
    used_by_position: dict[str, float] = field(default_factory=dict)
    """Each position's share of the limit that it has used most of."""
    least_allowance_mm: tuple[float, float] = (0, 0)
    """The increases at which none and all is used, of the limit that allows any position least."""

    @property
    def may_be_more_used(self) -> bool:
        """Unknown wear counts toward an increase or a multiple, but an absolute reading already shows it."""
        return self.at_least and self.limit is not None and self.limit.kind is not LimitKind.ABSOLUTE

    @property
    def reached(self) -> bool:
        return self.used is not None and self.used >= 1


class DoubtKind(StrEnum):
    UNDER_BASELINE = "under_baseline"
    FELL = "fell"
    ALL_ZEROS = "all_zeros"
    REPEATS_DISAGREE = "repeats_disagree"
    NOT_RENEWED = "not_renewed"


@dataclass(frozen=True, slots=True)
class Doubt:
    """Why the readings cannot be believed."""

    kind: DoubtKind
    point: WearPoint
    against: WearPoint
    """The measurement that it contradicts, which may be itself."""


class MarkKind(StrEnum):
    EVENT = "event"
    DUTY = "duty"
    GREASE = "grease"
    OVERDUE = "overdue"

    @property
    def label(self) -> str:
        labels = {"event": "Events", "duty": "Duty changes", "grease": "Grease changes"}
        return labels.get(self.value, "Overdue greasing")


@dataclass(frozen=True, slots=True)
class WearMark:
    """Something that may have changed how the bearing wears."""

    day: date
    running_h: float | None
    label: str
    kind: MarkKind = MarkKind.DUTY
    until: date | None = None
    until_h: float | None = None
    """Where it is a spell, its last day and hours."""


@dataclass(frozen=True, slots=True)
class RateComparison:
    """Wear per 1,000 h, of one ring and of its siblings, over the same hours of their lives."""

    from_h: float
    to_h: float
    own_mm: float
    theirs_mm: tuple[float, ...]
    """Slowest first."""
    own_at_least: bool
    theirs_at_least: bool
    is_faster: bool
    is_slower: bool
    """Than any of them, by more than a gauge may err."""
    leaves_out_latest: bool


@dataclass(frozen=True, slots=True)
class Series:
    """A bearing's measurements by one method, since it was new or refurbished."""

    method: Method
    limits: Limits
    state: WearState
    lacks: Lack | None = None
    points: tuple[WearPoint, ...] = ()
    baseline_mm: dict[str, float] = field(default_factory=dict)
    last_mm: dict[str, float] = field(default_factory=dict)
    outlook: Outlook | None = None
    doubt: Doubt | None = None
    held: WearPoint | None = None
    """The measurement whose warning holds, since only one lower reading has followed it."""
    oldest_reading: WearPoint | None = None
    """The latest test of the position that has waited longest. None without a baseline."""
    laid_up: bool = False
    """Its machine stands, so the outlook's dates may pass with no wear."""

    @property
    def lacks_limit(self) -> bool:
        return not self.limits.limits or self.lacks is Lack.LIMIT_AS_LENGTH

    @property
    def tests_after_baseline(self) -> int:
        return sum(it.record_id != it.baseline_id for it in self.points)

    @property
    def is_too_wide(self) -> bool:
        """Whether the forecast's range, counted from the last measurement, is open-ended or too wide."""
        if not (self.outlook and self.outlook.forecast and self.last):
            return False
        low, _, high = self.outlook.forecast.limit_at
        now, dates, day = self.outlook.history.times[-1], self.outlook.dates, self.last.day
        if high is None or high - now > WIDEST_RANGE * (low - now):
            return True
        return bool(dates and (dates.high is None or dates.high - day > WIDEST_RANGE * (dates.low - day)))

    @property
    def has_likely_date(self) -> bool:
        """Whether the forecast's median may be shown to a person."""
        is_forecast = self.outlook and self.outlook.forecast
        return bool(is_forecast and not self.is_too_wide and not self.points[-1].may_be_more_used)

    @property
    def untold_from(self) -> date | None:
        """The day from which it may have reached its limit, so that only a new test tells its wear."""
        if not (self.outlook and self.last):
            return None
        low = self.outlook.dates.low if self.outlook.dates and not self.laid_up else None
        if low is None and self.outlook.hours_left and self.outlook.hours_left.low <= 0:
            low = self.last.day
        return max(low, self.last.day) + timedelta(days=1) if low else None

    @property
    def watch_from(self) -> date | None:
        return self.outlook.watch_from if self.outlook else None

    def state_on(self, today: date) -> WearState:
        return state_on(today, self.state, None, self.watch_from, None)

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
class Life:
    """A bearing against one limit of hours or of age. Either day may lie in the future."""

    criterion: LifeCriterion
    warning_from: date | None
    reached_on: date | None
    is_unknown: bool
    may_be_older: bool = False
    """Its age counts from an installation before which it had already run."""


@dataclass(frozen=True, slots=True)
class Condition:
    series: tuple[Series, ...]
    """Worst first, and never empty."""
    condemnations: tuple[Condemnation, ...] = ()
    """An age limit's may lie in the future."""
    lifted: tuple[Condemnation, ...] = ()
    lives: tuple[Life, ...] = ()

    @property
    def end_of_life_from(self) -> date | None:
        return min((each.since for each in self.condemnations), default=None)

    @property
    def watch_from(self) -> date | None:
        return min(filter(None, (each.watch_from for each in self.series)), default=None)

    @property
    def warning_from(self) -> date | None:
        """The day from which a limit of hours or of age warns."""
        return min(filter(None, (each.warning_from for each in self.lives)), default=None)

    def end_of_life_of(self, method: Method) -> date | None:
        """The end of life that bears on one method: all but what another method's measurements raised."""
        others = {it.method for it in self.series if it.limits.limits} - {method}
        return min((it.since for it in self.condemnations if it.end.method not in others), default=None)

    def state_of(self, series: Series, today: date) -> WearState:
        """What one method's own measurements say. The ring as a whole may stand worse."""
        is_ended = any(it.end.method is series.method for it in self.reasons(today))
        return WearState.END_OF_LIFE if is_ended else series.state_on(today)

    def reasons(self, today: date) -> list[Condemnation]:
        return [each for each in self.condemnations if each.since <= today]

    def state(self, today: date) -> WearState:
        return state_on(
            today, self.series[0].state, self.end_of_life_from, self.watch_from, self.warning_from
        )


def state_on(
    today: date,
    measured: WearState,
    end_of_life_from: date | None,
    watch_from: date | None,
    warning_from: date | None,
) -> WearState:
    if end_of_life_from and end_of_life_from <= today:
        return WearState.END_OF_LIFE
    if warning_from and warning_from <= today and measured.rank > WearState.WARNING.rank:
        return WearState.WARNING
    watched = watch_from and watch_from <= today and measured.rank > WearState.WATCH.rank
    return WearState.WATCH if watched else measured
