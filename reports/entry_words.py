"""The fields of an entry from a tablet, in words."""

from contextlib import suppress
from datetime import datetime

from schemas.entries import CLEARANCE_PREFIX
from schemas.positions import position_label
from schemas.quantities import unit_of
from schemas.tasks import task_label
from schemas.units import Units, day_text

_CODED = "test", "method", "pattern", "result"
_LABELS = {
    "made_at": "Saved, by the tablet's clock",
    "test": "Evaluation",
    "unit": "Clearance unit",
    "day": "Date",
    "meter": "Hour meter (h)",
    "by": "Done by",
    "task": "Done",
    "what": "What was noticed",
}


def label_of(name: str, units: Units = Units.METRIC) -> str:
    if name.startswith(CLEARANCE_PREFIX):
        return f"Clearance at {position_label(name.removeprefix(CLEARANCE_PREFIX))}"
    unit = unit_of(name, units)
    words = (name.rpartition("_")[0] if unit else name).replace("_", " ").replace(".", ": ").capitalize()
    return _LABELS.get(name) or (f"{words} ({unit.symbol})" if unit else words)


def value_in_words(name: str, value: str) -> str:
    if name == "task":
        return task_label(value)
    if name == "made_at":
        with suppress(ValueError):
            at = datetime.fromisoformat(value)
            return f"{day_text(at.date())}, {at:%H:%M %Z}"
    if name.rpartition(".")[2] in _CODED:
        return value.replace("_", " ").capitalize()
    return {"True": "Yes", "False": "No"}.get(value, value)
