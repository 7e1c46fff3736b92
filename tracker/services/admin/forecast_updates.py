"""Passing each measurement on to the forecasts of the bearing's siblings."""

from schemas.accounts import Role
from tracker.core.context import OPERATOR, Context
from tracker.services.admin import dated_ahead
from tracker.services.gate import backlog
from tracker.services.gate.transaction import writing
from tracker.store.summaries import cohorts, tracks
from tracker.store.tables import Meta

BEARINGS_AT_A_TIME = 80
"""One transaction renews only this many, so that someone who is saving hardly waits."""


def catch_up(ctx: Context) -> int:
    """Bring every forecast up to date, and return how many bearings were renewed.

    It is safe to run on any node, at any time, and several times at once.
    """
    ctx, renewed = ctx.acting_as(OPERATOR), 0
    dated_ahead.renew(ctx)
    backlog.work_through(ctx)
    backlog.finish_withdrawals(ctx)
    backlog.sweep(ctx)
    with ctx.read() as tx:
        mark = tracks.unlearned(tx.session)
        present = tracks.present_cohorts(tx.session) if mark else {}
    if mark:
        with writing(ctx, Role.ADMIN) as tx:
            # If more has changed meanwhile, the marks still differ and the next pass takes it up.
            cohorts.replace(tx.session, present)
            tx.session.merge(Meta(name=tracks.LEARNED, value=mark))
    while True:
        with ctx.read() as tx:
            waiting = tracks.behind(tx.session, BEARINGS_AT_A_TIME)
        if not waiting:
            return renewed
        ctx.database.give_way()
        with writing(ctx, Role.ADMIN) as tx:
            tx.touched_bearings.update(waiting)
        renewed += len(waiting)
