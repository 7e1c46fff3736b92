"""Putting an entry from a tablet through the form that it was typed in."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from flask import current_app, g, make_response, request, session
from werkzeug.exceptions import HTTPException
from werkzeug.wrappers import Response

from schemas.entries import EntryKind, SentFile, TabletEntry
from schemas.errors import Forbidden, NotFound, Refused, Unavailable
from tracker.core.context import Context
from tracker.web.core.access import ctx
from tracker.web.forms.form import Form
from tracker.web.pages import findings, machines, meter_round, work

_FORMS: dict[EntryKind, tuple[str, Callable[[Form, int], Response]]] = {
    EntryKind.VISIT: ("work.log", work.submit_visit),
    EntryKind.REPORT: ("findings.report", findings.submit_report),
    EntryKind.METER: ("machines.read_meter", machines.submit_meter),
    EntryKind.EVENT: ("machines.event", machines.submit_event),
    EntryKind.ROUND: ("meter_round.read", meter_round.submit_round),
}
_ENVELOPE = "entry."


def _form_at(path: str) -> tuple[EntryKind, int]:
    try:
        endpoint, arguments = current_app.url_map.bind("").match(path, "POST")
    except HTTPException:
        endpoint, arguments = "", {}
    for kind, (form_endpoint, _) in _FORMS.items():
        if endpoint == form_endpoint:
            (subject_id,) = arguments.values()
            return kind, subject_id
    raise Refused("That is not an entry from one of the forms that work offline.")


def read_entry(path: str = "") -> TabletEntry:
    """Read the posted entry. `path` is its form's address, where no outbox has sent that along."""
    kind, subject_id = _form_at(path or request.form.get(f"{_ENVELOPE}path", ""))
    fields = tuple(
        (name, value)
        for name, value in request.form.items(multi=True)
        if name != "csrf_token" and not name.startswith(_ENVELOPE)
    )
    uploads = []
    for field, file in request.files.items(multi=True):
        if file.filename:
            uploads.append(SentFile(field, file.filename, file.read()))
            file.seek(0)
    return TabletEntry(kind, subject_id, request.form.get(f"{_ENVELOPE}about", ""), fields, tuple(uploads))


def through_its_page(entry: TabletEntry) -> Response:
    """Call the entry's form view as if it were posted there. It gives a redirect, or the form with errors."""
    view = current_app.view_functions[_FORMS[entry.kind][0]]
    return make_response(view(entry.subject_id))


@contextmanager
def _unattended(context: Context) -> Iterator[None]:
    """Act as `context` and discard flashed messages, so that "Saved." does not show on the next page."""
    mine, flashed = ctx(), list(session.get("_flashes", ()))
    g.ctx = context.confirming(None)
    try:
        yield
    finally:
        g.ctx = mine
        if session.get("_flashes", []) != flashed:
            session["_flashes"] = flashed


def submit(entry: TabletEntry, author: Context) -> tuple[Form, str | None]:
    """Try to store an entry. Return the form with any errors and, if it was stored, the page to see it on."""
    form = Form.of_entry(entry)
    try:
        with _unattended(author), form.attempt():
            return form, _FORMS[entry.kind][1](form, entry.subject_id).location
    except (Forbidden, NotFound) as error:
        form.errors[""] = str(error)
    if isinstance(form.refusal, Unavailable):
        raise form.refusal
    return form, None


def problems_of(form: Form) -> list[str]:
    return [form.error(name) for name in form.errors]
