"""A new installation's checklist, and the page of what is still unknown."""

from flask import Blueprint, Response, request
from flask.typing import ResponseReturnValue

from reports.gap_words import WORDS
from schemas.accounts import Role
from schemas.errors import Refused
from schemas.gaps import FirstStep, Gap
from schemas.records import Usage
from schemas.register import SiteIn, time_zones
from schemas.units import counted
from schemas.values import NEEDED
from tracker.imports.uploads import gap_sheets
from tracker.queries.fleet.unknowns import Unknowns, sites_on_utc, unknowns
from tracker.services.admin import first_steps
from tracker.web.core.access import ctx, needs
from tracker.web.core.downloads import ENDING, download
from tracker.web.forms.form import Form, done

MOST_AT_ONCE = 500
"""Hours are stated in one transaction, which must not keep other writers waiting."""
pages = Blueprint("first_steps", __name__)


@pages.app_template_global()
def still_unknown() -> dict[str, int]:
    """Name each gap, with the number of machines that have it."""
    return {WORDS[gap].name: count for gap, count in unknowns(ctx()).counts().items()}


@pages.post("/first-steps/pass-over")
@needs(Role.MANAGER)
def pass_over() -> ResponseReturnValue:
    if (step := request.form.get("step", "")) not in list(FirstStep):
        raise Refused("There is no such step.")
    first_steps.pass_over(ctx(), FirstStep(step))
    return done("That step is off your list.", "fleet.overview")


def _state_hours(form: Form, found: Unknowns) -> ResponseReturnValue:
    if (usage := form.read(Usage)).hours_per_week is None:
        raise Refused(NEEDED, "hours_per_week")
    if not (ticked := set(form.values.getlist("machine", type=int)[:MOST_AT_ONCE])):
        raise Refused("Tick at least one machine.", "machine")
    # A second tap finds that they no longer lack the hours, and stores nothing.
    since = {it.machine.id: it.read_on for it in found.machines(Gap.USAGE) if it.machine.id in ticked}
    first_steps.state_hours(ctx(), since, usage)
    return done(f"Hours a week are stated for {counted(len(since), 'more machine')}.", ".unknown")


@pages.route("/unknown", methods=["GET", "POST"])
@needs(Role.MANAGER)
def unknown() -> ResponseReturnValue:
    found = unknowns(ctx())
    lacking_usage = found.machines(Gap.USAGE)[:MOST_AT_ONCE]
    form = Form(machine=[it.machine.id for it in lacking_usage])
    if form.submitted:
        with form.attempt():
            return _state_hours(form, found)
    return form.render(
        "first_steps/unknown.html",
        found=found,
        words=WORDS,
        in_sheet=gap_sheets.IN_FLEET_SHEET,
        lacking_usage=lacking_usage,
        in_utc=sites_on_utc(ctx()),
    )


@pages.route("/unknown/time-zone", methods=["GET", "POST"])
@needs(Role.MANAGER)
def time_zone() -> ResponseReturnValue:
    sites = sites_on_utc(ctx())
    form = Form(site=[site.id for site in sites])
    if form.submitted:
        with form.attempt():
            ticked = form.values.getlist("site", type=int)
            zoned = {it.id: form.read(SiteIn, name=it.name) for it in sites if it.id in ticked}
            first_steps.edit_sites(ctx(), zoned)
            return done(f"The time zone is set for {counted(len(zoned), 'site')}.", ".unknown")
    return form.render("first_steps/time_zone.html", sites=sites, zones=time_zones())


@pages.get(f"/unknown/fleet.{ENDING}")
@needs(Role.MANAGER)
def fleet_sheet(ending: str) -> Response:
    return download(gap_sheets.fleet_sheet(unknowns(ctx()), ctx().actor.units), ending, "To fill in")


@pages.get(f"/unknown/clearance.{ENDING}")
@needs(Role.MANAGER)
def clearance_sheet(ending: str) -> Response:
    return download(gap_sheets.clearance_sheet(unknowns(ctx()), ctx().actor.units), ending, "To fill in")
