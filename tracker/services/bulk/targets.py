"""Which machines or bearings a change reaches, given the rows that were ticked."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple, TypeVar

from sqlmodel import col, select

from schemas.bulk import Action, BulkChange, ItemState, Tick
from schemas.errors import NotFound
from schemas.tasks import task_label
from tracker.core.bulk_runs import get_run, items_of
from tracker.core.transaction import Transaction
from tracker.store import histories
from tracker.store.db.database import in_chunks
from tracker.store.tables import Bearing, Installation, Machine

R = TypeVar("R", Machine, Bearing)


class Target(NamedTuple):
    name: str
    machine_id: int | None = None
    bearing_id: int | None = None
    record_id: str = ""
    said: str = ""
    """Why it is left out."""


def _load(tx: Transaction, table: type[R], ids: set[int]) -> dict[int, R]:
    seen = select(table).where(col(table.site_id).in_(tx.sites))
    rows = {
        it.id: it for some in in_chunks(ids) for it in tx.session.exec(seen.where(col(table.id).in_(some)))
    }
    if len(rows) < len(ids):
        raise NotFound("A ticked row is no longer at your sites. Go back to the list, and tick them again.")
    return rows


def _of_run(tx: Transaction, run_id: str) -> tuple[list[Target], list[int]]:
    run = get_run(tx, run_id)
    stored = (it for it in items_of(tx, run.id) if it.state == ItemState.DONE and it.record_id)
    return [Target(it.name, it.machine_id, it.bearing_id, it.record_id) for it in stored], run.site_ids


def targets_of(tx: Transaction, change: BulkChange, ticks: Sequence[Tick]) -> tuple[list[Target], list[int]]:
    """Work goes to each bearing of a machine, and all else to a bearing's machine. Also gives their sites."""
    if change.action is Action.TAKE_BACK:
        return _of_run(tx, change.takes_back)
    fitted = histories.installations(tx.session, col(Installation.removed_on).is_(None))
    host = {it.bearing_id: it.machine_id for it in fitted}
    rings: dict[int, list[int | None]] = defaultdict(list)
    for installation in fitted:
        rings[installation.machine_id].append(installation.bearing_id)
    rows = [(it.machine_id or host.get(it.bearing_id or 0), it.bearing_id, it.task) for it in ticks]
    if change.action is Action.WORK:
        rows = [
            (machine_id, each, task)
            for machine_id, bearing_id, task in rows
            for each in ([bearing_id] if bearing_id else rings.get(machine_id or 0) or [None])
        ]
    machines = _load(tx, Machine, {id_ for id_, _, _ in rows if id_})
    bearings = _load(tx, Bearing, {id_ for _, id_, _ in rows if id_})
    found: dict[tuple[int | None, int | None], Target] = {}
    for machine_id, bearing_id, task in rows:
        said = ""
        if change.action is not Action.WORK:
            said = "" if machine_id else "It is in no machine."
            bearing_id = None if machine_id else bearing_id
        elif not bearing_id:
            said = "No bearing is fitted."
        elif task and task != change.task:
            said = f"The job that was ticked is not {task_label(change.task or '').lower()}."
        names = machine_id and machines[machine_id].name, bearing_id and bearings[bearing_id].serial
        if not said or (machine_id, bearing_id) not in found:
            name = " · ".join(it for it in names if it)
            found[machine_id, bearing_id] = Target(name, machine_id, bearing_id, said=said)
    sites = {it.site_id for it in machines.values()} | {it.site_id for it in bearings.values()}
    return list(found.values()), sorted(sites)
