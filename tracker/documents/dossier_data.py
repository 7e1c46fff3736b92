"""All that is stored about one bearing, as far as the user may see it."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple, TypeVar

from sqlalchemy import ColumnElement
from sqlalchemy import select as select_columns
from sqlmodel import col, func, select

from schemas.admission import Cause
from schemas.standing import StandingReason
from schemas.units import Units
from tracker.core.context import Context
from tracker.core.findings import return_of
from tracker.core.transaction import Transaction
from tracker.documents.routine import Entry, ImportWithdrawal, Run, routine_runs
from tracker.queries.bearing import BearingView, bearing_changes, view_bearing
from tracker.queries.changes import ELSEWHERE
from tracker.queries.history import lines_of
from tracker.queries.machine_standing import standing_of_machine
from tracker.rules.findings.findings import Finding, findings_of
from tracker.rules.findings.stops import Stop
from tracker.store import histories, records
from tracker.store.db.database import in_chunks
from tracker.store.records import RecordLine
from tracker.store.tables import Bearing, Change, ImportBatch, Installation, Machine, PhotoRow, Record, Site
from tracker.store.tables.base import table_of

D = TypeVar("D")
Versions = list[RecordLine]
"""Of one record, oldest first."""


@dataclass(frozen=True)
class Dossier:
    view: BearingView
    records: dict[str, Versions]
    """By id, oldest first. Withdrawn ones too."""
    machine_records: dict[str, Versions]
    """Those of its machines alone, such as meter readings, while it was in them."""
    routine: list[Run]
    machine_routine: list[Run]
    """The records that are left out of `records` and of `machine_records`, to be counted instead."""
    changes: list[Change]
    """Oldest first."""
    machines: dict[int, Machine]
    """Those that the user may see."""
    sites: dict[int, Site]
    """By machine."""
    findings: list[Finding]
    stops: list[Stop]
    """What keeps its present machine out of service."""
    restrictions: list[StandingReason]
    """Those that its machine's other rings put on it."""
    units: Units
    made_by: str
    made_at: datetime

    def machine_name(self, machine_id: int | None) -> str:
        machine = self.machines.get(machine_id or 0)
        return machine.name if machine else ELSEWHERE if machine_id else ""

    def zone(self, record: Record) -> str:
        return self.sites.get(record.machine_id or 0, self.view.site).time_zone

    def site_name(self, machine_id: int | None) -> str:
        site = self.sites.get(machine_id) if machine_id else self.view.site
        return site.name if site else "Another site"


def of_kind(found: Iterable[Versions], kind: type[D]) -> list[tuple[Versions, D]]:
    """The records of one kind, each with the detail of its latest version."""
    return [(versions, detail) for versions in found if isinstance(detail := versions[-1].detail, kind)]


class LifeSize(NamedTuple):
    records: int
    """The versions recorded on the machines that a bearing has been in, or on itself if those are more."""
    photos: int


def life_size(ctx: Context, bearing_id: int, most: int) -> LifeSize:
    """Count no further than `most`, and in indexes alone, so that the count costs the server nothing."""
    with ctx.read() as tx:
        tx.get(Bearing, bearing_id)
        been_in = select(Installation.machine_id).where(Installation.bearing_id == bearing_id)
        rows = (
            select(Record.machine_id).where(col(Record.machine_id).in_(been_in)),
            select(Record.bearing_id).where(Record.bearing_id == bearing_id),
            select(PhotoRow.bearing_id).where(PhotoRow.bearing_id == bearing_id),
        )
        counts = (select(func.count()).select_from(it.limit(most).subquery()) for it in rows)
        theirs, own, photos = (tx.session.exec(it).one() for it in counts)
        return LifeSize(max(theirs, own), photos)


def _entries(
    tx: Transaction, rows: list[Installation] | None, *conditions: ColumnElement[bool]
) -> list[Entry]:
    """Read each record in outline, since a whole `Record` for each reading would not fit in memory.

    With `rows`, only those with a version in one of these installations, so that no correction hides one.
    """
    c = table_of(Record).c
    said = c.id, c.day, c.detail, c.machine_id, c.meter, c.note, c.done_by, c.visit_id
    state = c.version, c.cause, c.current, c.withdrawn, c.held, c.batch_id
    entered = c.entered_by, c.entered_at, c.reason
    query = select_columns(*said, *state, *entered).where(records.VISIBLE, *conditions).order_by(c.number)
    spans = [(row.machine_id, *row.span) for row in rows or ()]
    undone = set(tx.session.exec(select(ImportBatch.id).where(col(ImportBatch.withdrawn_at).is_not(None))))
    found: dict[str, Entry] = {}
    touched, wanted = set(), set()
    for it in tx.session.connection().execute(query.execution_options(yield_per=1000)):
        withdrawal = None
        if it.withdrawn and it.batch_id in undone and it.current and it.id in found and not it.held:
            withdrawal = ImportWithdrawal(it.entered_by, it.entered_at, it.reason)
        elif it.withdrawn or it.held or (it.version > 1 and it.cause != Cause.LATER_THAT_DAY):
            touched.add(it.id)
        if rows is None or any(
            id_ == it.machine_id and first <= it.day <= last for id_, first, last in spans
        ):
            wanted.add(it.id)
        found[it.id] = Entry(
            id=it.id,
            day=it.day,
            detail=records.read_detail(it.detail),
            machine_id=it.machine_id,
            meter=it.meter,
            note=it.note,
            by=it.done_by or ("Imported" if it.batch_id else it.entered_by),
            visit_id=it.visit_id,
            counts=it.current and not (it.withdrawn or it.held),
            untouched=it.current and it.id not in touched,
            withdrawal=withdrawal,
        )
    return [it for it in found.values() if it.id in wanted]


def _records(
    tx: Transaction,
    rows: list[Installation] | None,
    cited: Collection[str | None],
    *conditions: ColumnElement[bool],
) -> tuple[dict[str, Versions], list[Run]]:
    """Load the records that are listed, by day, and the runs of those that are only counted."""
    entries = _entries(tx, rows, *conditions)
    runs = routine_runs(entries, cited)
    counted = {it.id for run in runs for it in run.entries}
    listed: dict[str, Versions] = {
        it.id: [] for it in sorted(entries, key=lambda it: it.day) if it.id not in counted
    }
    query = select(Record).where(records.VISIBLE, *conditions).order_by(col(Record.number))
    stored = (it for ids in in_chunks(listed) for it in tx.session.exec(query.where(col(Record.id).in_(ids))))
    for line in lines_of(tx, stored):
        listed[line.record.id].append(line)
    return listed, runs


def view_dossier(ctx: Context, bearing_id: int, *, with_readings: bool = True) -> Dossier:
    # Records are read last: they are only ever added to, so all that the view rests on is among them.
    view = view_bearing(ctx, bearing_id)
    changes = bearing_changes(ctx, view)
    findings = findings_of(view.history.assessment, view.today)
    cited = {it.record_id for it in findings}
    restrictions = standing_of_machine(ctx, view.machine.id).restrictions if view.machine else []
    with ctx.read() as tx:
        rows = histories.all_installations(tx.session, Installation.bearing_id == bearing_id)
        been_in = (tx.session.get_one(Machine, row.machine_id) for row in rows)
        machines = {each.id: each for each in been_in if tx.actor.sees(each.site_id)}
        own, routine = _records(tx, None, cited, col(Record.bearing_id) == bearing_id)
        of_machines = (
            col(Record.machine_id).in_(machines),
            *(() if with_readings else (col(Record.kind) == "event",)),
            col(Record.bearing_id).is_(None),
        )
        theirs, machine_routine = _records(tx, view.history.installations, cited, *of_machines)
        return Dossier(
            view=view,
            records=own,
            machine_records=theirs,
            routine=routine,
            machine_routine=machine_routine,
            changes=changes[::-1],
            machines=machines,
            sites={id_: tx.all_sites[each.site_id] for id_, each in machines.items()},
            findings=findings,
            stops=return_of(tx, view.machine.id).stops if view.machine else [],
            restrictions=[
                it for it in restrictions if it.bearing_id != bearing_id and it not in view.standing.reasons
            ],
            units=tx.actor.units,
            made_by=tx.actor.name,
            made_at=tx.now,
        )
