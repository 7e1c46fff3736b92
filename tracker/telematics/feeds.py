"""Setting up feeds, and who may see and change which."""

from typing import Any

from sqlalchemy import ColumnElement, delete, true
from sqlmodel import col, select
from sqlmodel.sql.expression import SelectOfScalar

from schemas.accounts import Role
from schemas.errors import NotFound, Refused
from schemas.telematics import Connection, FeedIn, Secrets
from schemas.values import NEEDED, Predicate, fold
from tracker.core.context import Context
from tracker.core.transaction import Transaction
from tracker.services.gate import changes
from tracker.store.tables import Feed, FeedUnit, Machine, Site
from tracker.telematics import encryption


def machines_here(tx: Transaction) -> SelectOfScalar[int]:
    return select(Machine.id).where(col(Machine.site_id).in_(tx.sites))


def visible(tx: Transaction) -> ColumnElement[bool]:
    """Match the feeds of the user's sites, and those for every site that read a machine there."""
    if tx.actor.site_ids is None:
        return true()
    reading_here = select(FeedUnit.feed_id).where(col(FeedUnit.machine_id).in_(machines_here(tx)))
    return col(Feed.site_id).in_(tx.sites) | (col(Feed.site_id).is_(None) & col(Feed.id).in_(reading_here))


def is_own(tx: Transaction, feed: Feed) -> bool:
    return tx.actor.site_ids is None or feed.site_id in tx.actor.site_ids


def get(tx: Transaction, feed_id: int) -> Feed:
    feed = tx.get(Feed, feed_id)
    if tx.session.exec(select(Feed.id).where(Feed.id == feed_id, visible(tx))).first() is None:
        raise NotFound("There is no such feed at your sites.")
    return feed


def to_change(tx: Transaction, feed_id: int) -> Feed:
    feed = get(tx, feed_id)
    if feed.site_id is None:
        tx.actor.require_every_site("change a feed that serves every site")
    if not feed.address:
        raise Refused("Saved snapshots have no feed behind them.")
    return feed


def get_feed(ctx: Context, feed_id: int) -> Feed:
    with ctx.read(Role.ADMIN) as tx:
        return to_change(tx, feed_id)


def _checked(tx: Transaction, given: FeedIn, feed_id: int | None) -> dict[str, Any]:
    """Validate a feed and return its columns, blanking those that its way of signing in does not use."""
    if given.site_id:
        tx.get(Site, given.site_id)
    elif tx.actor.site_ids is not None:
        raise Refused(NEEDED, "site_id")
    others = tx.session.exec(select(Feed.name).where(Feed.id != feed_id, Feed.site_id == given.site_id))
    if fold(given.name) in map(fold, others):
        raise Refused("There is already a feed of that name.", "name")
    used = {"address", "sign_in", *given.sign_in.takes}
    values = given.model_dump(mode="json") | dict.fromkeys(set(Connection.model_fields) - used, "")
    for name in "address", *given.sign_in.needs:
        if name in values and not values[name]:
            raise Refused(NEEDED, name)
    return values


def _seal(ctx: Context, feed: Feed, given: FeedIn, typed: Secrets) -> bool:
    """Encrypt the feed's secrets, and return whether any is new.

    A secret left empty keeps its stored value, as long as it still goes to the same address.
    """
    kept = encryption.unseal(ctx, feed)
    new = {name: text for name, text in typed.revealed().items() if name in given.sign_in.takes}
    secrets = (kept.revealed() if kept else {}) | new
    for name in given.sign_in.needs:
        if name in Secrets.model_fields and name not in secrets:
            again = Predicate(
                "must be entered again, as a stored secret serves only the address that it was given for"
            )
            raise Refused(again if feed.sealed_secrets else NEEDED, name)
    if not feed.client_id:
        secrets.pop("client_secret", None)
    encryption.seal(ctx, feed, secrets)
    return bool(new)


def add_feed(ctx: Context, given: FeedIn, secrets: Secrets) -> int:
    with ctx.write(Role.ADMIN) as tx:
        feed = Feed(**_checked(tx, given, None), started_at=tx.now, next_poll_at=tx.now)
        _seal(ctx, feed, given, secrets)
        tx.session.add(feed)
        tx.session.flush()
        changes.log(tx, feed, f"Feed {feed.name} set up", [["address", "", feed.address]])
        return feed.id


def edit_feed(ctx: Context, feed_id: int, given: FeedIn, secrets: Secrets, seen: int | None = None) -> None:
    with ctx.write(Role.ADMIN) as tx:
        feed = to_change(tx, feed_id)
        address, revision = feed.address, feed.revision
        changes.edit(tx, feed, _checked(tx, given, feed_id), f"Feed {feed.name} changed", seen)
        if _seal(ctx, feed, given, secrets):
            changes.require_as_seen(seen, revision)
            feed.revision = revision + 1
            changes.log(tx, feed, f"Secret of feed {feed.name} entered", [])
        if feed.address != address:
            feed.not_before = None
        feed.next_poll_at = tx.now


def set_paused(ctx: Context, feed_id: int, *, paused: bool) -> None:
    with ctx.write(Role.ADMIN) as tx:
        feed = to_change(tx, feed_id)
        if changes.edit(
            tx, feed, {"paused": paused}, f"Feed {feed.name} {'paused' if paused else 'resumed'}"
        ):
            feed.started_at = tx.now


def remove_feed(ctx: Context, feed_id: int) -> None:
    """Remove a feed with its secrets and its links to machines. Its readings stay."""
    with ctx.write(Role.ADMIN) as tx:
        feed = to_change(tx, feed_id)
        changes.log(tx, feed, f"Feed {feed.name} removed", [])
        tx.session.exec(delete(FeedUnit).where(col(FeedUnit.feed_id) == feed_id))
        tx.session.delete(feed)
