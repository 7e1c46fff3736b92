"""Signing in and out, the first administrator, and a person's own account."""

import re

from flask import Blueprint, redirect, request, session, url_for
from flask.typing import ResponseReturnValue

from schemas.accounts import Access, NewPassword, Profile, Role
from tracker.services import accounts, logins
from tracker.web.access import ctx, needs, public, start_login
from tracker.web.forms import Form, done

pages = Blueprint("auth", __name__)


def _address() -> str:
    return request.remote_addr or ""


def _next_page() -> str:
    wanted = request.args.get("next", "")
    is_own = re.fullmatch(r"/(?!/)[^\\\s]*", wanted) and wanted.isprintable()
    return request.script_root + wanted if is_own else url_for("fleet.overview")


@pages.route("/login", methods=["GET", "POST"])
@public
def login() -> ResponseReturnValue:
    form = Form()
    if form.submitted:
        with form.attempt():
            start_login(logins.sign_in(ctx(), form["email"], form["password"], _address()))
            return redirect(_next_page(), 303)
    return form.render("auth/login.html", needs_setup=accounts.setup_token(ctx()) is not None)


@pages.post("/logout")
@needs(Role.VIEWER)
def logout() -> ResponseReturnValue:
    logins.sign_out(ctx(), session["login"])
    session.clear()
    return done("You are signed out.", "auth.login")


@pages.route("/setup/<token>", methods=["GET", "POST"])
@public
def setup(token: str) -> ResponseReturnValue:
    accounts.check_setup_token(ctx(), token)
    form = Form()
    if form.submitted:
        with form.attempt():
            access = form.read(Access, role=Role.ADMIN, site_ids=())
            accounts.create_first_admin(ctx(), token, access, form.read(NewPassword))
            start_login(logins.sign_in(ctx(), access.email, form["password"], _address()))
            return done("Your account is ready.", "fleet.overview")
    return form.render("auth/setup.html")


@pages.route("/account", methods=["GET", "POST"])
@needs(Role.VIEWER)
def account() -> ResponseReturnValue:
    form = Form(name=ctx().actor.name, units=ctx().actor.units)
    if form.submitted:
        with form.attempt():
            accounts.edit_profile(ctx(), form.read(Profile))
            return done("Saved.", "auth.account")
    return form.render("auth/account.html")


@pages.route("/account/password", methods=["GET", "POST"])
@needs(Role.VIEWER)
def password() -> ResponseReturnValue:
    form = Form()
    if form.submitted:
        with form.attempt():
            start_login(logins.change_password(ctx(), form["present"], form.read(NewPassword), _address()))
            return done("Your password is changed, and your other logins are ended.", "auth.account")
    return form.render("auth/password.html")
