"""A secret, carried across a redirect so that a reload neither shows it again nor replaces it."""

from flask import request, session

from tracker.web.core import compression
from tracker.web.core.access import ctx


def keep(name: str, path: str) -> None:
    session["shown_once"] = name, path


def take_bare(name: str) -> str:
    if session.get("shown_once", ("",))[0] != name:
        return ""
    compression.forbid()
    return str(session.pop("shown_once")[1])


def take(name: str) -> str:
    """Return the kept path as a whole address, and forget it."""
    path = take_bare(name)
    # Unlike a mail, this goes back to the browser that named the host.
    return path and f"{ctx().config.base_url or request.url_root.rstrip('/')}{path}"
