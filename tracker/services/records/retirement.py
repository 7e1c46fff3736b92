"""Retiring machines, positions and sites, and bringing them back."""

from datetime import date
from uuid import uuid4

from sqlmodel import col, select

from schemas.accounts import Role
from schemas.errors import Refused
from schemas.records import Storage
from schemas.register import Whereabouts
from schemas.retirement import Retirement, Retiring, UnusedPosition
from schemas.values import fold
from tracker.core.context import Context
from tracker.core.transaction import Transaction
from tracker.services.gate import admit, changes, derive
from tracker.services.gate.transaction import writing
from tracker.services.register.bearings import record_storage
from tracker.store import histories, records
from tracker.store.records import Draft
from tracker.store.summaries import findings
from tracker.store.tables import Bearing, BearingSummary, Machine, Record, RetiredMachine, Site


def set_retired(
    tx: Transaction, machine_id: int, day: date, reason: str, *, retired: bool, with_site: bool = False
) -> None:
    """Retire a machine or bring it back, in a transaction that `writing` opened. Its alarms all stay."""
    machine = tx.get(Machine, machine_id)
    if not retired and (site := tx.all_sites[machine.site_id]).closed_on:
        raise Refused(f"{site.name} is closed. Bring the site back, or first move {machine.name} to another.")
    known = findings.open_on(tx.session, tx.todays(), [machine_id]) if retired else []
    keys = tuple(sorted({row.key for row, _ in known}))
    detail = Retirement(retired=retired, with_site=with_site, known_findings=keys)
    admit.enter(tx, [Draft(str(uuid4()), day, detail, machine_id, note=reason)])


def retire_machine(ctx: Context, machine_id: int, given: Retiring, *, retired: bool = True) -> None:
    with writing(ctx, Role.MANAGER) as tx:
        set_retired(tx, machine_id, given.day, given.reason, retired=retired)


def give_up_position(ctx: Context, machine_id: int, position: str, reason: str) -> None:
    """Record that an empty position will get no other ring."""
    with writing(ctx, Role.MANAGER) as tx:
        machine = tx.get(Machine, machine_id)

        def is_empty() -> bool:
            found = histories.load(tx.session, (), [machine_id])
            return fold(position) in map(fold, found.empty_positions(machine_id))

        if not is_empty():
            raise Refused(f"{machine.name} has no such empty position.")
        detail = UnusedPosition(position=position)
        admit.enter(tx, [Draft(str(uuid4()), tx.today(machine.site_id), detail, machine_id, note=reason)])
        if is_empty():
            raise Refused(f"{machine.name} would have no slewing ring at all. If it has gone, retire it.")


def _site_to_turn(tx: Transaction, site_id: int, day: date, *, closes: bool) -> Site:
    site = tx.get(Site, site_id)
    tx.actor.require_every_site("retire a site or bring one back")
    if bool(site.closed_on) == closes:
        raise Refused(f"{site.name} is {'already' if closes else 'not'} closed.")
    if day > tx.today(site_id):
        raise Refused("Record this once it has happened.", "day")
    if site.closed_on and day < site.closed_on:
        raise Refused("It cannot open again before it closed.", "day")
    tx.touched_machines.update(tx.session.exec(select(Machine.id).filter_by(site_id=site_id)))
    # Which of its machines are retired is read from their summaries, and an import may have outdated those.
    derive.update_summaries(tx)
    return site


def close_site(ctx: Context, site_id: int, given: Retiring) -> None:
    """Retire a site with its machines. Its spares leave the store, so that no plan counts on them."""
    with writing(ctx, Role.MANAGER) as tx:
        site = _site_to_turn(tx, site_id, given.day, closes=True)
        running = select(Machine.id).outerjoin(RetiredMachine).where(col(RetiredMachine.machine_id).is_(None))
        for id_ in tx.session.exec(running.where(Machine.site_id == site_id)).all():
            set_retired(tx, id_, given.day, given.reason, retired=True, with_site=True)
        spares = (
            select(Bearing)
            .join(BearingSummary)
            .where(Bearing.site_id == site_id, BearingSummary.whereabouts == Whereabouts.STORED)
        )
        for spare in tx.session.exec(spares).all():
            record_storage(tx, spare, tx.today(site_id), stored=False, note=given.reason, with_site=True)
        changes.edit(tx, site, {"closed_on": given.day}, f"Site {site.name} retired", reason=given.reason)


def reopen_site(ctx: Context, site_id: int, given: Retiring) -> None:
    """Bring back a site, with the machines and spares that went when it closed."""
    with writing(ctx, Role.MANAGER) as tx:
        site = _site_to_turn(tx, site_id, given.day, closes=False)
        changes.edit(tx, site, {"closed_on": None}, f"Site {site.name} brought back", reason=given.reason)
        went = select(RetiredMachine.machine_id).filter_by(with_site=True).join(Machine)
        for id_ in tx.session.exec(went.where(Machine.site_id == site_id)).all():
            set_retired(tx, id_, given.day, given.reason, retired=False, with_site=True)
        here = col(Record.bearing_id).in_(select(Bearing.id).filter_by(site_id=site_id))
        stays = sorted(records.live(tx.session, Record.kind == "storage", here), key=lambda it: it.number)
        for last in {it.bearing_id: it for it in stays}.values():
            # Putting it in store anew would put off its rust protection.
            if records.read_detail(last.detail) == Storage(stored=False, with_site=True):
                admit.withdraw(tx, last, f"{site.name} was brought back: {given.reason}")
