"""A bearing's standing: whether it may be shown as fine, and if not, why."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from enum import StrEnum


class Standing(StrEnum):
    """Worst first."""

    STOP = "stop"
    ATTEND = "attend"
    UNKNOWN = "unknown"
    GOOD = "good"

    @property
    def rank(self) -> int:
        return list(Standing).index(self)

    @property
    def label(self) -> str:
        return self.value.capitalize()


class ReasonCode(StrEnum):
    """Gravest first. Scripts are written against these values, so none is ever renamed."""

    OUT_OF_SERVICE = "out_of_service"
    HAZARD = "hazard"
    END_OF_LIFE = "end_of_life"

    DUTY_FAILS = "duty_fails"
    FINDING_UNDECIDED = "finding_undecided"
    EVENT_CHECK_DUE = "event_check_due"
    REPAIR_OVERDUE = "repair_overdue"
    RESTRICTION_LAPSED = "restriction_lapsed"
    WEAR_WARNING = "wear_warning"
    LIFE_WARNING = "life_warning"
    RESTRICTED = "restricted"
    REPAIR_PENDING = "repair_pending"
    MONITOR_LAPSED = "monitor_lapsed"
    WEAR_WATCH = "wear_watch"
    DUTY_REFERRED = "duty_referred"
    EVENT_METER_DUE = "event_meter_due"
    WORK_OVERDUE = "work_overdue"

    BEING_WORKED_OUT = "being_worked_out"
    RETIRED = "retired"
    NO_BEARING = "no_bearing"
    NOT_INSTALLED = "not_installed"
    MAY_BE_UNFIT_RING = "may_be_unfit_ring"
    ENTRY_HELD = "entry_held"
    METER_HELD = "meter_held"
    WEAR_UNCERTAIN = "wear_uncertain"
    WEAR_OUT_OF_DATE = "wear_out_of_date"
    NO_LIMIT = "no_limit"
    NO_BASELINE = "no_baseline"
    LATE_BASELINE = "late_baseline"
    LIFE_UNKNOWN = "life_unknown"
    DUTY_UNCONFIRMED = "duty_unconfirmed"
    METER_NEVER_READ = "meter_never_read"
    METER_CONTRADICTED = "meter_contradicted"
    METER_STUCK = "meter_stuck"
    METER_UNREAD = "meter_unread"
    BACK_AT_WORK = "back_at_work"
    USAGE_UNKNOWN = "usage_unknown"
    STATED_HOURS_UNCONFIRMED = "stated_hours_unconfirmed"

    MONITORED = "monitored"
    WATCH_SEEN = "watch_seen"
    JUDGED_OTHERWISE = "judged_otherwise"
    DATED_AHEAD = "dated_ahead"
    WORK_DUE = "work_due"
    LAID_UP = "laid_up"
    HOURS_ESTIMATED = "hours_estimated"

    @property
    def rank(self) -> int:
        return _RANKS[self]

    @property
    def standing(self) -> Standing:
        """The best standing that this reason allows. One that allows `good` is a note."""
        return next(it for it, first in reversed(FIRST_CODES.items()) if self.rank >= first.rank)


_RANKS = {code: rank for rank, code in enumerate(ReasonCode)}
FIRST_CODES = {
    Standing.STOP: ReasonCode.OUT_OF_SERVICE,
    Standing.ATTEND: ReasonCode.DUTY_FAILS,
    Standing.UNKNOWN: ReasonCode.BEING_WORKED_OUT,
    Standing.GOOD: ReasonCode.MONITORED,
}
"""The gravest reason of each standing."""


@dataclass(frozen=True, slots=True)
class StandingReason:
    """One reason, with the days on which it holds, so that a stored one never goes stale overnight."""

    code: ReasonCode
    since: date | None = None
    """The first day on which it holds. None is always."""
    until: date | None = None
    """The first day on which it holds no longer. None is never."""
    about: str = ""
    """The task, the method, or the key of the finding or record that it concerns."""
    name: str = ""
    """What people call that thing, where `about` is only a key. It is shown, and never compared."""
    day: date | None = None
    """A day to name, such as that of the last measurement."""
    share: float | None = None
    """The share of a limit that is used."""
    bearing_id: int | None = None
    """The ring that it is about, in a machine's standing or in that of a ring which took its place."""
    serial: str = ""

    @property
    def lacks_a_record(self) -> bool:
        """Tell a task that was never recorded from one that is known to be late."""
        return self.code is ReasonCode.WORK_OVERDUE and not self.day

    def holds_on(self, today: date) -> bool:
        return (self.since or date.min) <= today and (self.until is None or today < self.until)


@dataclass(frozen=True, slots=True)
class StandingReport:
    """How a bearing or a machine stands on one day."""

    reasons: tuple[StandingReason, ...]
    """Gravest first."""

    @classmethod
    def on(cls, today: date, reasons: Iterable[StandingReason]) -> "StandingReport":
        holding = dict.fromkeys(each for each in reasons if each.holds_on(today))
        return cls(
            tuple(
                sorted(holding, key=lambda it: (it.code.rank, it.lacks_a_record, -(it.share or 0), it.about))
            )
        )

    @property
    def label(self) -> str:
        """The standing in a word. Being retired never hides a stop or an open finding."""
        if not self.is_retired:
            return self.standing.label
        return "Retired" if self.standing is Standing.UNKNOWN else f"Retired: {self.standing.label}"

    @property
    def is_retired(self) -> bool:
        return any(it.code is ReasonCode.RETIRED for it in self.reasons)

    @property
    def restrictions(self) -> list[StandingReason]:
        """Whoever shows only the gravest reasons shows these as well, since people must work to them."""
        return [it for it in self.reasons if it.code is ReasonCode.RESTRICTED]

    @property
    def standing(self) -> Standing:
        return self.reasons[0].code.standing if self.reasons else Standing.GOOD
