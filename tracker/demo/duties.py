"""Invented duties: two that pass, one that fails, and one that cannot be rated."""

from collections.abc import Mapping

from catalogue import rating
from schemas.duty_records import Outcome
from schemas.records import Stamped
from tracker.core.context import Context
from tracker.demo.register import INVENTED, Entered
from tracker.queries.bearing import view_bearing
from tracker.rules.duty.duty_sheet import Basis, Duty, DutyCase, Rotation
from tracker.services.records import duties


def _duty(name: str, application: str, hours_per_week: float, *cases: DutyCase) -> Duty:
    return Duty(
        name=name,
        cases=cases,
        basis=Basis.APPLICATION,
        choice=application,
        requirement=rating.by_application(application),
        rotation=Rotation.INTERMITTENT,
        hours_per_week=hours_per_week,
    )


def _portal(name: str, load_kg: float, radius_m: float) -> DutyCase:
    masses = {"jib_kg": 14_000, "house_kg": 60_000, "counterweight_kg": 90_000, "load_kg": load_kg}
    arms = {"jib_arm_m": 11, "house_arm_m": -0.8, "counterweight_arm_m": -3.5, "radius_m": radius_m}
    wind = {"wind_kn": 30, "wind_height_m": 7}
    return DutyCase(name=name, portal=rating.PortalCrane.model_validate(masses | arms | wind))


def _typed(name: str, axial_kn: float, moment_knm: float) -> DutyCase:
    return DutyCase(name=name, typed=rating.Load(axial_kn=axial_kn, moment_knm=moment_knm))


def add_duties(manager: Context, fleet: Mapping[str, Entered]) -> None:
    def save(machine: str, days_ago: int, duty: Duty) -> str:
        entered = fleet[machine]
        fitted = view_bearing(manager, entered.bearing_id).installations[0][0]
        return duties.save(manager, fitted.id, duty, Stamped(day=entered.on(-days_ago), note=INVENTED))

    hook = _duty("General cargo on the hook", "slewing-crane-cargo", 30, _portal("Hook", 28_000, 20))
    for machine in "HC-03", "HC-05":
        save(machine, 900, hook)
    save("HC-03", 420, _duty("Grab on the bulk berth", "portal-crane-grab", 45, _portal("Grab", 28_000, 21)))
    save("HC-05", 2, _duty("Longer jib, with a grab", "portal-crane-grab", 30, _portal("Grab", 30_000, 27)))
    unrated = save("ST-01", 400, _duty("Stacking aggregate", "stacker", 18, _typed("Full belt", 420, 610)))
    duties.decide(manager, unrated, Outcome.ACCEPTED, "Invented letter from the stacker's builder.")
