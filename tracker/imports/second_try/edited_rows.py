"""Rows that were edited since the last import of a file of their name, and correcting their records."""

from collections import defaultdict
from typing import NamedTuple

from sqlmodel import col

from schemas.kinds import Amend
from schemas.rows import Place, Problem
from schemas.units import as_typed, counted, day_text
from tracker.core.transaction import Transaction
from tracker.imports.concurrent_changes import Overtaken
from tracker.imports.known_records import Seen
from tracker.imports.plan import Edit, ImportPlan, PlacedRow
from tracker.imports.second_try.pairing import Line, edits
from tracker.services.gate import admit
from tracker.services.register.removal import name_of
from tracker.store import import_batches, imported_files, records
from tracker.store.import_batches import StoredVersion
from tracker.store.records import read_detail
from tracker.store.tables import Bearing, Machine, Record

REMEDY = "To correct the records instead, import the file with --update, or choose that on the page."
COPY = "copy"
"""Marks the entry by which to bring back a copy that was merged."""
_MOST_NAMED = 5


class _Row(NamedTuple):
    machine_id: int | None
    at: int
    """Its index among the plan's rows of that machine."""
    placed: PlacedRow


def _in_words(plan: ImportPlan, it: StoredVersion) -> str:
    tx = plan.register.tx
    subject = tx.session.get(Machine, it.machine_id or 0) or tx.session.get_one(Bearing, it.bearing_id)
    if not tx.actor.sees(subject.site_id):
        return "one at another site"
    name = name_of(subject)
    meter = "" if it.meter is None else f"{as_typed(it.meter)} h"
    return ", ".join(filter(None, [name, day_text(it.day), str(read_detail(it.detail)), meter]))


def _compare(plan: ImportPlan, name: str, rows: list[_Row], latest: set[tuple[str, str, int]]) -> None:
    session = plan.register.tx.session
    if not (before := imported_files.last_named(session, name)):
        return
    versions = import_batches.versions_of(session, {id_ for id_, _ in before})
    as_imported = {it[0]: versions[it] for it in before if it in versions}
    live = {it.id: it for it in versions.values() if it.current and not it.withdrawn}
    by_machine: dict[int | None, list[StoredVersion]] = defaultdict(list)
    for version in as_imported.values():
        by_machine[version.machine_id].append(version)
    seen: dict[int | None, Seen] = defaultdict(lambda: Seen(()))
    seen |= {id_: Seen(each) for id_, each in by_machine.items()}
    shared, after = set[str](), ""
    fresh: list[tuple[_Row, Line]] = []
    edited: list[tuple[_Row, str]] = []
    for each in rows:
        place, row, bearing_id, *_ = each.placed
        if (repeat := seen[each.machine_id].repeat(row, bearing_id)) is None:
            is_latest = (place.file, place.sheet, place.row) in latest
            subject = each.machine_id, bearing_id
            fresh.append((each, Line(subject, row.date, row.detail, row.meter, after, is_latest)))
        elif repeat.source and repeat.source[0] not in shared:
            shared.add(after := repeat.source[0])
            edited += [(each, after)] if repeat.adds and after in live else []
    if not (shared or (name in plan.known_files)):
        return
    gone, after = dict[str, Line](), ""
    for id_, it in as_imported.items():
        if id_ in shared:
            after = id_
        elif id_ in live:
            gone[id_] = Line((it.machine_id, it.bearing_id), it.day, read_detail(it.detail), it.meter, after)
    ids = list(gone)
    pairs = edits(list(gone.values()), [line for _, line in fresh])
    edited += [(fresh[new][0], ids[old]) for new, old in pairs.items()]
    copies = imported_files.copies(session, name, {id_ for _, id_ in edited})
    # A copy that a row of the file has come to stand for, or that anyone has worked on, is its own record.
    spare = imported_files.added_by_files(session, name, set().union(*copies.values())) - as_imported.keys()
    found = [
        (each, Edit(as_imported[id_], live[id_], frozenset(copies[id_] & spare))) for each, id_ in edited
    ]
    found = [(each, edit) for each, edit in found if each.placed.row.detail.traits.amend is Amend.ALL]
    _note(plan, name, found)
    replaced = {edit.now.id for _, edit in found}
    left = [live[id_] for id_ in gone if id_ not in replaced]
    if left and name not in plan.named:
        named = "; ".join(_in_words(plan, it) for it in left[:_MOST_NAMED])
        more = "; …" if len(left) > _MOST_NAMED else ""
        plan.warn(
            Place(name),
            f"The file no longer has {counted(len(left), 'row')} of its last import ({named}{more}). "
            "Their records still stand, even with --update. Withdraw a wrong one on its page.",
        )


def _note(plan: ImportPlan, name: str, found: list[tuple[_Row, Edit]]) -> None:
    told = 0
    for (machine_id, at, placed), edit in found:
        # Somebody may have made the same correction on the record's page.
        repeat = Seen([edit.now]).repeat(placed.row, placed.bearing_id)
        if repeat and not (repeat.adds or edit.copies):
            continue
        plan.records[machine_id][at] = placed._replace(edit=edit)
        plan.tally.edited += 1
        if (told := told + 1) <= _MOST_NAMED or plan.update:
            fate = "corrects its record" if plan.update else "was edited, but its old record still stands"
            plan.warn(placed.place, f"This row {fate}: {_in_words(plan, edit.now)}.")
        if edit.copies and plan.update:
            plan.warn(placed.place, "The copy that this row added before is merged into that record.")
    if told and not plan.update:
        plan.warn(Place(name), f"Edited since the last import: {counted(told, 'row')}. {REMEDY}")


def find_edits(plan: ImportPlan, register_places: list[Place]) -> set[Place]:
    """Mark the rows that are edits of the last file of their name. Returns those that correct nothing."""
    files: dict[str, list[_Row]] = defaultdict(list)
    for machine_id, rows in plan.records.items():
        for at, placed in enumerate(rows):
            files[placed.place.file].append(_Row(machine_id, at, placed))
    latest = {(place.file, place.sheet, place.row) for place in register_places}
    for name, found in files.items():
        _compare(
            plan, name, sorted(found, key=lambda it: (it.placed.place.sheet, it.placed.place.row)), latest
        )
    marked = (it for rows in plan.records.values() for it in rows if it.edit and not plan.update)
    return {it.place._replace(column="") for it in marked}


def with_remedy(problem: Problem, edited: set[Place]) -> Problem:
    """Tell of --update where an edited row clashes, most likely with its own old record."""
    if problem.place._replace(column="") in edited:
        return problem._replace(message=f"{problem.message} The row was edited. {REMEDY}")
    return problem


def correct_records(tx: Transaction, plan: ImportPlan) -> list[list[object]]:
    """Store the plan's corrections through the gate, and return the entries by which to undo them."""
    undo: list[list[object]] = []
    for place, row, _, _, edit in (it for rows in plan.records.values() for it in rows if plan.corrects(it)):
        assert edit
        found = records.live(tx.session, col(Record.id) == edit.now.id, Record.version == edit.now.version)
        if not found:
            raise Overtaken
        for copy in records.live(tx.session, col(Record.id).in_(edit.copies), Record.version == 1):
            admit.withdraw(tx, copy, f"Merged into the record that {place} corrects")
            undo.append([COPY, copy.id, 1, 2])
        was, (record,) = edit.imported, found
        given = {
            "day": (was.day, row.date),
            "detail": (read_detail(was.detail), row.detail),
            "meter": (was.meter, was.meter if row.meter is None else row.meter),
            "note": (was.note, row.note or was.note),
            "done_by": (was.done_by, row.by or was.done_by),
        }
        # What the row did not change keeps any correction that was made on the record's page.
        changed = {name: new for name, (old, new) in given.items() if new != old}
        draft = records.draft_of(record)._replace(**changed)  # type: ignore[arg-type]
        admit.amend(tx, [(record, draft)], f"Edited in {place}", confirmed=True)
        undo.append([Record.__tablename__, record.id, record.version, record.version + 1])
    return undo
