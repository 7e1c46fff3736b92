"""The fleet page and the work list."""

from flask import Blueprint, Response, render_template, request

from schemas.accounts import Role
from schemas.tasks import Status
from tracker.queries.bearing import BearingView
from tracker.queries.fleet import exports, lists
from tracker.queries.fleet.first_steps import first_steps
from tracker.queries.fleet.overview import overview as view_fleet
from tracker.queries.paging import Page
from tracker.queries.register import list_sites
from tracker.web.core.access import ctx, needs, one_reading
from tracker.web.core.downloads import ENDING, download
from tracker.web.forms.form import chosen, page_number, search_text, site_filter

pages = Blueprint("fleet", __name__)


@pages.get("/")
@needs(Role.VIEWER)
@one_reading()
def overview() -> str:
    view = view_fleet(ctx(), site_filter())
    steps = {} if site_filter() else first_steps(ctx(), view)
    return render_template(
        "fleet/overview.html", view=view, steps=steps, sites=list_sites(ctx()), site=site_filter()
    )


def listed_work(page: int | None) -> Page[lists.WorkGroup]:
    if status := chosen("status", Status):
        statuses = [status]
    else:
        statuses = list(Status) if request.args.get("status") == "all" else [Status.OVERDUE, Status.DUE]
    assignee = request.args.get("assignee", "")
    return lists.work_list(ctx(), statuses, site_filter(), search_text(), page, assignee=assignee)


@pages.get("/due")
@needs(Role.VIEWER)
@one_reading()
def work_list() -> str:
    page = listed_work(page_number())
    alarms = lists.work_alarms(ctx(), site_filter()) if page.number == 1 else None
    return render_template("fleet/work_list.html", page=page, alarms=alarms, sites=list_sites(ctx()))


@pages.app_template_global()
def next_job(view: BearingView) -> tuple[lists.WorkGroup, lists.TaskLine] | None:
    return lists.next_job(ctx(), view.site.id, view.machine.id if view.machine else None)


@pages.get(f"/due/export.{ENDING}")
@needs(Role.VIEWER)
def export_work(ending: str) -> Response:
    return download(exports.work_list(listed_work(None).items), ending)
