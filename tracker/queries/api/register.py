"""Sites, machines, bearings and their records."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import ColumnElement, Select, select
from sqlmodel import col

from reports.fitting_words import resembles_in_words
from schemas.errors import Unavailable
from schemas.records import Clearance, Reading, Work
from schemas.values import fold
from tracker.core.context import Context
from tracker.core.transaction import Transaction
from tracker.queries.api.cursors import ApiItem, CursorPage, CursorQuery, cursor_page_of, reading, rows_after
from tracker.queries.fleet import answers
from tracker.queries.fleet.lists import BearingLine, bearing_lines, machine_standings
from tracker.queries.machine_standing import machine_summary
from tracker.store import histories, records
from tracker.store.tables import (
    Bearing,
    BearingSummary,
    Installation,
    Machine,
    MachineSummary,
    MachineType,
    Record,
    RetiredMachine,
)


def sites(ctx: Context, wanted: CursorQuery) -> CursorPage:
    with ctx.read() as tx:
        items = (site.model_dump() for _, site in sorted(tx.sites.items()))
        return cursor_page_of(items, lambda item: [item["id"]], wanted)


def _machines() -> Select[*tuple[Any, ...]]:
    query = select(Machine, MachineSummary, col(MachineType.name), col(RetiredMachine.since)).select_from(
        Machine
    )
    return query.outerjoin(MachineSummary).outerjoin(MachineType).outerjoin(RetiredMachine)


def _machine_items(tx: Transaction, rows: Sequence[Sequence[Any]]) -> list[ApiItem]:
    rows = [(row, summary or machine_summary(tx.session, row.id), *rest) for row, summary, *rest in rows]
    reports = machine_standings(tx, [row[1] for row in rows])
    return [
        summary.model_dump()
        | row.model_dump()
        | {"site": tx.all_sites[row.site_id].name, "type": type_name, "retired_on": retired_on}
        | {"out_of_service": summary.out_since is not None, "standing": reports[row.id].standing}
        for row, summary, type_name, retired_on, *_ in rows
    ]


def machines(ctx: Context, wanted: CursorQuery, name: str | None, *, retired: bool = False) -> CursorPage:
    with reading(ctx, wanted) as (tx, todays):
        query = _machines().where(col(Machine.site_id).in_(todays))
        query = query.where(col(RetiredMachine.since).is_not(None) == retired)
        query = query.where(col(Machine.key) == fold(name)) if name else query
        rows, last = rows_after(tx, query, [Machine.id], wanted)
        return CursorPage(_machine_items(tx, rows), last)


def machine(ctx: Context, machine_id: int) -> ApiItem:
    with ctx.read() as tx:
        query = _machines().where(col(Machine.id) == tx.get(Machine, machine_id).id)
        return _machine_items(tx, tx.session.execute(query).all())[0]


def lines_of(tx: Transaction, bearing_ids: list[int]) -> list[BearingLine]:
    """The bearings' list lines, in the order given."""
    found = bearing_lines(tx, tx.todays(), [col(BearingSummary.bearing_id).in_(bearing_ids)], "", 0, None)
    by_id = {line.summary.bearing_id: line for line in found}
    if len(by_id) < len(bearing_ids):
        raise Unavailable("It has just been moved, and is still being worked out. Ask again shortly.")
    return [by_id[id_] for id_ in bearing_ids]


def bearing_item(tx: Transaction, line: BearingLine) -> ApiItem:
    summary = line.summary.model_dump()
    now = {"id": line.summary.bearing_id, "state": line.state, "status": line.status}
    return summary | answers.identity(tx, summary) | answers.alerts(summary, line.today, line.standing) | now


def bearings(ctx: Context, wanted: CursorQuery, serial: str | None, machine_id: int | None) -> CursorPage:
    with reading(ctx, wanted) as (tx, todays):
        query = select(col(Bearing.id)).join(BearingSummary).where(col(BearingSummary.site_id).in_(todays))
        query = query.where(col(Bearing.key) == fold(serial)) if serial else query
        query = query.where(col(BearingSummary.machine_id) == machine_id) if machine_id else query
        rows, last = rows_after(tx, query, [Bearing.id], wanted)
        return CursorPage([bearing_item(tx, line) for line in lines_of(tx, [row[0] for row in rows])], last)


def _installation_item(tx: Transaction, row: Installation) -> ApiItem:
    """An installation for the API, without the name of another site's machine."""
    host = tx.session.get_one(Machine, row.machine_id)
    seen = tx.actor.sees(host.site_id)
    place = {"machine_id": host.id if seen else None, "machine": host.name if seen else None}
    return row.model_dump() | place | {"installed": row.installed_on, "removed": row.removed_on}


def bearing(ctx: Context, bearing_id: int) -> ApiItem:
    with ctx.read() as tx:
        row = tx.get(Bearing, bearing_id)
        fitted = histories.installations(tx.session, Installation.bearing_id == row.id)
        own: ApiItem = {"prior_hours": row.prior_hours, "note": row.note}
        own["warnings"] = [resembles_in_words(row.resembles)] if row.resembles else []
        item = bearing_item(tx, lines_of(tx, [row.id])[0]) | own
        return item | {"installations": [_installation_item(tx, each) for each in fitted]}


def _record_item(record: Record) -> ApiItem:
    detail = records.read_detail(record.detail)
    return record.model_dump() | {
        "date": record.day,
        "by": record.done_by,
        "text": str(detail),
        "task": detail.task if isinstance(detail, Work) else None,
        "old_meter": detail.old_meter if isinstance(detail, Reading) else None,
        "method": detail.method if isinstance(detail, Clearance) else None,
        "points_mm": detail.points_mm() if isinstance(detail, Clearance) else None,
    }


def _records(tx: Transaction, about: ColumnElement[bool], wanted: CursorQuery) -> CursorPage:
    query = select(Record).where(col(Record.current), records.VISIBLE, about)
    rows, last = rows_after(tx, query, [Record.number], wanted)
    return CursorPage([_record_item(row[0]) for row in rows], last)


def machine_records(ctx: Context, wanted: CursorQuery, machine_id: int) -> CursorPage:
    with ctx.read() as tx:
        return _records(tx, col(Record.machine_id) == tx.get(Machine, machine_id).id, wanted)


def bearing_records(ctx: Context, wanted: CursorQuery, bearing_id: int) -> CursorPage:
    with ctx.read() as tx:
        return _records(tx, col(Record.bearing_id) == tx.get(Bearing, bearing_id).id, wanted)
