"""Moving a visit to another ring."""

from uuid import UUID

from flask import Blueprint
from flask.typing import ResponseReturnValue

from schemas.accounts import Role
from schemas.errors import Forbidden, Refused
from tracker.queries.history import RecordView, view_record
from tracker.queries.moves import rings_for
from tracker.services.records import moves
from tracker.web.core.access import ctx, needs
from tracker.web.forms.form import Form, done, search_text

pages = Blueprint("moves", __name__)


@pages.app_template_global()
def may_move(view: RecordView) -> bool:
    return bool(view.may_correct and view.is_own and view.bearing and moves.is_movable(view.current.record))


@pages.route("/records/<uuid:record_id>/move", methods=["GET", "POST"])
@needs(Role.TECHNICIAN)
def move(record_id: UUID) -> ResponseReturnValue:
    view = view_record(ctx(), str(record_id))
    form = Form()
    if form.submitted:
        with form.attempt():
            if not form["bearing_id"]:
                raise Refused("Choose the ring.", "bearing_id")
            try:
                moves.move(ctx(), str(record_id), form.read(moves.Move))
            except Forbidden as error:
                raise Refused(str(error), see=error.see) from error
            return done(
                "Moved. The earlier version stays in the history.", "records.show", record_id=record_id
            )
    rings = rings_for(ctx(), view.current.record, search_text())
    return form.render("moves/move.html", view=view, rings=rings, wanted=search_text())
