"""Compressing pages and JSON, without letting their length give a secret away (the BREACH attack).

That attack has another site ask for one page many times, and watches its length. So only the site's own
requests are answered compressed, the length is blurred, and a secret that is shown once is never compressed.
"""

import gzip
import secrets

from flask import Flask, Response, g, request

from tracker.core.config import Config

SMALLEST_BYTES = 1000
MOST_PADDING_BYTES = 100
_LEVEL = 3
_TYPES = {"text/html", "application/json", "application/problem+json"}
_HEADER_BYTES, _FLAGS_AT, _HAS_NAME = 10, 3, b"\x08"


def forbid() -> None:
    """Keep this request's response from being compressed, because it holds a secret."""
    g.uncompressed = True


def _padded_gzip(content: bytes) -> bytes:
    """Compress with padding of random length, held in gzip's optional file name, which clients ignore."""
    packed = gzip.compress(content, _LEVEL, mtime=0)
    header = packed[:_FLAGS_AT] + _HAS_NAME + packed[_FLAGS_AT + 1 : _HEADER_BYTES]
    return header + b"x" * secrets.randbelow(MOST_PADDING_BYTES) + b"\0" + packed[_HEADER_BYTES:]


def _compress(response: Response) -> Response:
    if (response.content_length or 0) < SMALLEST_BYTES or response.mimetype not in _TYPES:
        return response
    if not response.is_sequence or response.content_encoding or g.get("uncompressed"):
        return response
    response.vary.add("Accept-Encoding")
    is_own = request.headers.get("Sec-Fetch-Site", "none") in ("none", "same-origin")
    if is_own and request.accept_encodings["gzip"] > 0:
        response.set_data(_padded_gzip(response.get_data()))
        response.content_encoding = "gzip"
    return response


def install(app: Flask, _: Config) -> None:
    for each in app, app.extensions["api"]:
        # These run last to first, and the others must see the reply as it was made.
        each.after_request_funcs.setdefault(None, []).insert(0, _compress)
