"""The server's side of a tablet's outbox, and the list of pages that a tablet keeps."""

from dataclasses import replace
from typing import Any

from flask import Blueprint, render_template, request
from flask_wtf.csrf import generate_csrf

from schemas.accounts import Role
from schemas.entries import HeldState, TabletEntry
from schemas.errors import Forbidden, NotFound, Unavailable
from tracker.queries.fleet import tablet
from tracker.queries.register import list_sites
from tracker.services.records import held
from tracker.web.core import assets
from tracker.web.core.access import ctx, needs
from tracker.web.offline import copies, entries

pages = Blueprint("outbox", __name__)


@pages.get("/outbox")
@needs(Role.VIEWER)
def show() -> str:
    return render_template("offline/outbox.html", sites=list_sites(ctx()), most=tablet.MOST_MACHINES)


@pages.get("/not-kept")
@needs(Role.VIEWER)
def not_kept() -> str:
    return render_template("offline/not_kept.html")


@pages.get("/outbox/pages")
@needs(Role.VIEWER)
def page_list() -> dict[str, Any]:
    kit = tablet.kit(ctx(), request.args.getlist("site", type=int))
    return {
        "user": str(ctx().actor.id),
        "made_for": copies.made_for(),
        "assets": assets.own_addresses(),
        "pages": list(copies.versions(kit).items()),
        "machines": kit.machines,
        "left_out": kit.machines_left_out,
    }


@pages.get("/outbox/token")
@needs(Role.VIEWER)
def token() -> dict[str, str]:
    return {"user": str(ctx().actor.id), "csrf_token": generate_csrf()}


def _held(problems: list[str]) -> dict[str, str]:
    return {"outcome": "held", "remark": " ".join(problems)}


def _store_attended(entry: TabletEntry) -> dict[str, str]:
    """Store an entry whose author is still at the form, and so can mend any error in what was typed."""
    try:
        response = entries.through_its_page(entry)
    except (Forbidden, NotFound):
        return _store_or_hold(entry)
    if response.location:
        return {"outcome": "stored", "next": response.location}
    if response.status_code >= 500:
        raise Unavailable("The database cannot take the entry just now.")
    return {"outcome": "refused", "page": response.get_data(as_text=True)}


def _store_or_hold(entry: TabletEntry) -> dict[str, str]:
    form, location = entries.submit(entry, ctx())
    doubts = entries.problems_of(form) if form.is_queried else []
    if doubts:
        # Nobody can measure again now, and a true reading left out could hide a worn bearing.
        confirmed = replace(entry, fields=(*entry.fields, ("confirmed", "True")))
        form, location = entries.submit(confirmed, ctx())
    if location is None:
        held.hold(ctx(), entry, entries.problems_of(form))
        return _held(entries.problems_of(form))
    if doubts:
        held.hold(ctx(), entry, doubts, HeldState.QUERIED)
    return {"outcome": "stored", "next": location, "remark": " ".join(doubts)}


@pages.post("/outbox")
@needs(Role.VIEWER)
def receive() -> dict[str, str]:
    """Take an entry from a tablet.

    Viewers may post too: they store no record, but may have been technicians when the entry was made.
    """
    entry = entries.read_entry()
    if request.form.get("entry.owner") != str(ctx().actor.id):
        raise Forbidden("That entry was made by another user, who must sign in to send it.")
    before = held.earlier(ctx(), entry)
    if before and before.state not in (HeldState.QUERIED, HeldState.LOOKED_AT):
        answer = _held(before.problems)
    else:
        answer = _store_attended(entry) if "entry.attended" in request.form else _store_or_hold(entry)
    return answer | {"receipt": entry.first("id")}
