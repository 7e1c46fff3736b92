"""Polling feeds. Each is claimed in the database, called outside any transaction, and then stored."""

import logging
import traceback
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import timedelta
from itertools import islice

from sqlmodel import col, select

from reports.words import moment
from schemas.accounts import Role
from schemas.errors import Conflict, NotFound, Refused, Throttled
from schemas.telematics import Connection, FeedFault, FeedOutcome, Unit
from schemas.units import counted
from tracker.core.context import OPERATOR, Context
from tracker.core.transaction import Transaction
from tracker.services.admin import jobs
from tracker.services.gate.transaction import writing
from tracker.store.db.database import in_chunks
from tracker.store.tables import Feed
from tracker.telematics import encryption, feeds, readings, units
from tracker.telematics.client import pages_of

JOB = "telematics"
POLL_EVERY = timedelta(hours=4)
RETRY_AFTER = timedelta(hours=1)
SOONEST_RETRY = timedelta(minutes=15)
CLAIM_LASTS = timedelta(minutes=30)
NO_DATA = "The feed listed no machines: it has no data yet, or the address is wrong."
_MACHINES_AT_A_TIME = 100
"""Only this many machines are stored in one transaction, so that people are not kept waiting."""


@dataclass
class _Fetched:
    units: list[Unit] = field(default_factory=list)
    nameless: int = 0
    fault: FeedFault | None = None

    def __str__(self) -> str:
        left_out = f", and {self.nameless:,} with no identifier" if self.nameless else ""
        return f"{counted(len(self.units), 'machine')}{left_out}"


def _fetch(ctx: Context, feed: Feed, most_pages: int | None = None) -> _Fetched:
    fetched = _Fetched()
    try:
        if (secrets := encryption.unseal(ctx, feed)) is None:
            raise FeedFault(
                "The stored secret cannot be opened with this installation's key. Enter it again."
            )
        to = Connection(**{name: getattr(feed, name) for name in Connection.model_fields})
        for page in islice(pages_of(to, secrets, ctx.clock), most_pages):
            fetched.units += page.units
            fetched.nameless += page.nameless
    except FeedFault as fault:
        fetched.fault = fault
    except Exception as error:
        # Its message could hold a secret, so only its kind and place are logged.
        kind, place = type(error).__name__, "".join(traceback.format_tb(error.__traceback__))
        logging.getLogger(__name__).error("%s while calling feed %d\n%s", kind, feed.id, place)
        fetched.fault = FeedFault(f"The call failed ({kind}). The server's log says where.")
    return fetched


def _store(ctx: Context, feed: Feed, fetched: _Fetched, *, with_readings: bool) -> Counter[str]:
    outcomes: Counter[str] = Counter()
    at = ctx.clock()
    for number, chunk in enumerate(in_chunks(units.keyed(fetched.units).items(), _MACHINES_AT_A_TIME)):
        if number:
            ctx.database.give_way()
        with writing(ctx.acting_as(OPERATOR), Role.ADMIN) as tx:
            current = tx.get(Feed, feed.id)
            if current.revision != feed.revision:
                raise Conflict("The feed was changed or paused while it was being read.")
            for row in units.note_listed(tx, current, dict(chunk), at):
                if with_readings and row.machine_id and row.outcome != FeedOutcome.STORED:
                    row.outcome = readings.take(tx, current, units.unit_of(row), row.machine_id)
                    outcomes[row.outcome] += 1
    return outcomes


def _note_wait(tx: Transaction, feed: Feed, fault: FeedFault | None) -> None:
    if fault and fault.wait_s is not None:
        feed.not_before = tx.now + timedelta(seconds=fault.wait_s)
        feed.next_poll_at = max(feed.not_before, tx.now + SOONEST_RETRY)


def _poll(ctx: Context, claimed: Feed) -> Feed:
    """Fetch and store a claimed feed. After a fault, the pages that came before it are kept."""
    started, fetched = ctx.clock(), _fetch(ctx, claimed)
    outcomes, stopped = Counter[str](), None
    try:
        outcomes = _store(ctx, claimed, fetched, with_readings=True)
    except Conflict as conflict:
        stopped = conflict
    with ctx.acting_as(OPERATOR).write(Role.ADMIN) as tx:
        feed = tx.get(Feed, claimed.id)
        feed.claimed_until = None
        if not stopped:
            feed.polled_at, feed.fault = tx.now, str(fetched.fault or "")
            feed.next_poll_at = tx.now + (RETRY_AFTER if fetched.fault else POLL_EVERY)
            _note_wait(tx, feed, fetched.fault)
            stored, held = counted(outcomes[FeedOutcome.STORED], "reading"), outcomes[FeedOutcome.HELD]
            feed.summary = f"Listed {fetched}. Stored {stored}, and held {held:,} for review."
            if not (fetched.fault or fetched.units):
                feed.summary = NO_DATA
            elif not fetched.fault:
                feed.delivered_at = started
    if stopped:
        raise stopped
    return feed


def _claim(tx: Transaction, feed: Feed) -> Feed:
    feed.claimed_until = tx.now + CLAIM_LASTS
    return feed


def _due(tx: Transaction) -> Feed | None:
    free = col(Feed.claimed_until).is_(None) | (col(Feed.claimed_until) <= tx.now)
    query = select(Feed).where(~col(Feed.paused), col(Feed.next_poll_at) <= tx.now, free)
    return tx.session.exec(query.order_by(col(Feed.next_poll_at)).limit(1)).first()


def _claim_next(ctx: Context) -> Feed | None:
    # Most ticks find nothing to do, and need not take the write lock to learn that.
    with ctx.read(Role.ADMIN) as tx:
        if _due(tx) is None:
            return None
    with writing(ctx, Role.ADMIN) as tx:
        return _claim(tx, feed) if (feed := _due(tx)) else None


def poll_due(ctx: Context) -> None:
    """Poll each feed that is due. If a node dies, its claim runs out and another takes the feed."""
    while feed := _claim_next(ctx):
        with jobs.running(ctx, JOB), suppress(Conflict, NotFound):
            _poll(ctx, feed)


def _feed_to_call(tx: Transaction, feed_id: int) -> Feed:
    feed = feeds.to_change(tx, feed_id)
    if feed.not_before and feed.not_before > tx.now:
        raise Throttled(f"The feed asked not to be called before {moment(feed.not_before)}.")
    return feed


def poll_now(ctx: Context, feed_id: int) -> str:
    """Poll a feed at once, and return a summary of what it gave."""
    with writing(ctx, Role.ADMIN) as tx:
        feed = _feed_to_call(tx, feed_id)
        if feed.paused:
            raise Refused("The feed is paused. Resume it first.")
        if feed.claimed_until and feed.claimed_until > tx.now:
            raise Conflict("The feed is being polled now. Look again in a minute.")
        _claim(tx, feed)
    feed = _poll(ctx, feed)
    if feed.fault or feed.summary == NO_DATA:
        raise FeedFault(feed.fault or NO_DATA)
    return feed.summary


def try_out(ctx: Context, feed_id: int) -> str:
    """Sign in and list the first page, storing no reading."""
    with ctx.read(Role.ADMIN) as tx:
        feed = _feed_to_call(tx, feed_id)
    fetched = _fetch(ctx, feed, most_pages=1)
    if fetched.fault or not fetched.units:
        with writing(ctx, Role.ADMIN) as tx:
            _note_wait(tx, tx.get(Feed, feed_id), fetched.fault)
        raise fetched.fault or FeedFault(NO_DATA)
    _store(ctx, feed, fetched, with_readings=False)
    with_hours = sum(unit.hours is not None for unit in fetched.units)
    return f"Signed in. The first page lists {fetched}; {with_hours:,} with hours."
