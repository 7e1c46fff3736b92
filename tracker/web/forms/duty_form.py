"""The duty form: its fields to a `Duty`, and back."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from catalogue import rating
from schemas.errors import Refused
from schemas.quantities import from_metric
from schemas.values import NEEDED, Value
from tracker.rules.duty.duty_sheet import MOST_CASES, SOURCES, Basis, Duty, DutyCase, Mounting, Rotation
from tracker.web.core.access import ctx
from tracker.web.forms.form import Form

SPARE_CASES = 2
_ON_THE_CASE = {"name", "tooth_force_kn", "working_tooth_force_kn"}


class Figure(NamedTuple):
    name: str
    label: str
    is_needed: bool
    is_signed: bool


def figures_of(source: type[Value]) -> Iterator[Figure]:
    for name, field in source.model_fields.items():
        if name not in _ON_THE_CASE:
            signed = any(getattr(bound, "ge", 0) < 0 for bound in field.metadata) or "_arm_" in name
            yield Figure(name, field.title or name, field.is_required(), signed)


def _case(form: Form, number: int) -> DutyCase | None:
    prefix = f"case{number}-"
    if not (source := form[prefix + "source"]):
        return None
    if source not in SOURCES:
        form.reject({prefix + "source": NEEDED})
    figures = form.read_metric(SOURCES[source][1], f"{prefix}{source}-")
    case = form.read_metric(DutyCase, prefix, **{source: figures})
    return case if case.name else case.model_copy(update={"name": f"Case {number}"})


def _requirement(form: Form) -> tuple[rating.Requirement, str]:
    basis = form["basis"]
    if basis not in list(Basis):
        form.reject({"basis": "Say what the loads are."})
    if not form[basis].strip():
        form.reject({basis: NEEDED})
    if basis == Basis.FACTOR:
        return rating.by_factor(form[basis]), ""
    return (rating.by_duty if basis == Basis.DUTY else rating.by_application)(form[basis]), form[basis]


def read_duty(form: Form, **given: Any) -> Duty:
    """Read a duty from the form. Every load case's faults are reported together."""
    cases: list[DutyCase] = []
    for number in range(1, MOST_CASES + 1):
        with suppress(Refused):
            cases += filter(None, [_case(form, number)])
    requirement, choice = _requirement(form)
    if form.errors or not cases:
        form.reject(dict(form.errors) or {"case1-source": "Give at least one load case."})
    if form["basis"] != Basis.DUTY:
        given["load_factor"] = None
    return form.read_metric(Duty, cases=cases, requirement=requirement, choice=choice, **given)


def fields_of(duty: Duty | None) -> dict[str, Any]:
    if duty is None:
        return {"case1-source": "typed"}

    def fields(value: Value, prefix: str, *left_out: str) -> dict[str, Any]:
        given = from_metric(value.model_dump(exclude={*left_out}, exclude_defaults=True), ctx().actor.units)
        return {prefix + name: each for name, each in given.items()}

    found = fields(duty, "", "cases", "requirement", "declared_heavier")
    found[duty.basis] = duty.choice or duty.requirement.factor
    for number, case in enumerate(duty.cases, 1):
        found |= fields(case, f"case{number}-", *SOURCES) | {f"case{number}-source": case.source}
        found |= fields(getattr(case, case.source), f"case{number}-{case.source}-")
    return found


def choices(form: Form) -> dict[str, Any]:
    """What the template needs to draw the fields."""
    used = [number for number in range(1, MOST_CASES + 1) if form[f"case{number}-source"]]
    return {
        "case_numbers": range(1, min(max(used, default=1) + SPARE_CASES, MOST_CASES) + 1),
        "duty_classes": [(slug, each.label) for slug, each in rating.DUTY_CLASSES.items()],
        "applications": sorted(
            ((it, each.label) for it, each in rating.APPLICATIONS.items()), key=lambda it: it[1]
        ),
        "mountings": Mounting,
        "rotations": Rotation,
    }


def sources() -> dict[str, tuple[str, list[Figure]]]:
    return {name: (label, list(figures_of(source))) for name, (label, source) in SOURCES.items()}
