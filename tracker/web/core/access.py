"""Who is asking, and the least role that each route takes. A route that states none is closed."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from flask import Flask, current_app, g, redirect, request, session, url_for
from flask.typing import ResponseReturnValue
from flask_wtf.csrf import generate_csrf

from schemas.accounts import Role
from tracker.core.config import Config
from tracker.core.context import Context
from tracker.services.accounts import logins

View = TypeVar("View", bound=Callable[..., Any])
ROLES: dict[Callable[..., Any], Role | None] = {}


def needs(role: Role | None) -> Callable[[View], View]:
    def mark(view: View) -> View:
        ROLES[view] = role
        return view

    return mark


public = needs(None)


def ctx() -> Context:
    """The services' context, acting as whoever is signed in."""
    context: Context = g.get("ctx") or current_app.extensions["slewtrack"]
    return context


@contextmanager
def one_reading() -> Iterator[None]:
    """Make all that a read-only page reads one transaction, so that it shows a single moment."""
    own = ctx()
    with own.read() as tx:
        g.ctx = own.reading(tx)
        try:
            yield
        finally:
            g.ctx = own


def start_login(token: str) -> None:
    session.clear()
    session["login"] = token
    session.permanent = True
    # Left until a form needs it, a page and the service worker could each make a different one.
    generate_csrf()


def _check_login_and_role() -> ResponseReturnValue | None:
    if request.endpoint is None:
        return None
    role = ROLES[current_app.view_functions[request.endpoint]]
    if role is None:
        return None
    if not ((token := session.get("login")) and (actor := logins.actor_for(ctx(), token))):
        wanted = request.full_path.rstrip("?") if request.method == "GET" else "/"
        return redirect(url_for("auth.login", next=None if wanted == "/" else wanted))
    g.ctx = ctx().acting_as(actor).confirming(request.form.get("confirmed", ""))
    actor.require(role)
    return None


def install(app: Flask, _: Config) -> None:
    app.before_request(_check_login_and_role)
