"""Lists and their cursors. A cursor is signed, so nothing in it needs checking again."""

import hmac
import json
from base64 import urlsafe_b64decode, urlsafe_b64encode
from collections.abc import Callable, Iterable
from datetime import datetime, timedelta
from enum import StrEnum
from typing import Annotated, Any, Generic, TypeVar

from flask import request
from pydantic import Field

from schemas.errors import Refused
from schemas.values import Label
from tracker.api.shapes import Query, Reply
from tracker.core.context import Context
from tracker.queries.api.cursors import CursorPage, CursorQuery

MOST_A_PAGE = 1000
CURSOR_LASTS = timedelta(days=1)
ALL = "all"
AS_PEOPLE_COUNT = "names"
"""The order of the lists that put SB-2 before SB-10."""
R = TypeVar("R", bound=Reply)
E = TypeVar("E", bound=StrEnum)


class Paged(Query):
    limit: Annotated[int, Field(ge=1)] = 100
    """Items on a page. More than 1,000 counts as 1,000."""
    cursor: Annotated[str, Field(max_length=8000)] | None = None
    """The `next_cursor` of the page before. It carries that page's filters, and lasts a day."""


class AtSite(Paged):
    site: Label | None = None
    """A site's name. Default: all of yours."""


Q = TypeVar("Q", bound=Paged)


class Page(Reply, Generic[R]):
    items: list[R]
    next_cursor: str | None
    """Null on the last page."""


def chosen(words: tuple[str, ...], among: type[E], usual: Iterable[E]) -> list[E]:
    return list(among) if ALL in words else [among(word) for word in words] or list(usual)


def _signed(ctx: Context, payload: str) -> str:
    signature = hmac.new(ctx.secret().encode(), f"cursor {request.path} {payload}".encode(), "sha256")
    return f"{payload}.{signature.hexdigest()[:32]}"


def _opened(ctx: Context, cursor: str) -> Any:
    payload = cursor.partition(".")[0]
    if not (cursor.isascii() and hmac.compare_digest(cursor, _signed(ctx, payload))):
        raise Refused("This is not a cursor that this list gave out.", "cursor")
    return json.loads(urlsafe_b64decode(payload + "=="))


def page(
    ctx: Context, query: Q, read: Callable[[Q, CursorQuery], CursorPage], order: str = ""
) -> dict[str, Any]:
    """`read` is given the query of the first page, which later ones need not repeat.

    A release that changes a list's order names the new `order`: a place in the old one would skip items.
    """
    filters = query.model_dump(mode="json", exclude_unset=True, exclude={"limit", "cursor"})
    began_at, after, size = ctx.clock(), None, min(query.limit, MOST_A_PAGE)
    if query.cursor:
        first, began, after, *ordered = _opened(ctx, query.cursor)
        if "".join(ordered) != order:
            raise Refused("An upgrade changed this list's order. Start again from the first page.", "cursor")
        if first | filters != first:
            raise Refused("This cursor was given out for other filters.", "cursor")
        filters, began_at = first, datetime.fromisoformat(began)
        if began_at + CURSOR_LASTS < ctx.clock():
            raise Refused("This cursor is over a day old. Start again from the first page.", "cursor")
    items, last = read(
        type(query).model_validate(filters), CursorQuery(size, began_at, after, filters.get("site"))
    )
    payload = urlsafe_b64encode(json.dumps([filters, began_at.isoformat(), last, order]).encode()).decode()
    return {"items": items, "next_cursor": last and _signed(ctx, payload.rstrip("="))}
