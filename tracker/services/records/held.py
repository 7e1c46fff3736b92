"""Keeping what a tablet sent and could not be stored, until a manager resolves it."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from sqlmodel import col, func, select

from schemas.accounts import Actor, Role
from schemas.entries import MADE_ON_A_MACHINE, HeldState, TabletEntry
from schemas.errors import Conflict, Forbidden, Refused, Throttled
from schemas.records import Explained
from schemas.tasks import Task
from tracker.core.context import Context
from tracker.core.held_entries import LARGEST_ID, OPEN, entry_of, get_held_entry
from tracker.core.people import actor_of
from tracker.core.swaps import swap_behind
from tracker.core.transaction import Transaction
from tracker.services.gate.origin import newest_numbers
from tracker.services.gate.transaction import joined, writing
from tracker.services.records import bad_news
from tracker.store import records
from tracker.store.tables import Bearing, HeldEntry, HeldFile, Installation, Machine, User

_LONGEST_LABEL = 200
MOST_HANDED_IN = 100
AUTHOR_DEACTIVATED = "Its author's account was deactivated before it arrived."


def _earlier(tx: Transaction, entry: TabletEntry) -> HeldEntry | None:
    return tx.session.exec(select(HeldEntry).where(HeldEntry.digest == entry.digest(tx.actor.id))).first()


def earlier(ctx: Context, entry: TabletEntry) -> HeldEntry | None:
    """Find the same entry from the same person, whatever has become of it."""
    with ctx.read() as tx:
        return _earlier(tx, entry)


def _place(tx: Transaction, entry: TabletEntry) -> tuple[int | None, int | None]:
    """The ids of the entry's machine and of the site where its subject is now."""
    id_ = min(entry.subject_id, LARGEST_ID)
    if entry.kind in MADE_ON_A_MACHINE:
        if machine := tx.session.get(Machine, id_):
            return machine.id, machine.site_id
    elif swap := swap_behind(tx, entry):
        return swap[0].machine_id, tx.session.get_one(Machine, swap[0].machine_id).site_id
    elif bearing := tx.session.get(Bearing, id_):
        fitted = select(Installation).where(Installation.bearing_id == id_, ~col(Installation.withdrawn))
        last = max(tx.session.exec(fitted), key=lambda row: row.span, default=None)
        return last.machine_id if last else None, bearing.site_id
    return None, min(tx.sites, default=None)


def _label(text: str) -> str:
    return "".join(filter(str.isprintable, text[:_LONGEST_LABEL]))


def _touch(tx: Transaction, row: HeldEntry) -> None:
    """An entry that waits is a reason in the standing of its machine and its bearing."""
    tx.touched_machines.update(filter(None, [row.machine_id]))
    if row.kind not in MADE_ON_A_MACHINE and tx.session.get(Bearing, row.subject_id) is not None:
        tx.touched_bearings.add(row.subject_id)


def hold(ctx: Context, entry: TabletEntry, problems: list[str], state: HeldState = HeldState.WAITING) -> int:
    """Keep an entry and return its id. Anyone signed in may, since their role or sites may have changed."""
    with writing(ctx, Role.VIEWER) as tx:
        if before := _earlier(tx, entry):
            return before.id
        machine_id, site_id = _place(tx, entry)
        row = HeldEntry(
            digest=entry.digest(tx.actor.id),
            kind=entry.kind,
            subject_id=min(entry.subject_id, LARGEST_ID),
            machine_id=machine_id,
            site_id=site_id,
            about=_label(entry.about) or entry.kind.capitalize(),
            fields=[list(pair) for pair in entry.fields],
            alarm="",
            problems=problems,
            author_id=tx.get(User, tx.actor.id or 0).id,
            author_name=tx.actor.name,
            received_at=tx.now,
            state=state,
        )
        tx.session.add(row)
        tx.session.flush()
        _touch(tx, row)
        # A queried entry is stored, with its photos.
        if state is HeldState.WAITING:
            for field, name, content in entry.uploads:
                file = HeldFile(entry_id=row.id, field=_label(field), name=_label(name), content=content)
                tx.session.add(file)
            row.alarm = bad_news.act_on(tx, row, entry) or ""
        return row.id


def hand_in(ctx: Context, entry: TabletEntry) -> None:
    """Hold a deactivated person's entry, if it is about a site that they had. It stores no record."""
    with writing(ctx, Role.VIEWER) as tx:
        if _earlier(tx, entry):
            return
        if not bad_news.was_at_its_site(tx, tx.actor, entry, _place(tx, entry)[0]):
            raise Forbidden("That entry is not about one of your sites.")
        waiting = HeldEntry.author_id == tx.actor.id, HeldEntry.state == HeldState.WAITING
        if (
            tx.session.exec(select(func.count()).select_from(HeldEntry).where(*waiting)).one()
            >= MOST_HANDED_IN
        ):
            raise Throttled("Too many of your entries wait for a manager. The rest stay on the tablet.")
        hold(joined(ctx, tx), entry, [AUTHOR_DEACTIVATED])


def act_on_waiting(ctx: Context) -> None:
    """Act on the bad news in the entries that wait. Format 0001 held it with the rest."""
    with ctx.read(Role.ADMIN) as tx:
        rows = tx.session.exec(select(HeldEntry).where(HeldEntry.state == HeldState.WAITING))
        authors = {row.id: actor_of(tx, tx.session.get_one(User, row.author_id)) for row in rows.all()}
    for id_, author in authors.items():
        with writing(ctx.acting_as(author), Role.VIEWER) as tx:
            row = tx.session.get_one(HeldEntry, id_)
            row.alarm = bad_news.act_on(tx, row, entry_of(tx, row)) or row.alarm


def _require_open(row: HeldEntry, states: tuple[HeldState, ...]) -> None:
    if row.state not in states:
        raise Conflict(f"This entry no longer waits: {row.resolved_by or 'Slewtrack'} has dealt with it.")


def _require_qualified(tx: Transaction) -> None:
    if not tx.actor.qualified:
        raise Refused(
            "Only a qualified person may set bad news aside, or amend it out. Store it, and they will decide."
        )


def _close(tx: Transaction, row: HeldEntry, state: HeldState, reason: str) -> None:
    row.state, row.resolved_at, row.resolved_by, row.reason = state, tx.now, tx.actor.name, reason
    _touch(tx, row)


def _author(tx: Transaction, row: HeldEntry) -> Actor:
    """The entry's author, with a technician's rights at least, at the manager's sites."""
    author = actor_of(tx, tx.session.get_one(User, row.author_id))
    role = author.role if author.may(Role.TECHNICIAN) else Role.TECHNICIAN
    return replace(author, name=row.author_name, role=role, site_ids=tx.actor.site_ids)


@contextmanager
def _resolving(
    tx: Transaction, row: HeldEntry, amended: TabletEntry, reason: str
) -> Iterator[TabletEntry | None]:
    """Yield what is left to store, and then close the entry. What was stored on arrival is amended to fit."""
    left: TabletEntry | None = amended
    test = bad_news.stored_clearance(tx, row, amended.subject_id)
    if test:
        rest = amended.without_task(Task.CLEARANCE)
        left = rest if rest.all("task") or rest.all("test") or rest.first("meter").strip() else None
    yield left
    # What follows is the resolver's change, and not the author's.
    tx.began_after = newest_numbers(tx.session)
    bad_news.withdraw_from_other_rings(tx, row, amended.subject_id, reason)
    if test and not test.withdrawn:
        bad_news.amend_clearance(tx, test, amended, reason)
    is_stored = records.versions(tx.session, amended.first("id"))
    row.record_id = amended.first("id") if is_stored else test.id if test else None
    _close(tx, row, HeldState.STORED, reason)


@contextmanager
def storing(
    ctx: Context, entry_id: int, amended: TabletEntry, amendments: str
) -> Iterator[tuple[Context, TabletEntry | None]]:
    """Yield a context in the author's name, and what is left to store. It is all one transaction."""
    with writing(ctx.confirming(None), Role.MANAGER) as tx:
        row = get_held_entry(tx, entry_id)
        _require_open(row, (HeldState.WAITING,))
        if bad_news.is_softened(tx, row, entry_of(tx, row), amended):
            _require_qualified(tx)
        with _resolving(tx, row, amended, amendments) as left:
            yield joined(ctx.acting_as(_author(tx, row)), tx), left


@contextmanager
def answering(
    ctx: Context, entry_id: int, chosen: TabletEntry
) -> Iterator[tuple[Context, TabletEntry | None]]:
    """Like `storing`, for an author who says which ring of a swap it was, and has only their own rights."""
    with writing(ctx.confirming(None), Role.TECHNICIAN) as tx:
        row = get_held_entry(tx, entry_id)
        _require_open(row, (HeldState.WAITING,))
        rings = [it.bearing_id for it in swap_behind(tx, entry_of(tx, row, with_files=False))]
        if row.author_id != tx.actor.id or chosen.subject_id not in rings:
            raise Forbidden("Only a manager may resolve this entry.")
        with _resolving(tx, row, chosen, f"It was {tx.get(Bearing, chosen.subject_id).serial}.") as left:
            yield joined(ctx, tx), left


def set_aside(ctx: Context, entry_id: int, given: Explained) -> None:
    """Close a held entry without recording it. It stays on file, and so do the alarms that it raised."""
    with writing(ctx, Role.MANAGER) as tx:
        row = get_held_entry(tx, entry_id)
        _require_open(row, OPEN)
        if row.alarm:
            _require_qualified(tx)
        queried = row.state == HeldState.QUERIED
        _close(tx, row, HeldState.LOOKED_AT if queried else HeldState.SET_ASIDE, given.reason)
