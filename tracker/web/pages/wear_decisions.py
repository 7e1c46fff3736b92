"""A qualified person's decision on a bearing's wear."""

from flask import Blueprint
from flask.typing import ResponseReturnValue

from schemas.accounts import Role
from schemas.wear_decisions import WearDecisionIn
from tracker.queries.bearing import view_bearing
from tracker.rules.wear.decisions import open_matters, revision_of
from tracker.services.records.wear_decisions import decide_on_wear
from tracker.web.core.access import ctx, needs
from tracker.web.forms.form import Form, done
from tracker.web.forms.qualified_form import as_qualified

pages = Blueprint("wear_decisions", __name__)


@pages.route("/bearings/<int:bearing_id>/wear-decision", methods=["GET", "POST"])
@needs(Role.TECHNICIAN)
def decide(bearing_id: int) -> ResponseReturnValue:
    view, form = view_bearing(ctx(), bearing_id), Form()
    if form.submitted:
        with form.attempt():
            matter, _, method = form["matter"].partition("/")
            given = form.read(WearDecisionIn, matter=matter, method=method or None)
            decide_on_wear(as_qualified(form, view.site.id), bearing_id, given)
            return done("Your decision is recorded.", "bearings.show", bearing_id=bearing_id)
    matters = list(open_matters(view.history.assessment.facts, view.condition, view.today))
    seen = revision_of(view.condition)
    return form.render("bearings/wear_decision.html", view=view, matters=matters, seen=seen)
