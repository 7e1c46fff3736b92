"""The register of bearings, and each bearing's page."""

from flask import Blueprint, Response, render_template, request
from flask.typing import ResponseReturnValue

from schemas.accounts import Role
from schemas.records import Stamp, Verdict, Visit
from schemas.register import BearingIn, NewInstallation, Whereabouts
from schemas.standing import Standing
from schemas.tasks import Status
from schemas.unknown_rings import says_unknown
from schemas.wear import WearState
from tracker.queries.bearing import bearing_changes, bearing_records, view_bearing
from tracker.queries.fleet import exports, lists
from tracker.queries.history import whole_history
from tracker.queries.register import list_machines, list_sites, models_matching, today_at
from tracker.rules.duty import timeline
from tracker.services.records import verdicts
from tracker.services.register import bearings, installations
from tracker.web.core.access import ctx, needs, one_reading
from tracker.web.core.downloads import ENDING, download
from tracker.web.core.wear_figures import figures_of
from tracker.web.forms.form import Form, chosen, done, page_number, search_text, site_filter
from tracker.web.forms.qualified_form import as_qualified
from tracker.web.offline.copies import is_copy

pages = Blueprint("bearings", __name__, url_prefix="/bearings")


def wanted() -> lists.BearingFilter:
    choices = chosen("state", WearState), chosen("status", Status), chosen("where", Whereabouts)
    sort, duty_waits = request.args.get("sort", "serial"), request.args.get("duty") == "open"
    standing = chosen("standing", Standing)
    return lists.BearingFilter(search_text(), site_filter(), *choices, sort, duty_waits, standing)


@pages.get("")
@needs(Role.VIEWER)
@one_reading()
def index() -> str:
    page = lists.search_bearings(ctx(), wanted(), page_number(), lists.BEARINGS_A_PAGE)
    return render_template("bearings/index.html", page=page, sites=list_sites(ctx()))


@pages.get(f"/export.{ENDING}")
@needs(Role.VIEWER)
def export(ending: str) -> Response:
    return download(exports.bearings(lists.search_bearings(ctx(), wanted(), None).items), ending)


@pages.get(f"/<int:bearing_id>/history.{ENDING}")
@needs(Role.VIEWER)
def export_history(bearing_id: int, ending: str) -> Response:
    name, lines, serials = whole_history(ctx(), bearing_id=bearing_id)
    return download(exports.history(lines, serials), ending, name)


@pages.get("/<int:bearing_id>")
@needs(Role.VIEWER)
@one_reading()
def show(bearing_id: int) -> str:
    view = view_bearing(ctx(), bearing_id)
    measured = [each for each in view.condition.series if each.points]
    figures = {each.method: figures_of(view, each, trend_only=is_copy()) for each in measured}
    if is_copy():
        return render_template("bearings/copy.html", view=view, figures=figures)
    duties = timeline.duties_in(view.history.assessment.facts, view.fitted.id) if view.fitted else []
    return render_template(
        "bearings/show.html",
        view=view,
        duties=duties,
        in_force=timeline.in_force(duties),
        figures=figures,
        records=bearing_records(ctx(), bearing_id, page_number()),
        changes=bearing_changes(ctx(), view),
    )


@pages.get("/models")
@needs(Role.MANAGER)
def suggest_models() -> list[tuple[str, str]]:
    return models_matching(ctx(), search_text())


@pages.route("/new", methods=["GET", "POST"])
@needs(Role.MANAGER)
def new() -> ResponseReturnValue:
    machine_id = request.args.get("machine", type=int)
    form = Form(place=machine_id and f"machine:{machine_id}")
    if form.submitted:
        with form.attempt(*([] if form["place"].startswith("store") else [NewInstallation])):
            given = form.read(BearingIn)
            kind, _, number = form["place"].partition(":")
            place_id = form.id("place", number)
            if kind == "store":
                bearing_id = bearings.add_spare(ctx(), given, place_id, today_at(ctx(), place_id))
            else:
                bearing_id = installations.install(ctx(), given, place_id, form.read(NewInstallation))
            return done(f"{given.serial} is registered.", "bearings.show", bearing_id=bearing_id)
    return form.render("bearings/new.html", machines=list_machines(ctx()), sites=list_sites(ctx()))


@pages.route("/<int:bearing_id>/edit", methods=["GET", "POST"])
@needs(Role.MANAGER)
def edit(bearing_id: int) -> ResponseReturnValue:
    view = view_bearing(ctx(), bearing_id)
    names = {"serial": view.bearing.serial, "model": view.model.name}
    unknown = {name: names[name] for name in view.unknown if name in names}
    kind = view.model.kind if set(view.unknown) - {"serial"} else None
    form = Form(**view.bearing.model_dump() | names | dict.fromkeys(unknown) | {"kind": kind})
    if not form.submitted and (found := request.args.get("model", "")[:200]):
        # It was found by its measurements. What is stored stays apart, for merging two people's edits.
        form.values = form.values.copy()
        form.values["model"], form.values["kind"] = found, ""
    if form.submitted:
        with form.attempt():
            still_unknown = {name: it for name, it in unknown.items() if says_unknown(form[name])}
            bearings.edit_bearing(
                ctx(),
                bearing_id,
                form.read(BearingIn, **still_unknown),
                form.seen,
                is_another_ring=bool(form["is_another_ring"]),
            )
            return done("Saved.", "bearings.show", bearing_id=bearing_id)
    return form.render("bearings/edit.html", view=view)


@pages.route("/<int:bearing_id>/store", methods=["GET", "POST"])
@needs(Role.MANAGER)
def store(bearing_id: int) -> ResponseReturnValue:
    view = view_bearing(ctx(), bearing_id)
    form = Form(day=view.today)
    if form.submitted:
        with form.attempt():
            stamp = form.read(Stamp)
            # The browser insists on an answer. A script that gives none leaves the ring at its own site.
            chosen_place = form["site_id"] or str(view.site.id)
            site_id = None if chosen_place == "gone" else form.id("site_id", chosen_place)
            bearings.store_bearing(ctx(), bearing_id, stamp.day, site_id, stamp.note)
            return done("Saved.", "bearings.show", bearing_id=bearing_id)
    return form.render("bearings/store.html", view=view, sites=list_sites(ctx()))


@pages.route("/<int:bearing_id>/verdict", methods=["GET", "POST"])
@needs(Role.TECHNICIAN)
def verdict(bearing_id: int) -> ResponseReturnValue:
    view = view_bearing(ctx(), bearing_id)
    form = Form()
    if form.submitted:
        with form.attempt():
            detail = Verdict(end_of_life=bool(form.id("end_of_life")))
            verdicts.give_verdict(
                as_qualified(form, view.site.id),
                bearing_id,
                form.read(Visit, day=view.today, details=[detail]),
            )
            return done("Your decision is recorded.", "bearings.show", bearing_id=bearing_id)
    return form.render("bearings/verdict.html", view=view)
