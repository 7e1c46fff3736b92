"""What makes Slewtrack an app that a tablet can install."""

from functools import cache
from io import BytesIO

from flask import Blueprint, Response, jsonify, url_for
from PIL import Image, ImageDraw

from tracker.web.core import assets
from tracker.web.core.access import public

pages = Blueprint("installing", __name__)
_BAR, _RING = "#14202e", "#4a9fe0"
_TEETH = 16


@cache
def _icon_png(size_px: int) -> bytes:
    """Draw the logo inside the middle four fifths, which no launcher's mask crops."""
    side = size_px * 2
    image = Image.new("RGB", (side, side), _BAR)
    draw = ImageDraw.Draw(image)

    def arc(radius: float, width: float, start_deg: float = 0, span_deg: float = 360) -> None:
        near, far = side * (0.5 - radius), side * (0.5 + radius)
        draw.arc((near, near, far, far), start_deg, start_deg + span_deg, _RING, round(side * width))

    for tooth in range(_TEETH):
        arc(0.36, 0.08, tooth * 360 / _TEETH, 196 / _TEETH)
    arc(0.3, 0.07)
    arc(0.167, 0.057)
    png = BytesIO()
    image.reduce(2).quantize(16).save(png, "PNG", optimize=True)
    return png.getvalue()


@pages.get("/icon-<any('180', '192', '512'):size_px>.png")
@public
def icon(size_px: str) -> Response:
    headers = {"Cache-Control": "public, max-age=604800"}
    return Response(_icon_png(int(size_px)), mimetype="image/png", headers=headers)


@pages.get("/app.webmanifest")
@public
def manifest() -> Response:
    icons = [
        {"src": url_for(".icon", size_px=size), "sizes": f"{size}x{size}", "purpose": "any maskable"}
        for size in ("192", "512")
    ]
    response = jsonify(
        name="Slewtrack",
        start_url=url_for("fleet.work_list"),
        scope=url_for("fleet.overview"),
        display="standalone",
        theme_color=_BAR,
        background_color=_BAR,
        icons=[each | {"type": "image/png"} for each in icons],
    )
    response.mimetype = "application/manifest+json"
    return response


@pages.get("/worker.js")
@public
def worker() -> Response:
    """Serve the service worker from the root, since it governs only what is below its own address."""
    return Response(assets.own_file("worker.js"), mimetype="text/javascript")
