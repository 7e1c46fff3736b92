"""What a form knows that settles a typed number: its field's type, unit and bounds, and the last reading."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Annotated, Any, get_args

from pydantic import BeforeValidator, TypeAdapter, ValidationError
from pydantic.fields import FieldInfo

from schemas.errors import NotFound
from schemas.quantities import Unit
from schemas.typed_numbers import LastReading, Size, is_two_ways, meanings
from schemas.values import MOST_HOURS, read_decimal
from tracker.queries.bearing import view_bearing
from tracker.queries.history import view_record
from tracker.queries.machine import view_machine
from tracker.queries.register import get_installation
from tracker.rules.hours.meter import Meter
from tracker.web.core.access import ctx

METER_DAYS = {
    "meter": "day",
    "old_meter": "day",
    "meter_at_install": "installed_on",
    "meter_at_removal": "removed_on",
}
"""The fields that hold a meter value, each with the field that dates it."""


def _parts(annotation: object) -> Iterator[object]:
    yield annotation
    for part in get_args(annotation):
        yield from _parts(part)


def _has_free_unit(name: str) -> bool:
    return name.endswith(".value")


def size_of(name: str, field: FieldInfo, unit: Unit | None) -> Size | None:
    """How large a field's numbers run. None if it does not hold one."""
    parts = [*_parts(field.annotation), *field.metadata]
    if not any(it is float or it is int for it in parts):
        return None
    if name == "hours_per_week":
        # A year's 1,200 h, read as 1.2 a week, would put every deadline off.
        return Size.ANY
    if BeforeValidator(read_decimal) in parts or (unit and unit.symbol == "in"):
        return Size.SMALL
    return Size.ANY if _has_free_unit(name) else Size.LARGE


def possible(
    typed: str, size: Size, field: FieldInfo, unit: Unit | None, last: LastReading | None
) -> tuple[float, ...]:
    """The text's meanings. The field's bounds can rule out the smaller one, but never settle on it."""
    if size is not Size.SMALL and is_two_ways(typed):
        kind: Any = Annotated[field.annotation, field]
        small, large = meanings(typed, Size.ANY)
        try:
            TypeAdapter[Any](kind).validate_python(unit.metric(small) if unit else small)
        except ValidationError:
            return (large,)
    return meanings(typed, size, last)


def meter_of(subject: Mapping[str, Any]) -> Meter | None:
    """The meter of the machine, or of the machine of the bearing, installation or record, with this id."""
    with suppress(NotFound):
        machine_id = subject.get("machine_id")
        if "installation_id" in subject:
            machine_id = get_installation(ctx(), subject["installation_id"])[0].machine_id
        elif "record_id" in subject:
            machine_id = view_record(ctx(), str(subject["record_id"])).current.record.machine_id
        if machine_id:
            return view_machine(ctx(), machine_id).meter
        if "bearing_id" in subject:
            return view_bearing(ctx(), subject["bearing_id"]).meter
    return None


def attributes(name: str, meter: Meter | None) -> dict[str, object]:
    """What numbers.js needs to know of the fields that are checked with no signal."""
    if name not in METER_DAYS:
        return {"data-number": Size.ANY} if _has_free_unit(name) else {}
    found: dict[str, object] = {"data-number": Size.LARGE, "data-least": 0, "data-most": MOST_HOURS}
    if meter and meter.latest:
        found |= {"data-last": meter.latest.value.meter, "data-last-day": meter.latest.day}
    return found
