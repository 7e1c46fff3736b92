"""A held entry as lines that a manager can read and amend."""

from textwrap import shorten
from typing import NamedTuple
from uuid import UUID

from reports.entry_words import label_of, value_in_words
from schemas.entries import Amendment, TabletEntry
from schemas.errors import Refused
from tracker.queries.held import HeldView
from tracker.web.forms.form import Form

_UNSHOWN = {"id", "units", "confirmed", "past", "checklist"}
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


def lines_of(entry: TabletEntry) -> list[HeldField]:
    """The entry's fields to show. An unticked box has none, so nobody can sign for the author."""
    units = Form.of_entry(entry).units
    return [
        HeldField(place, name, label_of(name, units), value)
        for place, (name, value) in enumerate(entry.fields)
        if name not in _UNSHOWN
    ]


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
            raise Refused("That bearing has not been in this machine.", "bearing_id")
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
