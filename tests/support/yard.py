"""Scenarios in a few lines, played through the real services.

    yard.add_machine()
    yard.fit(meter=2000)
    yard.on("2025-12-20").log("regrease", meter=2079)
    assert yard.deadline("regrease").due_meter == 2179

Each step happens today, unless given a `day`, and on the latest machine or bearing, unless given another.
"""

from copy import copy
from datetime import UTC, date, datetime, time
from itertools import count

from schemas.accounts import Access, Actor, NewPassword, Role
from schemas.limits import SINGLE_READING, Level, LifeLimit, LimitSetting, Method
from schemas.records import Clearance, Correction, LayUp, Reading, Usage, Verdict, Visit, Withdrawal, Work
from schemas.register import BearingIn, MachineIn, NewInstallation, Removal, SiteIn
from schemas.tasks import Interval
from tracker.imports.pipeline import import_files
from tracker.queries.bearing import view_bearing
from tracker.queries.fleet import answers
from tracker.queries.history import view_record
from tracker.queries.machine import view_machine
from tracker.services.accounts import users
from tracker.services.records import corrections, verdicts, visits
from tracker.services.register import installations, machines, settings, sites

BALL, ROLLER = "011.45.1250", "111.28.1000"
PASSWORD = "a long enough password"
TODAY = object()


class Yard:
    def __init__(self, ctx, clock, name="North yard", time_zone="UTC"):
        self.ctx, self.clock = ctx, clock
        self.machine = self.bearing = None
        self._numbers = count(101)
        self.site = self.add_site(name, time_zone)

    @property
    def today(self):
        return self.clock().date()

    def on(self, day):
        """Set the clock to noon UTC on that day."""
        self.clock.now = datetime.combine(date.fromisoformat(str(day)), time(12), UTC)
        return self

    def later(self, days):
        self.clock.advance(days=days)
        return self

    # People

    def add_user(self, role, sites=(), qualified=False, email=None):
        access = Access(email=email or f"{role}@example.com", role=role, site_ids=sites, qualified=qualified)
        return users.add_user(self.ctx, access, NewPassword(password=PASSWORD))

    def as_a(self, role, sites=(), qualified=False):
        """The same yard, worked by a new person."""
        email = f"{role}{next(self._numbers)}@example.com"
        id_ = self.add_user(role, sites, qualified, email)
        other = copy(self)
        other.ctx = self.ctx.acting_as(
            Actor(email, Role(role), id_, email, frozenset(sites) or None, qualified)
        )
        return other

    def confirming(self, tick="True"):
        """The same person at a form. With an empty tick they are asked, and with the default they agree."""
        other = copy(self)
        other.ctx = self.ctx.confirming(tick)
        return other

    # The register

    def add_site(self, name, time_zone="UTC"):
        return sites.add_site(self.ctx, SiteIn(name=name, time_zone=time_zone))

    def add_machine(self, name=None, type="", site=None, hours_per_week=None):
        given = MachineIn(name=name or f"CR-{next(self._numbers)}", site_id=site or self.site, type=type)
        self.machine = machines.add_machine(self.ctx, given, Usage(hours_per_week=hours_per_week))
        return self.machine

    def fit(self, serial=None, model=BALL, meter=None, day=TODAY, maker="", prior_hours=0, **fitting):
        """Fit a new bearing. `day=None` is an installation whose date nobody knows."""
        serial = serial or f"SB-{next(self._numbers)}"
        new = BearingIn(serial=serial, model=model, maker=maker, prior_hours=prior_hours)
        return self.refit(new, meter, day, **fitting)

    def refit(self, bearing=None, meter=None, day=TODAY, **fitting):
        given = NewInstallation(installed_on=self._day(day), meter_at_install=meter, **fitting)
        self.bearing = installations.install(
            self.ctx, bearing or self.bearing, self.machine, given, "Reground"
        )
        return self.bearing

    def remove(self, meter=None, day=TODAY, spare=False):
        given = Removal(removed_on=self._day(day), meter_at_removal=meter, keep_as_spare=spare)
        installations.remove(self.ctx, self.view().fitted.id, given)

    def move(self, off_at=None, on_at=None, type="", **fitting):
        """Take the bearing off, and put it on a new machine."""
        self.remove(off_at)
        self.add_machine(type=type)
        self.refit(meter=on_at, **fitting)

    def import_csv(self, *texts, **options):
        files = [(f"file{number}.csv", text.encode()) for number, text in enumerate(texts, 1)]
        return import_files(self.ctx, files, **options)

    # Records. Each returns the id of the visit's first record.

    def read(self, meter, day=TODAY, old_meter=None, hold=True):
        return self._on_machine(Reading(old_meter=old_meter), day, meter, hold)

    def state_hours(self, per_week, day=TODAY):
        return self._on_machine(Usage(hours_per_week=per_week), day)

    def lay_up(self, meter=None, day=TODAY):
        return self._on_machine(LayUp(laid_up=True), day, meter)

    def bring_back(self, meter=None, day=TODAY):
        return self._on_machine(LayUp(laid_up=False), day, meter)

    def log(self, *tasks, meter=None, day=TODAY, loose_bolts=False, bearing=None):
        details = [Work(task=task, loose_bolts=loose_bolts) for task in tasks]
        return self._on_bearing(bearing, Visit(day=self._day(day), meter=meter, details=details))

    def measure(self, readings, meter=None, day=TODAY, confirmed=True, bearing=None, **how):
        """One reading, a list of them spread round the ring, or a dict by position."""
        detail = clearance(readings, **how)
        visit = Visit(day=self._day(day), meter=meter, details=[detail], confirmed=confirmed)
        return self._on_bearing(bearing, visit)

    def verdict(self, end_of_life):
        """Given by a new qualified person."""
        visit = Visit(day=self.today, details=[Verdict(end_of_life=end_of_life)], note="Examined under load")
        verdicts.give_verdict(self.as_a("technician", qualified=True).ctx, self.bearing, visit)
        return str(visit.id)

    def correct(self, record_id, **changes):
        line = self.record(record_id).current
        was = line.record
        values = {"day": was.day, "meter": was.meter, "by": was.done_by, "note": was.note}
        values |= {"detail": line.detail, "version": was.version, "reason": "Mistyped", "confirmed": True}
        values |= {"signed": True}
        corrections.correct(self.ctx, record_id, Correction(**values | changes))

    def withdraw(self, record_id):
        version = self.record(record_id).current.record.version
        corrections.withdraw(self.ctx, record_id, Withdrawal(version=version, reason="Never happened"))

    # Settings

    def set_interval(self, task, level="bearing", **interval):
        settings.set_interval(self.ctx, *self.target(level), task, Interval(**interval))

    def set_limit(self, level="bearing", method="tilt", **limit):
        given = LimitSetting(source="Service manual", **limit)
        settings.set_limit(self.ctx, *self.target(level), Method(method), given)

    def set_life(self, level="bearing", **life):
        settings.set_life_limit(self.ctx, *self.target(level), LifeLimit(source="Service manual", **life))

    def clear(self, topic, name="", level="bearing"):
        settings.clear_setting(self.ctx, *self.target(level), topic, name)

    def target(self, level):
        """The level, and the id there that applies to the bearing."""
        if level == Level.BEARING:
            return Level.BEARING, self.bearing
        return next((each, id_) for each, id_, _ in self.view().levels if each == level)

    # What Slewtrack says

    def view(self, bearing=None):
        return view_bearing(self.ctx, bearing or self.bearing)

    def machine_view(self):
        return view_machine(self.ctx, self.machine)

    def record(self, record_id):
        return view_record(self.ctx, record_id)

    def deadlines(self, bearing=None):
        return {each.task: each for each in self.view(bearing).deadlines}

    def deadline(self, task, bearing=None):
        return self.deadlines(bearing)[task]

    def status(self, task, bearing=None):
        return self.deadline(task, bearing).status(self.today)

    def hours(self):
        return self.view().hours.value

    def wear(self, method="tilt"):
        """The latest measurement, set against its baseline and limit."""
        return self.view().series(Method(method)).last

    def state(self, bearing=None):
        return self.view(bearing).state

    def due(self, as_of=None):
        """The work list, `ok` tasks too."""
        return answers.due(self.ctx, as_of and date.fromisoformat(as_of), everything=True)

    def _day(self, day):
        return self.today if day is TODAY else day

    def _on_machine(self, detail, day, meter=None, hold=True):
        visit = Visit(day=self._day(day), meter=meter, details=[detail])
        visits.log_machine(self.ctx, self.machine, visit, hold=hold)
        return str(visit.id)

    def _on_bearing(self, bearing, visit):
        visits.log_work(self.ctx, bearing or self.bearing, visit)
        return str(visit.id)


def clearance(readings, **how):
    if isinstance(readings, list):
        readings = {str(360 * index // len(readings)): each for index, each in enumerate(readings)}
    return Clearance(points=readings if isinstance(readings, dict) else {SINGLE_READING: readings}, **how)
