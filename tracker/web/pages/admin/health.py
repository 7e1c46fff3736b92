"""The health check that monitoring systems call, and the same news for every page."""

from flask import Blueprint

from schemas.errors import Unavailable
from tracker.services.admin import audit
from tracker.web.core.access import ctx, public

pages = Blueprint("health", __name__)


@pages.app_template_global()
def saving_trouble() -> str:
    fault = ctx().database.fault()
    return f"Nothing can be saved: the database cannot be used ({fault})." if fault else ""


@pages.get("/healthz")
@public
def healthz() -> tuple[dict[str, str], int]:
    try:
        audit.ping(ctx())
        cause = saving_trouble()
    except Unavailable as error:
        cause = saving_trouble() or str(error)
    return ({"status": "unavailable", "cause": cause}, 503) if cause else ({"status": "ok"}, 200)
