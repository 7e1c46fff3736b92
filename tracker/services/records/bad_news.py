"""Acting on the bad news in a held entry, while the rest of it waits."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from uuid import UUID, uuid5

from sqlmodel import col, select

from schemas.accounts import Actor, Role
from schemas.alarms import Fault
from schemas.entries import MADE_ON_A_MACHINE, EntryAlarm, TabletEntry
from schemas.errors import Refused
from schemas.held_faults import HeldFault
from schemas.photos import MOST_PHOTOS, Photo
from schemas.records import Detail
from schemas.values import read_day
from tracker.core.held_entries import LARGEST_ID, entry_of
from tracker.core.lookups import installations_of
from tracker.core.photo_files import prepare
from tracker.core.swaps import swap_behind
from tracker.core.transaction import Transaction
from tracker.rules.facts import RecordFacts
from tracker.rules.findings import held_entries as rules
from tracker.rules.findings.faults import faults_in
from tracker.services.gate import append
from tracker.store import histories, photos, records
from tracker.store.records import Draft
from tracker.store.tables import Bearing, Change, HeldEntry, Installation, Machine, Record, User


def _rings_in_machine(tx: Transaction, row: HeldEntry, entry: TabletEntry) -> list[Bearing]:
    """Those that were in it on the entry's day or, if that cannot be right, those in it now."""
    rows = histories.installations(tx.session, Installation.machine_id == row.subject_id)
    found = [it for it in rows if it.removed_on is None]
    with suppress(ValueError):
        day = read_day(entry.first("day"))
        found = [it for it in rows if it.span[0] <= day <= it.span[1]] or found
    return [tx.session.get_one(Bearing, id_) for id_ in sorted({it.bearing_id for it in found})]


def _rings_of(tx: Transaction, row: HeldEntry, entry: TabletEntry) -> list[Bearing]:
    """The entry's bearing, and any that had taken its place: the bad news may be about either."""
    if row.kind in MADE_ON_A_MACHINE:
        return _rings_in_machine(tx, row, entry)
    bearing = tx.session.get(Bearing, row.subject_id)
    successors = [tx.session.get_one(Bearing, it.bearing_id) for it in swap_behind(tx, entry)[1:]]
    return [bearing, *successors] if bearing else []


def was_at_its_site(tx: Transaction, author: Actor, entry: TabletEntry, machine_id: int | None) -> bool:
    """Whether the entry's subject is or was at a site that its author has or had."""
    id_ = min(entry.subject_id, LARGEST_ID)
    subject = (
        tx.session.get(Machine, id_) if entry.kind in MADE_ON_A_MACHINE else tx.session.get(Bearing, id_)
    )
    if subject is None:
        return False
    former = tx.session.get_one(User, author.id).former_site_ids
    been_at = select(Change.site_id).where(
        ((col(Change.subject) == "bearing") & (col(Change.subject_id) == id_) & isinstance(subject, Bearing))
        | ((col(Change.subject) == "machine") & (col(Change.subject_id) == (machine_id or 0)))
    )
    return any(author.sees(it) or it in former for it in (subject.site_id, *tx.session.exec(been_at)) if it)


def _could_have_made(tx: Transaction, row: HeldEntry, entry: TabletEntry) -> bool:
    """Whether the actor may log work on the bearing, or may have until their access or its site changed."""
    changes = select(Change.differences).where(
        Change.subject == "account", Change.subject_id == row.author_id
    )
    changed = {name for each in tx.session.exec(changes) for name, before, _ in each if before}
    had_role = tx.actor.may(Role.TECHNICIAN) or "role" in changed
    return had_role and was_at_its_site(tx, tx.actor, entry, row.machine_id)


def _draft(tx: Transaction, bearing: Bearing, entry: TabletEntry, id_: str, detail: Detail) -> Draft:
    """Place it on the entry's day if that can be right, or else on the bearing's last day in a machine."""
    rows, day = installations_of(tx, bearing.id), tx.today(bearing.site_id)
    row = rows[-1] if rows else None
    with suppress(ValueError):
        typed = read_day(entry.first("day"))
        if typed <= day and (then := [it for it in rows if it.span[0] <= typed <= it.span[1]]):
            row, day = then[-1], typed
    if row is None:
        return Draft(id_, day, detail, bearing_id=bearing.id)
    return Draft(id_, min(max(day, row.span[0]), row.span[1]), detail, row.machine_id, bearing.id, row.id)


def _id_of(row: HeldEntry, bearing_id: int, name: str) -> str:
    """The id of a record that the entry stores at once on this bearing."""
    return str(uuid5(UUID(row.digest), name if bearing_id == row.subject_id else f"{name}/{bearing_id}"))


def _name_of(fault: Fault) -> str:
    return f"{fault.topic}/{fault.item}"


def stored_clearance(tx: Transaction, row: HeldEntry, bearing_id: int) -> Record | None:
    """The entry's clearance test, if it was past the limit and so was stored at once."""
    return next(reversed(records.versions(tx.session, _id_of(row, bearing_id, "clearance"))), None)


def _past_limit(tx: Transaction, row: HeldEntry, bearing: Bearing, entry: TabletEntry) -> Draft | None:
    if not (clearance := rules.clearance_in_entry(entry)):
        return None
    draft = _draft(tx, bearing, entry, _id_of(row, bearing.id, "clearance"), clearance)
    assessment = histories.load(tx.session, [bearing.id]).bearings[bearing.id].assessment
    test = RecordFacts(draft.id, draft.day, clearance, None, draft.installation_id)
    return draft if rules.reaches_limit(assessment, test) else None


def _readable_photos(entry: TabletEntry) -> dict[str, dict[str, Photo]]:
    found: dict[str, dict[str, Photo]] = defaultdict(dict)
    for field, _, content in entry.uploads:
        with suppress(Refused):
            if len(found[field]) < MOST_PHOTOS:
                photo = prepare(content)
                found[field][photo.id] = photo
    return found


def _fault_drafts(
    tx: Transaction, row: HeldEntry, bearing: Bearing, entry: TabletEntry, twins: list[RecordFacts]
) -> Iterator[Draft]:
    pictures = _readable_photos(entry)
    by_id = {id_: photo for each in pictures.values() for id_, photo in each.items()}
    told = [fault for twin in twins for _, fault in faults_in(twin)]
    ids = tuple(map(str, filter(None, [None if twins else entry.id, UUID(row.digest)])))
    for fault in rules.faults_in_entry(entry, {field: tuple(each) for field, each in pictures.items()}):
        if not rules.says_all_of(fault, told):
            photos.add(tx.session, bearing.id, (by_id[id_] for id_ in fault.photos))
            id_ = _id_of(row, bearing.id, _name_of(fault))
            yield _draft(tx, bearing, entry, id_, HeldFault(found=fault, visits=ids))


def act_on(tx: Transaction, row: HeldEntry, entry: TabletEntry) -> EntryAlarm | None:
    """Store the entry's faults, and a reading past the limit, in the name of the actor, who made it.

    A deactivated account stores nothing. Its bad news is only shown, until a manager stores the entry.
    """
    faults, is_past_limit = list(rules.faults_in_entry(entry, {})), False
    for bearing in _rings_of(tx, row, entry) if _could_have_made(tx, row, entry) else ():
        test = _past_limit(tx, row, bearing, entry)
        is_past_limit |= test is not None
        if not tx.session.get_one(User, row.author_id).active:
            continue
        # An entry that was stored can come again, and be held because its author's access has changed.
        same_id = records.live(tx.session, Record.visit_id == str(entry.id))
        twins = [
            RecordFacts(it.id, it.day, records.read_detail(it.detail))
            for it in same_id
            if it.bearing_id == bearing.id or it.entered_by_id == row.author_id
        ]
        drafts = list(_fault_drafts(tx, row, bearing, entry, twins)) if faults else []
        drafts += [test] if test and all(it.detail != test.detail for it in twins) else []
        append.add(tx, [it for it in drafts if not records.versions(tx.session, it.id)])
    return rules.alarm_for(faults, is_past_limit=is_past_limit)


def is_softened(tx: Transaction, row: HeldEntry, sent: TabletEntry, amended: TabletEntry) -> bool:
    """Whether the amended entry leaves out any of the bad news that was sent."""
    kept = list(rules.faults_in_entry(amended, {}))
    if not all(rules.says_all_of(fault, kept) for fault in rules.faults_in_entry(sent, {})):
        return True
    return rules.clearance_in_entry(sent) != rules.clearance_in_entry(amended) and any(
        (stored_clearance(tx, row, ring.id) or (row.alarm and _past_limit(tx, row, ring, sent)))
        and _past_limit(tx, row, ring, amended) is None
        for ring in _rings_of(tx, row, sent)
    )


def withdraw_from_other_rings(tx: Transaction, row: HeldEntry, bearing_id: int, reason: str) -> None:
    """Withdraw what the entry stored on a ring that it was not about. The alarms stay, by the usual rule."""
    entry = entry_of(tx, row, with_files=False)
    names = ["clearance", *map(_name_of, rules.faults_in_entry(entry, {}))]
    others = (it.id for it in _rings_of(tx, row, entry) if it.id != bearing_id)
    ids = [_id_of(row, other, name) for other in others for name in names]
    for record in records.live(tx.session, col(Record.id).in_(ids)):
        append.supersede(tx, record, records.draft_of(record)._replace(withdrawn=True), reason)


def amend_clearance(tx: Transaction, test: Record, stored: TabletEntry, reason: str) -> None:
    """Correct the test that was stored at once to what the entry now says, or withdraw it."""
    was, bearing = records.draft_of(test), tx.session.get_one(Bearing, stored.subject_id)
    clearance = rules.clearance_in_entry(stored)
    if clearance is None:
        append.supersede(tx, test, was._replace(withdrawn=True), reason)
    elif test.version == 1 and (now := _draft(tx, bearing, stored, test.id, clearance)) != was:
        append.supersede(tx, test, now, reason)
