"""One signed inspection, in any of its versions."""

from typing import Any
from uuid import UUID

from flask import Blueprint, abort, render_template, request

from reports.evaluation_plots import against_baseline
from schemas.accounts import Role
from schemas.inspections import ChecklistItem, ChecklistResult, Inspection, Test
from tracker.documents.inspection_changes import changes_after_signing, omissions
from tracker.queries.bearing import BearingView
from tracker.queries.history import view_record
from tracker.queries.inspections import view_signed
from tracker.queries.visit import cautions, has_rollers
from tracker.rules.wear.evaluations import Trend, trends_of
from tracker.web.core.access import ctx, needs

pages = Blueprint("inspections", __name__)
for _each in ChecklistItem, ChecklistResult, Test:
    pages.add_app_template_global(_each)
pages.add_app_template_global(lambda line: view_signed(ctx(), line).is_signer, "is_own_inspection")
pages.add_app_template_global(
    lambda line: omissions(line.detail, lacks_clearance=line.lacks_clearance),
    "inspection_omissions",
)


@pages.app_template_global()
def evaluation_trends(view: BearingView) -> list[tuple[Trend, dict[str, Any]]]:
    return [
        (trend, against_baseline([(record.day, value) for record, value in trend.values], trend.unit))
        for trend in trends_of(view.history.assessment.facts)
    ]


@pages.get("/records/<uuid:record_id>/inspection")
@needs(Role.VIEWER)
def show(record_id: UUID) -> str:
    view = view_record(ctx(), str(record_id))
    version = request.args.get("version", view.current.record.version, type=int)
    line = next((each for each in view.versions if each.record.version == version), None)
    if line is None or not isinstance(line.detail, Inspection):
        abort(404)
    return render_template(
        "inspections/show.html",
        view=view,
        line=line,
        changes=list(changes_after_signing(line, view_signed(ctx(), line).versions, view.site.time_zone)),
        cautions=cautions(ctx(), view.companions),
        has_rollers=has_rollers(ctx(), line),
    )
