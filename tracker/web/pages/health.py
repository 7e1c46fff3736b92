"""For monitors."""

from flask import Blueprint

from tracker.services import checking
from tracker.web.access import ctx, public

pages = Blueprint("health", __name__)


@pages.get("/healthz")
@public
def healthz() -> dict[str, str]:
    checking.ping(ctx())
    return {"status": "ok"}
