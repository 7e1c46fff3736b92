"""Administrators managing accounts."""

from flask import Blueprint, Response, render_template
from flask.typing import ResponseReturnValue

from schemas.accounts import Access, NewPassword, Role
from tracker.queries.fleet import exports
from tracker.queries.people import get_person, list_people
from tracker.queries.register import list_sites
from tracker.services.accounts import password_links, users
from tracker.web.core import shown_once
from tracker.web.core.access import ctx, needs
from tracker.web.core.downloads import ENDING, download
from tracker.web.forms.form import Form, done

pages = Blueprint("people", __name__, url_prefix="/settings/people")


@pages.get("")
@needs(Role.ADMIN)
def index() -> str:
    return render_template("settings/people.html", people=list_people(ctx()))


@pages.get(f"/export.{ENDING}")
@needs(Role.ADMIN)
def export(ending: str) -> Response:
    return download(exports.people(list_people(ctx())), ending)


@pages.route("/new", methods=["GET", "POST"])
@needs(Role.ADMIN)
def new() -> ResponseReturnValue:
    form, no_mail = Form(), password_links.why_no_mail(ctx())
    if form.submitted:
        with form.attempt():
            if not form["password"]:
                user_id = password_links.invite(ctx(), form.read(Access))
                if no_mail:
                    return done("The account is added. It needs a link.", "people.link", user_id=user_id)
                return done("The account is added, and its invitation is on its way.", "people.index")
            users.add_user(ctx(), form.read(Access), form.read(NewPassword))
            return done("The account is added.", "people.index")
    return form.render("settings/person.html", user=None, no_mail=no_mail, sites=list_sites(ctx()))


@pages.route("/<int:user_id>", methods=["GET", "POST"])
@needs(Role.ADMIN)
def edit(user_id: int) -> ResponseReturnValue:
    person = get_person(ctx(), user_id)
    form = Form(
        **person.user.model_dump(exclude={"password_hash"}), site_ids=[site.id for site in person.sites]
    )
    if form.submitted:
        with form.attempt():
            password = form.read(NewPassword) if form["password"] else None
            users.edit_user(ctx(), user_id, form.read(Access), active=bool(form["active"]), seen=form.seen)
            if password:
                users.set_password(ctx(), user_id, password)
            return done("The account is saved.", "people.index")
    return form.render("settings/person.html", user=person.user, sites=list_sites(ctx(), closed=True))


@pages.get("/<int:user_id>/link")
@needs(Role.ADMIN)
def link(user_id: int) -> str:
    return render_template(
        "settings/password_link.html",
        user=get_person(ctx(), user_id).user,
        has_link=password_links.has_link(ctx(), user_id),
        link=shown_once.take(f"password {user_id}"),
        days=password_links.ADMINS_LINK_LASTS.days,
        no_mail=password_links.why_no_mail(ctx()),
    )


@pages.post("/<int:user_id>/link/mail")
@needs(Role.ADMIN)
def mail_link(user_id: int) -> ResponseReturnValue:
    password_links.mail_link(ctx(), user_id)
    return done("A new link is on its way.", "people.link", user_id=user_id)


@pages.post("/<int:user_id>/link/copy")
@needs(Role.ADMIN)
def copy_link(user_id: int) -> ResponseReturnValue:
    shown_once.keep(f"password {user_id}", password_links.copy_link(ctx(), user_id))
    return done("The link is made, and earlier ones no longer work.", "people.link", user_id=user_id)
