"""A maker's data as the flat fields of a form, in the user's units, and back."""

from collections.abc import Iterable
from typing import Any

from pydantic import ValidationError

from catalogue.rating import BoltPattern, Load, MakerData, Point
from catalogue.rating.maker_data import MOUNTING
from schemas.quantities import from_metric, to_metric
from schemas.typed_numbers import TwoMeanings
from schemas.units import Units, as_typed
from schemas.values import problems
from tracker.web.forms.form import Form

_RINGS = "outer", "inner"
_SINGLE = [name for name in MakerData.model_fields if name != "curve" and not name.endswith("_bolts")]
_MOST_POINTS = 100
_FIELDS = (
    {name: MakerData.model_fields[name] for name in _SINGLE}
    | {f"{ring}_{name}": field for ring in _RINGS for name, field in BoltPattern.model_fields.items()}
    | {
        f"point{number}_{name}": Load.model_fields["axial_kn"]
        for number in range(1, _MOST_POINTS + 1)
        for name in Point._fields
    }
)


def _flat(data: MakerData) -> dict[str, Any]:
    fields = {name: getattr(data, name) for name in _SINGLE}
    for ring in _RINGS:
        fields |= {f"{ring}_{name}": value for name, value in getattr(data, f"{ring}_bolts") or ()}
    for number, point in enumerate(data.curve, 1):
        fields |= {f"point{number}_{name}": value for name, value in point._asdict().items()}
    return fields


def form_for(data: MakerData, units: Units) -> Form:
    return Form(**from_metric(_flat(data), units))


def point_numbers(form: Form) -> range:
    """The curve's rows: those filled in, and some to spare."""
    numbers = range(1, _MOST_POINTS + 1)
    names = {name for values in (form.values, form.initial) for name, text in values.items() if text}
    filled = [number for number in numbers if any(f"point{number}_{it}" in names for it in Point._fields)]
    return numbers[: max(max(filled, default=0) + 2, 6)]


def read_data(form: Form, stored: MakerData, units: Units) -> MakerData:
    typed = {name: text for name, text in form.values.items() if text.strip()}
    settled = {name: form.settled(name, _FIELDS[name], units) for name in typed if name in _FIELDS}
    unsettled: dict[str, str] = {name: it for name, it in settled.items() if isinstance(it, TwoMeanings)}
    metric, before = to_metric(settled, units), _flat(stored)
    # A figure left alone keeps its stored value, which converting there and back would shift.
    for name, shown in from_metric(before, units).items():
        if isinstance(shown, float) and typed.get(name) == as_typed(shown):
            metric[name] = before[name]
    # A script written before the form had these fields leaves them as they are.
    metric |= {name: before[name] for name in (*MOUNTING, "module") if name not in form.values}

    def part(prefix: str, names: Iterable[str]) -> dict[str, Any]:
        return {name: metric[prefix + name] for name in names if prefix + name in metric}

    points = {
        number: point for number in point_numbers(form) if (point := part(f"point{number}_", Point._fields))
    }
    rings = {f"{ring}_bolts": part(f"{ring}_", BoltPattern.model_fields) or None for ring in _RINGS}
    try:
        data = MakerData.model_validate(part("", _SINGLE) | rings | {"curve": list(points.values())})
    except ValidationError as error:
        form.reject(dict(_on_field(*each, list(points)) for each in problems(error).items()) | unsettled)
    if unsettled:
        form.reject(unsettled)
    return data


def _on_field(path: str, fault: str, rows: list[int]) -> tuple[str, str]:
    match path.split("."):
        case ["curve", index, name]:
            name = Point._fields[int(name)] if name.isdigit() else name
            return f"point{rows[int(index)]}_{name}", fault
        case ["curve"]:
            return path, f"The curve {fault}."
        case [ring, name]:
            return f"{ring.removesuffix('_bolts')}_{name}", fault
    return path or "static_capacity_kn", fault
