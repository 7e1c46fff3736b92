"""Which telematics feeds are not working, for the pages and the mails that say so."""

from collections import defaultdict
from datetime import datetime, timedelta

from sqlmodel import Session, col, select

from schemas.names import by_name
from schemas.telematics import FeedOutcome, FeedTrouble, TroubleCode
from tracker.store.tables import Feed, FeedUnit, Machine, MachineSummary, Site

SILENT_AFTER = timedelta(days=1)


def _stoppage(session: Session, feed: Feed, now: datetime) -> list[FeedTrouble]:
    since = max(feed.started_at, feed.delivered_at or feed.started_at)
    # Silence also shows when the job itself is not running.
    if not feed.fault and now - since <= SILENT_AFTER:
        return []
    served = (
        select(Machine.site_id)
        .join(FeedUnit)
        .join(MachineSummary)
        .where(FeedUnit.feed_id == feed.id)
        .distinct()
    )
    site_ids = frozenset([feed.site_id] if feed.site_id else session.exec(served))
    code = TroubleCode.FAILED if feed.fault else TroubleCode.SILENT
    return [FeedTrouble(feed.id, feed.name, code, since, site_ids, feed.fault)]


def _unlisted(session: Session, feed: Feed) -> list[FeedTrouble]:
    """Return a trouble for each site, and each poll after which some of its machines went missing."""
    query = (
        select(FeedUnit.listed_at, Machine.site_id, Machine.name)
        .join(Machine)
        .join(MachineSummary)
        .where(FeedUnit.feed_id == feed.id, FeedUnit.outcome == FeedOutcome.UNLISTED)
        .order_by(col(FeedUnit.listed_at))
    )
    names: dict[tuple[datetime, int], list[str]] = defaultdict(list)
    for since, site_id, name in session.exec(query):
        if feed.site_id in (None, site_id):
            names[since, site_id].append(name)
    return [
        FeedTrouble(
            feed.id, feed.name, TroubleCode.UNLISTED, since, frozenset([site_id]), "", tuple(by_name(missing))
        )
        for (since, site_id), missing in names.items()
    ]


def troubles_of(session: Session, feed: Feed, now: datetime) -> list[FeedTrouble]:
    """Return why a feed is not working, at any site. One that is paused, or is a closed site's, has none."""
    if feed.paused or not feed.address or (feed.site_id and session.get_one(Site, feed.site_id).closed_on):
        return []
    return _stoppage(session, feed, now) + _unlisted(session, feed)


def feed_troubles(session: Session, now: datetime) -> list[FeedTrouble]:
    """Return the troubles of every feed, at every site."""
    feeds = by_name(session.exec(select(Feed)))
    return [trouble for feed in feeds for trouble in troubles_of(session, feed, now)]
