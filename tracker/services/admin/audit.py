"""Proving that summaries and history agree with the records."""

from dataclasses import dataclass

from sqlmodel import col, func, select

from schemas.accounts import Role
from tracker.core.context import Context
from tracker.services.admin import dated_ahead
from tracker.services.gate import derive
from tracker.store import histories, photos, records
from tracker.store.db.database import in_chunks
from tracker.store.histories import MOST_LOADED
from tracker.store.summaries import summary_rows, tracks
from tracker.store.summaries.stale import stale_subjects
from tracker.store.tables import Bearing, Installation, Machine, Meta, Record


@dataclass(frozen=True)
class Audit:
    bearings: int
    machines: int
    records: int
    problems: list[str]


def check(ctx: Context) -> Audit:
    with ctx.read(Role.ADMIN) as tx:
        tx.actor.require_every_site("check all the data")
        session = tx.session
        names = {
            "bearing_id": dict(session.exec(select(Bearing.id, Bearing.serial)).all()),
            "machine_id": dict(session.exec(select(Machine.id, Machine.name)).all()),
        }
        problems = ctx.database.damage(session)
        stale_machines, stale_bearings = stale_subjects(tx.session)
        wrong: set[tuple[str, int]] = set()
        try:
            machines, bearings = dated_ahead.outdated(tx)
            stale_machines |= machines
            stale_bearings |= bearings | {
                it.bearing_id
                for chunk in in_chunks(machines)
                for it in histories.installations(session, col(Installation.machine_id).in_(chunk))
            }
            problems.extend(records.broken_history(session))
            problems.extend(records.orphans(session))
            problems.extend(photos.missing_or_altered(session))
            # One that waits for news of its siblings differs in its forecast, and rightly so.
            settled = names["bearing_id"].keys() - set(tracks.behind(session)) - stale_bearings
            for chunk in in_chunks(histories.in_model_order(session, settled), MOST_LOADED):
                wrong |= summary_rows.disagreements(session, histories.load(session, chunk), ())
            for chunk in in_chunks(names["machine_id"].keys() - stale_machines, MOST_LOADED):
                wrong |= summary_rows.disagreements(session, histories.load(session, (), chunk), chunk)
        except (ValueError, KeyError, TypeError) as error:
            problems.append(f"Something stored cannot be read: {error}")
        problems += [
            f"The summary of {column.removesuffix('_id')} {names[column][id_]} is not what its records give."
            for column, id_ in sorted(wrong)
        ]
        stored = records.VISIBLE | ~records.NOT_ARCHIVED
        versions = session.exec(select(func.count()).select_from(Record).where(stored)).one()
        return Audit(len(names["bearing_id"]), len(names["machine_id"]), versions, problems)


def rebuild_summaries(ctx: Context) -> None:
    with ctx.write(Role.ADMIN) as tx:
        derive.touch_everything(tx)
        derive.update_summaries(tx)


def ping(ctx: Context) -> None:
    """Raises `Unavailable` if the database does not answer."""
    with ctx.read() as tx:
        tx.session.get(Meta, "rules")
