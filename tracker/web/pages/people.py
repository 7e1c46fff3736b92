"""Administrators managing accounts."""

from flask import Blueprint, render_template
from flask.typing import ResponseReturnValue

from schemas.accounts import Access, NewPassword, Role
from tracker.services import accounts, sites
from tracker.web.access import ctx, needs
from tracker.web.forms import Form, done

pages = Blueprint("people", __name__, url_prefix="/settings/people")


@pages.get("")
@needs(Role.ADMIN)
def index() -> str:
    return render_template("settings/people.html", people=accounts.list_people(ctx()))


@pages.route("/new", methods=["GET", "POST"])
@needs(Role.ADMIN)
def new() -> ResponseReturnValue:
    form = Form()
    if form.submitted:
        with form.attempt():
            accounts.add_user(ctx(), form.read(Access), form.read(NewPassword))
            return done("The account is added.", "people.index")
    return form.render("settings/person.html", user=None, sites=sites.list_sites(ctx()))


@pages.route("/<int:user_id>", methods=["GET", "POST"])
@needs(Role.ADMIN)
def edit(user_id: int) -> ResponseReturnValue:
    person = accounts.get_person(ctx(), user_id)
    form = Form(
        **person.user.model_dump(exclude={"password_hash"}), site_ids=[site.id for site in person.sites]
    )
    if form.submitted:
        with form.attempt():
            password = form.read(NewPassword) if form["password"] else None
            accounts.edit_user(ctx(), user_id, form.read(Access), active=bool(form["active"]), seen=form.seen)
            if password:
                accounts.set_password(ctx(), user_id, password)
            return done("The account is saved.", "people.index")
    return form.render("settings/person.html", user=person.user, sites=sites.list_sites(ctx()))
