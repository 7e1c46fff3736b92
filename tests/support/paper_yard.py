"""Scenarios in a few lines, handed straight to the rules. There is no database.

    yard.add_machine()
    yard.fit(meter=2000)
    yard.on("2025-12-20").log("regrease", meter=2079)
    assert yard.deadline("regrease").due_meter == 2179

The steps are those of `Yard`. Each happens today, unless given a `day`, and on the latest machine or
bearing. Set `yard.machine` or `yard.bearing` to go back to an earlier one. `add` takes any kind of record.

Every step is accepted as it is given. What a service refuses, holds for review or records by itself
(such as a limit that had been reached before it was raised) is tested with `Yard`.
"""

from collections import defaultdict
from dataclasses import replace
from datetime import date, timedelta
from itertools import count

from catalogue import lookup
from schemas.limits import Level, LifeLimit, LimitSetting, Method
from schemas.records import LayUp, Reading, Usage, Work
from schemas.tasks import Interval
from tests.support.yard import BALL, TODAY, clearance
from tracker.rules.assessment import Assessment
from tracker.rules.duty.positions import position_duties
from tracker.rules.facts import BearingFacts, InstallationFacts, ModelFacts, RecordFacts, Settings
from tracker.rules.hours.installations import running_hours
from tracker.rules.hours.meter import Meter


class PaperYard:
    def __init__(self, today):
        self.on(today)
        self.machine = self.bearing = None
        self._ids = count(1)
        self._types = {}  # By machine.
        self._models = {}  # By bearing.
        self._prior_hours = {}  # By bearing.
        self._installations = defaultdict(list)  # By bearing, oldest first.
        self._records = {}  # By id: the machine, the bearing and the record.
        self._former = defaultdict(list)  # By bearing: records as they were before a change.
        self._settings = defaultdict(Settings)  # By level and target.

    def on(self, day):
        self.today = date.fromisoformat(str(day))
        return self

    def later(self, days):
        return self.on(self.today + timedelta(days=days))

    # The register

    def add_machine(self, type="", hours_per_week=None):
        self.machine = next(self._ids)
        self._types[self.machine] = type
        if hours_per_week:
            self.state_hours(hours_per_week)
        return self.machine

    def fit(self, model=BALL, meter=None, day=TODAY, prior_hours=0, **how):
        """Fit a new bearing. `day=None` is an installation whose date nobody knows."""
        self.bearing = next(self._ids)
        self._models[self.bearing], self._prior_hours[self.bearing] = model, prior_hours
        return self.refit(meter, day, **how)

    def refit(self, meter=None, day=TODAY, **how):
        """`how` takes the flags of `InstallationFacts`, such as `harsh=True`."""
        installation = InstallationFacts(next(self._ids), self.machine, self._day(day), meter, **how)
        self._installations[self.bearing].append(installation)
        return self.bearing

    def remove(self, meter=None, day=TODAY, cause=None):
        installations = self._installations[self.bearing]
        installations[-1] = replace(
            installations[-1], removed_on=self._day(day), meter_at_removal=meter, removal_cause=cause
        )

    def move(self, off_at=None, on_at=None, type="", **how):
        """Take the bearing off, and put it on a new machine."""
        self.remove(off_at)
        self.add_machine(type)
        self.refit(on_at, **how)

    # Records. Each step returns the id of its first record.

    def add(self, detail, meter=None, day=TODAY):
        """Add any record to the bearing. It belongs to the installation of its day, or the one before."""
        day, installations = self._day(day), self._installations[self.bearing]
        installation = [it for it in installations if (it.installed_on or day) <= day][-1]
        machine = installation.machine_id if day <= (installation.removed_on or day) else None
        return self._keep(machine, self.bearing, day, detail, meter, installation.id)

    def add_to_machine(self, detail, meter=None, day=TODAY):
        return self._keep(self.machine, None, self._day(day), detail, meter)

    def read(self, meter, day=TODAY, old_meter=None):
        return self.add_to_machine(Reading(old_meter=old_meter), meter, day)

    def state_hours(self, per_week, day=TODAY):
        return self.add_to_machine(Usage(hours_per_week=per_week), day=day)

    def lay_up(self, meter=None, day=TODAY):
        return self.add_to_machine(LayUp(laid_up=True), meter, day)

    def bring_back(self, meter=None, day=TODAY):
        return self.add_to_machine(LayUp(laid_up=False), meter, day)

    def log(self, *tasks, meter=None, day=TODAY, **found):
        """`found` takes the other fields of `Work`, such as `loose_bolts=True`."""
        ids = [self.add(Work(task=task, **found), meter, day) for task in tasks]
        return ids[0]

    def measure(self, readings, meter=None, day=TODAY, **how):
        """Give one reading, a list of them spread round the ring, or a dict by position."""
        return self.add(clearance(readings, **how), meter, day)

    def correct(self, record_id, **changes):
        machine, bearing, record = self._records[record_id]
        self._former[bearing].append(record)
        self._records[record_id] = machine, bearing, record._replace(version=record.version + 1, **changes)

    def withdraw(self, record_id):
        _, bearing, record = self._records.pop(record_id)
        self._former[bearing].append(record)

    # Settings

    def set_interval(self, task, level="bearing", **interval):
        self._settings_at(level).intervals[task] = Interval(**interval)

    def set_limit(self, level="bearing", method="tilt", **limit):
        self._settings_at(level).limits[method and Method(method)] = LimitSetting(
            source="Service manual", **limit
        )

    def set_life(self, level="bearing", **life):
        self._settings_at(level).life = LifeLimit(source="Service manual", **life)

    def clear(self, topic, name="", level="bearing"):
        settings = self._settings_at(level)
        if topic == "life":
            settings.life = None
        else:
            del {"interval": settings.intervals, "limit": settings.limits}[topic][name]

    # What the rules are given

    def meter(self, machine=None):
        machine = machine or self.machine
        records = [record for owner, _, record in self._records.values() if owner == machine]
        installations = [it for each in self._installations.values() for it in each]
        return Meter(records, [it for it in installations if it.machine_id == machine])

    def facts(self, bearing=None):
        bearing = bearing or self.bearing
        return BearingFacts(
            has_rollers=lookup(self._models[bearing]).kind.has_rollers,
            installations=tuple(self._installations[bearing]),
            records=tuple(record for _, owner, record in self._records.values() if owner == bearing),
            former_clearances=tuple(self._former[bearing]),
            prior_hours=self._prior_hours[bearing],
            settings={level: self._settings_at(level, bearing) for level in Level},
            model=ModelFacts(self._models[bearing]),
            position_duties={it.id: self._position_duties(it) for it in self._installations[bearing]},
        )

    # What the rules say

    def assessment(self, bearing=None):
        return Assessment(self.facts(bearing), {machine: self.meter(machine) for machine in self._types})

    def deadlines(self, bearing=None):
        return {each.task: each for each in self.assessment(bearing).deadlines}

    def deadline(self, task, bearing=None):
        return self.deadlines(bearing)[task]

    def statuses(self, bearing=None):
        return {task: each.status(self.today) for task, each in self.deadlines(bearing).items()}

    def status(self, task, bearing=None):
        return self.statuses(bearing)[task]

    def running_hours(self):
        """Return the bearing's hours and whether they are estimated, or None if they are unknown."""
        assessment = self.assessment()
        return running_hours(assessment.facts, assessment.installations, self.today)

    def hours(self):
        return self.running_hours().value

    def series(self, method="tilt"):
        return {each.method: each for each in self.assessment().condition.series}[method]

    def wear(self, method="tilt"):
        """Return the latest measurement, set against its baseline and limit."""
        return self.series(method).last

    def state(self, bearing=None):
        return self.assessment(bearing).condition.state(self.today)

    def _position_duties(self, own):
        here = [it for each in self._installations.values() for it in each if it.machine_id == own.machine_id]
        return position_duties(own, here, [record for _, _, record in self._records.values()])

    def _day(self, day):
        return self.today if day is TODAY else day and date.fromisoformat(str(day))

    def _keep(self, machine, bearing, day, detail, meter, installation_id=None):
        record = RecordFacts(f"record-{next(self._ids)}", day, detail, meter, installation_id)
        self._records[record.id] = machine, bearing, record
        return record.id

    def _settings_at(self, level, bearing=None):
        bearing = bearing or self.bearing
        machine = self._installations[bearing][-1].machine_id
        targets = {
            Level.BEARING: bearing,
            Level.MACHINE: machine,
            # Machines with no type share nothing.
            Level.MACHINE_TYPE: self._types[machine] or machine,
            Level.MODEL: self._models[bearing],
        }
        return self._settings[level, targets[level]]
