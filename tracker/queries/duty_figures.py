"""The figures of a duty's load cases, as forms, pages and documents name them."""

from collections.abc import Iterator
from typing import NamedTuple

from schemas.quantities import unit_of
from schemas.units import Units, figure
from schemas.values import Value
from tracker.rules.duty.duty_sheet import Duty, DutyCase

_NOT_ASKED_HERE = {"name", "tooth_force_kn", "working_tooth_force_kn", "left_empty"}


class Figure(NamedTuple):
    name: str
    label: str
    is_needed: bool
    is_signed: bool
    may_be_nothing: bool
    """Left empty, it is 0. Other optional figures are unknown when they are left empty."""

    @property
    def short_label(self) -> str:
        return self.label.partition(" (")[0]


def figures_of(source: type[Value]) -> Iterator[Figure]:
    for name, field in source.model_fields.items():
        if name not in _NOT_ASKED_HERE:
            signed = any(getattr(bound, "ge", 0) < 0 for bound in field.metadata) or "_arm_" in name
            yield Figure(name, field.title or name, field.is_required(), signed, field.default == 0)


def _figures(case: DutyCase) -> list[tuple[Figure, float | None]]:
    machine = getattr(case, case.source)
    return [(it, getattr(machine, it.name)) for it in figures_of(type(machine))]


def stated_figures(case: DutyCase, units: Units) -> dict[str, str]:
    """Write each mass, arm and force of a load case that is not nothing, by its label."""

    def text(name: str, value: float) -> str:
        return unit.text(value) if (unit := unit_of(name, units)) else f"{figure(value)}°"

    return {
        it.short_label: text(it.name, value)
        for it, value in _figures(case)
        if value is not None and (value or not it.may_be_nothing)
    }


def counted_as_nothing(duty: Duty) -> Iterator[str]:
    """Say, for each load case, which masses, forces and arms add nothing to its loads."""
    for case in duty.cases:
        nothing = {
            it.name: it.short_label.lower() for it, value in _figures(case) if it.may_be_nothing and not value
        }
        # The arm of a mass that is nothing goes without saying.
        levers = () if case.typed else getattr(case, case.source).levers
        left_out = {it.arm for it in levers if it.size in nothing}
        named = [label for name, label in nothing.items() if name not in left_out and "_angle_" not in name]
        if named:
            where = f" in “{case.name}”" if len(duty.cases) > 1 else ""
            yield f"Counted as nothing{where}: {', '.join(named)}."
