"""Polling feeds. Each is claimed in the database, called outside any transaction, and then stored."""

import logging
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from itertools import islice

from sqlmodel import col, func, select

from reports.feeds import trouble_text
from reports.words import moment
from schemas.accounts import Role
from schemas.errors import Conflict, NotFound, Refused, Throttled
from schemas.telematics import Connection, FeedFault, FeedOutcome, Unit
from schemas.units import counted
from tracker.core.context import OPERATOR, Context
from tracker.core.transaction import Transaction
from tracker.services.admin import jobs, wrong_clock
from tracker.services.gate.transaction import writing
from tracker.store.db.database import in_chunks
from tracker.store.feed_troubles import troubles_of
from tracker.store.tables import Feed, FeedUnit
from tracker.telematics import encryption, feeds, readings, units
from tracker.telematics.client import pages_of
from tracker.telematics.http_calls import LONGEST_WAIT_S, USUAL_WAIT_S

JOB = "telematics"
POLL_EVERY = timedelta(hours=4)
RETRY_AFTER = timedelta(hours=1)
SOONEST_RETRY = timedelta(minutes=15)
SOONEST_REPEAT = timedelta(minutes=5)
CLAIM_LASTS = timedelta(minutes=30)
NO_DATA = "The feed listed no machines: it has no data yet, or the address is wrong."
_MACHINES_AT_A_TIME = 100
"""Only this many machines are stored in one transaction, so that people are not kept waiting."""
_log = logging.getLogger(__name__)


@dataclass
class _Fetched:
    units: dict[str, Unit] = field(default_factory=dict)
    """The machines listed, by key."""
    nameless: int = 0
    fault: FeedFault | None = None

    def __str__(self) -> str:
        left_out = f", and {self.nameless:,} with no identifier" if self.nameless else ""
        return f"{counted(len(self.units), 'machine')}{left_out}"


def _fetch(ctx: Context, feed: Feed, most_pages: int | None = None) -> _Fetched:
    fetched, listed = _Fetched(), list[Unit]()
    try:
        if (secrets := encryption.unseal(ctx, feed)) is None:
            raise FeedFault(
                "The stored secret cannot be opened with this installation's key. Enter it again."
            )
        to = Connection(**{name: getattr(feed, name) for name in Connection.model_fields})
        for page in islice(pages_of(to, secrets, ctx.clock), most_pages):
            listed += page.units
            fetched.nameless += page.nameless
    except FeedFault as fault:
        fetched.fault = fault
    except Exception as error:
        _log.exception("The call to feed %d failed.", feed.id)
        fetched.fault = FeedFault(f"The call failed ({type(error).__name__}). The server's log says where.")
    with ctx.acting_as(OPERATOR).read(Role.ADMIN) as tx:
        roster = units.roster(tx, feed.id)
    fetched.units = roster.match(listed, tx.now)
    return fetched


def _store(ctx: Context, feed: Feed, fetched: _Fetched, *, with_readings: bool) -> Counter[str]:
    outcomes: Counter[str] = Counter()
    at = ctx.clock()
    for number, chunk in enumerate(in_chunks(fetched.units.items(), _MACHINES_AT_A_TIME)):
        if number:
            ctx.database.give_way()
        with writing(ctx.acting_as(OPERATOR), Role.ADMIN) as tx:
            current = tx.get(Feed, feed.id)
            if current.revision != feed.revision:
                raise Conflict("The feed was changed or paused while it was being read.")
            for row in units.note_listed(tx, current, dict(chunk), at):
                if (
                    with_readings
                    and row.machine_id
                    and row.outcome not in (FeedOutcome.STORED, FeedOutcome.RETIRED)
                ):
                    row.outcome = readings.take(tx, current, units.unit_of(row), row.machine_id)
                    outcomes[row.outcome] += 1
    return outcomes


def _just_listed_at(tx: Transaction, feed: Feed) -> datetime | None:
    """Return when the feed last listed machines, if that is so recent that it may refuse a call."""
    at = tx.session.exec(select(func.max(FeedUnit.listed_at)).where(FeedUnit.feed_id == feed.id)).one()
    return at if at and timedelta(0) <= tx.now - at < SOONEST_RETRY else None


def _came_too_soon(tx: Transaction, feed: Feed, fetched: _Fetched) -> bool:
    """Tell whether a call was turned away only because another had just been answered."""
    wait_s = fetched.fault.wait_s if fetched.fault and not fetched.units else None
    return wait_s is not None and wait_s <= USUAL_WAIT_S and _just_listed_at(tx, feed) is not None


def _note_wait(tx: Transaction, feed: Feed, fault: FeedFault | None, at_least: timedelta) -> None:
    if fault and fault.wait_s is not None:
        feed.not_before = tx.now + timedelta(seconds=fault.wait_s)
        feed.next_poll_at = tx.now + at_least


def _note_result(tx: Transaction, feed: Feed, fetched: _Fetched, outcomes: Counter[str]) -> None:
    feed.polled_at, feed.fault = tx.now, str(fetched.fault or "")
    feed.next_poll_at = tx.now + (RETRY_AFTER if fetched.fault else POLL_EVERY)
    _note_wait(tx, feed, fetched.fault, SOONEST_RETRY)
    stored, held = (
        counted(outcomes[FeedOutcome.STORED] + outcomes[FeedOutcome.RETIRED], "reading"),
        outcomes[FeedOutcome.HELD],
    )
    feed.summary = f"Listed {fetched}. Stored {stored}, and held {held:,} for review."
    if fetched.fault:
        return
    units.note_unlisted(tx, feed, fetched.units)
    if fetched.units:
        feed.delivered_at = tx.now
    else:
        feed.summary = NO_DATA


def _poll(ctx: Context, claimed: Feed) -> Feed:
    """Fetch and store a claimed feed. After a fault, the pages that did arrive are kept."""
    fetched = _fetch(ctx, claimed)
    outcomes, stopped = Counter[str](), None
    try:
        outcomes = _store(ctx, claimed, fetched, with_readings=True)
    except Conflict as conflict:
        stopped = conflict
    with ctx.acting_as(OPERATOR).write(Role.ADMIN) as tx:
        feed = tx.get(Feed, claimed.id)
        feed.claimed_until = None
        if _came_too_soon(tx, feed, fetched):
            _note_wait(tx, feed, fetched.fault, SOONEST_REPEAT)
            when = moment(feed.polled_next_at or tx.now)
            stopped = Conflict(f"The feed has just answered, and allows no call yet. It is polled at {when}.")
        elif not stopped:
            _note_result(tx, feed, fetched, outcomes)
        troubles = troubles_of(tx.session, feed, tx.now)
    if stopped:
        raise stopped
    for trouble in troubles:
        _log.warning("Feed %d (%r) is not working. %s", feed.id, feed.name, trouble_text(trouble))
    return feed


def _claim(tx: Transaction, feed: Feed) -> Feed:
    feed.claimed_until = tx.now + CLAIM_LASTS
    return feed


def _due(tx: Transaction) -> Feed | None:
    free = col(Feed.claimed_until).is_(None) | (col(Feed.claimed_until) <= tx.now)
    welcome = col(Feed.not_before).is_(None) | (col(Feed.not_before) <= tx.now)
    query = select(Feed).where(~col(Feed.paused), col(Feed.next_poll_at) <= tx.now, free, welcome)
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
    longest = timedelta(seconds=LONGEST_WAIT_S)
    waits = {Feed.next_poll_at: POLL_EVERY, Feed.not_before: longest, Feed.claimed_until: CLAIM_LASTS}
    past = Feed.started_at, Feed.polled_at, Feed.delivered_at, FeedUnit.listed_at
    wrong_clock.pull_back(ctx, waits | dict.fromkeys(past, wrong_clock.NEVER_AHEAD))
    while feed := _claim_next(ctx):
        with jobs.running(ctx, JOB), suppress(Conflict, NotFound):
            _poll(ctx, feed)


def _refuse_while_waiting(tx: Transaction, feed: Feed) -> None:
    if feed.not_before and feed.not_before > tx.now:
        raise Throttled(f"The feed asked not to be called before {moment(feed.not_before)}.")
    if feed.claimed_until and feed.claimed_until > tx.now:
        raise Conflict("The feed is being polled now. Look again in a minute.")


def poll_now(ctx: Context, feed_id: int) -> str:
    """Poll a feed at once, and return a summary of what it gave."""
    with writing(ctx, Role.ADMIN) as tx:
        feed = feeds.to_change(tx, feed_id)
        _refuse_while_waiting(tx, feed)
        if feed.paused:
            raise Refused("The feed is paused. Resume it first.")
        _claim(tx, feed)
    feed = _poll(ctx, feed)
    if feed.fault or feed.summary == NO_DATA:
        raise FeedFault(feed.fault or NO_DATA)
    return feed.summary


def _last_answer(tx: Transaction, feed: Feed) -> str:
    """Describe the listing that the feed has just given, in place of the call that it does not allow yet."""
    if feed.fault or not (at := _just_listed_at(tx, feed)):
        return ""
    machines = tx.session.exec(
        select(func.count()).where(FeedUnit.feed_id == feed.id, FeedUnit.listed_at == at)
    )
    return (
        f"Signed in at {moment(at)}, when the feed listed {counted(machines.one(), 'machine')}. "
        f"It allows no new call before {moment(feed.not_before or at)}, so a change made since is not tested."
    )


def try_out(ctx: Context, feed_id: int) -> str:
    """Sign in and list the first page, storing no reading."""
    with ctx.read(Role.ADMIN) as tx:
        feed = feeds.to_change(tx, feed_id)
        if feed.not_before and feed.not_before > tx.now and (answer := _last_answer(tx, feed)):
            return answer
        _refuse_while_waiting(tx, feed)
    fetched = _fetch(ctx, feed, most_pages=1)
    if fetched.fault or not fetched.units:
        with writing(ctx, Role.ADMIN) as tx:
            feed = tx.get(Feed, feed_id)
            _note_wait(tx, feed, fetched.fault, SOONEST_REPEAT)
            if _came_too_soon(tx, feed, fetched) and (answer := _last_answer(tx, feed)):
                return answer
        raise fetched.fault or FeedFault(NO_DATA)
    _store(ctx, feed, fetched, with_readings=False)
    with_hours = sum(unit.hours is not None for unit in fetched.units.values())
    return f"Signed in. The first page lists {fetched}; {with_hours:,} with hours."
