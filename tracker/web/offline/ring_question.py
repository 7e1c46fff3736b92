"""Asking which ring an entry is about, when its form was for one that has been swapped."""

from dataclasses import replace

from flask import Blueprint, redirect, request, url_for
from flask.typing import ResponseReturnValue
from werkzeug.wrappers import Response

from schemas.accounts import Role
from schemas.entries import TabletEntry
from schemas.errors import Refused
from tracker.queries import held as views
from tracker.services.gate.transaction import joined, rehearsing
from tracker.services.records import held
from tracker.web.core.access import ctx, needs
from tracker.web.forms.form import Form
from tracker.web.forms.held_form import entered_in
from tracker.web.offline import entries

pages = Blueprint("ring_question", __name__, url_prefix="/held")

QUESTION = "Which ring was it?"
_FORMS = "work.log", "findings.report"


def _faults_on(entry: TabletEntry, bearing_id: int) -> list[str]:
    """Why the entry could not be stored on this ring. A doubt can wait until the ring is known."""
    with rehearsing(ctx().confirming(None), Role.VIEWER) as tx:
        form, location = entries.submit(replace(entry, subject_id=bearing_id), joined(ctx(), tx))
    return [] if location or form.is_queried else entries.problems_of(form)


def hold_if_swapped(entry: TabletEntry, *, is_attended: bool) -> int | None:
    """Hold an entry that may be about either of two rings, and return its id among the held entries.

    An author who is at the form first mends whatever neither ring would take.
    """
    swap = views.swap_to_ask_about(ctx(), entry)
    if not swap or (is_attended and entry.first("day") != str(swap[0].installation.removed_on)):
        return None
    faults = [_faults_on(entry, ring.bearing.id) for ring in swap]
    if is_attended and all(faults):
        return None
    serials = " or ".join(ring.bearing.serial for ring in swap)
    why = f"The ring was swapped, so this may be about {serials}. It counts for neither until that is known."
    return held.hold(ctx(), entry, [why, *(faults[-1] if all(faults) else [])])


@pages.before_app_request
def _ask_after_plain_post() -> Response | None:
    """A browser that cannot keep entries posts its form directly, and is asked the same."""
    if request.method == "POST" and request.endpoint in _FORMS:
        entry = entries.read_entry(request.path)
        if entry_id := hold_if_swapped(entry, is_attended=True):
            return redirect(url_for("ring_question.ask", entry_id=entry_id), 303)
    return None


def _store(view: views.RingQuestion, form: Form) -> str:
    bearing_id = form.values.get("bearing_id", 0, type=int)
    if view.entry is None or bearing_id not in [ring.bearing.id for ring in view.swap]:
        raise Refused("Choose the ring.", "bearing_id")
    # What was confirmed before was compared with one ring's history, and may not be this one's.
    fields = [pair for pair in view.entry.fields if pair[0] != "confirmed"]
    fields += [("confirmed", form["confirmed"])] if form["confirmed"] else []
    entry = replace(view.entry, subject_id=bearing_id, fields=tuple(fields))
    with held.answering(ctx(), view.row.id, entry) as (author, left):
        if left is None:
            return url_for("bearings.show", bearing_id=bearing_id)
        tried, location = entries.submit(left, author)
        if location is None:
            if tried.refusal and tried.is_queried:
                raise tried.refusal
            raise Refused(
                f"{' '.join(entries.problems_of(tried))} It still waits, and a manager can amend it."
            )
        return location


@pages.route("/<int:entry_id>/ring", methods=["GET", "POST"])
@needs(Role.TECHNICIAN)
def ask(entry_id: int) -> ResponseReturnValue:
    view = views.ring_question(ctx(), entry_id)
    form = Form()
    if form.submitted:
        with form.attempt():
            return redirect(_store(view, form), 303)
    return form.render("held/ring.html", view=view, entered=view.entry and entered_in(view.entry))
