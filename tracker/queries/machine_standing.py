"""How a machine stands, for the pages of one of its bearings."""

from schemas.standing import StandingReport
from tracker.core.context import Context
from tracker.queries.fleet.lists import machine_standings
from tracker.store.summaries.summary_rows import machine_summary
from tracker.store.tables import Machine


def standing_of_machine(ctx: Context, machine_id: int) -> StandingReport:
    with ctx.read() as tx:
        machine = tx.get(Machine, machine_id)
        return machine_standings(tx, [machine_summary(tx.session, machine.id)])[machine_id]
