"""Entering the demo's machines, bearings, intervals and limits."""

from dataclasses import dataclass, field
from datetime import date, timedelta

from schemas.limits import Level, Method
from schemas.lives import RemovalCause
from schemas.register import BearingIn, InstallationIn, MachineIn
from tracker.core.transaction import Transaction
from tracker.demo.machine_types import Design
from tracker.demo.simulation import MachineHistory, SimulatedInstallation
from tracker.services.register import bearings, installations, machines, settings
from tracker.store.tables import Bearing

INVENTED = "Invented for the demo."


@dataclass
class Entered:
    """A simulated machine that has been entered in the register."""

    history: MachineHistory
    machine_id: int
    today: date
    bearing_id: int = 0
    """The id of the bearing that is in the machine now."""
    serials: dict[int, str] = field(default_factory=dict)

    def on(self, day: int) -> date:
        return self.today + timedelta(days=day)


def new_bearing(design: Design, number: int, delivered: date) -> BearingIn:
    # No maker is named, so that no real one is credited with invented wear.
    serial = f"SR{delivered:%y}-{number:05}"
    return BearingIn(serial=serial, model=design.model.model, kind=design.model.kind, note=INVENTED)


def _installation(entered: Entered, installation: SimulatedInstallation) -> InstallationIn:
    story, timeline = entered.history.story, entered.history.timeline
    removed = installation is not entered.history.installations[-1]
    ring = story.rings[entered.history.installations.index(installation)]
    cause = RemovalCause.WORN if installation.is_worn_out else RemovalCause.OTHER
    return InstallationIn(
        **ring.orientation.model_dump(),
        removal_cause=cause if removed else None,
        installed_on=entered.on(installation.first),
        meter_at_install=timeline.meter(installation.first),
        removed_on=entered.on(installation.last) if removed else None,
        meter_at_removal=timeline.meter(installation.last) if removed else None,
        environment=story.design.environment,
        auto_lubricator=story.auto_lubricator,
        bolt_class=story.design.bolt_class,
    )


def register(tx: Transaction, history: MachineHistory, site_id: int, known: dict[int, Bearing]) -> Entered:
    """Enter a machine and its bearings. `known` holds bearings by number, as one moves between machines."""
    story, design = history.story, history.story.design
    note = f"{INVENTED} {story.note}"
    machine = machines.create(tx, MachineIn(name=story.machine, site_id=site_id, type=design.name, note=note))
    entered = Entered(history, machine.id, tx.today(site_id))
    for installation in history.installations:
        if installation.number not in known:
            given = new_bearing(design, installation.number, entered.on(installation.first))
            known[installation.number] = bearings.create(tx, given, site_id)
        bearing = known[installation.number]
        installations.create(tx, bearing, machine, _installation(entered, installation))
        entered.bearing_id, entered.serials[installation.number] = bearing.id, bearing.serial
    ids = {Level.MACHINE: machine.id, Level.MACHINE_TYPE: machine.type_id or 0, Level.MODEL: bearing.model_id}
    if story.has_limit:
        settings.put(tx, design.limit_level, ids[design.limit_level], "limit", Method.TILT, design.limit)
    for task, interval in design.intervals.items():
        settings.put(tx, Level.MACHINE_TYPE, ids[Level.MACHINE_TYPE], "interval", str(task), interval)
    return entered
