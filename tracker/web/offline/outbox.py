"""The server's side of a tablet's outbox, and the list of pages that a tablet keeps."""

from dataclasses import replace
from typing import Any

from flask import Blueprint, render_template, request, url_for
from flask_wtf.csrf import generate_csrf

from schemas.accounts import Role
from schemas.entries import EntryKind, HeldState, TabletEntry
from schemas.errors import Forbidden, NotFound, Unavailable
from schemas.units import counted
from tracker.queries.fleet import tablet
from tracker.queries.held import meter_in_review
from tracker.queries.history import view_record
from tracker.queries.register import list_sites
from tracker.services.records import held
from tracker.web.core import assets
from tracker.web.core.access import ctx, needs
from tracker.web.forms.round_form import parts_of
from tracker.web.offline import copies, entries, ring_question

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


def _stored(entry: TabletEntry, location: str, doubts: list[str]) -> dict[str, str]:
    """The answer for a stored entry. Its `review` tells the author of each value that waits for one."""
    said = [f"{' '.join(doubts)} It is stored as true, and a manager will look at it."] if doubts else []
    if record_id := meter_in_review(ctx(), entry):
        clash = view_record(ctx(), record_id).clash
        said.append(f"The meter value waits for review. {clash.explanation if clash else ''}".strip())
    review = {"review": " ".join(said)} if said else {}
    return {"outcome": "stored", "next": location, "remark": " ".join(said)} | review


def _asking(entry_id: int) -> dict[str, str]:
    page = url_for("ring_question.ask", entry_id=entry_id)
    remark = "The ring was swapped. Say which one you worked on."
    return {"outcome": "held", "remark": remark, "question": ring_question.QUESTION, "next": page}


def _store_attended(entry: TabletEntry) -> dict[str, str]:
    """Store an entry whose author is still at the form, and so can mend any error in what was typed."""
    try:
        response = entries.through_its_page(entry)
    except (Forbidden, NotFound):
        return _store_or_hold(entry)
    if response.location:
        return _stored(entry, response.location, [])
    if response.status_code >= 500:
        raise Unavailable("The database cannot take the entry just now.")
    return {"outcome": "refused", "page": response.get_data(as_text=True)}


def _store_round(entry: TabletEntry) -> dict[str, str]:
    """Take each reading of a round as an entry of its own, and say which of them need a manager."""
    answers = [(part, _answer(part, is_attended=False)) for part in parts_of(ctx(), entry)]
    stored = sum(answer["outcome"] == "stored" for _, answer in answers)
    said = [f"{part.about}: {answer['remark']}" for part, answer in answers if answer["remark"]]
    remark = " ".join([f"{stored} of {counted(len(answers), 'reading')} stored.", *said])
    if not stored:
        return _held([remark])
    page = url_for("machines.index", site=entry.subject_id)
    return {"outcome": "stored", "next": page} | (
        {"remark": remark, "review": remark} if said else {"remark": ""}
    )


def _store_or_hold(entry: TabletEntry) -> dict[str, str]:
    if entry.kind is EntryKind.ROUND:
        return _store_round(entry)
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
    return _stored(entry, location, doubts)


def _answer(entry: TabletEntry, *, is_attended: bool) -> dict[str, str]:
    before = held.earlier(ctx(), entry)
    is_closed = before and before.state in (HeldState.STORED, HeldState.SET_ASIDE)
    if not is_closed and (entry_id := ring_question.hold_if_swapped(entry, is_attended=is_attended)):
        answer = _asking(entry_id)
    elif before and before.state == HeldState.STORED:
        page = url_for("records.show", record_id=before.record_id) if before.record_id else url_for(".show")
        answer = {"outcome": "stored", "next": page, "remark": f"{before.resolved_by} has stored it."}
    elif before and before.state not in (HeldState.QUERIED, HeldState.LOOKED_AT):
        answer = _held(before.problems)
    else:
        answer = _store_attended(entry) if is_attended else _store_or_hold(entry)
    return answer


@pages.post("/outbox")
@needs(Role.VIEWER)
def receive() -> dict[str, str]:
    """Take an entry from a tablet.

    Viewers may post too: they store no record, but may have been technicians when the entry was made.
    """
    entry = entries.read_entry()
    if request.form.get("entry.owner") != str(ctx().actor.id):
        raise Forbidden("That entry was made by another user, who must sign in to send it.")
    return _answer(entry, is_attended="entry.attended" in request.form) | {"receipt": entry.first("id")}
