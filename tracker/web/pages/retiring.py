"""Retiring a machine, a position or a site, bringing it back, and deleting one that was made by mistake."""

from flask import Blueprint, request
from flask.typing import ResponseReturnValue

from schemas.accounts import Role
from schemas.records import Explained
from schemas.retirement import Retiring
from tracker.queries.machine import view_machine
from tracker.queries.register import get_site, today_at
from tracker.queries.retired import closing
from tracker.services.records import retirement
from tracker.services.register import deletion
from tracker.store.tables import Machine, Site
from tracker.web.core.access import ctx, needs
from tracker.web.forms.form import Form, done

pages = Blueprint("retiring", __name__)


@pages.route("/machines/<int:machine_id>/retire", methods=["GET", "POST"], defaults={"retired": True})
@pages.route("/machines/<int:machine_id>/bring-back", methods=["GET", "POST"], defaults={"retired": False})
@needs(Role.MANAGER)
def machine(machine_id: int, retired: bool) -> ResponseReturnValue:
    view = view_machine(ctx(), machine_id, recent=True)
    form = Form(day=view.today)
    if form.submitted:
        with form.attempt():
            retirement.retire_machine(ctx(), machine_id, form.read(Retiring), retired=retired)
            said = "is retired. Its history is kept." if retired else "is back in the fleet."
            return done(f"{view.machine.name} {said}", "machines.show", machine_id=machine_id)
    return form.render("retiring/machine.html", view=view, retires=retired)


@pages.route("/machines/<int:machine_id>/unused-position", methods=["GET", "POST"])
@needs(Role.MANAGER)
def position(machine_id: int) -> ResponseReturnValue:
    view, name = view_machine(ctx(), machine_id, recent=True), request.args.get("position", "")
    form = Form()
    if form.submitted:
        with form.attempt():
            retirement.give_up_position(ctx(), machine_id, name, form.read(Explained).reason)
            return done("Saved. That position needs no ring.", "machines.show", machine_id=machine_id)
    return form.render("retiring/position.html", view=view, position=name)


@pages.route("/settings/sites/<int:site_id>/retire", methods=["GET", "POST"], defaults={"retired": True})
@pages.route("/settings/sites/<int:site_id>/bring-back", methods=["GET", "POST"], defaults={"retired": False})
@needs(Role.MANAGER)
def site(site_id: int, retired: bool) -> ResponseReturnValue:
    row = get_site(ctx(), site_id)
    form = Form(day=today_at(ctx(), site_id))
    if form.submitted:
        with form.attempt():
            (retirement.close_site if retired else retirement.reopen_site)(
                ctx(), site_id, form.read(Retiring)
            )
            return done(
                f"{row.name} is {'retired. Its history is kept' if retired else 'back'}.", "settings.index"
            )
    return form.render("retiring/site.html", row=row, retires=retired, left=closing(ctx(), site_id))


def _delete(row: Machine | Site, listed_at: str, *, is_retired: bool) -> ResponseReturnValue:
    form = Form()
    if form.submitted:
        with form.attempt():
            deletion.delete(ctx(), type(row), row.id, form.read(Explained).reason)
            return done(f"{row.name} is deleted.", listed_at)
    why_kept = deletion.why_kept(ctx(), type(row), row.id)
    is_site = isinstance(row, Site)
    return form.render(
        "retiring/delete.html", row=row, why_kept=why_kept, is_site=is_site, is_retired=is_retired
    )


@pages.route("/machines/<int:machine_id>/delete", methods=["GET", "POST"])
@needs(Role.MANAGER)
def delete_machine(machine_id: int) -> ResponseReturnValue:
    view = view_machine(ctx(), machine_id, recent=True)
    return _delete(view.machine, "machines.index", is_retired=view.standing.is_retired)


@pages.route("/settings/sites/<int:site_id>/delete", methods=["GET", "POST"])
@needs(Role.MANAGER)
def delete_site(site_id: int) -> ResponseReturnValue:
    row = get_site(ctx(), site_id)
    return _delete(row, "settings.index", is_retired=bool(row.closed_on))
