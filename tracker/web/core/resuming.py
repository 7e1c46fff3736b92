"""Leading from a form whose login had ended, through signing in, back to that form."""

from contextlib import suppress

from flask import Flask, flash, g, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_wtf.csrf import CSRFError
from werkzeug.datastructures import MultiDict
from werkzeug.exceptions import RequestEntityTooLarge

from schemas.errors import Forbidden
from tracker.core.config import Config
from tracker.web.core import unsent_forms
from tracker.web.core.access import NotSignedIn, ctx, signed_in
from tracker.web.core.errors import error_page
from tracker.web.core.safety import discard_body
from tracker.web.core.unsent_forms import UnsentForm
from tracker.web.forms.form import Form


def _own_page(unsent: UnsentForm) -> str | None:
    """The page that leads back to the form, if its author is the one who is signed in."""
    actor = signed_in()
    if actor is None or actor.id != unsent.user_id:
        return None
    g.ctx = ctx().acting_as(actor)
    return render_template("auth/resume.html", unsent=unsent)


def _offer(unsent: UnsentForm) -> tuple[str, int]:
    g.typed = MultiDict()
    sign_in = {"form": Form(), "needs_setup": False, "unsent": unsent}
    return _own_page(unsent) or render_template("auth/login.html", **sign_in), 400


def after_sign_in() -> str | None:
    """Lead back to the form that the sign-in page carried. Anyone but its author is told that it is gone."""
    unsent = unsent_forms.carried()
    page = _own_page(unsent) if unsent else None
    if unsent and not page:
        flash("You are signed in. The unsaved form was someone else's, so it is not brought back.")
    return page


def _not_signed_in(_: NotSignedIn) -> ResponseReturnValue:
    if request.method != "POST":
        wanted = request.full_path.rstrip("?")
        return redirect(url_for("auth.login", next=None if wanted == "/" else wanted))
    # A tablet's outbox keeps its own entries, and signing out has nothing to lose.
    if request.endpoint in ("outbox.receive", "auth.logout"):
        return redirect(url_for("auth.login"))
    # With no login, even a route that takes files parses no more than a plain form.
    with suppress(RequestEntityTooLarge):
        if unsent := unsent_forms.of_request():
            return _offer(unsent)
    discard_body()
    return redirect(url_for("auth.login", unsaved=1))


def _from_another_login(_: CSRFError) -> ResponseReturnValue:
    is_carried = request.endpoint not in ("outbox.receive", "auth.login") or unsent_forms.carried()
    if is_carried and (unsent := unsent_forms.of_request()):
        return _offer(unsent)
    return error_page(400, "Nothing was saved, because the form is from an earlier login. Open it again.")


def _bring_back() -> None:
    """Have the page drawn as for a GET, with what was typed. So it cannot store anything."""
    if "unsent" not in request.form or request.endpoint == "auth.login":
        return
    unsent = unsent_forms.carried()
    here = ctx().actor.id, request.full_path.rstrip("?"), False
    if unsent is None or (unsent.user_id, unsent.address, unsent.is_button) != here:
        raise Forbidden("That form is not yours to bring back. Open it again.")
    request.method, g.unsent, g.typed = "GET", unsent, MultiDict(unsent.fields)


def install(app: Flask, _: Config) -> None:
    """Call it after the CSRF check is installed, which a form must pass to be brought back."""
    app.register_error_handler(NotSignedIn, _not_signed_in)
    app.register_error_handler(CSRFError, _from_another_login)
    app.before_request(_bring_back)
