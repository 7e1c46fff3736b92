"""What the pages show of feeds and their machines."""

from collections import Counter
from dataclasses import dataclass
from datetime import timedelta

from sqlmodel import col, func, select

from reports.feeds import trouble_text
from schemas.accounts import Role
from schemas.names import by_name, name_order
from schemas.telematics import FeedOutcome, FeedTrouble, TroubleCode, Unit
from tracker.core.context import Context
from tracker.core.transaction import Transaction
from tracker.queries.paging import Page, page_of, window
from tracker.store.feed_troubles import troubles_of
from tracker.store.tables import Feed, FeedUnit, Machine
from tracker.telematics import feeds, suggestions, units
from tracker.telematics.polling import NO_DATA
from tracker.telematics.suggestions import Suggestion

STALE_AFTER = timedelta(days=30)


@dataclass(frozen=True)
class FeedLine:
    feed: Feed
    site: str
    is_own: bool
    troubles: list[FeedTrouble]

    @property
    def trouble(self) -> str:
        """Why its hours are not coming in, in words."""
        return " ".join(map(trouble_text, self.troubles))

    @property
    def only_lacks_machines(self) -> bool:
        return {it.code for it in self.troubles} == {TroubleCode.UNLISTED}

    @property
    def is_delivering(self) -> bool:
        return bool(self.feed.delivered_at) and self.feed.summary != NO_DATA


@dataclass(frozen=True)
class UnitLine:
    id: int
    unit: Unit
    machine: Machine | None
    remark: str
    needs_a_look: bool
    is_unlisted: bool
    suggestions: list[Suggestion]


@dataclass(frozen=True)
class FeedView:
    line: FeedLine
    unconfirmed: int
    confirmed: int
    page: Page[UnitLine]

    @property
    def clear_pairs(self) -> list[tuple[int, int]]:
        """Units on this page with one suggestion, which no other unit here shares."""
        claims = Counter(each.machine_id for line in self.page.items for each in line.suggestions)
        sole = [(it.id, it.suggestions[0].machine_id) for it in self.page.items if len(it.suggestions) == 1]
        return [pair for pair in sole if claims[pair[1]] == 1]


def _line(tx: Transaction, feed: Feed) -> FeedLine:
    troubles = [
        it
        for it in troubles_of(tx.session, feed, tx.now)
        if it.code is not TroubleCode.UNLISTED or any(map(tx.actor.sees, it.site_ids))
    ]
    site = tx.all_sites[feed.site_id].name if feed.site_id else "Every site"
    return FeedLine(feed, site, feeds.is_own(tx, feed), troubles)


_ANY_FEED = select(Feed.id).limit(1)


def list_feeds(ctx: Context) -> list[FeedLine]:
    with ctx.read(Role.MANAGER) as tx:
        if tx.session.exec(_ANY_FEED).first() is None:
            return []
        query = select(Feed).where(feeds.visible(tx))
        return [_line(tx, feed) for feed in by_name(tx.session.exec(query))]


def _remark(tx: Transaction, row: FeedUnit) -> tuple[str, bool]:
    if row.outcome != FeedOutcome.UNLISTED and (row.fault or not row.outcome):
        return row.fault, bool(row.fault)
    if row.outcome not in (FeedOutcome.STORED, FeedOutcome.ALREADY_READ):
        return FeedOutcome(row.outcome).label, True
    if row.read_at and tx.now - row.read_at > STALE_AFTER:
        return f"Nothing new for {(tx.now - row.read_at).days} days", True
    return FeedOutcome(row.outcome).label, False


def _unit_lines(tx: Transaction, feed: Feed, rows: list[FeedUnit]) -> list[UnitLine]:
    waiting = [row for row in rows if not row.machine_id and row.outcome != FeedOutcome.UNLISTED]
    found = suggestions.suggest(tx, feed, waiting)
    lines = []
    for row in rows:
        machine = tx.get(Machine, row.machine_id) if row.machine_id else None
        remark, needs_a_look = _remark(tx, row)
        is_unlisted, suggested = row.outcome == FeedOutcome.UNLISTED, found.get(row.id, [])
        lines.append(
            UnitLine(row.id, units.unit_of(row), machine, remark, needs_a_look, is_unlisted, suggested)
        )
    return lines


def view_feed(ctx: Context, feed_id: int, page: int = 1, *, confirmed: bool | None = None) -> FeedView:
    with ctx.read(Role.MANAGER) as tx:
        feed = feeds.get(tx, feed_id)
        here, linked = units.visible(tx, feed), col(FeedUnit.machine_id).is_not(None)
        every, done = tx.session.exec(
            select(func.count(), func.count(col(FeedUnit.machine_id))).where(here)
        ).one()
        missing = linked & (col(FeedUnit.outcome) == FeedOutcome.UNLISTED)
        query = select(FeedUnit.id, missing, linked, FeedUnit.equipment_id).where(here).order_by(FeedUnit.key)
        if confirmed is not None:
            query = query.where(linked if confirmed else ~linked)
        offset, limit = window(page)
        found = sorted(tx.session.exec(query), key=lambda it: (not it[1], it[2], name_order(it[3])))
        rows = [tx.session.get_one(FeedUnit, it[0]) for it in found[offset:][:limit]]
        return FeedView(_line(tx, feed), every - done, done, page_of(_unit_lines(tx, feed, rows), page))


def view_unit(ctx: Context, feed_id: int, unit_id: int, text: str = "") -> tuple[UnitLine, list[Suggestion]]:
    """Return a unit, and the machines that it could be linked to whose names contain `text`."""
    with ctx.read(Role.ADMIN) as tx:
        feed = feeds.get(tx, feed_id)
        (line,) = _unit_lines(tx, feed, [units.get(tx, feed, unit_id)])
        return line, [] if line.machine else suggestions.search(tx, feed, text)
