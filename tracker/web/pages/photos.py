"""Showing a photo."""

from flask import Blueprint, Response, request
from werkzeug.wrappers import Response as AnyResponse

from schemas.accounts import Role
from schemas.photos import LARGEST_PHOTO_BYTES, LONGEST_SIDE_PX, MOST_PHOTOS
from tracker.queries.photos import photo_file
from tracker.web.core.access import ctx, needs

pages = Blueprint("photos", __name__, url_prefix="/bearings/<int:bearing_id>/photos")


@pages.app_template_global()
def photo_limits() -> dict[str, int]:
    return {"most": MOST_PHOTOS, "largest_bytes": LARGEST_PHOTO_BYTES, "side_px": LONGEST_SIDE_PX}


def _reply(jpeg: bytes) -> AnyResponse:
    response = Response(jpeg, mimetype="image/jpeg")
    # The browser keeps it but asks each time, so the next user of a tablet is checked too.
    response.headers["Cache-Control"] = "private, no-cache"
    response.add_etag()
    return response.make_conditional(request)


@pages.get("/<photo_id>.jpg")
@needs(Role.VIEWER)
def full(bearing_id: int, photo_id: str) -> AnyResponse:
    return _reply(photo_file(ctx(), bearing_id, photo_id, small=False))


@pages.get("/small/<photo_id>.jpg")
@needs(Role.VIEWER)
def thumbnail(bearing_id: int, photo_id: str) -> AnyResponse:
    return _reply(photo_file(ctx(), bearing_id, photo_id, small=True))
