"""The fields of an entry from a tablet, in words."""

from contextlib import suppress
from datetime import date, datetime

from schemas.entries import CLEARANCE_PREFIX
from schemas.events import EventKind
from schemas.inspections import BOLT_MARKS, RINGS, ChecklistItem, ChecklistResult, Test
from schemas.limits import Method
from schemas.positions import position_label
from schemas.quantities import unit_of
from schemas.tasks import Task, task_label
from schemas.units import Units, day_text

_CODED: dict[str, dict[str, str]] = {
    "test": {it: it.label for it in Test},
    "event": {it: it.label for it in EventKind},
    "method": {it: it.label for it in Method},
    "result": {it: it.label for it in ChecklistResult},
    "task": {
        Task.REGREASE: "Greased",
        Task.INSPECTION: "Inspected",
        Task.BOLT_CHECK: "Bolts checked",
        Task.CLEARANCE: "Clearance measured",
        "bolts_replaced": "Whole set of bolts replaced",
    },
}
_HEADS: dict[str, str] = {it: it.label for it in (*ChecklistItem, *Test)} | {
    it: f"{it.capitalize()} ring" for it in RINGS
}
_TAILS = {
    "note": "remarks",
    "remark": "what was found",
    "deficient": "it shows a deficiency",
} | {mark: f"{mark} bolts" for mark in BOLT_MARKS}
_LABELS = {
    "made_at": "Saved, by the tablet's clock",
    "test": "Evaluation",
    "unit": "Clearance unit",
    "day": "Date",
    "meter": "Hour meter (h)",
    "by": "Done by",
    "task": "What was done",
    "what": "What was noticed",
    "tag_out": "Tag the machine out of service",
    "no_tag_out": "Report it without a tag-out",
    "grease": "Which grease",
    "turned": "Ring turned while greasing?",
    "purge_seen": "Fresh grease seen at the seals?",
    "gear_greased": "Gear greased?",
    "delivering": "Is grease arriving at the ring?",
    "loose_bolts": "Loose or broken bolts found",
    "gear_wear_seen": "Tooth wear seen or suspected",
    "signed": "I sign this inspection",
    "at.reading": "Clearance",
}


def label_of(name: str, units: Units = Units.METRIC) -> str:
    head, _, tail = name.partition(".")
    if tail and head in _HEADS:
        return _HEADS[head] if tail == "result" else f"{_HEADS[head]}: {_TAILS.get(tail, tail)}"
    if name.startswith(CLEARANCE_PREFIX) and name not in _LABELS:
        return f"Clearance at {position_label(name.removeprefix(CLEARANCE_PREFIX))}"
    unit = unit_of(name, units)
    words = (name.rpartition("_")[0] if unit else name).replace("_", " ").replace(".", ": ").capitalize()
    return _LABELS.get(name) or (f"{words} ({unit.symbol})" if unit else words)


def value_in_words(name: str, value: str) -> str:
    if words := _CODED.get(name.rpartition(".")[2], {}).get(value):
        return words
    if name == "day":
        with suppress(ValueError):
            return day_text(date.fromisoformat(value))
    if name == "task":
        return task_label(value)
    if name == "made_at":
        with suppress(ValueError):
            at = datetime.fromisoformat(value)
            return f"{day_text(at.date())}, {at:%H:%M %Z}"
    return {"True": "Yes", "False": "No"}.get(value, value)
