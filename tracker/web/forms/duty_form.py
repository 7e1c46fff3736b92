"""The duty form: its fields to a `Duty`, and back."""

from contextlib import suppress
from typing import Any, TypeVar

from catalogue import rating
from catalogue.rating.levers import Machine
from schemas.errors import Refused
from schemas.quantities import from_metric
from schemas.units import as_typed
from schemas.values import NEEDED, Value
from tracker.queries.duty_figures import Figure, figures_of
from tracker.rules.duty.duty_sheet import MOST_CASES, SOURCES, Basis, Duty, DutyCase, Mounting, Rotation
from tracker.web.core.access import ctx
from tracker.web.forms.form import Form

V = TypeVar("V", bound=Value)
SPARE_CASES = 2


def _in_own_units(value: Value) -> dict[str, Any]:
    return from_metric(dict(value), ctx().actor.units)


def _read(form: Form, model: type[V], prefix: str, start: Value | None, **given: Any) -> V:
    """Read a value. A figure that still shows as it did in `start` keeps its exact size."""
    shown = _in_own_units(start) if start else {}
    unchanged = (
        name for name, it in shown.items() if isinstance(it, float) and form[prefix + name] == as_typed(it)
    )
    return form.read_metric(model, prefix, **{name: getattr(start, name) for name in unchanged} | given)


def _case(form: Form, number: int, start: DutyCase | None) -> DutyCase | None:
    prefix = f"case{number}-"
    if not (source := form[prefix + "source"]):
        return None
    if source not in SOURCES:
        form.reject({prefix + "source": NEEDED})
    figures = None
    with suppress(Refused):
        figures = _read(form, SOURCES[source][1], f"{prefix}{source}-", getattr(start, source, None))
    if figures is None:
        form.check(DutyCase, prefix)
        return None
    case = _read(form, DutyCase, prefix, start, **{source: figures})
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


def read_duty(form: Form, start: Duty | None = None, **given: Any) -> Duty:
    """Read a duty from a form that `start` filled in. All its faults are reported together."""
    if form.units != ctx().actor.units:
        form.reject({"": "You have changed your units. Check every number against its unit."})
    cases: list[DutyCase] = []
    started = dict(enumerate(start.cases if start else (), 1))
    for number in range(1, MOST_CASES + 1):
        with suppress(Refused):
            cases += filter(None, [_case(form, number, started.get(number))])
    if form["basis"] != Basis.DUTY:
        given["load_factor"] = None
    if not (form.errors or cases):
        form.errors["case1-source"] = "Give at least one load case."
    with form.attempt():
        requirement, choice = _requirement(form)
    if form.errors:
        form.check(Duty, but=given)
        form.stop_at_errors()
    return _read(form, Duty, "", start, cases=cases, requirement=requirement, choice=choice, **given)


def _fields(value: Value, prefix: str, *left_out: str) -> dict[str, Any]:
    stated = set(value.model_dump(exclude={*left_out, "left_empty"}, exclude_defaults=True))
    stated |= value.stated_zeros() if isinstance(value, Machine) else set()
    return {prefix + name: each for name, each in _in_own_units(value).items() if name in stated}


def fields_of(duty: Duty | None) -> dict[str, Any]:
    if duty is None:
        return {"case1-source": "typed"}
    found = _fields(duty, "", "cases", "requirement", "declared_heavier")
    found[duty.basis] = duty.choice or duty.requirement.factor
    for number, case in enumerate(duty.cases, 1):
        unnamed = ["name"] if case.name == f"Case {number}" else []
        found |= _fields(case, f"case{number}-", *SOURCES, *unnamed) | {f"case{number}-source": case.source}
        found |= _fields(getattr(case, case.source), f"case{number}-{case.source}-")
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
