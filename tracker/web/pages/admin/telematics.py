"""Telematics: setting up feeds, confirming their machines, and importing saved snapshots."""

from collections.abc import Callable

from flask import Blueprint, render_template, request
from flask.typing import ResponseReturnValue

from schemas.accounts import Role
from schemas.admission import Cause
from schemas.errors import Refused
from schemas.telematics import FeedIn, Secrets, SignIn
from tracker.queries.register import list_sites
from tracker.telematics import feeds, overview, polling, saved_snapshots, units
from tracker.web.core.access import ctx, needs
from tracker.web.forms.form import Form, done, page_number, search_text

pages = Blueprint("telematics", __name__, url_prefix="/settings/telematics")


@pages.app_template_global()
def failing_feeds() -> list[overview.FeedLine]:
    return [it for it in overview.list_feeds(ctx()) if it.trouble] if ctx().actor.may(Role.MANAGER) else []


@pages.app_template_test()
def from_its_feed(cause: str) -> bool:
    return cause == Cause.LATER_THAT_DAY


@pages.get("")
@needs(Role.MANAGER)
def index() -> str:
    return render_template("telematics/index.html", lines=overview.list_feeds(ctx()))


def _feed_page(form: Form, feed_id: int) -> ResponseReturnValue:
    confirmed = {"yes": True, "no": False}.get(request.args.get("confirmed", ""))
    view = overview.view_feed(ctx(), feed_id, page_number(), confirmed=confirmed)
    return form.render("telematics/show.html", view=view)


def _done(message: str, feed_id: int) -> ResponseReturnValue:
    # Unlinking a site's last machine takes a shared feed out of its sight.
    if feed_id not in [it.feed.id for it in overview.list_feeds(ctx())]:
        return done(message, "telematics.index")
    return done(message, "telematics.show", feed_id=feed_id)


@pages.get("/<int:feed_id>")
@needs(Role.MANAGER)
def show(feed_id: int) -> ResponseReturnValue:
    return _feed_page(Form(), feed_id)


@pages.post("/<int:feed_id>")
@needs(Role.ADMIN)
def act(feed_id: int) -> ResponseReturnValue:
    """Every button posts to the feed's own page, so that a fault is shown there."""
    form = Form()

    def pause(paused: bool) -> str:
        feeds.set_paused(ctx(), feed_id, paused=paused)
        return "The feed is paused." if paused else "The feed is resumed."

    def confirm() -> str:
        pairs = [each.partition(":") for each in form["pairs"].split()]
        units.confirm(ctx(), feed_id, [(form.id("pairs", a), form.id("pairs", b)) for a, _, b in pairs])
        return "Confirmed."

    def unlink() -> str:
        units.unlink(ctx(), feed_id, form.id("unit"))
        return "Unlinked. The readings that it gave are kept."

    deeds: dict[str, Callable[[], str]] = {
        "test": lambda: polling.try_out(ctx(), feed_id),
        "poll": lambda: polling.poll_now(ctx(), feed_id),
        "pause": lambda: pause(True),
        "resume": lambda: pause(False),
        "confirm": confirm,
        "unlink": unlink,
    }
    with form.attempt():
        if form["deed"] not in deeds:
            raise Refused("Use one of the buttons on this page.")
        message = deeds[form["deed"]]()
        return _done(message, feed_id)
    return _feed_page(form, feed_id)


@pages.route("/new", methods=["GET", "POST"])
@pages.route("/<int:feed_id>/edit", methods=["GET", "POST"])
@needs(Role.ADMIN)
def edit(feed_id: int | None = None) -> ResponseReturnValue:
    row = None if feed_id is None else feeds.get_feed(ctx(), feed_id)
    form = Form(**row.model_dump(include=set(FeedIn.model_fields))) if row else Form()
    if form.submitted:
        with form.attempt():
            given, secrets = form.read(FeedIn), form.read(Secrets)
            if row:
                feeds.edit_feed(ctx(), row.id, given, secrets, form.seen)
            saved_id = row.id if row else feeds.add_feed(ctx(), given, secrets)
            return done("The feed is saved.", "telematics.show", feed_id=saved_id)
    return form.render(
        "telematics/edit.html", row=row, sites=list_sites(ctx(), closed=True), ways=list(SignIn)
    )


@pages.route("/<int:feed_id>/remove", methods=["GET", "POST"])
@needs(Role.ADMIN)
def remove(feed_id: int) -> ResponseReturnValue:
    row, form = feeds.get_feed(ctx(), feed_id), Form()
    if form.submitted:
        with form.attempt():
            if not form["sure"]:
                raise Refused("Tick the box to remove the feed.", "sure")
            feeds.remove_feed(ctx(), feed_id)
            return done("The feed is removed.", "telematics.index")
    return form.render("telematics/remove.html", row=row)


@pages.get("/<int:feed_id>/machines/<int:unit_id>")
@needs(Role.ADMIN)
def unit(feed_id: int, unit_id: int) -> str:
    line, found = overview.view_unit(ctx(), feed_id, unit_id, search_text())
    return render_template("telematics/unit.html", feed_id=feed_id, line=line, found=found)


@pages.post("/<int:feed_id>/machines/<int:unit_id>/gone")
@needs(Role.MANAGER)
def stop_expecting(feed_id: int, unit_id: int) -> ResponseReturnValue:
    form = Form()
    with form.attempt():
        units.stop_expecting(ctx(), feed_id, unit_id)
        return _done(
            "Unlinked. Its readings are kept. If it still works here, read its meter by hand.", feed_id
        )
    return _feed_page(form, feed_id)


@pages.route("/snapshot", methods=["GET", "POST"])
@needs(Role.MANAGER)
def snapshot() -> ResponseReturnValue:
    form, tally = Form(), None
    if form.submitted:
        with form.attempt():
            files = [(it.filename, it.read()) for it in form.files.getlist("files") if it.filename]
            if not files:
                raise Refused("Choose one or more snapshots.", "files")
            tally = saved_snapshots.import_snapshots(ctx(), files, dry_run=bool(form["dry_run"]))
    return form.render("telematics/snapshot.html", tally=tally)
