"""Rows of records: the machine, bearing and installation that each belongs to."""

from collections.abc import Sequence

from schemas.errors import NotFound, Refused
from schemas.kinds import On
from schemas.records import Work
from schemas.rows import Place, RecordRow
from tracker.imports import row_subjects
from tracker.imports.plan import ImportPlan, PlacedRow, problem_of
from tracker.services.gate import placement
from tracker.services.gate.task_names import TaskNames
from tracker.store.tables import Bearing, Installation, Machine


class _Placer:
    def __init__(self, plan: ImportPlan) -> None:
        self.plan, self.register, self.tx = plan, plan.register, plan.register.tx
        self.tasks = TaskNames(self.tx)
        self.machines: dict[tuple[str, str], Machine] = {}
        self.bearings: dict[tuple[str, str, str], tuple[Bearing, list[Installation]]] = {}

    def machine(self, row: RecordRow) -> Machine:
        names = row.machine, row.site
        if names not in self.machines:
            self.machines[names] = row_subjects.registered_machine(self.register, *names)
        return self.machines[names]

    def bearing(self, place: Place, row: RecordRow) -> tuple[Bearing, list[Installation]]:
        register, names = self.register, (row.serial, row.maker, row.site)
        if not row.serial:
            installation = row_subjects.only_installation(register, self.machine(row), row.date, row.position)
            return register.get(Bearing, installation.bearing_id), [installation]
        if names not in self.bearings:
            bearing = row_subjects.bearing_named(self.plan, place, row)
            self.bearings[names] = bearing, register.installations(bearing)
        return self.bearings[names]

    def on_machine(self, place: Place, row: RecordRow) -> None:
        machine = self.machine(row)
        self.tx.check_day(row.date, machine.site_id)
        self.plan.records[machine.id].append(PlacedRow(place, row))

    def on_bearing(self, place: Place, row: RecordRow) -> None:
        if isinstance(row.detail, Work):
            row = row._replace(detail=self.tasks.spell(row.detail))
        bearing, installations = self.bearing(place, row)
        self.tx.check_day(row.date, bearing.site_id)
        installation = placement.installation_for(bearing, installations, row.date, row.meter, row.detail)
        machine = self.register.get(Machine, installation.machine_id) if installation else None
        if machine and not self.tx.actor.sees(machine.site_id):
            raise Refused(f"{bearing.serial} was in another site's machine then.", "day")
        self.plan.records[machine.id if machine else None].append(
            PlacedRow(place, row, bearing.id, installation.id if installation else None)
        )


def place_records(plan: ImportPlan, rows: Sequence[tuple[Place, RecordRow]]) -> None:
    placer = _Placer(plan)
    for place, row in rows:
        try:
            if row.detail.traits.recorded_on is On.MACHINE:
                placer.on_machine(place, row)
            else:
                placer.on_bearing(place, row)
        except NotFound as error:
            remedy = "Check the spelling, or import the list of your machines with this file."
            plan.problems.append(problem_of(place, NotFound(f"{error} {remedy}", error.field), row))
        except Refused as error:
            plan.problems.append(problem_of(place, error, row))
