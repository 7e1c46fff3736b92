"""Opening a Slewtrack: migrating its database, and renewing summaries that older rules made."""

from schemas.accounts import Role
from tracker.core.config import Config
from tracker.core.context import OPERATOR, Clock, Context, system_clock
from tracker.services.gate import backlog, derive
from tracker.services.gate.transaction import writing
from tracker.services.records import held
from tracker.store.db.database import Database


def open_context(config: Config, clock: Clock = system_clock) -> Context:
    """Open a Slewtrack, making and migrating its database as needed."""
    ctx = Context(config, Database(config.folder(), config.database_url), clock)
    ctx.secret()  # Make it now: inside a later write, it would wait for that write's own lock.
    with ctx.read() as tx:
        stale = derive.rules_changed(tx)
    if stale:
        with writing(ctx.acting_as(OPERATOR), Role.ADMIN) as tx:
            derive.touch_everything(tx)
            backlog.defer(tx)
        backlog.work_through(ctx.acting_as(OPERATOR))
        held.act_on_waiting(ctx.acting_as(OPERATOR))
    return ctx
