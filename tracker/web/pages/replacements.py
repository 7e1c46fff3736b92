"""The replacement plan, and each model's lead time and price."""

from flask import Blueprint, Response, render_template
from flask.typing import ResponseReturnValue

from reports.tables import as_csv
from reports.words import quarter_text
from schemas.accounts import Role
from schemas.register import USUAL_LEAD_MONTHS, Supply
from tracker.services import models, sites
from tracker.services.views import replacements
from tracker.web.access import ctx, needs
from tracker.web.forms import Form, done, page_number, site_filter

pages = Blueprint("replacements", __name__, url_prefix="/replacements")
QUARTERS = 12


def _download(name: str, content: str | bytes) -> Response:
    return Response(
        content, mimetype="text/csv", headers={"Content-Disposition": f"attachment; filename={name}"}
    )


@pages.get("")
@needs(Role.VIEWER)
def plan() -> str:
    return render_template(
        "replacements/plan.html",
        page=replacements.plan(ctx(), site_filter(), page_number()),
        outline=replacements.outline(ctx(), site_filter(), QUARTERS),
        sites=sites.list_sites(ctx()),
    )


@pages.get("/export.csv")
@needs(Role.VIEWER)
def export() -> Response:
    header = ["serial", "model", "machine", "site", "state", "order_by", "earliest", "most_likely", "latest"]
    header += ["rests_on", "lead_time_months", "spare_for_it", "spares_in_store", "price", "currency"]

    def row(line: replacements.PlanLine) -> list[object]:
        it, model = line.bearing.summary, line.model
        return [
            *(it.serial, it.model, it.machine, line.bearing.site.name, line.bearing.state),
            *(it.order_by, it.replace_low, it.replace_median, it.replace_high, it.replace_cause),
            *(model.lead_months or USUAL_LEAD_MONTHS, line.has_spare, len(line.spares_at)),
            *(model.price, model.currency),
        ]

    lines = replacements.plan(ctx(), site_filter(), None).items
    return _download("replacement-plan.csv", as_csv(header, map(row, lines)))


@pages.get("/quarters.csv")
@needs(Role.VIEWER)
def export_quarters() -> Response:
    rows = (
        [quarter_text(quarter.number), need.model.name, need.number, need.cost, need.model.currency]
        for quarter in replacements.outline(ctx(), site_filter(), QUARTERS).quarters
        for need in quarter.needs
    )
    header = ["quarter", "model", "bearings", "cost", "currency"]
    return _download("replacements-by-quarter.csv", as_csv(header, rows))


@pages.route("/models/<int:model_id>", methods=["GET", "POST"])
@needs(Role.MANAGER)
def supply(model_id: int) -> ResponseReturnValue:
    row = models.get_model(ctx(), model_id)
    form = Form(**row.model_dump())
    if form.submitted:
        with form.attempt():
            models.set_supply(ctx(), model_id, form.read(Supply), form.seen)
            return done("Saved.", "replacements.plan")
    return form.render("replacements/supply.html", row=row)
