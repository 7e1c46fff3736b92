"""Who is asking, and the least role that each route takes. A route that states none is closed."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from flask import Flask, current_app, g, request, session

from schemas.accounts import Actor, Role
from tracker.core.config import Config
from tracker.core.context import Context
from tracker.services.accounts import logins
from tracker.web.core.safety import allow_uploads
from tracker.web.core.unsent_forms import csrf_secret_for

View = TypeVar("View", bound=Callable[..., Any])
ROLES: dict[Callable[..., Any], Role | None] = {}


class NotSignedIn(Exception):
    """The route takes a login, and the request has none or one that has ended."""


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


def signed_in() -> Actor | None:
    token = session.get("login")
    return logins.actor_for(ctx(), token) if token else None


def start_login(token: str) -> None:
    session.clear()
    session["login"] = token
    session.permanent = True
    if (actor := signed_in()) and actor.id:
        session["csrf_token"] = csrf_secret_for(actor.id)


def _check_login_and_role() -> None:
    if request.endpoint is None:
        return
    role = ROLES[current_app.view_functions[request.endpoint]]
    if role is None:
        return
    if (actor := signed_in()) is None:
        raise NotSignedIn
    g.ctx = ctx().acting_as(actor)
    actor.require(role)
    allow_uploads()
    g.ctx = ctx().confirming(request.form.get("confirmed", ""))


def install(app: Flask, _: Config) -> None:
    app.before_request(_check_login_and_role)
