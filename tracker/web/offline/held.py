"""The managers' inbox of entries that could not be stored as they came."""

from contextlib import suppress
from typing import Any

from flask import Blueprint, Response, render_template
from flask.typing import ResponseReturnValue

from reports.entry_words import label_of
from schemas.accounts import Role
from schemas.errors import Refused
from schemas.records import Explained
from tracker.core.context import Context
from tracker.queries import held as views
from tracker.services.records import held
from tracker.web.core.access import ctx, needs
from tracker.web.forms.form import Form, done, page_number
from tracker.web.forms.held_form import amended, entered_in, lines_of
from tracker.web.forms.qualified_form import as_qualified
from tracker.web.offline import entries

pages = Blueprint("held", __name__, url_prefix="/held")
pages.add_app_template_global(lambda machine_id=None: views.open_entries(ctx(), machine_id), "held_entries")
pages.add_app_template_global(lambda rows: views.own_ring_questions(ctx(), rows), "ring_questions")


@pages.get("")
@needs(Role.MANAGER)
def index() -> str:
    return render_template("held/index.html", page=views.inbox(ctx(), page_number()))


@pages.get("/<int:entry_id>")
@needs(Role.MANAGER)
def show(entry_id: int) -> str:
    view = views.view_held(ctx(), entry_id)
    return render_template("held/show.html", view=view, entered=entered_in(view.entry), label_of=label_of)


@pages.get("/<int:entry_id>/photos/<int:number>.jpg")
@needs(Role.MANAGER)
def photo(entry_id: int, number: int) -> Response:
    return Response(views.photo(ctx(), entry_id, number).jpeg, mimetype="image/jpeg")


class _NotStored(Exception):
    """Rolls back an entry whose faults are on the form."""


def _resolver(view: views.HeldView, form: Form) -> Context:
    """The manager, or the outside qualified person whom they name."""
    is_named = form["outside_name"].strip() or form["outside_firm"].strip()
    return as_qualified(form, view.site_id) if is_named else ctx()


def _store(view: views.HeldView, form: Form) -> None:
    resolver = _resolver(view, form)
    entry, changes = amended(view, form, resolver.actor.name)
    with suppress(_NotStored), held.storing(resolver, view.row.id, entry, changes) as (author, left):
        if view.is_id_taken and not form["separate"]:
            raise Refused(
                "A record already has this entry's id. Compare the two before storing both.", "separate"
            )
        if left:
            tried, location = entries.submit(left, author)
            if location is None:
                controls = {line.name: line.control for line in lines_of(view.entry) if not line.is_tick}
                form.errors |= {controls.get(name, name): tried.error(name) for name in tried.errors}
                form.refusal = tried.refusal
                raise _NotStored


@pages.route("/<int:entry_id>/store", methods=["GET", "POST"])
@needs(Role.MANAGER)
def store(entry_id: int) -> ResponseReturnValue:
    view = views.view_held(ctx(), entry_id)
    lines = lines_of(view.entry)
    shown: dict[str, Any] = {line.control: line.value for line in lines}
    shown |= {f"photo-{number}": True for number in range(len(view.entry.uploads))}
    bearing_id = None if view.is_ring_in_doubt else view.entry.subject_id
    form = Form(bearing_id=bearing_id, confirmed=view.entry.first("confirmed"), **shown)
    if form.submitted:
        with form.attempt():
            _store(view, form)
        if not form.errors:
            return done(f"It is stored under the name of {view.row.author_name}.", ".show", entry_id=entry_id)
    return form.render("held/store.html", view=view, lines=lines)


@pages.route("/<int:entry_id>/set-aside", methods=["GET", "POST"])
@needs(Role.MANAGER)
def set_aside(entry_id: int) -> ResponseReturnValue:
    view = views.view_held(ctx(), entry_id)
    form = Form()
    if form.submitted:
        with form.attempt():
            held.set_aside(_resolver(view, form), entry_id, form.read(Explained))
            return done("It is closed, and kept with your reason.", ".index")
    return form.render("held/set_aside.html", view=view)
