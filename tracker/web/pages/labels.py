"""QR labels: printing them, scanning them, and where they lead."""

from enum import StrEnum
from ipaddress import ip_address
from typing import Any
from urllib.parse import urlsplit

import segno
from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from markupsafe import Markup

from schemas.accounts import Role
from schemas.units import Units
from tracker.queries import labels
from tracker.queries.labels import Label, LabelsFor
from tracker.queries.register import list_sites
from tracker.web.core.access import ctx, needs
from tracker.web.forms.form import chosen, page_number, search_text, site_filter

pages = Blueprint("labels", __name__)
LABELS_PER_SHEET = 10


class Paper(StrEnum):
    A4 = "a4"
    LETTER = "letter"


def _base_url() -> str:
    return ctx().config.base_url or request.url_root.rstrip("/")


def _is_loopback(url: str) -> bool:
    host = urlsplit(url).hostname or ""
    try:
        return ip_address(host).is_loopback or ip_address(host).is_unspecified
    except ValueError:
        return f".{host}".endswith(".localhost")


def _code(label: Label) -> Markup:
    arguments: dict[str, Any] = {f"{label.subject}_id": label.id}
    path = url_for(f"labels.{label.subject}", **arguments)
    address = _base_url() + path.removeprefix(urlsplit(request.url_root).path.rstrip("/"))
    # Level Q still reads with about a quarter of it under grease. The standard asks for a border of four.
    code = segno.make_qr(address, error="q")
    return Markup(code.svg_inline(border=4, light="#fff", omitsize=True, svgclass=None, lineclass=None))


def render_sheets(found: list[Label], **context: Any) -> str:
    usual = Paper.A4 if ctx().actor.units is Units.METRIC else Paper.LETTER
    used = min(max(request.args.get("start", 1, type=int), 1), LABELS_PER_SHEET) - 1
    return render_template(
        "labels/sheets.html",
        places=[None] * used + [(label, _code(label)) for label in found] if found else [],
        per_sheet=LABELS_PER_SHEET,
        paper=chosen("paper", Paper) or usual,
        base_url=_base_url(),
        is_loopback=_is_loopback(_base_url()),
        **context,
    )


@pages.get("/labels")
@needs(Role.VIEWER)
def sheets() -> str:
    kind = chosen("for", LabelsFor) or LabelsFor.MACHINES
    page = labels.search_labels(ctx(), kind, search_text(), site_filter(), page_number())
    return render_sheets(page.items, page=page, sites=list_sites(ctx()), kinds=LabelsFor)


@pages.get("/machines/<int:machine_id>/label")
@needs(Role.VIEWER)
def of_machine(machine_id: int) -> str:
    return render_sheets([labels.machine_label(ctx(), machine_id)], page=None)


@pages.get("/bearings/<int:bearing_id>/label")
@needs(Role.VIEWER)
def of_bearing(bearing_id: int) -> str:
    return render_sheets([labels.bearing_label(ctx(), bearing_id)], page=None)


# These two addresses are printed and stuck on machines, so they can never change.
@pages.get("/m/<int:machine_id>")
@needs(Role.VIEWER)
def machine(machine_id: int) -> ResponseReturnValue:
    bearing_id = labels.only_bearing_in(ctx(), machine_id)
    if bearing_id and ctx().actor.may(Role.TECHNICIAN):
        return redirect(url_for("work.log", bearing_id=bearing_id))
    return redirect(url_for("machines.show", machine_id=machine_id))


@pages.get("/b/<int:bearing_id>")
@needs(Role.VIEWER)
def bearing(bearing_id: int) -> ResponseReturnValue:
    logs_work = labels.is_installed(ctx(), bearing_id) and ctx().actor.may(Role.TECHNICIAN)
    return redirect(url_for("work.log" if logs_work else "bearings.show", bearing_id=bearing_id))


@pages.get("/scan")
@needs(Role.VIEWER)
def scan() -> str:
    return render_template("labels/scan.html")
