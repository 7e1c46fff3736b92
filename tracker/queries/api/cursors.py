"""Paging by cursor. A page goes on from the last item seen, so rows that come or go shift nothing."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import date, datetime
from typing import Any, NamedTuple

from sqlalchemy import Date, Select, literal, tuple_

from tracker.core.context import Context
from tracker.core.lookups import find_site
from tracker.core.transaction import Transaction

ApiItem = dict[str, Any]
Key = list[Any]
"""An item's place in its list, in values that JSON can hold. No two items share one."""


@dataclass(frozen=True)
class CursorQuery:
    size: int
    began_at: datetime
    """When the first page was read. Statuses are told for then, so that midnight reorders nothing."""
    after: Key | None = None
    site: str | None = None


class CursorPage(NamedTuple):
    items: list[ApiItem]
    last: Key | None
    """None at the end of the list."""


@contextmanager
def reading(ctx: Context, wanted: CursorQuery) -> Iterator[tuple[Transaction, dict[int, date]]]:
    """Open a read at the time the list began, with that day's date at each site that is wanted."""
    with replace(ctx, clock=lambda: wanted.began_at).read() as tx:
        yield tx, tx.todays(find_site(tx, wanted.site).id if wanted.site else None)


def _key(values: Iterable[Any]) -> Key:
    return [each.isoformat() if isinstance(each, date) else each for each in values]


def rows_after(
    tx: Transaction, query: Select[*tuple[Any, ...]], order: Sequence[Any], wanted: CursorQuery
) -> tuple[list[Sequence[Any]], Key | None]:
    """A page of rows after the cursor.

    `order` rises, and has no nulls. Each row comes with its values of it at the end.
    """
    if wanted.after:
        typed = (
            literal(date.fromisoformat(value) if isinstance(column.type, Date) else value)
            for column, value in zip(order, wanted.after, strict=True)
        )
        query = query.where(tuple_(*order) > tuple_(*typed))
    labels = [column.label(f"order_{at}") for at, column in enumerate(order)]
    rows = tx.session.execute(query.add_columns(*labels).order_by(*labels).limit(wanted.size + 1)).all()
    has_more = len(rows) > wanted.size
    return list(rows[: wanted.size]), _key(rows[-2][-len(order) :]) if has_more else None


def cursor_page_of(
    items: Iterable[ApiItem], order: Callable[[ApiItem], Iterable[Any]], wanted: CursorQuery
) -> CursorPage:
    """A page of a list that is worked out whole, and is already in that order."""
    rest = [each for each in items if wanted.after is None or _key(order(each)) > wanted.after]
    has_more = len(rest) > wanted.size
    return CursorPage(rest[: wanted.size], _key(order(rest[wanted.size - 1])) if has_more else None)
