"""The enquiry for a ring's successor, to send to bearing makers.

It goes to outsiders, so it has no price, no note, and no name but the sender's. What is unknown is a blank.
"""

from collections.abc import Iterator

from reports.pdf import blocks
from reports.pdf.blocks import Block, Cell, Document, blank, heading, small, styled
from reports.pdf.typesetting import Proof
from schemas.plan import FORECAST, TAKEN_OFF
from schemas.units import day_text
from tracker.core.context import Context
from tracker.documents.enquiry import application, present_ring
from tracker.documents.enquiry.subject import Subject, view_subject


def _needed(about: Subject) -> Cell:
    need = about.need
    if need is None:
        return blank()
    if need.cause == TAKEN_OFF:
        return [styled("As soon as possible", "strong"), small("The ring has been taken off.")]
    if need.dates.low <= about.view.today:
        why = "may already have" if need.cause == FORECAST else "has"
        return [
            styled("As soon as possible", "strong"),
            small(f"The ring {why} reached the end of its life."),
        ]
    why = (
        "The early end of our wear forecast." if need.cause == FORECAST else "It reaches its life limit then."
    )
    return [styled(day_text(need.dates.low), "strong"), small(why)]


def _request(about: Subject) -> Iterator[Block]:
    sender = about.sender
    yield blocks.words(
        "Please quote for a slewing ring that bolts in place of the one in section 4, for the duty below.",
        small("A ruled line is a fact that our records do not hold. Where one is left empty, please ask us."),
    )
    yield heading("What we need")
    yield blocks.form(
        {
            "Quantity": "1 ring",
            "Needed on site by": _needed(about),
            "Company": blank(),
            "Deliver to": [about.site.name, blank("address")],
            "Please answer": [sender.name, sender.email] if sender else [blank("name"), blank("email")],
            "Telephone": blank(),
            "Our reference": blank(),
            "Answer by": blank(),
        }
    )
    yield blocks.words(
        styled("With your price and delivery time, please send:", "strong"),
        "a drawing, with every difference from the present ring marked; the static load curve with our load "
        "cases on it; the life that you calculate; the bolt class and tightening; the grease and its "
        "interval; and the clearance when new, with the wear limit and how to measure it.",
    )


def enquiry(ctx: Context, bearing_id: int, installation_id: int | None = None) -> Proof:
    """Ask for a successor in the position of one of the bearing's installations, by default its last."""
    about = view_subject(ctx, bearing_id, installation_id)
    sections = (
        _request,
        application.application,
        application.loads,
        present_ring.dimensions,
        present_ring.service,
    )
    replaces = about.model and f"in place of {about.model}"
    made = f"Made with Slewtrack on {day_text(about.view.today)}"
    document = Document(
        kind=f"Enquiry, {day_text(about.view.today)}",
        subject=f"Slewing ring for {about.place}" if about.place else "Slewing ring",
        lead=" · ".join(filter(None, [about.machine_type, replaces, about.site.name])),
        made=f"{made} by {about.sender.name}" if about.sender else made,
        at=about.made_at,
        paper=blocks.paper_for(about.units),
        blocks=[block for section in sections for block in section(about)],
    )
    return Proof(document, ctx.config.fonts)
