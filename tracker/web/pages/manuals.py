"""Limits from makers' manuals: looking them up, and confirming one for a machine type."""

from flask import Blueprint, render_template
from flask.typing import ResponseReturnValue

from catalogue import manuals
from schemas.accounts import Role
from schemas.limits import Level
from tracker.queries.manuals import IN_A_MANUAL, TypeOffer, offer_for_type, offers_for_types, own_settings
from tracker.queries.settings import view_level
from tracker.services.register.manuals import confirm as confirm_manual
from tracker.web.core.access import ctx, needs
from tracker.web.forms.form import Form, done, search_text

pages = Blueprint("manuals", __name__, url_prefix="/manuals")


@pages.app_template_global()
def manual_offers(type_id: int | None = None) -> list[TypeOffer]:
    return offers_for_types(ctx(), type_id)


@pages.get("")
@needs(Role.VIEWER)
def index() -> str:
    limits = manuals.search(search_text(), manuals.limits())
    bolt_rules = manuals.search(search_text(), manuals.bolt_rules())
    return render_template(
        "manuals/index.html", limits=limits, bolt_rules=bolt_rules, caution=manuals.CAUTION
    )


def _page(type_id: int, form: Form) -> ResponseReturnValue:
    offer, view = offer_for_type(ctx(), type_id), view_level(ctx(), Level.MACHINE_TYPE, type_id)
    matched = [it.row for it in offer.matches]
    searched = manuals.search(search_text(), manuals.limits()) if search_text() else []
    return form.render(
        "manuals/confirm.html",
        view=view,
        offer=offer,
        matches=[*offer.matches, *(manuals.Match(it, False) for it in searched if it not in matched)],
        present=[it for it in view.entries if (it.topic, it.name) in IN_A_MANUAL],
        own=own_settings(ctx(), type_id),
        caution=manuals.CAUTION,
    )


@pages.get("/types/<int:type_id>")
@needs(Role.VIEWER)
def confirm(type_id: int) -> ResponseReturnValue:
    return _page(type_id, Form())


@pages.post("/types/<int:type_id>")
@needs(Role.MANAGER)
def save(type_id: int) -> ResponseReturnValue:
    form = Form()
    with form.attempt():
        changed = confirm_manual(ctx(), type_id, form["manual"], form["seen"], form["confirmed"])
        message = (
            "Confirmed. Deadlines and wear states are worked out again." if changed else "It is set already."
        )
        if own_settings(ctx(), type_id):
            message += " Where a machine or bearing has its own setting, that still wins."
        return done(message, "rules.show", level=Level.MACHINE_TYPE, target_id=type_id)
    return _page(type_id, form)
