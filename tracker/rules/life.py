"""A bearing's own running hours, summed over its installations."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

from tracker.rules.facts import BearingFacts, Entry, Stint
from tracker.rules.hours import Hours, Meter
from tracker.rules.readings import tidy


@dataclass(frozen=True, slots=True)
class Run:
    """An installation on its machine's timeline."""

    stint: Stint
    meter: Meter
    before_h: float
    """The bearing's hours when it was fitted."""
    start: Hours | None
    """The machine's hours then, where they are known."""

    def machine_hours(self, entry: Entry) -> Hours | None:
        return self.meter.hours_at(entry.day, entry.meter)

    def since_fitting_h(self, day: date, meter: float | None = None) -> float | None:
        """With the installation unknown, this counts from the first reading."""
        if self.stint.removed_on and day > self.stint.removed_on:
            day, meter = self.stint.removed_on, self.stint.meter_at_removal
        now = self.meter.hours_at(day, meter)
        return None if now is None else max(0.0, tidy(now.value - self.counted_from_h))

    def running_h(self, day: date, meter: float | None = None) -> float | None:
        run_h = self.since_fitting_h(day, meter)
        return None if run_h is None else tidy(self.before_h + run_h)

    @property
    def counted_from_h(self) -> float:
        if self.start:
            return self.start.value
        return self.meter.marks[0].hours if self.meter.marks else 0


def runs_of(bearing: BearingFacts, meters: Mapping[int, Meter]) -> list[Run]:
    runs = []
    hours = bearing.prior_hours
    for stint in bearing.stints:
        meter = meters[stint.machine_id]
        if stint.installed_on:
            start = meter.hours_at(stint.installed_on, stint.meter_at_install)
        else:
            start = None if stint.meter_at_install is None else Hours(stint.meter_at_install)
        runs.append(Run(stint, meter, hours, start))
        if stint.removed_on:
            hours = runs[-1].running_h(stint.removed_on, stint.meter_at_removal) or hours
    return runs


def running_hours(bearing: BearingFacts, runs: list[Run], today: date) -> Hours | None:
    """Prior hours plus the meter's advance in each installation. None where no meter was ever read."""
    if not runs:
        return Hours(bearing.prior_hours)
    run = runs[-1]
    day = run.stint.removed_on or max(today, run.meter.latest.day if run.meter.latest else today)
    hours = run.running_h(day, run.stint.meter_at_removal)
    estimated = any(not each.start or each.start.estimated or each.meter.hours_per_week for each in runs)
    if hours is None:
        return Hours(run.before_h, estimated=True) if run.before_h else None
    return Hours(hours, estimated)


def since_refurbished(runs: list[Run]) -> list[Run]:
    """The installations whose wear the bearing still carries."""
    return runs[max((index for index, run in enumerate(runs) if run.stint.refurbished), default=0) :]
