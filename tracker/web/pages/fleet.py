"""The fleet page and the work list."""

from flask import Blueprint, render_template, request

from schemas.accounts import Role
from schemas.tasks import Status
from tracker.services import sites
from tracker.services.views import fleet, replacements
from tracker.web.access import ctx, needs
from tracker.web.forms import chosen, page_number, search_text, site_filter

pages = Blueprint("fleet", __name__)


@pages.get("/")
@needs(Role.VIEWER)
def overview() -> str:
    view = fleet.overview(ctx(), site_filter())
    return render_template(
        "fleet/overview.html",
        view=view,
        outline=replacements.outline(ctx(), site_filter()),
        sites=sites.list_sites(ctx()),
        site=site_filter(),
    )


@pages.get("/due")
@needs(Role.VIEWER)
def work_list() -> str:
    if status := chosen("status", Status):
        statuses = [status]
    else:
        statuses = list(Status) if request.args.get("status") == "all" else [Status.OVERDUE, Status.DUE]
    page = fleet.work_list(ctx(), statuses, site_filter(), search_text(), page_number())
    return render_template("fleet/work_list.html", page=page, sites=sites.list_sites(ctx()))
