"""A held entry as lines that a manager can read and amend."""

from textwrap import shorten
from typing import NamedTuple
from uuid import UUID

from reports.entry_words import label_of, value_in_words
from schemas.entries import CLEARANCE_PREFIX, Amendment, TabletEntry
from schemas.errors import Refused
from schemas.inspections import RINGS, ChecklistItem, Greasing, Test
from schemas.tasks import Task
from tracker.queries.held import HeldView
from tracker.web.forms.form import Form

_UNSHOWN = {"id", "units", "confirmed", "past", "checklist", "pattern", "repeats", "made_at"}
_PARTS = {
    Task.REGREASE: set(Greasing.model_fields),
    Task.LUBRICATOR_CHECK: {"delivering"},
    Task.BOLT_CHECK: {*RINGS, "loose_bolts"},
    Task.CLEARANCE: {"method", "unit", CLEARANCE_PREFIX.rstrip(".")},
    Task.INSPECTION: {*ChecklistItem, "gear_wear_seen", "backlash_mm", "tooth_thickness_mm", "signed"},
}
"""How the names of the fields begin that the visit form shows once a task is ticked."""
_LISTS = "task", "test"
_LONGEST_REMARK = 300


class HeldField(NamedTuple):
    place: int
    """Among the entry's fields."""
    name: str
    label: str
    value: str

    @property
    def control(self) -> str:
        return f"field-{self.place}"

    @property
    def is_tick(self) -> bool:
        return self.name in _LISTS or self.value == "True"

    @property
    def words(self) -> str:
        return value_in_words(self.name, self.value)


def _was_in_view(entry: TabletEntry, name: str) -> bool:
    """The form also sends the parts that were never opened, with whatever it had filled in itself."""
    head = name.partition(".")[0]
    if head in list(Test):
        return head in entry.all("test")
    return name not in _UNSHOWN and all(it in entry.all("task") for it in _PARTS if head in _PARTS[it])


def lines_of(entry: TabletEntry) -> list[HeldField]:
    """The entry's fields to show. An unticked box has none, so nobody can sign for the author."""
    units = Form.of_entry(entry).units
    first_places = {name: place for place, (name, _) in reversed(list(enumerate(entry.fields)))}
    return [
        HeldField(place, name, label_of(name, units), value)
        for place, (name, value) in enumerate(entry.fields)
        if _was_in_view(entry, name) and (value.strip() or place == first_places[name])
    ]


def entered_in(entry: TabletEntry) -> dict[str, list[str]]:
    """By label, what its author typed or ticked."""
    found: dict[str, list[str]] = {}
    for line in lines_of(entry):
        is_bare_unit = line.name.endswith(".unit") and not entry.first(line.name.replace(".unit", ".value"))
        if line.value.strip() and not is_bare_unit:
            found.setdefault(line.label, []).append(line.words)
    if made_at := entry.first("made_at"):
        found[label_of("made_at")] = [value_in_words("made_at", made_at)]
    return found


def _record_id(view: HeldView, form: Form) -> str:
    """The id to store it under: the entry's own if possible, so that it is not stored twice unawares."""
    own = view.entry.id
    return str(own if own and not form["separate"] else UUID(view.row.digest))


def amended(view: HeldView, form: Form, manager: str) -> tuple[TabletEntry, str]:
    """The entry as the manager has it, and what differs. Its note says that it passed through them."""
    entry, changes, amended_fields = view.entry, [], []
    fields = dict(enumerate(entry.fields))
    for line in lines_of(entry):
        typed = line.value if line.is_tick and form[line.control] else form[line.control]
        if typed.split() != line.value.split():
            changes.append(
                f"{line.label}: “{line.words}” to “{typed}”"
                if typed
                else f"{line.label}: “{line.words}” left out"
            )
            fields[line.place] = line.name, typed
            amended_fields.append(Amendment(field=line.name, sent=line.value, stored=typed, by=manager))
        if line.is_tick and not typed:
            del fields[line.place]
    uploads = tuple(each for number, each in enumerate(entry.uploads) if form[f"photo-{number}"])
    changes += [f"photo “{each.name}” left out" for each in entry.uploads if each not in uploads]
    dropped = (each for each in entry.uploads if each not in uploads)
    amended_fields += [Amendment(field=it.field, sent=it.name, stored="", by=manager) for it in dropped]
    subject_id = form.id("bearing_id") if view.bearings else entry.subject_id
    if subject_id != entry.subject_id:
        if not (bearing := next((each for each in view.bearings if each.id == subject_id), None)):
            raise Refused("That bearing has not been in this machine. Choose one that has.", "bearing_id")
        changes.append(f"moved to bearing {bearing.serial}")
        was = next((each.serial for each in view.bearings if each.id == entry.subject_id), "")
        amended_fields.append(Amendment(field="bearing", sent=was, stored=bearing.serial, by=manager))
    note = next((value for name, value in fields.values() if name == "note"), "")
    amendments = "; ".join(changes)
    remark = shorten(f"Held, then stored by {manager}. {amendments}", _LONGEST_REMARK, placeholder="…")
    renewed = {
        "id": _record_id(view, form),
        "note": f"{note} [{remark}]".strip(),
        "confirmed": form["confirmed"],
    }
    kept = [pair for pair in fields.values() if pair[0] not in renewed]
    whole = (*kept, *((name, value) for name, value in renewed.items() if value))
    return TabletEntry(entry.kind, subject_id, entry.about, whole, uploads, tuple(amended_fields)), amendments
