"""Assigning a machine or a site to a person, and the sheet of a day's jobs."""

from flask import Blueprint, render_template, request
from flask.typing import ResponseReturnValue

from schemas.accounts import Role
from tracker.queries import assignees
from tracker.queries.fleet.job_sheet import job_sheet
from tracker.queries.register import list_sites
from tracker.services.register import assignments
from tracker.web.core.access import ctx, needs, one_reading
from tracker.web.forms.form import Form, done, search_text, site_filter

pages = Blueprint("assignments", __name__)


@pages.route("/machines/<int:machine_id>/assign", methods=["GET", "POST"])
@pages.route("/settings/sites/<int:site_id>/assign", methods=["GET", "POST"])
@needs(Role.MANAGER)
def assign(machine_id: int | None = None, site_id: int = 0) -> ResponseReturnValue:
    view = assignees.view_assignment(ctx(), site_id, machine_id)
    row = view.machine or view.site
    form = Form(assignee=row.assignee)
    if form.submitted:
        with form.attempt():
            assignments.assign(ctx(), type(row), row.id, form["assignee"], form.values.get("seen"))
            back = "machines.show" if view.machine else "settings.index"
            return done(f"The assignment of {row.name} is saved.", back, machine_id=machine_id)
    people = assignees.candidates(ctx(), view.site.id)
    return form.render("assignments/assign.html", assignment=view, row=row, people=people)


@pages.get("/due/sheet")
@needs(Role.VIEWER)
@one_reading()
def sheet() -> str:
    view = job_sheet(ctx(), site_filter(), search_text(), request.args.get("assignee", ""))
    return render_template("assignments/sheet.html", view=view, sites=list_sites(ctx()))


@pages.app_template_global()
def assignment_of(site_id: int, machine_id: int | None = None) -> assignees.Assignment:
    return assignees.view_assignment(ctx(), site_id, machine_id)


@pages.app_template_global()
def assignee_choices() -> list[tuple[str, str]]:
    """List the people that a list can be filtered by, the user first."""
    people = sorted(assignees.people_with_jobs(ctx()), key=lambda it: it.id != ctx().actor.id)
    return [(it.email, "Me" if it.id == ctx().actor.id else it.name) for it in people]
