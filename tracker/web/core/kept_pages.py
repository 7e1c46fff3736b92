"""Pages that are slow to work out, kept until what they show changes. The frame around them is never kept."""

from collections import OrderedDict
from collections.abc import Callable, Hashable
from threading import Lock
from typing import Any

from flask import current_app, g, render_template, request

from tracker.web.core.access import ctx

MOST_KEPT = 64
_BLOCKS = "area", "head", "title", "lead", "actions", "content"
_LOCK = Lock()


def render_kept(template: str, edition: Hashable, values: Callable[[], dict[str, Any]]) -> str:
    """`edition` and `values` must read in one transaction. The template extends `kept/blocks.html`."""
    kept = current_app.extensions.setdefault("kept_pages", OrderedDict())
    key = request.script_root, request.full_path, ctx().actor, edition
    if (found := kept.get(key)) is None:
        page = current_app.jinja_env.get_template(template).make_module(values())
        found = {name: getattr(page, f"kept_{name}") for name in _BLOCKS}, g.get("plots")
        with _LOCK:
            kept[key] = found
            if len(kept) > MOST_KEPT:
                kept.popitem(last=False)
    blocks, g.plots = found
    return render_template("kept/page.html", blocks=blocks)
