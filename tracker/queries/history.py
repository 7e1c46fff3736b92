"""Records with their versions, and the log of changes."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from typing import Literal

from sqlalchemy import ColumnElement
from sqlalchemy.orm import aliased
from sqlmodel import col, select

from schemas.errors import Forbidden, NotFound
from schemas.records import Clearance
from tracker.core.context import Context
from tracker.core.permissions import answers_for, require_right_to, site_of
from tracker.core.transaction import Transaction
from tracker.queries.paging import Page, page_of, window
from tracker.rules.facts import BearingFacts
from tracker.rules.findings.inspections import lacks_clearance, needs_clearance
from tracker.rules.hours.readings import MeterValue, clash_with
from tracker.store import histories, records
from tracker.store.db.database import in_chunks
from tracker.store.records import RecordLine
from tracker.store.tables import Bearing, Machine, Record, Site

RECORDS_A_PAGE = 20


@dataclass(frozen=True)
class Clash:
    """Why a meter value waits for review, and where the other value stands."""

    explanation: str
    other_record_id: str | None
    other_installation_id: int | None
    other_is_earlier: bool


@dataclass(frozen=True)
class RecordView:
    versions: list[RecordLine]
    """Newest first."""
    companions: list[RecordLine]
    """What else was logged in the same visit."""
    machine: Machine | None
    bearing: Bearing | None
    site: Site
    today: date
    clash: Clash | None
    may_correct: bool
    is_own: bool
    is_baseline: bool

    @property
    def current(self) -> RecordLine:
        return self.versions[0]


def lines_of(tx: Transaction, found: Iterable[Record]) -> list[RecordLine]:
    """Read records to be shown. Whether a checklist is complete rests on its bearing's other records."""
    read = [(record, records.read_detail(record.detail)) for record in found]
    asking = {it.bearing_id for it, detail in read if it.bearing_id and needs_clearance(detail)}
    facts: dict[int | None, BearingFacts] = {
        id_: history.assessment.facts
        for chunk in in_chunks(asking, histories.MOST_LOADED)
        for id_, history in histories.load(tx.session, chunk).bearings.items()
    }
    return [
        RecordLine(
            it, detail, it.bearing_id in facts and lacks_clearance(facts[it.bearing_id], it.day, detail)
        )
        for it, detail in read
    ]


def _record_page(
    tx: Transaction, page: int | None, *conditions: ColumnElement[bool] | bool
) -> Page[RecordLine]:
    offset, limit = window(page, RECORDS_A_PAGE)
    query = select(Record).where(records.VISIBLE, *conditions)
    query = query.order_by(col(Record.day).desc(), col(Record.number).desc()).offset(offset).limit(limit)
    return page_of(lines_of(tx, tx.session.exec(query).all()), page, RECORDS_A_PAGE)


def history_page(
    tx: Transaction, page: int, column: Literal["bearing_id", "machine_id"], id_: int
) -> Page[RecordLine]:
    """A page of a bearing's or a machine's records, withdrawn ones too, newest first.

    One that was moved away is there in the last version that it had here, which is not current.
    """
    later = aliased(Record)
    stayed = select(later.number).where(
        later.id == Record.id, later.version > Record.version, getattr(later, column) == id_
    )
    return _record_page(tx, page, getattr(Record, column) == id_, col(Record.current) | ~stayed.exists())


def _clash(tx: Transaction, record: Record) -> Clash | None:
    if not record.held or record.withdrawn or record.machine_id is None or record.meter is None:
        return None
    value = MeterValue(record.day, record.meter, None, record.id)
    found = clash_with(histories.accepted_meter_values(tx.session, record.machine_id), value)
    if found is None:
        return None
    value = value if value in found[:2] else found.later
    kind, _, installation_id = found.other(value).source.partition("/")
    if installation_id:
        return Clash(found.explain(value), None, int(installation_id), value == found.later)
    return Clash(found.explain(value), kind, None, value == found.later)


def _may_change(tx: Transaction, line: RecordLine) -> bool:
    try:
        require_right_to(tx.actor, line.detail)
    except Forbidden:
        return False
    return tx.actor.sees(site_of(tx, line.record))


def _is_baseline(tx: Transaction, line: RecordLine) -> bool:
    if not isinstance(line.detail, Clearance) or (bearing_id := line.record.bearing_id) is None:
        return False
    condition = histories.load(tx.session, [bearing_id]).bearings[bearing_id].assessment.measured
    return any(it.baseline_id == line.record.id for series in condition.series for it in series.points)


def view_record(ctx: Context, record_id: str) -> RecordView:
    """Load a record. One from another site can be read with its bearing, but not changed."""
    with ctx.read() as tx:
        versions = lines_of(tx, reversed(records.versions(tx.session, record_id)))
        record = versions[0].record if versions else None
        machine = tx.session.get(Machine, record.machine_id) if record and record.machine_id else None
        bearing = tx.session.get(Bearing, record.bearing_id) if record and record.bearing_id else None
        machine = machine if machine and tx.actor.sees(machine.site_id) else None
        bearing = bearing if bearing and tx.actor.sees(bearing.site_id) else None
        if record is None or not (machine or bearing):
            raise NotFound("There is no such record at your sites.")
        site_id = site_of(tx, record)
        visit = records.live(tx.session, Record.visit_id == record.visit_id) if record.visit_id else []
        return RecordView(
            versions,
            lines_of(tx, (other for other in visit if other.id != record.id)),
            machine,
            bearing,
            tx.all_sites[site_id],
            tx.today(site_id),
            _clash(tx, record) if machine else None,
            _may_change(tx, versions[0]),
            answers_for(tx.actor, versions[-1].record),
            _is_baseline(tx, versions[0]),
        )


def whole_history(
    ctx: Context, bearing_id: int | None = None, machine_id: int = 0
) -> tuple[str, list[RecordLine], dict[int, str]]:
    """A bearing's or else a machine's name, its records, and the serials of the bearings in them."""
    with ctx.read() as tx:
        if bearing_id is None:
            name, here = tx.get(Machine, machine_id).name, Record.machine_id == machine_id
        else:
            name, here = tx.get(Bearing, bearing_id).serial, Record.bearing_id == bearing_id
        named = col(Bearing.id).in_(select(Record.bearing_id).where(here))
        serials = dict(tx.session.exec(select(Bearing.id, Bearing.serial).where(named)).all())
        return name, _record_page(tx, None, here, Record.current).items, serials
