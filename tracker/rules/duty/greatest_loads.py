"""A duty's answer in tonnes: the greatest load that the bearing passes with, at each of a few radii."""

from functools import partial

from catalogue import Model
from catalogue.rating import (
    Conditions,
    Crane,
    ExcavatorSlewing,
    Load,
    MakerData,
    PortalCrane,
    greatest_load_kg,
)
from schemas.values import Value
from tracker.rules.duty.duty_sheet import Duty, DutyCase

_Lifter = Crane | PortalCrane | ExcavatorSlewing


class GreatestLoad(Value):
    """The bearing's limit at a radius, for one load case taken alone. The machine's may be lower."""

    case: str
    radius_m: float
    load_t: float | None
    """It stands where the lifted load was entered. None if the case does not pass even with no load."""
    entered_t: float | None
    """The duty's own load, at the duty's own radius only."""


def _load_field(machine: _Lifter) -> str:
    return "material_kg" if isinstance(machine, ExcavatorSlewing) else "load_kg"


def _at_each_radius(machine: _Lifter) -> list[_Lifter]:
    """Place the machine at its radius and at some shorter ones. Nothing says that it reaches further."""
    out_m = machine.radius_m
    least_m = raised_m = None
    if not isinstance(machine, PortalCrane):
        least_m, raised_m = machine.least_radius_m, machine.raised_boom_arm_m
    shorter = {round(out_m * share * 2) / 2 for share in (0.75, 0.5, 0.25)} | {least_m or 0}
    placed = [machine]
    for radius_m in sorted((it for it in shorter if (least_m or 0) <= it < out_m and it), reverse=True):
        moved = {"radius_m": radius_m}
        # Unless both ends of its travel are known the boom stays out, where it leaves least for the load.
        if least_m is not None and raised_m is not None and not isinstance(machine, PortalCrane):
            travel_m = max(0, machine.boom_arm_m - raised_m)
            moved["boom_arm_m"] = machine.boom_arm_m - travel_m * (out_m - radius_m) / (out_m - least_m)
        placed.append(machine.model_copy(update=moved))
    return placed


def _loads_lifting(
    duty: Duty, case: DutyCase, machine: _Lifter, also: list[Load], mass_kg: float
) -> list[Load]:
    lifting = machine.model_copy(update={_load_field(machine): mass_kg})
    return duty.loads_of(case.model_copy(update={case.source: lifting})) + also


def greatest_loads(duty: Duty, model: Model, conditions: Conditions, data: MakerData) -> list[GreatestLoad]:
    """List the greatest loads of each case that lifts a mass, the duty's own radius first."""
    found = []
    for case in duty.cases:
        if machine := case.crane or case.portal or case.slewing:
            entered_t = getattr(machine, _load_field(machine)) / 1000
            # Wherever it lifts, the machine still travels its whole reach with nothing on it.
            empty = _loads_lifting(duty, case, machine, [], 0)
            for placed in _at_each_radius(machine):
                lifting = partial(_loads_lifting, duty, case, placed, empty)
                most_kg = greatest_load_kg(model, lifting, duty.requirement, conditions, data)
                found.append(
                    GreatestLoad(
                        case=case.name,
                        radius_m=placed.radius_m,
                        load_t=None if most_kg is None else most_kg / 1000,
                        entered_t=entered_t if placed is machine else None,
                    )
                )
    return found
