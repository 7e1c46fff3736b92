"""Importing snapshots that someone saved from a feed."""

from collections import defaultdict
from collections.abc import Sequence

from sqlmodel import col, select

from schemas.accounts import Role
from schemas.errors import Refused
from schemas.rows import ImportCounts
from schemas.telematics import FeedOutcome, Snapshot, Unit
from tracker.core.context import Context
from tracker.core.transaction import Transaction
from tracker.services.gate import backlog
from tracker.services.gate.transaction import alarms_told, rehearsing, writing
from tracker.store.tables import Feed, FeedUnit, ImportBatch
from tracker.telematics import feeds, readings, units
from tracker.telematics.matching import oldest_first
from tracker.telematics.snapshots import LARGEST_PAGE_BYTES, is_snapshot, read_snapshot

__all__ = ["LARGEST_PAGE_BYTES", "import_snapshots", "is_snapshot"]

NAME = "Saved snapshots"


def _read(name: str, content: bytes) -> Snapshot:
    if not is_snapshot(name, content):
        raise Refused(f"{name} is not XML or JSON. Import spreadsheets and snapshots separately.", "files")
    try:
        return read_snapshot(content)
    except Refused as error:
        raise Refused(f"{name} was not imported. {error}", "files") from None


def _stand_in_feed(tx: Transaction) -> Feed:
    """Return the stand-in feed where snapshots' machines wait to be confirmed, unseen by other sites."""
    site_id = None if tx.actor.site_ids is None else min(tx.sites, default=None)
    feed = tx.session.exec(select(Feed).filter_by(address="", site_id=site_id)).first()
    feed = feed or Feed(name=NAME, site_id=site_id, started_at=tx.now)
    tx.session.add(feed)
    tx.session.flush()
    return feed


def _linked_in_feeds(tx: Transaction, snapshots: list[Snapshot], here: set[int]) -> dict[Unit, set[int]]:
    """Return the machines among `here` that each entry is linked to, in any feed.

    Only a maker's number counts, since an owner's label may mean another machine there.
    """
    found: dict[Unit, set[int]] = defaultdict(set)
    linking = select(FeedUnit.feed_id).where(col(FeedUnit.machine_id).in_(feeds.machines_here(tx))).distinct()
    for feed_id in tx.session.exec(linking).all():
        roster = units.roster(tx, feed_id)
        for snapshot in snapshots:
            for key, unit in roster.match(snapshot.units, tx.now).items():
                if unit.number and (machine_id := roster.machine_of(key)) and machine_id in here:
                    found[unit].add(machine_id)
    return found


def _add(tx: Transaction, snapshots: list[Snapshot], batch_id: int, tally: ImportCounts) -> None:
    stand_in, here = _stand_in_feed(tx), set(tx.session.exec(feeds.machines_here(tx)))
    roster, elsewhere = units.roster(tx, stand_in.id), _linked_in_feeds(tx, snapshots, here)
    listed = [pair for snapshot in snapshots for pair in roster.match(snapshot.units, tx.now).items()]
    latest: dict[str, Unit] = {}
    outcomes: dict[str, str] = {}
    for key, unit in sorted(listed, key=lambda pair: oldest_first(pair[1])):
        latest[key] = unit
        linked = here & {roster.machine_of(key)} or elsewhere[unit]
        if len(linked) != 1:
            continue
        outcome = outcomes[key] = readings.take(tx, stand_in, unit, min(linked), batch_id)
        tally.readings += outcome.is_stored or outcome is FeedOutcome.HELD
        tally.already_there += outcome is FeedOutcome.ALREADY_READ
        if outcome not in (FeedOutcome.STORED, FeedOutcome.ALREADY_READ):
            tally.warnings.append(f"{unit}: {unit.fault or f'{outcome.label}.'}")
    known_here = set(tx.session.exec(select(FeedUnit.key).filter_by(feed_id=stand_in.id)))
    own = {key: unit for key, unit in latest.items() if key in known_here or key not in outcomes}
    for row in units.note_listed(tx, stand_in, own, tx.now):
        row.outcome = outcomes.get(row.key, row.outcome)
    tally.warnings += [
        f"{unit}: not confirmed as any machine, so not stored."
        for key, unit in latest.items()
        if key not in outcomes
    ]
    if len(outcomes) < len(latest):
        tally.warnings.append(f"An admin confirms machines under Settings, Telematics, {NAME}.")


def import_snapshots(
    ctx: Context, files: Sequence[tuple[str, bytes]], *, dry_run: bool = False
) -> ImportCounts:
    """Store readings for confirmed machines. List the others, and keep them for an admin to confirm."""
    ctx.actor.require(Role.MANAGER)
    snapshots = [_read(name, content) for name, content in files]
    tally = ImportCounts(dry_run=dry_run)
    for (name, _), snapshot in zip(files, snapshots, strict=True):
        if snapshot.nameless:
            tally.warnings.append(f"{name}: {snapshot.nameless:,} left out for having no identifier.")
        elif not snapshot.units:
            tally.warnings.append(f"{name} lists no machines.")
    with (rehearsing if dry_run else writing)(ctx, Role.MANAGER) as tx:
        names = ", ".join(name for name, _ in files)
        batch = ImportBatch(at=tx.now, user_name=tx.actor.name, user_id=tx.actor.id, files=names)
        tx.session.add(batch)
        tx.session.flush()
        _add(tx, snapshots, batch.id, tally)
        batch.added = tally.added
        backlog.defer(tx)
        if batch.added:
            tx.batch_id, tally.batch_id = batch.id, None if dry_run else batch.id
        else:
            tx.session.delete(batch)
    tally.warnings[:0] = alarms_told(tx, backlog.work_through(ctx) if tally.batch_id else ())
    return tally
