"""The meter round: every meter of a site on one page."""

from flask import Blueprint, flash, redirect, render_template, url_for
from flask.typing import ResponseReturnValue
from werkzeug.wrappers import Response

from schemas.accounts import Role
from schemas.entries import EntryKind, TabletEntry
from schemas.errors import Conflict, NotFound, Refused, Surprising
from schemas.records import Reading, Stamp, Visit
from schemas.units import counted
from tracker.queries.fleet.meter_round import stopped_among, view_round
from tracker.queries.register import list_sites
from tracker.services.records import visits
from tracker.web.core.access import ctx, needs
from tracker.web.forms.form import Form, done, page_number, site_filter
from tracker.web.forms.round_form import parts_of, row_field

pages = Blueprint("meter_round", __name__, url_prefix="/meter-round")
pages.add_app_template_global(row_field)

_MOST_NAMED = 10
_SAVED_OTHERWISE = (
    "This round has already saved another value or date for it. "
    "Empty this field, and correct that reading on the machine's page."
)


@pages.get("")
@needs(Role.TECHNICIAN)
def choose() -> ResponseReturnValue:
    sites = list_sites(ctx())
    asked = [it for it in sites if it.id == site_filter()] or sites
    if len(asked) == 1:
        return redirect(url_for(".read", site_id=asked[0].id))
    return render_template("meter_round/choose.html", sites=sites)


def _store(row: Form, machine_id: int, tick: str) -> bool:
    """Store one reading, and tell whether it waits for review. One that would is asked about first."""
    visit = row.read(Visit, details=[Reading()])
    try:
        visits.log_machine(ctx(), machine_id, visit, hold=False)
    except Conflict:
        raise Refused(_SAVED_OTHERWISE, "meter") from None
    except NotFound as error:
        raise Refused(str(error), "meter") from None
    except Refused as error:
        if error.field != "meter":
            raise
        question = Surprising(str(error), "meter", about=f"{machine_id}-{visit.day}-{visit.meter}")
        if not question.is_answered_by(tick):
            raise question from None
        return visits.log_machine(ctx(), machine_id, visit)
    return False


def _readings(form: Form, site_id: int) -> list[TabletEntry]:
    return parts_of(ctx(), TabletEntry(EntryKind.ROUND, site_id, "", tuple(form.values.items())))


def submit_round(form: Form, site_id: int) -> Response:
    """Store every reading that can be, and put what is wrong with each of the others on its own row."""
    form.read(Stamp)
    parts = _readings(form, site_id)
    if not parts:
        raise Refused("Enter at least one reading.", "readings")
    questions, in_review = [], 0
    for part in parts:
        row = Form.of_entry(part)
        with row.attempt():
            in_review += _store(row, part.subject_id, form["confirmed"])
        if "day" in row.errors:
            form.reject({"day": row.errors["day"]})
        if row.errors:
            fault = next(iter(row.errors.values()))
            # A plain sentence does not name its row, as the list at the top of the page needs.
            form.errors[row_field(part.subject_id)] = (
                f"{part.about}: {fault}" if type(fault) is str else fault
            )
        if isinstance(row.refusal, Surprising):
            questions.append(row.refusal)
    saved = f"{counted(len(parts) - len(form.errors), 'reading')} saved."
    if stopped := stopped_among(ctx(), {it.subject_id for it in parts}):
        more = f" and {len(stopped) - _MOST_NAMED} more" * (len(stopped) > _MOST_NAMED)
        flash(f"Do not use: {', '.join(stopped[:_MOST_NAMED])}{more}. See why on the machine's page.", "stop")
    if form.errors:
        rest = f"{saved} Mend or empty what is marked, then save again."
        rest += " If a queried value is right, confirm it at the foot of the page." * bool(questions)
        form.errors = {"": rest} | form.errors
        refusal = Surprising(rest) if questions else Refused(rest)
        if isinstance(refusal, Surprising):
            refusal.mark = Surprising.together(questions).mark
        raise refusal
    waiting = f" Waiting for a manager's review: {in_review}." if in_review else ""
    return done(saved + waiting, "machines.index", site=site_id)


@pages.route("/<int:site_id>", methods=["GET", "POST"])
@needs(Role.TECHNICIAN)
def read(site_id: int) -> ResponseReturnValue:
    view = view_round(ctx(), site_id, page_number())
    form = Form(day=view.today)
    if form.submitted:
        with form.attempt():
            return submit_round(form, site_id)
    return form.render(
        "meter_round/read.html", view=view, typed=_readings(form, site_id) if form.submitted else []
    )
