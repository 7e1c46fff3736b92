"""Rows of readings, work and clearance: the machine, bearing and installation that each belongs to."""

from collections.abc import Sequence
from datetime import date

from schemas.errors import Refused
from schemas.records import Reading, Work
from schemas.rows import Place, RecordRow
from tracker.imports import row_subjects
from tracker.imports.plan import ImportPlan, problem_of
from tracker.services.records import placement
from tracker.services.register import settings
from tracker.store.tables import Bearing, Installation, Machine


class _Placer:
    def __init__(self, plan: ImportPlan) -> None:
        self.plan, self.register, self.tx = plan, plan.register, plan.register.tx
        self.own_tasks = settings.own_tasks(self.tx)
        self.todays = {id_: self.tx.today(id_) for id_ in self.tx.all_sites}
        self.machines: dict[tuple[str, str], tuple[int, int, date]] = {}
        self.bearings: dict[tuple[str, str, str], tuple[Bearing, list[Installation]]] = {}

    def machine(self, row: RecordRow) -> tuple[int, int, date]:
        """Its id, its site's, and today there."""
        found = row_subjects.registered_machine(self.register, row.machine, row.site)
        self.machines[row.machine, row.site] = found.id, found.site_id, self.todays[found.site_id]
        return self.machines[row.machine, row.site]

    def bearing(self, place: Place, row: RecordRow) -> tuple[Bearing, list[Installation]]:
        register, names = self.register, (row.serial, row.maker, row.site)
        if not row.serial:
            id_, _, _ = self.machines.get((row.machine, row.site)) or self.machine(row)
            fitting = row_subjects.only_installation(
                register, register.get(Machine, id_), row.date, row.position
            )
            return register.get(Bearing, fitting.bearing_id), [fitting]
        if names not in self.bearings:
            bearing = row_subjects.bearing_named(self.plan, place, row)
            self.bearings[names] = bearing, register.installations(bearing)
        return self.bearings[names]

    def on_bearing(self, place: Place, row: RecordRow) -> None:
        if isinstance(row.detail, Work):
            row = row._replace(detail=placement.with_known_task(row.detail, self.own_tasks))
        bearing, installations = self.bearing(place, row)
        if row.date > self.todays[bearing.site_id]:
            self.tx.check_day(row.date, bearing.site_id)
        fitting = placement.installation_for(bearing, installations, row.date, row.meter, row.detail)
        machine = self.register.get(Machine, fitting.machine_id) if fitting else None
        if machine and not self.tx.actor.sees(machine.site_id):
            raise Refused(f"{bearing.serial} was in another site's machine then.", "day")
        self.plan.lines[machine.id if machine else None].append(
            (place, row, bearing.id, fitting.id if fitting else None)
        )


def place_records(plan: ImportPlan, rows: Sequence[tuple[Place, RecordRow]]) -> None:
    placer = _Placer(plan)
    machines, lines = placer.machines, plan.lines
    for place, row in rows:
        try:
            if type(row.detail) is Reading:
                id_, site_id, today = machines.get((row.machine, row.site)) or placer.machine(row)
                if row.date > today:
                    placer.tx.check_day(row.date, site_id)
                lines[id_].append((place, row, None, None))
            else:
                placer.on_bearing(place, row)
        except Refused as error:
            plan.problems.append(problem_of(place, error, row))
