"""The records that a fleet sheet stands for: each machine's hours, and the work that was last done."""

from collections.abc import Iterator, Sequence
from datetime import date

from schemas.errors import Refused
from schemas.findings import FaultReport
from schemas.records import Reading, Work
from schemas.rows import FleetRow, LastDone, Place, RecordRow
from schemas.tasks import Task
from schemas.units import day_text, hours_text
from tracker.imports.fleet.machines import machine_of
from tracker.imports.plan import ImportPlan
from tracker.rules.hours.undated_work import done_at
from tracker.store import import_batches
from tracker.store.db.database import in_chunks
from tracker.store.import_batches import StoredVersion
from tracker.store.records import read_detail
from tracker.store.tables import Machine


class _Row:
    """What has no date of its own keeps the day that an earlier sheet gave it, and so is stored once."""

    def __init__(
        self, plan: ImportPlan, row: FleetRow, machine: Machine, stored: Sequence[StoredVersion]
    ) -> None:
        self.plan, self.row, self.machine = plan, row, machine
        self.stored = [(it, read_detail(it.detail)) for it in sorted(stored, key=lambda it: it.day)]
        self.today = plan.register.tx.today(machine.site_id)
        self.fitted = min((it.span[0] for it in plan.register.installations(machine)), default=date.min)
        self.readings = [(day or self._first_read(meter), meter) for day, meter in row.readings]

    def _first_read(self, meter: float) -> date:
        # Old hours under a new date would pass for a machine that stood still.
        days = (it.day for it, detail in self.stored if it.meter == meter and type(detail) is Reading)
        return next(days, self.today)

    def _record(self, day: date, detail: Reading | Work | FaultReport, meter: float | None) -> RecordRow:
        row, site = self.row, self.plan.register.tx.all_sites[self.machine.site_id].name
        return RecordRow(day, detail, meter, self.machine.name, site=site, position=row.position)

    def _by_hours(self, task: Task, at_meter: float) -> RecordRow | None:
        for it, detail in self.stored:
            if isinstance(detail, Work) and detail.task == task and at_meter in (it.meter, detail.at_meter):
                return None
        live = [(it.day, it.meter) for it, _ in self.stored if it.current and not (it.withdrawn or it.held)]
        known = self.readings or [(day, meter) for day, meter in live if meter is not None]
        if not known:
            raise Refused(
                "Work that has only its hours needs the machine's hours now. Give those, or its date."
            )
        read_on, meter = max(known)
        if at_meter > meter:
            raise Refused(
                f"It was last done at {hours_text(at_meter)}, but the meter shows {hours_text(meter)}."
            )
        day, work = done_at(task, at_meter, read_on, meter)
        return self._record(max(day, self.fitted), work, None)

    def _work(self, place: Place, done: LastDone) -> RecordRow | None:
        if done.day is None:
            return self._by_hours(done.task, done.meter or 0)
        if done.day < self.fitted:
            self.plan.warn(
                place, f"It is left out, as the ring was fitted later, on {day_text(self.fitted)}."
            )
            return None
        return self._record(done.day, Work(task=done.task), done.meter)

    def records(self, place: Place) -> Iterator[tuple[Place, RecordRow]]:
        for day, meter in self.readings:
            yield place._replace(column="meter"), self._record(day, Reading(), meter)
        for done in self.row.last_done:
            with self.plan.row(at := place._replace(column=f"last_{done.task}"), done):
                if record := self._work(at, done):
                    yield at, record
        for fault in self.row.faults:
            days = [it.day for it in self.row.last_done if it.day and it.task is Task.INSPECTION]
            days += [it.day for it, detail in self.stored if detail == fault]
            yield place._replace(column="result"), self._record([*days, self.today][0], fault, None)


def records_of(plan: ImportPlan, rows: Sequence[tuple[Place, FleetRow]]) -> Iterator[tuple[Place, RecordRow]]:
    register = plan.register
    for chunk in in_chunks((it for it in rows if it[1].has_records), 25):
        found = []
        for place, row in chunk:
            with plan.row(place, row):
                if (machine := machine_of(register, row)) is None:
                    raise Refused(f"{row.machine} was imported before, and has been renamed or moved since.")
                found.append((place, row, machine))
        ids = [machine.id for *_, machine in found if not register.is_new(machine)]
        stored = import_batches.stored_versions(register.tx.session, ids, ())
        for place, row, machine in found:
            yield from _Row(plan, row, machine, stored.get(machine.id, ())).records(place)
