"""What each action does to one machine or bearing, through the service that its own page uses.

Each returns whether it changed anything.
"""

from collections.abc import Callable
from typing import Any

from sqlmodel import select

from schemas.bulk import Action, BulkChange, ItemState
from schemas.errors import Refused
from schemas.inspections import Greasing
from schemas.records import Detail, LayUp, Visit, Withdrawal, Work
from schemas.register import MachineIn
from schemas.tasks import Task, task_label
from tracker.core.context import Context
from tracker.core.transaction import Transaction
from tracker.services.gate import admit, append, derive
from tracker.services.records import corrections, retirement, visits
from tracker.services.register import assignments, machines
from tracker.store import histories, records
from tracker.store.tables import Bearing, BulkItem, DeadlineRow, Machine, MachineType, Record

_FOR_ANY_RING = Task.REGREASE, Task.BOLT_CHECK, Task.BOLTS_REPLACED


def _machine(tx: Transaction, item: BulkItem) -> Machine:
    return tx.get(Machine, item.machine_id or 0)


def _visit(change: BulkChange, item: BulkItem, detail: Detail) -> Visit:
    stamp = change.model_dump(include={"day", "by", "note"})
    return Visit.model_validate(stamp | {"id": item.record_id, "details": [detail]})


def _log_work(ctx: Context, tx: Transaction, change: BulkChange, item: BulkItem) -> bool:
    bearing, task = tx.get(Bearing, item.bearing_id or 0), change.task or ""
    that_day = records.live(tx.session, Record.bearing_id == bearing.id, Record.day == change.day)
    if any(records.read_detail(it.detail).task_done == task for it in that_day):
        return False
    its_own = select(DeadlineRow.task).where(DeadlineRow.bearing_id == bearing.id)
    if task not in _FOR_ANY_RING and task not in tx.session.exec(its_own).all():
        raise Refused(f"{task_label(task)} is not one of its tasks.")
    greasing = Greasing(grease=change.grease) if change.grease and task == Task.REGREASE else None
    visit = _visit(change, item, Work(task=task, greasing=greasing))
    if item.state == ItemState.UNCHECKED and task == Task.REGREASE:
        # A greasing with no meter value moves no alarm, so its rehearsal can do without the costly summaries.
        admit.enter(tx, append.drafts_of(visit, visit.details, bearing_id=bearing.id))
        derive.take_touched(tx)
        return True
    return visits.log_work(ctx, bearing.id, visit)


def _lay_up_or_return(ctx: Context, tx: Transaction, change: BulkChange, item: BulkItem) -> bool:
    id_, laid_up = _machine(tx, item).id, change.action is Action.LAY_UP
    if bool(histories.load(tx.session, (), [id_]).meters[id_].laid_up_since) == laid_up:
        return False
    return visits.log_machine(ctx, id_, _visit(change, item, LayUp(laid_up=laid_up)))


def _edit(ctx: Context, tx: Transaction, item: BulkItem, **changed: Any) -> bool:
    machine = _machine(tx, item)
    type_ = tx.session.get_one(MachineType, machine.type_id).name if machine.type_id else ""
    kept, revision = machine.model_dump(include=set(MachineIn.model_fields)), machine.revision
    machines.edit_machine(ctx, machine.id, MachineIn.model_validate(kept | {"type": type_} | changed))
    return machine.revision != revision


def _assign(_: Context, tx: Transaction, change: BulkChange, item: BulkItem) -> bool:
    return assignments.put(tx, _machine(tx, item), "" if change.assignee == "nobody" else change.assignee)


def _retire_or_bring_back(_: Context, tx: Transaction, change: BulkChange, item: BulkItem) -> bool:
    machine, retired = _machine(tx, item), change.action is Action.RETIRE
    day = change.day or tx.today(machine.site_id)
    retirement.set_retired(tx, machine.id, day, change.note, retired=retired)
    return True


def _take_back(ctx: Context, tx: Transaction, change: BulkChange, item: BulkItem) -> bool:
    versions = records.versions(tx.session, item.record_id)
    if not versions or versions[-1].withdrawn:
        return False
    if len(versions) > 1:
        raise Refused("It has been corrected since. If it is still wrong, withdraw it in its history.")
    reason = change.note or "Logged on many at once by mistake."
    corrections.withdraw(ctx, item.record_id, Withdrawal(reason=reason, version=1))
    return True


ACTIONS: dict[Action, Callable[[Context, Transaction, BulkChange, BulkItem], bool]] = {
    Action.WORK: _log_work,
    Action.MOVE: lambda ctx, tx, change, item: _edit(ctx, tx, item, site_id=change.site_id),
    Action.SET_TYPE: lambda ctx, tx, change, item: _edit(ctx, tx, item, type=change.type),
    Action.ASSIGN: _assign,
    Action.LAY_UP: _lay_up_or_return,
    Action.RETURN: _lay_up_or_return,
    Action.RETIRE: _retire_or_bring_back,
    Action.BRING_BACK: _retire_or_bring_back,
    Action.TAKE_BACK: _take_back,
}
