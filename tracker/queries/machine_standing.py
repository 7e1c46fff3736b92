"""How a machine stands, for the pages of one of its bearings."""

from dataclasses import replace

from sqlmodel import Session, col

from schemas.standing import StandingReport
from tracker.core.context import Context
from tracker.queries.fleet.lists import machine_standings
from tracker.store.histories import installations, load
from tracker.store.summaries.standings import as_stored
from tracker.store.summaries.summary_rows import machine_values
from tracker.store.tables import Installation, Machine, MachineSummary


def machine_summary(session: Session, machine_id: int) -> MachineSummary:
    """Return a machine's summary. A retired one's is worked out, and includes its rings' reasons."""
    if stored := session.get(MachineSummary, machine_id):
        return stored
    fitted = installations(
        session, Installation.machine_id == machine_id, col(Installation.removed_on).is_(None)
    )
    found = load(session, [it.bearing_id for it in fitted], [machine_id])
    own = found.reasons(machine_id)
    theirs = [
        replace(it, bearing_id=id_, serial=ring.bearing.serial)
        for id_, ring in found.bearings.items()
        for it in ring.reasons
        if it not in own
    ]
    summary = MachineSummary(**machine_values(found, machine_id))
    summary.reasons = as_stored(own + theirs)
    return summary


def standing_of_machine(ctx: Context, machine_id: int) -> StandingReport:
    with ctx.read() as tx:
        machine = tx.get(Machine, machine_id)
        return machine_standings(tx, [machine_summary(tx.session, machine.id)])[machine_id]
