"""A person's private calendar feed."""

from flask import Blueprint, Response, render_template
from flask.typing import ResponseReturnValue

from schemas.accounts import Role
from tracker.notify import calendar_feeds
from tracker.notify.calendar_events import SCOPE
from tracker.web.core import shown_once
from tracker.web.core.access import ctx, needs, public
from tracker.web.forms.form import done

pages = Blueprint("calendar", __name__)


@pages.get("/account/calendar")
@needs(Role.VIEWER)
def show() -> str:
    made_on, link = calendar_feeds.made_on(ctx()), shown_once.take("calendar")
    return render_template("auth/calendar.html", made_on=made_on, link=link, scope=SCOPE)


@pages.post("/account/calendar/make")
@needs(Role.VIEWER)
def make() -> ResponseReturnValue:
    shown_once.keep("calendar", calendar_feeds.make(ctx()))
    return done("Your calendar address is made.", "calendar.show")


@pages.post("/account/calendar/revoke")
@needs(Role.VIEWER)
def revoke() -> ResponseReturnValue:
    calendar_feeds.revoke(ctx())
    return done("Your calendar address no longer works.", "calendar.show")


@pages.get("/calendar/<token>.ics")
@public
def feed(token: str) -> Response:
    return Response(calendar_feeds.read(ctx(), token), mimetype="text/calendar")
