"""Style sheets and scripts: compressed once, and cached for good under an address that changes with them."""

import gzip
from functools import cache
from hashlib import blake2b
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path

from flask import Flask, Response, abort, request, url_for

from tracker.core.config import Config
from tracker.web.core.access import public

_FOLDER = Path(__file__).parent.parent / "static"
_TYPES = {".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
_PLOTLY = "plotly.min.js"
_ALL_STYLES = "slewtrack.css"


@cache
def _own_files() -> dict[str, bytes]:
    files = {path.name: path.read_bytes() for path in sorted(_FOLDER.iterdir()) if path.suffix in _TYPES}
    sheets = (path.read_bytes() for path in sorted((_FOLDER / "styles").glob("*.css")))
    return files | {_ALL_STYLES: b"\n".join(sheets)}


@cache
def _edition(*, plotly: bool) -> str:
    return (
        version("plotly") if plotly else blake2b(b"".join(_own_files().values()), digest_size=6).hexdigest()
    )


@cache
def _content(name: str, *, compressed: bool) -> bytes:
    if compressed:
        return gzip.compress(_content(name, compressed=False), 6)
    if name == _PLOTLY and (spec := find_spec("plotly")) and spec.origin:
        return (Path(spec.origin).parent / "package_data" / name).read_bytes()
    return _own_files()[name]


def asset(name: str) -> str:
    return url_for("static", edition=_edition(plotly=name == _PLOTLY), name=name)


def edition() -> str:
    return _edition(plotly=False)


def own_file(name: str) -> bytes:
    return _own_files()[name]


def own_addresses() -> list[str]:
    """List the address of every asset but Plotly, which is too large for a tablet to keep."""
    return [asset(name) for name in _own_files()]


@public
def _serve(edition: str, name: str) -> Response:
    if name != _PLOTLY and name not in _own_files():
        abort(404)
    compressed = request.accept_encodings["gzip"] > 0
    response = Response(_content(name, compressed=compressed), mimetype=_TYPES[Path(name).suffix])
    if compressed:
        response.content_encoding = "gzip"
    response.vary.add("Accept-Encoding")
    if edition == _edition(plotly=name == _PLOTLY):
        response.headers["Cache-Control"] = "public, max-age=31536000, immutable"
    return response


def install(app: Flask, _: Config) -> None:
    app.add_url_rule("/static/<edition>/<name>", "static", _serve)
    app.add_template_global(asset)
