"""Taking on a used machine: the machine, its ring and what was last done, and then its old readings."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import date
from uuid import uuid5

from schemas.accounts import Role
from schemas.errors import Refused, Surprising
from schemas.records import Detail, Reading, Stamped, Visit, Work
from schemas.register import Environment, MachineIn, NewInstallation
from schemas.tasks import Task
from schemas.units import day_text, hours_text
from schemas.used_machines import KnownOfRing, UsedMachine
from schemas.values import NEEDED
from tracker.core.context import Context
from tracker.core.lookups import site_named
from tracker.core.transaction import Transaction
from tracker.rules.hours.readings import NEARBY
from tracker.rules.hours.undated_work import done_at
from tracker.services.gate import admit, append
from tracker.services.gate.transaction import writing
from tracker.services.register import installations, machines, sites, unknown_rings
from tracker.store import records
from tracker.store.tables import Bearing, Machine, Record


class RowsRefused(Refused):
    """Some rows cannot be stored, so none is. `faults` has each one's refusal, by its number."""

    def __init__(self, faults: dict[int, Refused]) -> None:
        super().__init__("Some rows cannot be stored.")
        self.faults = faults


@contextmanager
def _about(part: str) -> Iterator[None]:
    """Name the part of the form in a refusal's field."""
    try:
        yield
    except Refused as error:
        error.field = f"{part}.{error.field}"
        raise


def _site_id(tx: Transaction, given: UsedMachine) -> int:
    if given.new_site:
        known = site_named(tx, given.new_site.name)
        if not known and tx.actor.site_ids is not None:
            raise Refused("Choose one of your sites. Adding one takes access to every site.", "site_id")
        return (known or sites.create(tx, given.new_site)).id
    if given.site_id is None:
        raise Refused(NEEDED, "site_id")
    return given.site_id


def _fit_ring(tx: Transaction, machine: Machine, known: KnownOfRing) -> int:
    ring = unknown_rings.ring_of(tx, machine.name, serial=known.serial, model=known.model, kind=known.kind)
    fitted = NewInstallation(environment=Environment.HARSH if known.harsh else Environment.NORMAL)
    return installations.put_in(tx, ring, machine, fitted, "", tx.tick)


def _h_per_day(given: UsedMachine, today: date) -> float | None:
    """The usage that was stated, or else the lowest that the dated work shows."""
    if given.usage.hours_per_week:
        return given.usage.hours_per_week / 7
    rates = (
        (given.meter - it.meter) / (today - it.day).days
        for it in given.last_done.values()
        if it.day
        and today - it.day > NEARBY
        and it.meter is not None
        and given.meter
        and given.meter > it.meter
    )
    return min(rates, default=None)


def _last_work(given: UsedMachine, task: Task, today: date) -> tuple[date, Work, float | None]:
    last = given.last_done[task]
    if last.day or last.meter is None:
        return last.day or today, Work(task=task), last.meter
    if given.meter is None:
        raise Refused("Enter today's hours too, or give the date.", "meter")
    if last.meter > given.meter:
        advice = "If the meter has been replaced since, give only the date."
        raise Refused(f"That is more than today's {hours_text(given.meter)}. {advice}", "meter")
    return *done_at(task, last.meter, today, given.meter, _h_per_day(given, today)), None


def take_on(ctx: Context, given: UsedMachine) -> int:
    """Add a machine with all that is known of it, and return its id. The same again stores nothing."""
    ids = (str(uuid5(given.id, f"{number} {given.model_dump_json()}")) for number in range(10))
    first_id = next(ids)
    with writing(ctx, Role.MANAGER) as tx:
        if (stored := records.versions(tx.session, first_id)) and stored[0].machine_id:
            return tx.get(Machine, stored[0].machine_id).id
        fields = given.model_dump(include=set(MachineIn.model_fields)) | {"site_id": _site_id(tx, given)}
        machine = machines.create(tx, MachineIn.model_validate(fields))
        today, unused = tx.today(machine.site_id), [*ids, first_id]

        def enter(day: date, detail: Detail, meter: float | None = None, ring_id: int | None = None) -> None:
            where = (None, ring_id) if ring_id else (machine.id, None)
            draft = records.Draft(unused.pop(), day, detail, *where)._replace(meter=meter)
            admit.enter(tx, [draft], hold=False)

        if given.meter is not None:
            enter(today, Reading(), given.meter)
        if given.usage.hours_per_week:
            # The hours since the oldest work count too.
            days = [it.day for it in given.last_done.values() if it.day and it.day < today]
            for day in sorted({min(days, default=today), today}):
                enter(day, given.usage)
        if given.ring:
            with _about("ring"):
                ring_id = _fit_ring(tx, machine, given.ring)
            for task in (task for task, it in given.last_done.items() if it.day or it.meter is not None):
                with _about(task):
                    enter(*_last_work(given, task, today), ring_id)
        return machine.id


def _is_there(tx: Transaction, bearing_id: int, row: Visit) -> bool:
    that_day = records.live(tx.session, Record.bearing_id == bearing_id, Record.day == row.day)
    return any(
        records.read_detail(it.detail) in row.details and row.meter in (None, it.meter) for it in that_day
    )


def add_old_readings(ctx: Context, bearing_id: int, rows: Mapping[int, Visit]) -> int:
    """Store all of these numbered clearance tests or none. Returns how many were not there already."""
    faults, added = {}, 0
    with writing(ctx, Role.TECHNICIAN) as tx:
        tx.get(Bearing, bearing_id)
        for number, row in sorted(rows.items(), key=lambda it: it[1].day):
            if _is_there(tx, bearing_id, row):
                continue
            asked, stamp = len(tx.questions), Stamped(day=row.day, meter=row.meter, by=row.by, note=row.note)
            try:
                admit.enter(tx, append.drafts_of(stamp, row.details, bearing_id=bearing_id), hold=False)
            except Surprising:
                raise
            except Refused as error:
                faults[number] = error
            for question in tx.questions[asked:]:
                question.doubts = tuple(f"Row {number}, {day_text(row.day)}: {it}" for it in question.doubts)
            added += 1
        if faults:
            raise RowsRefused(faults)
        return added
