"""Everything about one machine."""

from dataclasses import dataclass
from datetime import date

from sqlmodel import col

from schemas.standing import StandingReport
from tracker.core.context import Context
from tracker.core.findings import Alerts, alerts_on
from tracker.queries.changes import changes_to
from tracker.queries.fleet.lists import BearingLine, bearing_lines, machine_standings
from tracker.queries.history import history_page
from tracker.queries.machine_standing import machine_summary
from tracker.queries.paging import Page
from tracker.rules.hours.meter import Meter
from tracker.store import histories, machine_records, records
from tracker.store.records import RecordLine
from tracker.store.tables import (
    Bearing,
    BearingSummary,
    Change,
    Installation,
    Machine,
    MachineType,
    Record,
    Site,
)


@dataclass(frozen=True)
class MachineView:
    machine: Machine
    type: MachineType | None
    site: Site
    today: date
    meter: Meter
    fitted: list[tuple[Installation, BearingLine]]
    former: list[tuple[Installation, Bearing]]
    held: list[Record]
    """One record for each meter value that waits for review."""
    records: Page[RecordLine]
    changes: list[Change]
    alerts: Alerts
    standing: StandingReport


def view_machine(ctx: Context, machine_id: int, page: int = 1, *, recent: bool = False) -> MachineView:
    """Load a machine. If `recent`, its meter tells only its latest reading, its usage and its lay-ups."""
    with ctx.read() as tx:
        machine = tx.get(Machine, machine_id)
        here = Record.machine_id == machine_id
        every = histories.all_installations(tx.session, Installation.machine_id == machine_id)
        rows = [row for row in reversed(every) if not row.withdrawn]
        # By id, as the summary of one that an import has just moved still names its former machine.
        its = col(BearingSummary.bearing_id).in_([row.bearing_id for row in rows if row.removed_on is None])
        todays = {id_: tx.today(id_) for id_ in tx.all_sites}
        lines = {it.summary.bearing_id: it for it in bearing_lines(tx, todays, [its], "serial", 0, None)}
        summary = machine_summary(tx.session, machine_id)
        held = {(each.day, each.meter): each for each in records.live(tx.session, here, col(Record.held))}
        load = machine_records.with_recent_readings if recent else machine_records.every
        return MachineView(
            machine=machine,
            type=tx.get(MachineType, machine.type_id) if machine.type_id else None,
            site=tx.all_sites[machine.site_id],
            today=tx.today(machine.site_id),
            meter=Meter(
                load(tx.session, machine_id), [histories.installation_facts(it) for it in rows[::-1]]
            ),
            fitted=[(row, lines[row.bearing_id]) for row in rows if row.removed_on is None],
            former=[(row, tx.session.get_one(Bearing, row.bearing_id)) for row in rows if row.removed_on],
            held=list(held.values()),
            records=history_page(tx, page, "machine_id", machine_id),
            changes=changes_to(tx, [machine, *every]),
            alerts=alerts_on(tx, machine_id),
            standing=machine_standings(tx, [summary])[machine_id],
        )
