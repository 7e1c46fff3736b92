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
from tracker.web.core.access import ctx, needs
from tracker.web.forms.form import Form, done

pages = Blueprint("retiring", __name__)


def _turn_machine(machine_id: int, *, retired: bool) -> ResponseReturnValue:
    view = view_machine(ctx(), machine_id, recent=True)
    form = Form(day=view.today)
    if form.submitted:
        with form.attempt():
            retirement.retire_machine(ctx(), machine_id, form.read(Retiring), retired=retired)
            said = "is retired. Its history is kept." if retired else "is back in the fleet."
            return done(f"{view.machine.name} {said}", "machines.show", machine_id=machine_id)
    return form.render("retiring/machine.html", view=view, retires=retired)


@pages.route("/machines/<int:machine_id>/retire", methods=["GET", "POST"])
@needs(Role.MANAGER)
def retire_machine(machine_id: int) -> ResponseReturnValue:
    return _turn_machine(machine_id, retired=True)


@pages.route("/machines/<int:machine_id>/bring-back", methods=["GET", "POST"])
@needs(Role.MANAGER)
def bring_back_machine(machine_id: int) -> ResponseReturnValue:
    return _turn_machine(machine_id, retired=False)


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


def _turn_site(site_id: int, *, retired: bool) -> ResponseReturnValue:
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


@pages.route("/settings/sites/<int:site_id>/retire", methods=["GET", "POST"])
@needs(Role.MANAGER)
def retire_site(site_id: int) -> ResponseReturnValue:
    return _turn_site(site_id, retired=True)


@pages.route("/settings/sites/<int:site_id>/bring-back", methods=["GET", "POST"])
@needs(Role.MANAGER)
def bring_back_site(site_id: int) -> ResponseReturnValue:
    return _turn_site(site_id, retired=False)


def _delete(what: deletion.Deletable, id_: int, name: str, *, is_retired: bool) -> ResponseReturnValue:
    form = Form()
    if form.submitted:
        with form.attempt():
            deletion.delete(ctx(), what, id_, form.read(Explained).reason)
            return done(f"{name} is deleted.", "settings.index" if what == "site" else "machines.index")
    shown = {"row": {"id": id_, "name": name}, "is_site": what == "site", "is_retired": is_retired}
    return form.render("retiring/delete.html", why_kept=deletion.why_kept(ctx(), what, id_), **shown)


@pages.route("/machines/<int:machine_id>/delete", methods=["GET", "POST"])
@needs(Role.MANAGER)
def delete_machine(machine_id: int) -> ResponseReturnValue:
    view = view_machine(ctx(), machine_id, recent=True)
    return _delete("machine", machine_id, view.machine.name, is_retired=view.standing.is_retired)


@pages.route("/settings/sites/<int:site_id>/delete", methods=["GET", "POST"])
@needs(Role.MANAGER)
def delete_site(site_id: int) -> ResponseReturnValue:
    row = get_site(ctx(), site_id)
    return _delete("site", site_id, row.name, is_retired=bool(row.closed_on))
