"""Invented duties: some that pass, one that fails, and one that cannot be rated."""

from collections.abc import Mapping
from typing import Any

from catalogue import rating
from schemas.duty_records import Outcome
from schemas.records import Stamped
from tracker.core.context import Context
from tracker.demo.fleet import ERECTED_YEARLY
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


def _typed(name: str, axial_kn: float, moment_knm: float, radial_kn: float = 0, **more: Any) -> DutyCase:
    load = rating.Load(axial_kn=axial_kn, moment_knm=moment_knm, radial_kn=radial_kn)
    return DutyCase(name=name, typed=load, **more)


def _building_work() -> Duty:
    cases = (
        _typed("Full load at 14 m", 420, 880, 18, share_percent=10, tooth_force_kn=60),
        _typed("Usual lifts", 375, 520, 12, share_percent=55),
        _typed("Empty hook", 340, -410, 12, share_percent=35),
    )
    duty = _duty("Formwork and concrete", "tower-crane-top-low", 28, *cases)
    return duty.model_copy(update={"speed_rpm": 0.7, "coldest_c": -20.0, "hottest_c": 40.0})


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
    save(ERECTED_YEARLY, -fleet[ERECTED_YEARLY].history.installations[-1].first - 1, _building_work())
    unrated = save("ST-01", 400, _duty("Stacking aggregate", "stacker", 18, _typed("Full belt", 420, 610)))
    duties.decide(manager, unrated, Outcome.ACCEPTED, "Invented letter from the stacker's builder.")
