"""Reinstalling, swapping and removing bearings, and correcting an installation."""

from dataclasses import replace
from typing import Any

from flask import Blueprint
from flask.typing import ResponseReturnValue

from schemas.accounts import Role
from schemas.fitting import Refurbishment
from schemas.orientation import Orientation
from schemas.records import Explained
from schemas.register import BearingIn, InstallationIn, NewInstallation, Removal
from tracker.core.context import Context
from tracker.queries.bearing import view_bearing
from tracker.queries.fleet import lists
from tracker.queries.register import get_installation, list_machines
from tracker.services.register import installations
from tracker.web.core.access import ctx, needs
from tracker.web.forms.form import Form, done
from tracker.web.forms.qualified_form import as_qualified

pages = Blueprint("installations", __name__)


def _about(installation_id: int) -> dict[str, Any]:
    found = get_installation(ctx(), installation_id)
    return dict(zip(("row", "bearing", "machine", "today"), found, strict=True))


def _as_whoever_refurbished(form: Form, site_id: int) -> Context:
    """The user's own context, or that of the outside person who passed the ring as refurbished."""
    if not (form["refurbished"] and (form["outside_name"].strip() or form["outside_firm"].strip())):
        return ctx()
    # The ring and the machine may be at two of the user's sites.
    actor = replace(as_qualified(form, site_id).actor, site_ids=ctx().actor.site_ids)
    return ctx().acting_as(actor).confirming(ctx().confirmation)


@pages.route("/bearings/<int:bearing_id>/refit", methods=["GET", "POST"])
@needs(Role.MANAGER)
def refit(bearing_id: int) -> ResponseReturnValue:
    view = view_bearing(ctx(), bearing_id)
    form = Form(installed_on=view.today)
    if form.submitted:
        with form.attempt(NewInstallation):
            installations.install(
                _as_whoever_refurbished(form, view.site.id),
                bearing_id,
                form.id("machine_id"),
                form.read(NewInstallation),
                form.read(Refurbishment).refurbished_reason,
            )
            return done(
                "It is installed. Grease it, and measure its baseline.",
                "bearings.show",
                bearing_id=bearing_id,
            )
    return form.render("installations/refit.html", view=view, machines=list_machines(ctx()))


@pages.route("/installations/<int:installation_id>/remove", methods=["GET", "POST"])
@needs(Role.MANAGER)
def remove(installation_id: int) -> ResponseReturnValue:
    about = _about(installation_id)
    form = Form(removed_on=about["today"])
    if form.submitted:
        with form.attempt():
            installations.remove(ctx(), installation_id, form.read(Removal))
            return done(
                f"{about['bearing'].serial} is removed.", "machines.show", machine_id=about["machine"].id
            )
    return form.render("installations/remove.html", spares=None, **about)


@pages.route("/installations/<int:installation_id>/swap", methods=["GET", "POST"])
@needs(Role.MANAGER)
def swap(installation_id: int) -> ResponseReturnValue:
    about = _about(installation_id)
    form = Form(removed_on=about["today"])
    if form.submitted:
        with form.attempt(Removal):
            which = form.id("spare_id") if form["spare_id"] else form.read(BearingIn)
            bearing_id = installations.swap(
                _as_whoever_refurbished(form, about["machine"].site_id),
                installation_id,
                form.read(Removal),
                which,
                refurbished=bool(form["refurbished"]),
                reason=form.read(Refurbishment).refurbished_reason,
            )
            return done(
                "Swapped. Grease it, and measure its baseline.", "bearings.show", bearing_id=bearing_id
            )
    return form.render("installations/remove.html", spares=lists.bearings_to_fit(ctx()), **about)


@pages.route("/installations/<int:installation_id>/edit", methods=["GET", "POST"])
@needs(Role.MANAGER)
def edit(installation_id: int) -> ResponseReturnValue:
    about = _about(installation_id)
    form = Form(**about["row"].model_dump())
    if form.submitted:
        with form.attempt(*([] if form["withdraw"] else [InstallationIn])):
            reason = form.read(Explained).reason
            # A script may post the form as it was before it had these fields.
            stored = dict(Orientation.of(about["row"]), removal_cause=about["row"].removal_cause)
            unasked = {name: it for name, it in stored.items() if name not in form.values}
            unasked |= {} if form["removed_on"] else {"removal_cause": None}
            if form["withdraw"]:
                installations.withdraw_installation(ctx(), installation_id, reason)
            else:
                installations.correct_installation(
                    _as_whoever_refurbished(form, about["machine"].site_id),
                    installation_id,
                    form.read(InstallationIn, **unasked),
                    reason,
                    form.seen,
                )
            return done("Saved.", "machines.show", machine_id=about["machine"].id)
    return form.render("installations/edit.html", **about)
