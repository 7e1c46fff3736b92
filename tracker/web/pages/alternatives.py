"""What fits in a ring's place, and finding a ring's model by its measurements."""

import re
import unicodedata

from flask import Blueprint, render_template, request
from flask.typing import ResponseReturnValue

from catalogue.measuring import Measurements
from schemas.accounts import Role
from schemas.units import as_typed
from tracker.queries import alternatives
from tracker.queries.bearing import view_bearing
from tracker.web.core.access import ctx, needs
from tracker.web.forms.form import Form

pages = Blueprint("alternatives", __name__)
_FRACTION = re.compile(r"(\d{1,4})[ -]+(\d{1,2})[/\u2044](2|4|8|16|32|64)\s*\"?")


@pages.get("/bearings/<int:bearing_id>/alternatives")
@needs(Role.VIEWER)
def of_bearing(bearing_id: int) -> str:
    view, as_listed = view_bearing(ctx(), bearing_id), "as_listed" in request.args
    found = alternatives.for_bearing(
        ctx(), view, request.args.get("installation", type=int), as_listed=as_listed
    )
    return render_template("catalogue/alternatives.html", found=found, view=view, as_listed=as_listed)


def _as_decimal(typed: str) -> str:
    """Read a length as an inch tape shows it, such as 52 5/8. Other text is left as it is."""
    spelled = unicodedata.normalize("NFKC", re.sub("(?=[¼-¾⅛-⅞])", " ", typed))
    found = _FRACTION.fullmatch(spelled.strip())
    return as_typed(int(found[1]) + int(found[2]) / int(found[3])) if found else typed


@pages.get("/catalogue/measure")
@needs(Role.VIEWER)
def measure() -> ResponseReturnValue:
    bearing_id = request.args.get("bearing", type=int)
    view = view_bearing(ctx(), bearing_id) if bearing_id else None
    typed = {name: _as_decimal(request.args.get(name, "")[:40]) for name in Measurements.model_fields}
    form, found = Form(**typed, units=request.args.get("units") or ctx().actor.units), None
    with form.attempt():
        measured = form.read_metric(Measurements)
        if measured.model_dump(exclude_none=True, exclude={"tolerance_mm"}):
            found = alternatives.matching(ctx(), measured)
    return form.render("catalogue/measure.html", found=found, view=view)
