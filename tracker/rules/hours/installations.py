"""A bearing's own running hours, summed over its installations."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from datetime import date

from tracker.rules.facts import BearingFacts, InstallationFacts, RecordFacts
from tracker.rules.hours.meter import Hours, Meter
from tracker.rules.hours.readings import tidy


@dataclass(frozen=True, slots=True, kw_only=True)
class MeteredInstallation(InstallationFacts):
    """An installation on its machine's timeline."""

    meter: Meter
    before_h: float
    """The bearing's hours when it was fitted."""
    start: Hours | None
    """The machine's hours then, where they are known."""

    def machine_hours(self, record: RecordFacts) -> Hours | None:
        return self.meter.hours_of(record)

    def since_fitting_h(self, day: date, meter: float | None = None) -> float | None:
        """The hours run in this installation, counted from the first reading if its start is unknown."""
        if self.removed_on and day > self.removed_on:
            day, meter = self.removed_on, self.meter_at_removal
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


def _undated_start(bearing: BearingFacts, installation: InstallationFacts, meter: Meter) -> Hours | None:
    """Take the meter at an installation with no date as typed, unless a later reading is lower."""
    if installation.meter_at_install is None:
        return None
    own = (it for it in bearing.records if it.installation_id == installation.id and it.meter is not None)
    later = [hours.value for hours in map(meter.hours_of, own) if hours]
    later += [mark.hours for mark in meter.marks[-1:]]
    if installation.removed_on and installation.meter_at_removal is not None:
        later += [
            it.value for it in [meter.hours_at(installation.removed_on, installation.meter_at_removal)] if it
        ]
    return (
        None
        if any(it < installation.meter_at_install for it in later)
        else Hours(installation.meter_at_install)
    )


def metered_installations(bearing: BearingFacts, meters: Mapping[int, Meter]) -> list[MeteredInstallation]:
    installations = []
    hours = bearing.prior_hours
    for installation in bearing.installations:
        meter = meters[installation.machine_id]
        if installation.installed_on:
            start = meter.hours_at(installation.installed_on, installation.meter_at_install)
        else:
            start = _undated_start(bearing, installation, meter)
        installations.append(
            MeteredInstallation(**asdict(installation), meter=meter, before_h=hours, start=start)
        )
        if installation.removed_on:
            hours = (
                installations[-1].running_h(installation.removed_on, installation.meter_at_removal) or hours
            )
    return installations


def is_estimated(installations: list[MeteredInstallation]) -> bool:
    """Tell whether the bearing's hours rest on anything but what a meter showed at the time."""

    def ends_unread(each: MeteredInstallation) -> bool:
        ends = (each.installed_on, each.meter_at_install), (each.removed_on, each.meter_at_removal)
        return any(day and meter is None and not each.meter.is_read_near(day) for day, meter in ends)

    return any(
        not each.start or each.meter.hours_per_week or each.meter.has_missed_hours or ends_unread(each)
        for each in installations
    )


def running_hours(
    bearing: BearingFacts, installations: list[MeteredInstallation], today: date
) -> Hours | None:
    """Prior hours plus the meter's advance in each installation. None where no meter was ever read."""
    if not installations:
        return Hours(bearing.prior_hours)
    installation = installations[-1]
    day = installation.removed_on or max(
        today, installation.meter.latest.day if installation.meter.latest else today
    )
    hours = installation.running_h(day, installation.meter_at_removal)
    if hours is None:
        return Hours(installation.before_h, estimated=True) if installation.before_h else None
    return Hours(hours, is_estimated(installations))


def since_refurbished(installations: list[MeteredInstallation]) -> list[MeteredInstallation]:
    """The installations whose wear the bearing still carries."""
    return installations[
        max(
            (index for index, installation in enumerate(installations) if installation.refurbished), default=0
        ) :
    ]
