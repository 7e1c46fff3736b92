"""PDFs: a bearing's dossier, and the report of an inspection."""

import io
import re
from uuid import UUID

from flask import Blueprint, render_template, request, send_file
from flask.typing import ResponseReturnValue

from reports.pdf.typesetting import Proof
from schemas.accounts import Role
from tracker import documents
from tracker.web.core.access import ctx, needs

pages = Blueprint("documents", __name__)


def _send_pdf(proof: Proof) -> ResponseReturnValue:
    """Send the PDF. A browser is first warned of missing fonts; a script finds the warning in the PDF."""
    document = proof.document
    if proof.warnings and "text/html" in request.accept_mimetypes.values() and not request.args.get("anyway"):
        return render_template("documents/fonts.html", document=document, warnings=proof.warnings)
    name = re.sub(r"[^\w.-]+", " ", f"{document.subject} {document.kind}")
    response = send_file(io.BytesIO(proof.pdf()), "application/pdf", download_name=f"{name}.pdf")
    response.headers["Cache-Control"] = "no-store"
    return response


@pages.get("/bearings/<int:bearing_id>/dossier.pdf")
@needs(Role.VIEWER)
def dossier(bearing_id: int) -> ResponseReturnValue:
    return _send_pdf(documents.dossier(ctx(), bearing_id))


@pages.get("/records/<uuid:record_id>/inspection.pdf")
@needs(Role.VIEWER)
def inspection(record_id: UUID) -> ResponseReturnValue:
    return _send_pdf(documents.inspection_report(ctx(), str(record_id)))
