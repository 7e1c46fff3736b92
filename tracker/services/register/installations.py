"""Installing, removing and swapping bearings."""

from collections.abc import Iterable, Mapping
from datetime import date

from sqlmodel import col

from schemas.accounts import Role
from schemas.errors import Named, Refused
from schemas.lives import RemovalCause
from schemas.register import BearingIn, InstallationIn, NewInstallation, Removal
from schemas.units import day_text
from schemas.unknown_rings import is_unknown_serial
from schemas.values import fold
from tracker.core.context import Context
from tracker.core.lookups import installations_of, live_installation, span_text
from tracker.core.transaction import Transaction
from tracker.services.gate import changes, fitting, meters
from tracker.services.gate.transaction import writing
from tracker.services.register import bearings
from tracker.store import histories, records
from tracker.store.tables import Bearing, Installation, Machine, Record, RetiredMachine

_OF_THE_MACHINE = {
    "position",
    "environment",
    "auto_lubricator",
    "bolt_class",
    "bolt_torque",
    "sector_from",
    "sector_to",
}


def check(
    tx: Transaction,
    find: changes.Finder,
    row: Installation,
    others: Iterable[Installation],
    logged: Iterable[tuple[date, str]],
) -> None:
    """A bearing is in one place at a time, a position holds one bearing, and records stay inside.

    `others` are those of its bearing and its machine; `logged` are the days and ids of its records.
    """
    machine = find(Machine, row.machine_id)
    tx.check_day(row.installed_on, machine.site_id, "installed_on")
    tx.check_day(row.removed_on, machine.site_id, "removed_on")
    start, end = row.span
    if end < start:
        raise Refused("A bearing cannot be removed before it is installed.", "removed_on")
    for other in others:
        if other.id == row.id or not (other.span[0] < end and start < other.span[1]):
            continue
        if other.bearing_id == row.bearing_id:
            there = find(Machine, other.machine_id)
            see = Named("machine", there.id) if tx.actor.sees(there.site_id) else None
            where = there.name if see else "another site's machine"
            raise Refused(
                f"This bearing is in {where} {span_text(other)}. Remove it there first.",
                "installed_on",
                see=see,
            )
        if fold(other.position) == fold(row.position):
            serial = find(Bearing, other.bearing_id).serial
            advice = "Remove or swap that one, or name another position."
            if is_unknown_serial(serial):
                advice = f"If this is that ring, fill in its serial under Edit on its page. If not: {advice}"
            raise Refused(
                f"{machine.name} has {serial} there {span_text(other)}. {advice}",
                "position",
                see=Named("installation", other.id),
            )
    # The furthest record is named, since a date that takes it in takes in the rest.
    for day, record_id in sorted(logged, key=lambda it: max(start - it[0], it[0] - end), reverse=True):
        if not start <= day <= end:
            field, side = ("installed_on", "earlier") if day < start else ("removed_on", "later")
            raise Refused(
                f"This ring has a record of {day_text(day)} in {machine.name}, so it was there on that day. "
                f"Give that date or {'an' if day < start else 'a'} {side} one. "
                "If the record is wrong, correct its date, move it to another ring or withdraw it.",
                field,
                see=Named("record", record_id),
            )


def _logged_in(tx: Transaction, row: Installation) -> list[Record]:
    here = Record.bearing_id == row.bearing_id, Record.installation_id == row.id
    return records.live(tx.session, *here, col(Record.machine_id).is_not(None))


def check_stored(tx: Transaction, row: Installation) -> None:
    related = (col(Installation.bearing_id) == row.bearing_id) | (
        col(Installation.machine_id) == row.machine_id
    )
    logged = ((record.day, record.id) for record in _logged_in(tx, row))
    check(tx, tx.session.get_one, row, histories.installations(tx.session, related), logged)


def _settle(tx: Transaction, row: Installation, machine: Machine) -> None:
    check_stored(tx, row)
    bearing = tx.session.get_one(Bearing, row.bearing_id)
    if installations_of(tx, bearing.id)[-1] is row and (row.removed_on is None or row.revision == 1):
        changes.edit(tx, bearing, {"site_id": machine.site_id}, f"Bearing {bearing.serial} moved")
    tx.touched_machines.add(machine.id)


def create(
    tx: Transaction, bearing: Bearing, machine: Machine, given: NewInstallation, reason: str = ""
) -> Installation:
    row = Installation(bearing_id=bearing.id, machine_id=machine.id, **given.model_dump())
    changes.create(tx, row, f"Bearing {bearing.serial} installed in {machine.name}", reason)
    _settle(tx, row, machine)
    return row


def update(
    tx: Transaction,
    row: Installation,
    values: dict[str, object],
    deed: str,
    seen: int | None = None,
    reason: str = "",
) -> bool:
    bearing, machine = (
        tx.session.get_one(Bearing, row.bearing_id),
        tx.session.get_one(Machine, row.machine_id),
    )
    changed = changes.edit(
        tx, row, values, f"Bearing {bearing.serial} in {machine.name}: {deed}", seen, reason
    )
    _settle(tx, row, machine)
    return changed


def _remove(tx: Transaction, row: Installation, given: Removal) -> None:
    if row.removed_on:
        said = (
            f"It was already removed on {day_text(row.removed_on)}. If that is wrong, edit the installation."
        )
        raise Refused(said, see=Named("installation", row.id))
    update(tx, row, given.model_dump(exclude={"keep_as_spare", "reason"}), "removed", reason=given.reason)
    if given.keep_as_spare:
        bearings.record_storage(tx, tx.get(Bearing, row.bearing_id), given.removed_on, stored=True)


def _bare_unknown_ring(tx: Transaction, machine: Machine, position: str) -> Installation | None:
    """The unknown ring in this position, if nothing is recorded on it. It only holds the place."""
    fitted = Installation.machine_id == machine.id, col(Installation.removed_on).is_(None)
    for row in histories.installations(tx.session, *fitted):
        if fold(row.position) == fold(position) and not row.installed_on:
            is_unknown = is_unknown_serial(tx.session.get_one(Bearing, row.bearing_id).serial)
            if is_unknown and not records.live(tx.session, Record.bearing_id == row.bearing_id):
                return row
    return None


def put_in(
    tx: Transaction,
    which: BearingIn | int,
    machine: Machine,
    given: NewInstallation,
    reason: str,
    tick: str | None,
) -> int:
    gone = tx.session.get(RetiredMachine, machine.id)
    if gone and (given.installed_on or date.max) > gone.since:
        raise Refused(f"{machine.name} was retired on {day_text(gone.since)}. Bring it back first.")
    if isinstance(which, BearingIn) and (row := _bare_unknown_ring(tx, machine, given.position)):
        bearings.describe(tx, tx.session.get_one(Bearing, row.bearing_id), which, tick)
        if given.refurbished:
            ring = tx.session.get_one(Bearing, row.bearing_id)
            fitting.admit_ring(tx, ring, tick, goes_in=False, refurbished=True, reason=reason)
        update(tx, row, given.model_dump(exclude_unset=True), "installation completed", reason=reason)
        return row.bearing_id
    if isinstance(which, int):
        bearing = tx.get(Bearing, which)
    else:
        bearing = bearings.create(tx, which, machine.site_id)
        fitting.admit_serial(tx, bearing, tick)
    if isinstance(which, int) or given.refurbished:
        fitting.admit_ring(tx, bearing, tick, goes_in=True, refurbished=given.refurbished, reason=reason)
    return create(tx, bearing, machine, given, reason if given.refurbished else "").bearing_id


def install(
    ctx: Context, which: BearingIn | int, machine_id: int, given: NewInstallation, reason: str = ""
) -> int:
    """Install a new bearing, or a registered one, and return its id. A refurbished one needs a reason."""
    with writing(ctx, Role.MANAGER) as tx:
        machine = tx.get(Machine, machine_id)
        with meters.guarded(tx, machine.id, "meter_at_install"):
            return put_in(tx, which, machine, given, reason, ctx.confirmation)


def remove(ctx: Context, installation_id: int, given: Removal) -> None:
    with writing(ctx, Role.MANAGER) as tx:
        row = live_installation(tx, installation_id)
        with meters.guarded(tx, row.machine_id, "meter_at_removal"):
            _remove(tx, row, given)


def swap(
    ctx: Context,
    installation_id: int,
    given: Removal,
    which: BearingIn | int,
    *,
    refurbished: bool = False,
    reason: str = "",
) -> int:
    """Remove a bearing and install the next, keeping all that belongs to the machine, not to the ring."""
    with writing(ctx, Role.MANAGER) as tx:
        row = live_installation(tx, installation_id)
        kept = row.model_dump(include=_OF_THE_MACHINE)
        installation = NewInstallation(
            installed_on=given.removed_on,
            meter_at_install=given.meter_at_removal,
            refurbished=refurbished,
            **kept,
        )
        with meters.guarded(tx, row.machine_id, "meter_at_removal"):
            _remove(tx, row, given)
            return put_in(tx, which, tx.get(Machine, row.machine_id), installation, reason, ctx.confirmation)


def correct_installation(
    ctx: Context, installation_id: int, given: InstallationIn, reason: str, seen: int | None = None
) -> None:
    with writing(ctx, Role.MANAGER) as tx:
        row = live_installation(tx, installation_id)
        goes_in = row.removed_on is not None and given.removed_on is None
        refurbished = given.refurbished and not row.refurbished
        if goes_in or refurbished:
            bearing = tx.session.get_one(Bearing, row.bearing_id)
            fitting.admit_ring(
                tx, bearing, ctx.confirmation, goes_in=goes_in, refurbished=refurbished, reason=reason
            )
        retyped: list[tuple[date | None, float | None, float | None]] = [
            (row.installed_on, row.meter_at_install, given.meter_at_install),
            (row.removed_on, row.meter_at_removal, given.meter_at_removal),
        ]
        with meters.guarded(tx, row.machine_id):
            update(tx, row, given.model_dump(), "installation corrected", seen, reason)
            for day, typed, right in retyped:
                if (
                    day in (row.installed_on, row.removed_on)
                    and day
                    and typed is not None
                    and right not in (None, typed)
                ):
                    meters.retype(tx, row.machine_id, day, typed, right or 0, reason)


def give_causes(ctx: Context, causes: Mapping[int, RemovalCause]) -> None:
    """Say why rings came out, by installation. A cause that someone else has given meanwhile is kept."""
    with writing(ctx, Role.MANAGER) as tx:
        for id_, cause in causes.items():
            row = live_installation(tx, id_)
            if not row.removed_on or row.removal_cause not in (None, cause):
                serial = tx.session.get_one(Bearing, row.bearing_id).serial
                said = f"The removal of {serial} was changed meanwhile. Look at it, and save the rest again."
                raise Refused(said, see=Named("installation", id_))
            update(tx, row, {"removal_cause": cause}, "cause of removal given")


def withdraw(tx: Transaction, row: Installation, reason: str) -> None:
    if _logged_in(tx, row):
        advice = "Move those records to the right ring, or withdraw them, first."
        raise Refused(
            f"Work is recorded in this installation. {advice}", see=Named("bearing", row.bearing_id)
        )
    serial = tx.session.get_one(Bearing, row.bearing_id).serial
    changes.edit(tx, row, {"withdrawn": True}, f"Bearing {serial}: installation withdrawn", reason=reason)
    tx.touched_machines.add(row.machine_id)


def withdraw_installation(ctx: Context, installation_id: int, reason: str) -> None:
    """Withdraw an installation that never happened, such as one entered on the wrong machine."""
    with writing(ctx, Role.MANAGER) as tx:
        withdraw(tx, live_installation(tx, installation_id), reason)
