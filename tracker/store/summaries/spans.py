"""From a summary's thresholds to the spans of days in which its rank stays the same."""

from collections.abc import Callable, Iterable, Mapping
from datetime import date
from typing import Any, TypeVar

from sqlalchemy import ColumnElement, false, or_
from sqlmodel import Session, col, select

from schemas.register import Whereabouts
from schemas.wear import WearState, state_on
from tracker.store.summaries import lists
from tracker.store.summaries.prepared import prepared
from tracker.store.tables import BearingSummary, WearSpan, WorkSpan

T = TypeVar("T")
Values = Mapping[Any, Any]
ALWAYS, NEVER = date.min.toordinal(), date.max.toordinal() + 1
_UNMEASURED = 1e9


def joined(steps: Mapping[int, T]) -> list[tuple[int, int, T]]:
    """Since, until and value, from the value that each day brings. The days must be in order."""
    starts: list[tuple[int, T]] = []
    for day, value in steps.items():
        if not starts or starts[-1][1] != value:
            starts.append((day, value))
    ends = [day for day, _ in starts[1:]] + [NEVER]
    return [(since, until, value) for (since, value), until in zip(starts, ends, strict=False)]


def spans_of(value_on: Callable[[date], T], thresholds: Iterable[date | None]) -> list[tuple[int, int, T]]:
    return joined({day.toordinal(): value_on(day) for day in sorted({date.min, *filter(None, thresholds)})})


def states_of(summary: Values) -> list[tuple[int, int, WearState]]:
    measured, thresholds = WearState(summary["state"]), (summary["end_of_life_from"], summary["watch_from"])
    return spans_of(lambda day: state_on(day, measured, *thresholds), thresholds)


def wear_spans(summary: Values) -> list[dict[str, Any]]:
    if summary["whereabouts"] != Whereabouts.INSTALLED:
        return []
    used = summary["used"]
    same = {name: summary[name] for name in ("bearing_id", "site_id", "words")}
    same["unused"] = _UNMEASURED if used is None else -used
    return [
        same | {"since": since, "until": until, "urgency": lists.urgency_of(state)}
        for since, until, state in states_of(summary)
        if used is not None or state is WearState.END_OF_LIFE
    ]


def current(table: type[WearSpan | WorkSpan], todays: lists.Todays) -> ColumnElement[bool]:
    days = (
        (col(table.since) <= day.toordinal())
        & (col(table.until) > day.toordinal())
        & lists.sifted_by_site(col(table.site_id), site_ids)
        for day, site_ids in lists.sites_by_day(todays).items()
    )
    return or_(false(), *days)


@prepared
def _nearest_end(todays: lists.Todays, limit: int) -> Any:
    order = col(WearSpan.urgency), col(WearSpan.unused), col(WearSpan.words), col(WearSpan.bearing_id)
    first = select(WearSpan.bearing_id).where(current(WearSpan, todays)).order_by(*order).limit(limit)
    query = lists.ranked(todays).where(col(BearingSummary.bearing_id).in_(first))
    return query.order_by(*lists.bearing_order("nearest", todays)[1:])


def nearest_end(session: Session, todays: lists.Todays, limit: int) -> list[lists.Ranked]:
    """Installed bearings that have both a measurement and a limit, or are at their end of life."""
    return list(session.exec(_nearest_end(todays, limit)))
