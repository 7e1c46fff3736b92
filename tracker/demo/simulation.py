"""Turning each machine's story into the history that leads up to it."""

from dataclasses import dataclass, field
from random import Random

import catalogue
from schemas.register import Environment
from schemas.tasks import Interval, Task
from schemas.wear import WearState
from tracker.demo.fleet import FLEET, Ring, Story
from tracker.demo.timeline import Timeline
from tracker.demo.wear_curve import Raceway, age_at, new_raceway
from tracker.rules.schedule.clearance_checks import WHEN_WORN
from tracker.rules.schedule.intervals import FIRST_BOLT_CHECK_H

MONTHLY, YEARLY = Interval(every_months=1), Interval(every_months=12)
# Just past the warning level, so that gauge noise does not hide it.
SEEN_WORN = 0.77


@dataclass
class SimulatedInstallation:
    """A bearing in a machine, and what was done to it there."""

    number: int
    """The bearing's number, which it keeps when it is moved."""
    raceway: Raceway
    first: int
    last: int
    ages: tuple[float, float]
    """The shares of its life that the bearing had used at its first and last measurement here."""
    work: list[tuple[int, str]] = field(default_factory=list)
    clearances: dict[int, dict[str, float]] = field(default_factory=dict)

    @property
    def is_worn_out(self) -> bool:
        return self.ages[1] > 0.9


@dataclass(frozen=True)
class MachineHistory:
    story: Story
    timeline: Timeline
    readings: list[int]
    installations: list[SimulatedInstallation]


def _habits(story: Story) -> dict[str, Interval]:
    """The intervals that the machine's crew works to."""
    design = story.design
    harsh = design.environment is Environment.HARSH
    model = catalogue.lookup(design.model.model)
    grease_h = (50 if model and model.kind.has_rollers else 100) / (2 if harsh else 1)
    habits: dict[str, Interval] = {Task.CLEARANCE: YEARLY}
    if story.auto_lubricator:
        habits[Task.LUBRICATOR_CHECK] = MONTHLY
    else:
        habits[Task.REGREASE] = Interval(every_h=grease_h, every_months=1 if harsh else 3)
    if not story.known_for_days:
        habits |= {Task.BOLT_CHECK: Interval(every_h=500), Task.INSPECTION: YEARLY}
    if story.is_examined_whole:
        del habits[Task.INSPECTION]
    return habits | design.intervals


def _last_done(
    timeline: Timeline, installation: SimulatedInstallation, task: str, interval: Interval, random: Random
) -> int:
    story, removed = timeline.story, installation.last < timeline.last
    if (removed and task == Task.CLEARANCE) or (story.laid_up and task == Task.REGREASE):
        return installation.last
    usual = random.uniform(0.1, 0.5)
    return timeline.day_before(
        installation.last, interval, usual if removed else story.elapsed.get(task, usual)
    )


def _known_from(story: Story, first: int) -> int:
    return -story.known_for_days if story.known_for_days else first


def _work(
    timeline: Timeline, installation: SimulatedInstallation, task: str, interval: Interval, random: Random
) -> None:
    first = _known_from(timeline.story, installation.first)
    if task == Task.BOLT_CHECK:
        settled_h = timeline.hours[first] + 0.9 * FIRST_BOLT_CHECK_H
        first = next(day for day in range(first, installation.last) if timeline.hours[day] >= settled_h)
    days = timeline.spread(first, _last_done(timeline, installation, task, interval, random), interval)
    installation.work += [
        (day, task) for day in (days if task in (Task.REGREASE, Task.BOLT_CHECK) else days[1:])
    ]


def _measure(
    timeline: Timeline, installation: SimulatedInstallation, interval: Interval, random: Random
) -> None:
    young, old = installation.ages
    worn = age_at(SEEN_WORN)
    closely = WHEN_WORN[WearState.WARNING] if old >= worn else interval
    first, last = (
        _known_from(timeline.story, installation.first),
        _last_done(timeline, installation, Task.CLEARANCE, closely, random),
    )

    def age(day: int) -> float:
        run_h = timeline.hours[day] - timeline.hours[installation.first]
        return young + (old - young) * run_h / (timeline.hours[last] - timeline.hours[installation.first])

    warned = next((day for day in range(first, last) if age(day) >= worn), last)
    days = {*timeline.spread(first, warned, interval), *timeline.spread(warned, last, closely)}
    installation.clearances = {day: installation.raceway.read(age(day), random) for day in sorted(days)}
    if timeline.story.is_examined_whole:
        installation.work += [
            (day, it) for day in sorted(days)[1:] for it in (Task.INSPECTION, Task.BOLT_CHECK)
        ]


def _history(story: Story, earlier: dict[str, MachineHistory]) -> MachineHistory:
    random, design = Random(story.machine), story.design
    hours_a_day = (story.hours_per_week or 0) / 7 or design.hours_a_year / 365 * random.uniform(0.93, 1.07)

    def installation_of(ring: Ring, last: int) -> SimulatedInstallation:
        age = age_at(ring.used)
        first = last - (ring.days or round(age * design.life_h * random.uniform(0.9, 1.1) / hours_a_day))
        if ring.taken_from:
            before = earlier[ring.taken_from].installations[0]
            return SimulatedInstallation(before.number, before.raceway, first, last, (before.ages[1], age))
        return SimulatedInstallation(
            random.randrange(1000, 99_999), new_raceway(design, random), first, last, (0, age)
        )

    installations: list[SimulatedInstallation] = []
    for ring in reversed(story.rings):
        installations.insert(
            0, installation_of(ring, installations[0].first if installations else -story.read_days_ago)
        )
    timeline = Timeline(story, installations[0].first, hours_a_day, random)
    for task, interval in _habits(story).items():
        for installation in installations:
            if task == Task.CLEARANCE:
                _measure(timeline, installation, interval, random)
            else:
                _work(timeline, installation, task, interval, random)
    readings = timeline.spread(_known_from(story, timeline.first), timeline.last, MONTHLY)
    return MachineHistory(story, timeline, [] if story.hours_per_week else readings, installations)


def simulate() -> dict[str, MachineHistory]:
    """Simulate each machine from its own seed, so that editing one story leaves the others as they were."""
    histories: dict[str, MachineHistory] = {}
    for story in FLEET:
        histories[story.machine] = _history(story, histories)
    return histories
