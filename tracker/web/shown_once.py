"""A secret link, carried across a redirect so that a reload neither shows it again nor replaces it."""

from flask import request, session

from tracker.web.access import ctx


def keep(name: str, path: str) -> None:
    session["shown_once"] = name, path


def take(name: str) -> str:
    if session.get("shown_once", ("",))[0] != name:
        return ""
    # Unlike a mail, this goes back to the browser that named the host.
    return f"{ctx().config.base_url or request.url_root.rstrip('/')}{session.pop('shown_once')[1]}"
