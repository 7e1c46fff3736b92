"""The form that adds a machine, with its ring and what was last done to it."""

from typing import Any

from schemas.events import Event, EventKind
from schemas.records import Usage
from schemas.register import SiteIn, type_name
from schemas.used_machines import LAST_DONE, KnownOfRing, LastDone, UsedMachine
from schemas.values import Value
from tracker.web.forms.form import Form


def read_used_machine(form: Form) -> UsedMachine:
    """Read every part, so that all faults show at once. A script that asks for no ring gets none."""

    def part(model: type[Value], prefix: str) -> Any:
        with form.attempt():
            return form.read_metric(model, prefix)
        return None

    parts = {
        "usage": part(Usage, ""),
        "ring": part(KnownOfRing, "ring.") if form["with_ring"] else None,
        "last_done": {task: part(LastDone, f"{task}.") for task in LAST_DONE},
        "new_site": None,
    }
    if form["site_id"] == "new":
        parts |= {"new_site": part(SiteIn, "site."), "site_id": None}
    if form.errors:
        form.check(UsedMachine, but=parts)
    form.stop_at_errors()
    given = form.read(UsedMachine, **parts)
    # With no make, the model is the type as it was typed.
    return given.model_copy(update={"type": type_name(given.maker, given.type)}) if given.maker else given


def read_event(form: Form) -> Event:
    """An erection's questions are hidden under any other choice, so what they hold then is left out."""
    if not form["event"]:
        form.reject({"event": "Choose what happened."})
    hidden = () if form["event"] == EventKind.ERECTED else ("bolts_undone", "same_duty", "same_hours")
    return form.read(Event, **dict.fromkeys(hidden))
