"""Work done on time: the page and its export."""

from datetime import date

from dateutil.relativedelta import relativedelta
from flask import Blueprint, Response, render_template, request

from reports.on_time_plot import on_time_plot
from schemas.accounts import Role
from schemas.errors import Refused
from schemas.values import read_day
from tracker.queries.fleet.compliance import Compliance, compliance
from tracker.queries.register import list_sites, today_at
from tracker.web.core.access import ctx, needs
from tracker.web.core.downloads import ENDING, download
from tracker.web.forms.form import site_filter

pages = Blueprint("compliance", __name__, url_prefix="/compliance")
USUAL_MONTHS = 6


def _day(name: str, otherwise: date) -> date:
    try:
        return read_day(request.args[name]) if request.args.get(name) else otherwise
    except ValueError as error:
        raise Refused(f"{name.capitalize()}: {error}") from None


def _asked() -> Compliance:
    """Work out the period in the address. It ends today at the latest."""
    site_ids = [it.id for it in list_sites(ctx(), closed=True)]
    site_id = site_filter() if site_filter() in site_ids else None
    todays = (today_at(ctx(), it) for it in site_ids if site_id in (None, it))
    today = max(todays, default=ctx().clock().date())
    end = min(_day("to", today), today)
    return compliance(ctx(), _day("from", end + relativedelta(day=1, months=1 - USUAL_MONTHS)), end, site_id)


@pages.get("")
@needs(Role.VIEWER)
def show() -> tuple[str, int]:
    sites = list_sites(ctx(), closed=True)
    try:
        view = _asked()
    except Refused as error:
        return render_template("compliance/show.html", view=None, problem=str(error), sites=sites), 422
    months = {f"{month:%b %Y}": it for month, it in view.by_month.items()}
    figure = on_time_plot(
        list(months), [it.on_time for it in months.values()], [it.late for it in months.values()]
    )
    return render_template("compliance/show.html", view=view, months=months, figure=figure, sites=sites), 200


@pages.get(f"/export.{ENDING}")
@needs(Role.VIEWER)
def export(ending: str) -> Response:
    return download(_asked().table(), ending)
