"""Life achieved: the page, its export, and giving old removals their causes."""

from flask import Blueprint, Response, render_template
from flask.typing import ResponseReturnValue

from reports.lives_plot import LifeRow, lives_plot
from schemas.accounts import Role
from schemas.errors import Refused
from schemas.lives import RemovalCause
from schemas.units import counted
from tracker.queries.fleet import lives
from tracker.queries.register import list_sites
from tracker.services.register import installations
from tracker.web.core.access import ctx, needs
from tracker.web.core.downloads import ENDING, download
from tracker.web.forms.form import Form, done, page_number, site_filter

pages = Blueprint("lives", __name__, url_prefix="/lives")


@pages.get("")
@needs(Role.VIEWER)
def show() -> str:
    lines = lives.lives(ctx(), site_filter())
    rows = [
        LifeRow(line.maker or "Unknown maker", line.model, it.median_h, it.full_lives_h, it.at_least_h)
        for line in lines
        for it in [line.achieved]
    ]
    return render_template(
        "lives/show.html",
        lines=lines,
        figure=lives_plot(rows),
        bare=lives.count_bare_removals(ctx()),
        sites=list_sites(ctx(), closed=True),
    )


@pages.get(f"/export.{ENDING}")
@needs(Role.VIEWER)
def export(ending: str) -> Response:
    return download(lives.lives_table(lives.lives(ctx(), site_filter())), ending)


def _chosen(form: Form) -> dict[int, RemovalCause]:
    chosen = {}
    for name in (it for it in form.values if it.startswith("cause_") and form[it]):
        number = name.removeprefix("cause_")
        if not (number.isdecimal() and len(number) < 10 and form[name] in list(RemovalCause)):
            raise Refused("Choose one of the causes.", name)
        chosen[int(number)] = RemovalCause(form[name])
    if not chosen:
        raise Refused("Choose a cause for at least one ring, or cancel.")
    return chosen


@pages.route("/causes", methods=["GET", "POST"])
@needs(Role.MANAGER)
def causes() -> ResponseReturnValue:
    form = Form()
    if form.submitted:
        with form.attempt():
            installations.give_causes(ctx(), chosen := _chosen(form))
            return done(f"{counted(len(chosen), 'cause')} saved.", "lives.show")
    removals, has_more = lives.bare_removals(ctx(), page_number())
    page = {"number": page_number(), "has_more": has_more}
    return form.render("lives/causes.html", removals=removals, page=page)
