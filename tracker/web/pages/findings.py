"""Reporting a fault, the findings and their decisions, and returning a machine to service."""

from flask import Blueprint, render_template, request
from flask.typing import ResponseReturnValue
from werkzeug.wrappers import Response

from schemas.accounts import Role
from schemas.findings import DecisionIn, FaultReport, FindingState, RestrictionIn, ReturnIn
from schemas.records import Visit
from tracker.queries.bearing import view_bearing
from tracker.queries.findings import closable_with, search_findings, view_finding, view_return
from tracker.queries.fleet import exports
from tracker.queries.register import list_sites
from tracker.services.records import findings, visits
from tracker.web.core.access import ctx, needs
from tracker.web.core.downloads import ENDING, download
from tracker.web.forms.form import Form, chosen, done, page_number, site_filter
from tracker.web.forms.photo_form import read_photos
from tracker.web.forms.qualified_form import as_qualified

pages = Blueprint("findings", __name__)


def _states() -> list[FindingState]:
    if state := chosen("state", FindingState):
        return [state]
    wanted = request.args.get("state")
    return [it for it in FindingState if wanted == "all" or it.is_open != (wanted == "closed")]


@pages.get(f"/findings/export.{ENDING}")
@needs(Role.VIEWER)
def export(ending: str) -> Response:
    return download(exports.findings(search_findings(ctx(), _states(), site_filter(), None).items), ending)


@pages.get("/findings")
@needs(Role.VIEWER)
def index() -> str:
    page = search_findings(ctx(), _states(), site_filter(), page=page_number())
    return render_template(
        "findings/index.html", page=page, sites=list_sites(ctx()), states=list(FindingState)
    )


@pages.get("/bearings/<int:bearing_id>/findings/<finding_key>")
@needs(Role.VIEWER)
def show(bearing_id: int, finding_key: str) -> str:
    return render_template("findings/show.html", view=view_finding(ctx(), bearing_id, finding_key))


@pages.route("/bearings/<int:bearing_id>/findings/<finding_key>/decision", methods=["GET", "POST"])
@needs(Role.TECHNICIAN)
def decide(bearing_id: int, finding_key: str) -> ResponseReturnValue:
    view = view_finding(ctx(), bearing_id, finding_key)
    form = Form(restriction=view.finding.restriction)
    if form.submitted:
        with form.attempt():
            findings.decide(as_qualified(form, view.site_id), bearing_id, finding_key, form.read(DecisionIn))
            return done(
                "Your decision is recorded.", "findings.show", bearing_id=bearing_id, finding_key=finding_key
            )
    return form.render(
        "findings/decide.html", view=view, others=closable_with(ctx(), bearing_id, finding_key)
    )


@pages.route("/bearings/<int:bearing_id>/restriction", methods=["GET", "POST"])
@needs(Role.TECHNICIAN)
def restrict(bearing_id: int) -> ResponseReturnValue:
    view, form = view_bearing(ctx(), bearing_id), Form()
    if form.submitted:
        with form.attempt():
            findings.restrict(as_qualified(form, view.site.id), bearing_id, form.read(RestrictionIn))
            return done(
                "The restriction is recorded. Tell the operator.", "bearings.show", bearing_id=bearing_id
            )
    return form.render("findings/restrict.html", view=view)


def submit_report(form: Form, bearing_id: int) -> Response:
    """Store a fault report from its form and redirect. A refusal is raised, for the caller to show."""
    photos = read_photos(form, "photos")
    fault = form.read(FaultReport, photos=[photo.id for photo in photos])
    visits.log_work(ctx(), bearing_id, form.read(Visit, details=[fault]), photos=photos)
    said = "Reported, and the machine is tagged out." if fault.tag_out else "Reported, without a tag-out."
    return done(f"{said} A qualified person must now decide.", "bearings.show", bearing_id=bearing_id)


@pages.route("/bearings/<int:bearing_id>/report", methods=["GET", "POST"])
@needs(Role.TECHNICIAN)
def report(bearing_id: int) -> ResponseReturnValue:
    view = view_bearing(ctx(), bearing_id)
    form = Form(day=view.today)
    if form.submitted:
        with form.attempt():
            return submit_report(form, bearing_id)
    return form.render("findings/report.html", view=view)


@pages.route("/machines/<int:machine_id>/return", methods=["GET", "POST"])
@needs(Role.TECHNICIAN)
def return_to_service(machine_id: int) -> ResponseReturnValue:
    view, form = view_return(ctx(), machine_id), Form()
    if form.submitted:
        with form.attempt():
            findings.return_to_service(
                as_qualified(form, view.machine.site_id), machine_id, form.read(ReturnIn)
            )
            return done("Your return to service is recorded.", "machines.show", machine_id=machine_id)
    return form.render("findings/return.html", view=view)
