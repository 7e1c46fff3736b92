"""An installation's commissioning checklist, and what came of it."""

from flask import Blueprint, render_template
from flask.typing import ResponseReturnValue

from reports import commissioning as words
from schemas.accounts import Role
from schemas.commissioning import Checklist, Commissioning
from schemas.entries import CLEARANCE_PREFIX
from schemas.records import Detail, Stamp, Visit
from tracker.core.commissioning import GREASING
from tracker.queries.bearing import view_bearing
from tracker.queries.commissioning import blank_checklist, checklist_of, view_commissioning
from tracker.queries.history import view_record
from tracker.rules.findings.commissioning import items
from tracker.services.records import commissioning
from tracker.web.core.access import ctx, needs
from tracker.web.forms.clearance_form import layout_for, positions_asked, read_clearance
from tracker.web.forms.form import Form, done

pages = Blueprint("commissioning", __name__, url_prefix="/installations/<int:installation_id>/commissioning")


pages.add_app_template_global(lambda installation_id: checklist_of(ctx(), installation_id), "checklist_of")
pages.add_app_template_filter(items, "checklist_items")
pages.add_app_template_filter(words.summary, "checklist_summary")
pages.add_app_template_filter(words.result_text, "item_result")
pages.add_app_template_filter(words.found_text, "item_found")
pages.add_app_template_filter(words.limit_text, "item_limit")


@pages.get("")
@needs(Role.VIEWER)
def show(installation_id: int) -> str:
    about = view_commissioning(ctx(), installation_id)
    saved = view_record(ctx(), about.checklist.record.id) if about.checklist else None
    return render_template("commissioning/show.html", about=about, saved=saved)


def _details(form: Form) -> list[Detail]:
    details: list[Detail] = []
    with form.attempt():
        details.append(Commissioning(found=form.read_metric(Checklist)))
    if form["greased"]:
        details.append(GREASING)
    if any(cell.strip() for name, cell in form.values.items(multi=True) if name.startswith(CLEARANCE_PREFIX)):
        details.append(read_clearance(form))
    form.stop_at_errors()
    return details


@pages.route("/new", methods=["GET", "POST"])
@needs(Role.TECHNICIAN)
def new(installation_id: int) -> ResponseReturnValue:
    about = view_commissioning(ctx(), installation_id)
    view = view_bearing(ctx(), about.bearing.id)
    layout = layout_for(view, ctx().actor.units, None)
    form = Form(day=about.installation.removed_on or about.today, **layout.initial)
    if form.submitted:
        with form.attempt(Stamp):
            visit = form.read(Visit, details=_details(form))
            commissioning.commission(ctx(), installation_id, visit, positions_asked(form))
            return done("The checklist is saved.", "commissioning.show", installation_id=installation_id)
    blank = blank_checklist(ctx(), installation_id)
    return form.render("commissioning/new.html", about=about, view=view, layout=layout, blank=blank)
