"""What a deactivated person's tablet may still do: learn of it, and hand in its entries for a manager."""

from flask import Blueprint, Flask, g, request

from schemas.accounts import Role
from schemas.errors import Forbidden
from tracker.core.config import Config
from tracker.services.accounts import tablet_passes
from tracker.services.records import held
from tracker.web.core import safety
from tracker.web.core.access import ctx, needs, public
from tracker.web.forms.round_form import parts_of
from tracker.web.offline import entries

pages = Blueprint("handover", __name__, url_prefix="/outbox")


def _shown() -> str:
    """The pass comes in a header, which no other site can make a browser send."""
    return request.headers.get("Slewtrack-Pass", "")


@pages.get("/pass")
@needs(Role.TECHNICIAN)
def new_pass() -> dict[str, str]:
    return {"user": str(ctx().actor.id), "pass": tablet_passes.issue(ctx())}


@pages.get("/refused")
@public
def refused() -> dict[str, bool]:
    return {"refused": tablet_passes.is_refused(ctx(), _shown())}


@pages.post("/handover")
@public
def receive() -> dict[str, str]:
    if request.form.get("entry.owner") != str(g.leaver.id):
        raise Forbidden("That entry was made by another user.")
    entry = entries.read_entry()
    leaver = ctx().acting_as(g.leaver)
    refusals = []
    for part in parts_of(leaver, entry):
        try:
            held.hand_in(leaver, part)
        except Forbidden as refusal:
            # One row of a round must not keep back those after it.
            refusals.append(refusal)
    if refusals:
        raise refusals[0]
    return {"outcome": "held", "remark": held.AUTHOR_DEACTIVATED, "receipt": entry.first("id")}


safety.CSRF.exempt(receive)


def _check_pass() -> None:
    if request.endpoint == "handover.receive":
        g.leaver = tablet_passes.leaver(ctx(), _shown())
        # Only now, so that a stranger's upload is never read.
        safety.allow_uploads()


def install(app: Flask, _: Config) -> None:
    """Call it before anything is installed that reads the form, since the size limit is then fixed."""
    app.before_request(_check_pass)
