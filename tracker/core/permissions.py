"""Who may enter, change or see a record."""

from schemas.accounts import Actor, Role
from schemas.commissioning import Commissioning
from schemas.errors import Forbidden
from schemas.findings import Decision, FaultReport, ReturnToService, TakenOut
from schemas.inspections import Evaluation, Inspection
from schemas.records import Clearance, Detail, FormerLimit, Reading, Verdict, Work
from tracker.core.transaction import Transaction
from tracker.store.tables import Bearing, Machine, Record

OF_A_VISIT = Reading | Work | Clearance | Inspection | Evaluation | FaultReport


def require_right_to(actor: Actor, detail: Detail) -> None:
    if isinstance(detail, FormerLimit):
        raise Forbidden("Slewtrack keeps this record itself. Only a qualified person's verdict lifts it.")
    if isinstance(detail, TakenOut):
        raise Forbidden("Slewtrack keeps this record itself. Only a return to service lifts it.")
    if isinstance(detail, Decision | ReturnToService):
        if not actor.qualified:
            raise Forbidden("Only a qualified person may decide a finding, or return a machine to service.")
    elif isinstance(detail, Verdict):
        if not actor.qualified:
            raise Forbidden("Only a qualified person may decide on a bearing's life.")
    else:
        on_site = isinstance(detail, OF_A_VISIT | Commissioning)
        actor.require(Role.TECHNICIAN if on_site else Role.MANAGER)


def site_of(tx: Transaction, record: Record) -> int:
    """Where the record can be changed: its machine's site or, off a machine, its bearing's."""
    if record.machine_id:
        return tx.session.get_one(Machine, record.machine_id).site_id
    return tx.session.get_one(Bearing, record.bearing_id).site_id


def answers_for(actor: Actor, first: Record) -> bool:
    """Technicians answer for their own records. Anyone who logs work may put a meter value right."""
    return actor.may(Role.MANAGER) or first.entered_by_id == actor.id or first.kind == "reading"
