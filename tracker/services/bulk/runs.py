"""A change to many is rehearsed, confirmed, and then stored.

Each machine or bearing has a short transaction of its own, which also marks it as done. So a run can be
broken off anywhere, or worked on twice, and nothing is stored twice.
"""

import logging
from collections.abc import Sequence
from contextlib import suppress
from datetime import timedelta
from threading import Thread
from typing import Any
from uuid import UUID, uuid5

from sqlalchemy import delete, update
from sqlmodel import col, select

from schemas.accounts import Role
from schemas.bulk import MOST_ROWS, NEEDED_FIELDS, BulkChange, ItemState, Stage, Tick
from schemas.errors import Forbidden, Refused, Surprising, Unavailable
from schemas.values import NEEDED
from tracker.core.bulk_runs import get_run
from tracker.core.context import OPERATOR, Context
from tracker.core.people import actor_of
from tracker.core.transaction import Transaction
from tracker.services.bulk.actions import ACTIONS
from tracker.services.bulk.targets import targets_of
from tracker.services.gate.transaction import joined, writing
from tracker.store.db.bulk import insert_rows
from tracker.store.tables import BulkItem, BulkRun, Site, User

WHILE_WAITING = 40
"""How many are worked through before the page answers. The rest follow in the background."""
CLAIM_LASTS = timedelta(seconds=20)
UNCONFIRMED_LASTS = timedelta(days=1)
_WAITING = {Stage.CHECKING: ItemState.UNCHECKED, Stage.STORING: ItemState.READY}
_NEXT = {Stage.CHECKING: Stage.CHECKED, Stage.STORING: Stage.FINISHED}
_log = logging.getLogger(__name__)


class _RollBack(Exception):
    pass


def propose(ctx: Context, form_id: UUID, change: BulkChange, ticks: Sequence[Tick] = ()) -> str:
    """Fix whom a change reaches and rehearse it, which changes nothing. Returns the id of the run."""
    for name in NEEDED_FIELDS[change.action]:
        if not getattr(change, name):
            raise Refused(NEEDED, name)
    if len(ticks) > MOST_ROWS:
        raise Refused(f"That is more than {MOST_ROWS:,} rows. Filter the list, by site for example.")
    with ctx.read(change.action.role) as tx:
        targets, site_ids = targets_of(tx, change, ticks)
        if not targets:
            raise Refused("There is nothing to take back." if change.takes_back else "No row is ticked.")
        tx.check_day(change.day, max(site_ids, key=tx.today))
        site_ids = [*site_ids, tx.get(Site, change.site_id).id] if change.site_id else site_ids
    key = uuid5(form_id, f"{ctx.actor.id} {change.model_dump_json()} {targets}")
    rows = [
        it._asdict()
        | {"run_id": str(key), "number": number, "mark": "", "effects": []}
        | {"state": ItemState.REFUSED.value if it.said else ItemState.UNCHECKED.value}
        | ({"record_id": str(uuid5(key, str(number)))} if change.action.can_be_taken_back else {})
        for number, it in enumerate(targets)
    ]
    with ctx.write(change.action.role) as tx:
        if tx.session.get(BulkRun, str(key)):
            return str(key)
        whose: dict[str, Any] = {
            "user_id": tx.actor.id,
            "site_ids": site_ids,
            "at": tx.now,
            "alive_at": tx.now,
        }
        stored = change.model_dump(mode="json", exclude_defaults=True)
        tx.session.add(BulkRun(id=str(key), change=stored, stage=Stage.CHECKING, **whose))
        tx.session.flush()
        insert_rows(tx.session, BulkItem, rows)
    _start(ctx, str(key))
    return str(key)


def _turn(tx: Transaction, run_id: str, was: ItemState, to: ItemState) -> None:
    those = col(BulkItem.run_id) == run_id, col(BulkItem.state) == was
    tx.session.exec(update(BulkItem).where(*those).values(state=to))


def confirm(ctx: Context, run_id: str, *, with_queried: bool | None = None) -> None:
    """Store what was rehearsed. If any were queried, `with_queried` says whether they are stored too."""
    with ctx.write(Role.TECHNICIAN) as tx:
        run = get_run(tx, run_id)
        if run.stage != Stage.CHECKED:
            return
        if run.user_id != tx.actor.id:
            raise Refused("Only the person who began this change can confirm it.")
        queried = select(BulkItem.number).filter_by(run_id=run_id, state=ItemState.QUERIED)
        if with_queried is None and tx.session.exec(queried).first() is not None:
            raise Refused("Say what to do with those that are queried.", "queried")
        if with_queried:
            _turn(tx, run_id, ItemState.QUERIED, ItemState.READY)
        run.stage, run.at, run.alive_at = Stage.STORING, tx.now, tx.now
    _start(ctx, run_id)


def stop(ctx: Context, run_id: str) -> None:
    """Leave out whatever is not stored yet."""
    with ctx.write(Role.TECHNICIAN) as tx:
        if (run := get_run(tx, run_id)).stage == Stage.STORING:
            _turn(tx, run_id, ItemState.READY, ItemState.STOPPED)
            run.stage = Stage.FINISHED


def _note(tx: Transaction, item: BulkItem, was: str) -> bool:
    """Store what became of an item. Returns False if someone else got there first."""
    tx.session.exec(update(BulkRun).filter_by(id=item.run_id).values(alive_at=tx.now))
    same = update(BulkItem).filter_by(run_id=item.run_id, number=item.number, state=was)
    outcome = item.model_dump(include={"state", "said", "mark", "effects"})
    return bool(tx.session.exec(same.values(outcome)).rowcount)


def _attempt(ctx: Context, run: BulkRun, item: BulkItem) -> None:
    """Make the change to one item as its author. A rehearsal is rolled back, and so is a refusal."""
    change, was, rehearses = BulkChange.model_validate(run.change), item.state, run.stage == Stage.CHECKING
    try:
        with suppress(_RollBack), writing(ctx, change.action.role) as tx:
            user = tx.session.get_one(User, run.user_id)
            if not user.active:
                raise Forbidden(f"The account of {user.name} is no longer active.")
            tx.actor, tx.tick = actor_of(tx, user), item.mark
            own = joined(ctx.acting_as(tx.actor), tx).confirming(item.mark)
            try:
                with writing(own, change.action.role):
                    changed = ACTIONS[change.action](own, tx, change, item)
            finally:
                item.effects = [list(it) for it in sorted(tx.alarm_effects)]
            done = ItemState.READY if rehearses else ItemState.DONE
            item.state, item.said = done if changed else ItemState.UNCHANGED, ""
            if rehearses or not _note(tx, item, was):
                raise _RollBack
            return
    except Unavailable:
        raise
    except Surprising as question:
        item.state, item.said, item.mark = ItemState.QUERIED, str(question), question.mark
    except Refused as refusal:
        item.state, item.said = ItemState.REFUSED, str(refusal)
    except Exception:
        # One that always fails must not hold up the rest for ever.
        _log.exception("A change to many failed at %s.", item.name)
        item.state, item.said = ItemState.REFUSED, "Something went wrong. The server's log has the cause."
    with ctx.write(Role.ADMIN) as tx:
        _note(tx, item, was)


def _step(ctx: Context, run_id: str) -> bool:
    """Deal with the next item, or end the stage. Returns whether there may be more to do."""
    with ctx.read() as tx:
        run = tx.session.get(BulkRun, run_id)
        if run is None or (stage := Stage(run.stage)) not in _WAITING:
            return False
        waiting = select(BulkItem).filter_by(run_id=run_id, state=_WAITING[stage])
        item = tx.session.exec(waiting.order_by(col(BulkItem.number)).limit(1)).first()
    ctx.database.give_way()
    if item:
        _attempt(ctx, run, item)
        return True
    with ctx.write(Role.ADMIN) as tx:
        tx.session.exec(update(BulkRun).filter_by(id=run_id, stage=stage).values(stage=_NEXT[stage]))
    return False


def _finish(ctx: Context, run_id: str) -> None:
    # The tick comes back to it once the database works again.
    with suppress(Unavailable):
        while _step(ctx, run_id):
            pass


def _start(ctx: Context, run_id: str) -> None:
    ctx = ctx.acting_as(OPERATOR)
    with suppress(Unavailable):
        if all(_step(ctx, run_id) for _ in range(WHILE_WAITING + 1)):
            Thread(target=_finish, args=(ctx, run_id), name="change to many", daemon=True).start()


def resume(ctx: Context) -> None:
    """Take over the runs that nobody works on any longer, and forget those that were never confirmed."""
    with ctx.read() as tx:
        unfinished = tx.session.exec(select(BulkRun).where(BulkRun.stage != Stage.FINISHED)).all()
    for seen in unfinished:
        if abs(ctx.clock() - seen.alive_at) < (CLAIM_LASTS if seen.stage in _WAITING else UNCONFIRMED_LASTS):
            continue
        with ctx.write(Role.ADMIN) as tx:
            claim = update(BulkRun).filter_by(id=seen.id, stage=seen.stage, alive_at=seen.alive_at)
            if not tx.session.exec(claim.values(alive_at=tx.now)).rowcount:
                continue
            if seen.stage == Stage.CHECKED:
                tx.session.exec(delete(BulkItem).filter_by(run_id=seen.id))
                tx.session.exec(delete(BulkRun).filter_by(id=seen.id))
        _finish(ctx, seen.id)
