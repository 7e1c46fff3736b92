"""`python -m tests.formats.make` stores the present format: a backup of invented data, and its answers."""

import json
import lzma
from contextlib import closing
from datetime import UTC, datetime
from pathlib import Path
from tempfile import TemporaryDirectory
from uuid import uuid4

from sqlmodel import func, select

from schemas.accounts import NewToken
from schemas.entries import EntryKind, TabletEntry
from schemas.events import Event
from schemas.findings import FaultReport
from schemas.inspections import Evaluation
from schemas.orders import RingOrder
from schemas.records import Idle, Visit
from schemas.register import MachineIn
from schemas.retirement import Retirement, UnusedPosition
from tests.conftest import Clock
from tests.support import faults
from tests.support.pictures import attach_photo
from tests.support.yard import PASSWORD, Yard
from tracker import demo
from tracker.core.config import Config
from tracker.core.context import OPERATOR
from tracker.queries.fleet import answers
from tracker.services.accounts import tokens
from tracker.services.admin import backups, forecast_updates
from tracker.services.admin.startup import open_context
from tracker.services.records import held, orders, visits
from tracker.services.register import machines
from tracker.store.migrations import revisions
from tracker.store.tables import Record

FOLDER = Path(__file__).parent
NOW = datetime(2026, 11, 30, 12, tzinfo=UTC)
EMAIL = "manager@demo.example"
_DUE = "serial", "task", "status", "last_done", "due_meter", "due_date", "out_of_service", "open_findings"
_WEAR = "serial", "method", "state", "increase_mm", "limit_mm", "measured_on"


def _lines(items, names):
    values = (
        [round(it, 3) if isinstance(it := item[name], float) else it for name in names] for item in items
    )
    return sorted(" | ".join(map(str, line)) for line in values)


def answers_of(ctx):
    with ctx.read() as tx:
        kinds = dict(tx.session.exec(select(Record.kind, func.count()).group_by(Record.kind)).all())
    due, wear = answers.due(ctx, everything=True), answers.wear(ctx)
    return {"records": kinds, "due": _lines(due, _DUE), "wear": _lines(wear, _WEAR)}


def _fill(ctx, clock):
    """The demo, and a machine with the kinds of record that the demo lacks."""
    demo.fill(ctx, PASSWORD)
    yard = Yard(ctx, clock, "Invented yard", "Pacific/Auckland")
    worn = yard.add_machine("OLD-1")
    yard.fit("OLD-RING", meter=100, day="2026-01-05")
    yard.set_limit(increase=1)
    yard.measure(0.4, meter=100, day="2026-01-05")
    yard.measure(1.5, meter=2000, day="2026-11-02")
    yard.set_limit(increase=2)
    yard.withdraw(yard.log("regrease"))
    yard.verdict(end_of_life=False)
    photo = attach_photo(ctx, yard.bearing)
    key = faults.record(yard, FaultReport(what="Knocks under load", photos=[photo.id]))
    faults.decide(yard, key, "hazard")
    faults.decide(yard, key, "repaired")
    faults.put_back(yard)
    faults.record(yard, Evaluation(test="grease_iron", value=120, unit="ppm"))
    visits.log_machine(ctx, yard.machine, Visit(day=yard.today, meter=2000, details=[Idle()]))
    fields = ("id", str(uuid4())), ("day", "2020-01-01"), ("what", "Grinds"), ("tag_out", "True")
    entry = TabletEntry(EntryKind.REPORT, yard.bearing, "Fault", fields)
    held.hold(yard.as_a("technician").ctx, entry, ["It was not in a machine then."])
    for event in Event(event="erected", bolts_undone=True, same_duty=False), Event(event="overload"):
        visits.log_machine(ctx, yard.machine, Visit(day=yard.today, details=[event]))
    unmetered = yard.add_machine("OLD-2", hours_per_week=20)
    machines.edit_machine(ctx, unmetered, MachineIn(name="OLD-2", site_id=yard.add_site("Invented quay")))
    sold = yard.add_machine("OLD-3")
    gone = [UnusedPosition(position="jib"), Retirement(retired=True)]
    visits.log_machine(ctx, sold, Visit(day=yard.today, details=gone, note="Sold"))
    order = RingOrder(ordered_on=yard.today, expected_on="2027-06-01", price=9000, currency="EUR")
    orders.place(ctx, worn, yard.bearing, order)
    forecast_updates.catch_up(ctx)
    return {"photo": [yard.bearing, photo.id], "token": tokens.create(ctx, NewToken(), EMAIL)}


def main():
    clock, name = Clock(), revisions()[-1]
    clock.now = NOW
    with TemporaryDirectory() as folder:
        config, backup = Config(data=Path(folder), database_url=""), Path(folder) / "backup"
        with closing(open_context(config, clock).acting_as(OPERATOR)) as ctx:
            keys = _fill(ctx, clock)
            expected = {
                "about": "Invented data. The token opens nothing else.",
                **keys,
                "answers": answers_of(ctx),
            }
            backups.back_up(ctx, backup)
        (FOLDER / f"{name}.backup.xz").write_bytes(lzma.compress(backup.read_bytes()))
    (FOLDER / f"{name}.json").write_text(json.dumps(expected, indent=1, sort_keys=True) + "\n")
    print(f"Stored format {name} in {FOLDER}.")


if __name__ == "__main__":
    main()
