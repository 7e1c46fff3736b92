"""Signing in and out, password links, the first administrator, and a person's own account."""

import logging
import re

from flask import Blueprint, redirect, render_template, request, session, url_for
from flask.typing import ResponseReturnValue

from schemas.accounts import Access, NewPassword, Profile, Role
from schemas.errors import NotFound, Refused
from tracker.services.accounts import logins, password_links, users
from tracker.web.core import resuming, unsent_forms
from tracker.web.core.access import ctx, needs, public, signed_in, start_login
from tracker.web.forms.form import Form, done

pages = Blueprint("auth", __name__)
_log = logging.getLogger(__name__)


def _address() -> str:
    return request.remote_addr or ""


def _sign_in(email: str, password: str) -> None:
    # People type their password into the wrong box.
    is_address = re.fullmatch(r"[\w.+'-]+@[\w.-]+\.[a-z]{2,}", tidy := logins.tidy_email(email))
    who = tidy if is_address else "Someone"
    try:
        start_login(logins.sign_in(ctx(), email, password, _address()))
    except Refused as refusal:
        _log.warning("%s failed to sign in from %s. %s", who, _address(), refusal)
        raise
    _log.info("%s signed in from %s.", tidy, _address())


def _first_page() -> str:
    """Name the endpoint on which whoever has just signed in starts."""
    actor = signed_in()
    return "fleet.work_list" if actor and actor.role == Role.TECHNICIAN else "fleet.overview"


def _next_page() -> str:
    wanted = request.args.get("next", "")
    is_own = re.fullmatch(r"/(?!/)[^\\\s]*", wanted) and wanted.isprintable()
    return request.script_root + wanted if is_own else url_for(_first_page())


@pages.route("/login", methods=["GET", "POST"])
@public
def login() -> ResponseReturnValue:
    form = Form()
    if form.submitted:
        with form.attempt():
            _sign_in(form["email"], form["password"])
            return resuming.after_sign_in() or redirect(_next_page(), 303)
    needs_setup = users.setup_token(ctx()) is not None
    return form.render("auth/login.html", needs_setup=needs_setup, unsent=unsent_forms.carried())


@pages.post("/logout")
@needs(Role.VIEWER)
def logout() -> ResponseReturnValue:
    logins.sign_out(ctx(), session["login"])
    session.clear()
    return done("You are signed out.", "auth.login")


@pages.route("/forgot", methods=["GET", "POST"])
@public
def forgot() -> ResponseReturnValue:
    form = Form()
    if form.submitted:
        with form.attempt():
            password_links.ask_for_reset(ctx(), form["email"], _address())
            return done("If that address has an account, a link is on its way to it.", "auth.login")
    return form.render("auth/forgot.html", no_mail=password_links.why_no_mail(ctx()))


@pages.get("/password/<token>")
@public
def follow_link(token: str) -> ResponseReturnValue:
    """Move the token into the session and redirect, so that no Referer header can hold it."""
    session["password_link"] = token[:100]
    return redirect(url_for("auth.choose_password"), 303)


@pages.route("/password", methods=["GET", "POST"])
@public
def choose_password() -> ResponseReturnValue:
    token = request.form.get("token") or session.get("password_link", "")
    try:
        email = password_links.email_for(ctx(), token)
    except NotFound as error:
        return render_template("auth/dead_link.html", reason=str(error)), 404
    form = Form(token=token, email=email)
    if form.submitted:
        with form.attempt():
            start_login(password_links.use(ctx(), token, form.read(NewPassword)))
            _log.info("%s signed in from %s with a password link.", email, _address())
            return done("Your password is set.", _first_page())
    return form.render("auth/choose.html")


@pages.route("/setup/<token>", methods=["GET", "POST"])
@public
def setup(token: str) -> ResponseReturnValue:
    users.check_setup_token(ctx(), token)
    form = Form()
    if form.submitted:
        with form.attempt():
            access = form.read(Access, role=Role.ADMIN, site_ids=(), qualified=bool(form["qualified"]))
            users.create_first_admin(ctx(), token, access, form.read(NewPassword))
            _sign_in(access.email, form["password"])
            return done("Your account is ready.", "fleet.overview")
    return form.render("auth/setup.html")


@pages.route("/account", methods=["GET", "POST"])
@needs(Role.VIEWER)
def account() -> ResponseReturnValue:
    form = Form(name=ctx().actor.name, units=ctx().actor.units)
    if form.submitted:
        with form.attempt():
            users.edit_profile(ctx(), form.read(Profile))
            return done("Saved.", "auth.account")
    return form.render("auth/account.html")


@pages.route("/account/password", methods=["GET", "POST"])
@needs(Role.VIEWER)
def password() -> ResponseReturnValue:
    form = Form()
    if form.submitted:
        with form.attempt():
            start_login(logins.change_password(ctx(), form["present"], form.read(NewPassword), _address()))
            _log.info("%s changed their password from %s.", ctx().actor.email, _address())
            return done("Your password is changed, and your other logins are ended.", "auth.account")
    return form.render("auth/password.html")
