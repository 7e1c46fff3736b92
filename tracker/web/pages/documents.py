"""PDFs: a bearing's dossier and enquiry, and the report of an inspection."""

import io
import re
from uuid import UUID

from flask import Blueprint, render_template, request, send_file
from flask.typing import ResponseReturnValue

from reports.pdf.typesetting import Printed
from schemas.accounts import Role
from tracker.documents import printing
from tracker.web.core.access import ctx, needs

pages = Blueprint("documents", __name__)
ASK_AGAIN_S = 5


@pages.errorhandler(printing.Busy)
def _busy(error: printing.Busy) -> ResponseReturnValue:
    page = render_template("documents/busy.html", message=str(error), seconds=ASK_AGAIN_S)
    return page, 503, {"Retry-After": str(ASK_AGAIN_S), "Refresh": str(ASK_AGAIN_S)}


def _anyway() -> bool:
    """A browser is first warned of missing fonts; a script finds the warning in the PDF."""
    return "text/html" not in request.accept_mimetypes.values() or bool(request.args.get("anyway"))


def _send_pdf(document: Printed) -> ResponseReturnValue:
    if document.pdf is None:
        return render_template("documents/fonts.html", document=document, warnings=document.warnings)
    name = re.sub(r"[^\w.-]+", " ", f"{document.subject} {document.kind}")
    response = send_file(io.BytesIO(document.pdf), "application/pdf", download_name=f"{name}.pdf")
    response.headers["Cache-Control"] = "no-store"
    return response


@pages.get("/bearings/<int:bearing_id>/dossier.pdf")
@needs(Role.VIEWER)
def dossier(bearing_id: int) -> ResponseReturnValue:
    return _send_pdf(printing.print_dossier(ctx(), bearing_id, anyway=_anyway()))


@pages.get("/bearings/<int:bearing_id>/enquiry.pdf")
@needs(Role.VIEWER)
def enquiry(bearing_id: int) -> ResponseReturnValue:
    installation_id = request.args.get("installation", type=int)
    return _send_pdf(printing.print_enquiry(ctx(), bearing_id, installation_id, anyway=_anyway()))


@pages.get("/records/<uuid:record_id>/inspection.pdf")
@needs(Role.VIEWER)
def inspection(record_id: UUID) -> ResponseReturnValue:
    return _send_pdf(printing.print_inspection_report(ctx(), str(record_id), anyway=_anyway()))
