"""What scripts send: it names its subject as a file does, and is stored once however often it comes."""

from collections.abc import Callable
from typing import NamedTuple
from uuid import UUID

from schemas.accounts import Role
from schemas.errors import Conflict, NotFound, Refused, Surprising
from schemas.records import Visit
from schemas.register import BearingIn, NewInstallation
from tracker.core.context import Context
from tracker.core.lookups import find_bearing, find_machine
from tracker.services.gate.transaction import alarms_told, joined, writing
from tracker.services.records import visits
from tracker.services.register import installations
from tracker.store import records
from tracker.store.tables import Receipt

_ID_IS_TAKEN = "This id is already stored with other content. A new record needs a new id."


class Stored(NamedTuple):
    id: UUID
    is_new: bool
    warnings: list[str]


def once(ctx: Context, id_: UUID, content: str, store: Callable[[Context], list[str] | None]) -> Stored:
    """Store a submission unless its id is already stored.

    `store` adds the record with this id, or finds it there, and returns any warnings.
    """
    digest = records.digest(ctx.actor.id, content)
    with writing(ctx, Role.TECHNICIAN) as tx:
        receipt = tx.session.get(Receipt, str(id_))
        if receipt and receipt.digest == digest:
            return Stored(id_, False, receipt.warnings)
        is_new = not records.versions(tx.session, str(id_))
        try:
            warnings = store(joined(ctx, tx)) or []
        except Refused as error:
            if not is_new and type(error) in (Refused, Conflict):
                raise Conflict(_ID_IS_TAKEN, "id") from error
            raise
        if is_new:
            warnings += alarms_told(tx)
            tx.session.merge(Receipt(record_id=str(id_), digest=digest, warnings=warnings))
        return Stored(id_, is_new, warnings)


def log_machine(ctx: Context, machine: str, site: str, visit: Visit) -> None:
    with ctx.read() as tx:
        machine_id = find_machine(tx, machine, site).id
    visits.log_machine(ctx, machine_id, visit, hold=False)


def log_work(ctx: Context, serial: str, maker: str, site: str, visit: Visit) -> list[str]:
    """Log work on a bearing named by serial. A surprising value is stored, and returned as a warning."""
    try:
        with ctx.read() as tx:
            bearing_id = find_bearing(tx, serial, maker, site).id
        visits.log_work(ctx, bearing_id, visit, hold=False)
    except NotFound as error:
        # It is the row that is wrong, not the address that it was sent to.
        raise Refused(str(error), error.field, see=error.see) from error
    except Surprising as doubt:
        visits.log_work(ctx, bearing_id, visit.model_copy(update={"confirmed": True}), hold=False)
        return [str(doubt)]
    return []


def install(ctx: Context, given: BearingIn, machine: str, site: str, installation: NewInstallation) -> int:
    with ctx.read() as tx:
        machine_id = find_machine(tx, machine, site).id
    return installations.install(ctx, given, machine_id, installation)
