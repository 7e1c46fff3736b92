"""The demo's machines, each described by how it should look today."""

from dataclasses import dataclass, field

from schemas.orientation import Orientation
from schemas.tasks import Task
from tracker.demo.machine_types import (
    BOOM_TRUCK,
    EXCAVATOR,
    GEAR_GREASE,
    HANDLER,
    HARBOUR_CRANE,
    STACKER,
    TOWER_CRANE,
    Design,
)

# How much of a task's interval has gone by.
JUST_DONE, DUE, OVERDUE = 0.0, 0.97, 1.3


@dataclass(frozen=True)
class Ring:
    """One installation in a machine's story."""

    used: float
    """The share of its wear limit at its last measurement there."""
    days: int | None = None
    """The length of the installation, where it is not simply what that much wear takes."""
    taken_from: str = ""
    """The machine whose first bearing this was."""
    orientation: Orientation = field(default_factory=Orientation)


@dataclass(frozen=True)
class Story:
    machine: str
    design: Design
    rings: list[Ring]
    """The machine's bearings, oldest first."""
    note: str = ""
    elapsed: dict[str, float] = field(default_factory=dict)
    """The share of each task's interval that has gone by. Tasks not listed are well up to date."""
    read_days_ago: int = 1
    meter_replaced_days_ago: int | None = None
    hours_per_week: float | None = None
    known_for_days: int | None = None
    """How long ago the machine was bought used, with no papers but the installation date."""
    laid_up: bool = False
    auto_lubricator: bool = False
    has_limit: bool = True
    is_examined_whole: bool = False
    """Its inspection and a bolt check go with each clearance test, as after an erection."""


CORRECTED = "MH-02"
HELD_READING = "MH-05"
ASSIGNED = "HC-05"
ORDERED = "BT-31"
ERECTED_YEARLY = "TC-22"
# The design, and days in store.
SPARES = (EXCAVATOR, 48), (HANDLER, 110)

FLEET = (
    Story("HC-01", HARBOUR_CRANE, [Ring(1.04)], "Grab duty on the bulk berth.", {Task.CLEARANCE: 0.1}),
    Story("HC-02", HARBOUR_CRANE, [Ring(0.97), Ring(0.22)], elapsed={GEAR_GREASE: DUE}),
    Story("HC-03", HARBOUR_CRANE, [Ring(0.68)], "Shares the bulk berth with HC-01."),
    Story("HC-04", HARBOUR_CRANE, [Ring(0.44)], auto_lubricator=True),
    Story("HC-05", HARBOUR_CRANE, [Ring(0.39)], elapsed={Task.REGREASE: OVERDUE}),
    Story("MH-01", HANDLER, [Ring(0.86)], "Scrap berth. A spare is in store."),
    Story("MH-02", HANDLER, [Ring(0.46)], elapsed={Task.CLEARANCE: JUST_DONE}),
    Story("MH-03", HANDLER, [Ring(1.02), Ring(0.24)], elapsed={Task.BOLT_CHECK: DUE}),
    Story("MH-04", HANDLER, [Ring(0.43)], meter_replaced_days_ago=205),
    Story("MH-05", HANDLER, [Ring(0.41)], read_days_ago=3),
    Story("EX-11", EXCAVATOR, [Ring(0.98), Ring(0.27)], read_days_ago=2),
    Story("EX-12", EXCAVATOR, [Ring(0.91)], "Works the face with a breaker. A spare is in store."),
    Story("EX-13", EXCAVATOR, [Ring(0.65)], elapsed={Task.REGREASE: DUE}),
    Story("EX-14", EXCAVATOR, [Ring(0.34), Ring(0.23, days=420)], "Gave its first bearing to EX-15."),
    Story("EX-15", EXCAVATOR, [Ring(1.01), Ring(0.45, days=417, taken_from="EX-14")]),
    Story("EX-16", EXCAVATOR, [Ring(0.46)], elapsed={Task.BOLT_CHECK: 1.12}),
    Story("EX-17", EXCAVATOR, [Ring(0.95), Ring(0.21)], read_days_ago=2),
    Story("EX-18", EXCAVATOR, [Ring(0.43)]),
    Story("ST-01", STACKER, [Ring(0.42)], read_days_ago=4),
    Story("ST-02", STACKER, [Ring(0.33)], "Its manual has not been found.", has_limit=False),
    Story("TC-21", TOWER_CRANE, [Ring(0.48)], elapsed={Task.INSPECTION: 1.05}),
    Story(
        ERECTED_YEARLY,
        TOWER_CRANE,
        [
            Ring(0.99),
            Ring(
                0.47,
                orientation=Orientation(
                    outer_soft_zone=90, inner_soft_zone=270, sector_from=320, sector_to=50
                ),
            ),
        ],
        "It has no hour meter, and is erected on a new job every year.",
        {Task.CLEARANCE: 0.04},
        hours_per_week=28,
        is_examined_whole=True,
    ),
    Story("TC-23", TOWER_CRANE, [Ring(0.42)], "Dismantled between jobs.", read_days_ago=75, laid_up=True),
    Story("TC-24", TOWER_CRANE, [Ring(0.34)], read_days_ago=5),
    Story("TC-25", TOWER_CRANE, [Ring(0.45)], "Bought used, without its logbook.", known_for_days=240),
    Story("BT-31", BOOM_TRUCK, [Ring(0.80)], read_days_ago=2),
    Story("BT-32", BOOM_TRUCK, [Ring(0.47)], elapsed={Task.INSPECTION: DUE}),
    Story("BT-33", BOOM_TRUCK, [Ring(0.41)], "Out on hire.", {Task.REGREASE: 0.2}, read_days_ago=42),
    Story("BT-34", BOOM_TRUCK, [Ring(0.94), Ring(0.18)], read_days_ago=6),
    Story("BT-35", BOOM_TRUCK, [Ring(0.36)], read_days_ago=3),
)
