"""The demo's sites and machine types. Every limit, interval, life and price here is invented."""

from dataclasses import dataclass, field

from schemas.bearings import BearingKind, BoltClass
from schemas.limits import Level, LimitSetting, Pattern
from schemas.register import Environment, ModelIn, SiteIn, Supply
from schemas.tasks import Interval, Task
from schemas.units import LengthUnit

PORT = SiteIn(name="North Quay port", time_zone="Europe/Oslo")
QUARRY = SiteIn(name="Red Hill quarry", time_zone="Australia/Perth")
YARD = SiteIn(name="Riverside building yard", time_zone="America/Chicago")
SITES = PORT, QUARRY, YARD

GEAR_GREASE = "Gear grease"
POSITIONS = Pattern.FOUR.positions


@dataclass(frozen=True)
class Design:
    """A machine type, its bearing, and how that bearing typically lives."""

    name: str
    site: SiteIn
    model: ModelIn
    hours_a_year: float
    life_h: float
    play_mm: float
    """The tilting clearance when new."""
    limit: LimitSetting
    limit_level: Level = Level.MACHINE_TYPE
    environment: Environment = Environment.NORMAL
    bolt_class: BoltClass = BoltClass.C10_9
    intervals: dict[str, Interval] = field(default_factory=dict)


def _increase(mm: float, source: str) -> LimitSetting:
    return LimitSetting(increase=mm, pattern=Pattern.FOUR, source=source)


HARBOUR_CRANE = Design(
    "Harbour crane 40 t",
    PORT,
    ModelIn(model="133.45.2500"),
    hours_a_year=1700,
    life_h=10_500,
    play_mm=0.32,
    limit=_increase(1.2, "Invented crane manual, section 5"),
    intervals={
        Task.CLEARANCE: Interval(every_months=6, source="Invented crane manual, section 5"),
        GEAR_GREASE: Interval(every_h=250, every_months=3, source="Invented crane manual, section 4"),
    },
)
HANDLER = Design(
    "Material handler 60 t",
    PORT,
    ModelIn(model="013.45.1600"),
    hours_a_year=1900,
    life_h=11_000,
    play_mm=0.48,
    limit=_increase(2.2, "Invented bearing data sheet, table 2"),
    limit_level=Level.MODEL,
)
EXCAVATOR = Design(
    "Excavator 30 t",
    QUARRY,
    ModelIn(model="013.45.1250"),
    hours_a_year=1600,
    life_h=9000,
    play_mm=0.42,
    limit=_increase(2.0, "Invented workshop manual, section 12"),
    environment=Environment.HARSH,
    bolt_class=BoltClass.C12_9,
    intervals={Task.CLEARANCE: Interval(every_h=1000, source="Invented workshop manual, section 12")},
)
STACKER = Design(
    "Radial stacker",
    QUARRY,
    ModelIn(model="Stacker ring 1800 special", kind=BearingKind.DOUBLE_ROW_BALL),
    hours_a_year=900,
    life_h=8000,
    play_mm=0.55,
    limit=_increase(2.6, "Invented letter from the stacker's builder"),
    limit_level=Level.MACHINE,
    environment=Environment.HARSH,
    bolt_class=BoltClass.C8_8,
)
TOWER_CRANE = Design(
    "Tower crane 8 t",
    YARD,
    ModelIn(model="011.45.1400"),
    hours_a_year=1300,
    life_h=10_500,
    play_mm=0.45,
    limit=_increase(1.8, "Invented bearing data sheet, table 2"),
    limit_level=Level.MODEL,
)
BOOM_TRUCK = Design(
    "Boom truck 17 t",
    YARD,
    ModelIn(model="011.30.800"),
    hours_a_year=900,
    life_h=6300,
    play_mm=0.36,
    limit=LimitSetting(
        absolute=0.07, unit=LengthUnit.INCH, pattern=Pattern.FOUR, source="Invented service manual, section 7"
    ),
)
SUPPLY = {
    HARBOUR_CRANE.model.model: Supply(lead_months=14, price=68_000, currency="EUR"),
    HANDLER.model.model: Supply(lead_months=8, price=19_500, currency="EUR"),
    EXCAVATOR.model.model: Supply(lead_months=6, price=11_000, currency="EUR"),
    BOOM_TRUCK.model.model: Supply(lead_months=4, price=4200, currency="EUR"),
}
