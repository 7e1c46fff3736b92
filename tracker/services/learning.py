"""Passing each measurement on to the forecasts of the bearing's siblings."""

from datetime import date

from sqlmodel import select

from schemas.accounts import Role
from schemas.forecast import Cohort, History
from tracker.rules.tracks import CohortKey, Track, cohorts_of
from tracker.services import backlog, refresh
from tracker.services.context import OPERATOR, Context
from tracker.services.transaction import Transaction
from tracker.store import cohorts, histories, tracks
from tracker.store.database import in_chunks
from tracker.store.tables import Bearing, Meta

BEARINGS_AT_A_TIME = 80
"""Few enough that someone who is saving hardly waits."""


def catch_up(ctx: Context) -> int:
    """Safe to run anywhere, at any time, and several at once. Returns how many bearings it renewed."""
    ctx, renewed = ctx.acting_as(OPERATOR), 0
    backlog.work_off(ctx)
    backlog.finish_withdrawals(ctx)
    backlog.sweep(ctx)
    with ctx.read() as tx:
        mark = tracks.unlearned(tx.session)
        present = tracks.present_cohorts(tx.session) if mark else {}
    if mark:
        with ctx.write(Role.ADMIN) as tx:
            # If more has changed meanwhile, the marks still differ and the next pass takes it up.
            cohorts.replace(tx.session, present)
            tx.session.merge(Meta(name=tracks.LEARNED, value=mark))
    while True:
        with ctx.read() as tx:
            waiting = tracks.behind(tx.session, BEARINGS_AT_A_TIME)
        if not waiting:
            return renewed
        ctx.database.give_way()
        with ctx.write(Role.ADMIN) as tx:
            tx.touched_bearings.update(waiting)
        renewed += len(waiting)


def cohorts_as_of(tx: Transaction, day: date) -> dict[CohortKey, Cohort]:
    """From the records up to that day, at every site."""
    found: dict[Track, History] = {}
    for chunk in in_chunks(tx.session.exec(select(Bearing.id)).all(), refresh.CHUNK):
        for history in histories.load(tx.session, chunk, as_of=day, cohorts={}).bearings.values():
            found |= dict(tracks.tracks_of(history))
    return cohorts_of(found, found.__getitem__)
