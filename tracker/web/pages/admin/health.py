"""The health check that monitoring systems call."""

from flask import Blueprint

from tracker.services.admin import audit
from tracker.web.core.access import ctx, public

pages = Blueprint("health", __name__)


@pages.get("/healthz")
@public
def healthz() -> dict[str, str]:
    audit.ping(ctx())
    return {"status": "ok"}
