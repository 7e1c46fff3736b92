"""The standing of a bearing and of a machine.

`good` is a conclusion: each part below must find its evidence, or give a reason.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import NamedTuple, TypeVar

from schemas.findings import END_OF_LIFE
from schemas.standing import ReasonCode, StandingReason, StandingReport
from schemas.values import fold
from tracker.rules.assessment import Assessment
from tracker.rules.duty.reasons import duty_reasons
from tracker.rules.findings.findings import findings_of
from tracker.rules.findings.reasons import finding_reasons, reasons_of_finding
from tracker.rules.findings.stops import Stop
from tracker.rules.hours.reasons import hours_reasons
from tracker.rules.schedule.reasons import work_reasons
from tracker.rules.wear.reasons import wear_reasons

T = TypeVar("T")
NO_REASON = len(ReasonCode)
"""The rank of a standing that has no reason at all, not even a note."""


@dataclass(frozen=True)
class Circumstances:
    """What bears on the standing of every position of a machine, and is in no bearing's own history."""

    stops: tuple[Stop, ...] = ()
    held_entries: tuple[date, ...] = ()
    """The day on which each entry arrived that waits for review."""
    held_meter_id: str = ""
    """The earliest record whose meter value waits for review."""
    left_behind: tuple[StandingReason, ...] = ()
    """What `left_behind` gives for each ring that has left the machine."""
    retired_on: date | None = None

    def reasons(self) -> Iterator[StandingReason]:
        if self.retired_on:
            yield StandingReason(ReasonCode.RETIRED, day=self.retired_on)
        if self.stops:
            yield StandingReason(ReasonCode.OUT_OF_SERVICE, day=self.stops[0].day)
        if self.held_entries:
            yield StandingReason(ReasonCode.ENTRY_HELD, day=min(self.held_entries))
        if self.held_meter_id:
            yield StandingReason(ReasonCode.METER_HELD, about=self.held_meter_id)
        yield from self.left_behind


class Occupancy(NamedTuple):
    """The days between which a position held one bearing. The last is `date.max` while it still does."""

    position: str
    first: date
    last: date


def left_behind(former: Assessment, machine_id: int, bearing_id: int, serial: str) -> list[StandingReason]:
    """The findings that were made on a machine by a ring that has left it, and that nobody has closed.

    A cracked flange or a broken bolt may be the machine's fault. An end of life leaves with its ring.
    """
    there = {it.id for it in former.facts.installations if it.machine_id == machine_id}
    return [
        replace(reason, bearing_id=bearing_id, serial=serial)
        for finding in findings_of(former)
        if finding.is_open and finding.key != END_OF_LIFE and finding.installation_id in there
        for reason in reasons_of_finding(former.facts, finding)
    ]


def _reasons(assessment: Assessment, circumstances: Circumstances) -> Iterator[StandingReason]:
    yield from circumstances.reasons()
    yield from finding_reasons(assessment)
    if assessment.is_retired:
        return
    yield from work_reasons(assessment)
    if not assessment.facts.fitted:
        yield StandingReason(ReasonCode.NOT_INSTALLED)
        return
    yield from wear_reasons(assessment)
    yield from hours_reasons(assessment)
    yield from duty_reasons(assessment)


def standing_reasons(assessment: Assessment, circumstances: Circumstances) -> list[StandingReason]:
    """Every reason of a bearing, with the days on which it holds. `standing_on` picks those of one day."""
    return list(dict.fromkeys(_reasons(assessment, circumstances)))


def empty_positions(occupancies: Sequence[Occupancy], unused: Mapping[str, date] | None = None) -> list[str]:
    """The positions of a machine that hold no bearing. A machine that never had one has one, with no name.

    A position that is first filled after another was emptied is that one under a new name.
    `unused` has the day on which each was given up. A machine cannot give up them all.
    """
    spans: dict[str, Occupancy] = {}
    for each in sorted(occupancies, key=lambda it: it.first):
        known = spans.get(fold(each.position), each)
        spans[fold(each.position)] = Occupancy(each.position, known.first, max(known.last, each.last))
    positions: list[Occupancy] = []
    for span in spans.values():
        renamed = [it for it in positions if it.last <= span.first][-1:]
        positions = [*(it for it in positions if it not in renamed), span]
    in_use = [it for it in positions if (unused or {}).get(fold(it.position), date.min) < it.last]
    return sorted(it.position for it in in_use or positions if it.last < date.max) if positions else [""]


def machine_reasons(
    circumstances: Circumstances, empty: Sequence[str], laid_up_since: date | None
) -> list[StandingReason]:
    """The reasons of a machine's empty positions. `machine_standing` adds those of its bearings."""
    if circumstances.retired_on:
        return list(circumstances.reasons())
    reasons = [StandingReason(ReasonCode.NO_BEARING, until=laid_up_since, about=it) for it in empty]
    if empty and laid_up_since:
        reasons.append(StandingReason(ReasonCode.LAID_UP, laid_up_since))
    return [*circumstances.reasons(), *reasons]


def standing_on(today: date, reasons: Iterable[StandingReason], *, waits: bool = False) -> StandingReport:
    """`waits` says that the records have changed since these reasons were worked out."""
    waiting = [StandingReason(ReasonCode.BEING_WORKED_OUT)] if waits else []
    return StandingReport.on(today, [*reasons, *waiting])


def machine_standing(
    today: date, own: StandingReport, bearings: Iterable[tuple[int, str, StandingReport]]
) -> StandingReport:
    """A machine stands as the worst of its positions. `bearings` gives each one's id, serial and standing."""
    theirs = (
        reason if reason.bearing_id else replace(reason, bearing_id=bearing_id, serial=serial)
        for bearing_id, serial, report in bearings
        for reason in report.reasons
        if reason not in own.reasons
    )
    return StandingReport.on(today, [*own.reasons, *theirs])


def gravest_rank(reasons: Iterable[StandingReason]) -> int:
    return min((each.code.rank for each in reasons), default=NO_REASON)


def over_time(
    reasons: Sequence[StandingReason], value_on: Callable[[date], T], also: Iterable[date | None] = ()
) -> dict[date, T]:
    """A value in each stretch of days, by the day after it. It changes with the reasons and on `also`."""
    days = [*also, *(day for it in reasons for day in (it.since, it.until))]
    turns = sorted(set(filter(None, days)) - {date.min, date.max})
    stretches: dict[date, T] = {}
    for first, until in zip([date.min, *turns], [*turns, date.max], strict=True):
        value = value_on(first)
        if stretches.get(first) == value:
            del stretches[first]
        stretches[until] = value
    return stretches


def ranks_over_time(reasons: Sequence[StandingReason]) -> dict[date, int]:
    return over_time(reasons, lambda day: gravest_rank(it for it in reasons if it.holds_on(day)))
