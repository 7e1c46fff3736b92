"""What is due, worn, found and to be replaced."""

from collections.abc import Collection
from datetime import date
from typing import Any

from sqlalchemy import ColumnElement, Select, SQLColumnExpression, func, literal, select, union_all
from sqlmodel import col

from schemas.findings import FindingState
from schemas.standing import Standing
from schemas.tasks import Status
from schemas.wear import WearState
from tracker.core.context import Context
from tracker.core.findings import FindingLine, finding_in, finding_line
from tracker.queries.api.cursors import ApiItem, CursorPage, CursorQuery, cursor_page_of, reading, rows_after
from tracker.queries.api.register import bearing_item, lines_of
from tracker.queries.fleet import answers, standings
from tracker.queries.fleet.replacements import plan_lines
from tracker.store.summaries import findings as stored_findings
from tracker.store.summaries import lists
from tracker.store.summaries.standings import is_among
from tracker.store.tables import BearingSummary, DeadlineRow, FindingRow, MachineSummary, VacancyRow, WearRow


def _or_never(day: SQLColumnExpression[date | None]) -> ColumnElement[date | None]:
    return func.coalesce(day, date.max)


def due(ctx: Context, wanted: CursorQuery, statuses: Collection[Status], as_of: date | None) -> CursorPage:
    with reading(ctx, wanted) as (tx, todays):
        if as_of:
            names = {tx.all_sites[id_].name for id_ in todays}
            every = answers.due(ctx, as_of, everything=Status.OK in statuses)
            chosen = (it for it in every if it["status"] in statuses and it["site"] in names)
            return cursor_page_of(chosen, answers.due_order, wanted)
        rank, task = lists.status_rank(DeadlineRow, todays), col(DeadlineRow.task)
        query = (
            select(col(DeadlineRow.bearing_id), task)
            .join(BearingSummary, col(BearingSummary.bearing_id) == DeadlineRow.bearing_id)
            .where(col(DeadlineRow.site_id).in_(todays), rank.in_([each.rank for each in statuses]))
        )
        order = (
            rank,
            _or_never(col(DeadlineRow.expected_date)),
            BearingSummary.key,
            task,
            BearingSummary.maker,
        )
        rows, last = rows_after(tx, query, order, wanted)
        stored = {
            (row["bearing_id"], row["task"]): (summary, row, todays[summary["site_id"]])
            for summary, deadlines in answers.summaries_of(tx, list({row[0] for row in rows}), None)
            for row in deadlines
        }
        return CursorPage([answers.due_item(tx, *stored[row[0], row[1]]) for row in rows], last)


def wear(ctx: Context, wanted: CursorQuery, states: Collection[WearState], as_of: date | None) -> CursorPage:
    with reading(ctx, wanted) as (tx, todays):
        if as_of:
            names = {tx.all_sites[id_].name for id_ in todays}
            chosen = (it for it in answers.wear(ctx, as_of) if it["state"] in states and it["site"] in names)
            return cursor_page_of(chosen, answers.wear_order, wanted)
        rank, method = lists.state_rank(todays, WearRow), col(WearRow.method)
        query = select(col(WearRow.bearing_id), method).where(
            col(WearRow.site_id).in_(todays), rank.in_([each.rank for each in states])
        )
        order = rank, -func.coalesce(WearRow.used, 0.0), WearRow.key, method, WearRow.maker
        rows, last = rows_after(tx, query, order, wanted)
        items = {
            (summary["bearing_id"], item["method"]): item
            for summary, _ in answers.summaries_of(tx, list({row[0] for row in rows}), None)
            for item in answers.wear_items(tx, summary, todays[summary["site_id"]])
        }
        return CursorPage([items[row[0], row[1]] for row in rows], last)


def standing(
    ctx: Context, wanted: CursorQuery, among: Collection[Standing], as_of: date | None
) -> CursorPage:
    with reading(ctx, wanted) as (tx, todays):
        if as_of:
            names = {tx.all_sites[id_].name for id_ in todays}
            chosen = (
                it for it in standings.standing(ctx, as_of) if it["standing"] in among and it["site"] in names
            )
            return cursor_page_of(chosen, standings.order, wanted)
        fitted = select(
            lists.bearing_standing(todays).label("gravest"),
            col(BearingSummary.key),
            col(BearingSummary.machine_id),
            col(BearingSummary.bearing_id),
        ).where(col(BearingSummary.site_id).in_(todays), lists.IS_INSTALLED)
        empty = select(
            lists.position_standing(todays), literal(""), col(MachineSummary.machine_id), literal(0)
        )
        empty = empty.where(col(MachineSummary.site_id).in_(todays), lists.lacks_a_bearing(todays))
        c = union_all(fitted, empty).subquery().c
        query = select(c.machine_id, c.bearing_id)
        query = query if set(among) == set(Standing) else query.where(is_among(c.gravest, among))
        rows, last = rows_after(tx, query, list(c), wanted)
        found = (
            *standings.bearing_items(tx, [row[1] for row in rows if row[1]], None),
            *standings.empty_items(tx, [row[0] for row in rows if not row[1]], None),
        )
        items = {(it["machine_id"], it["bearing_id"] or 0): it for it in found}
        return CursorPage([items[key] for row in rows if (key := (row[0], row[1])) in items], last)


def replacements(ctx: Context, wanted: CursorQuery) -> CursorPage:
    with reading(ctx, wanted) as (tx, todays):
        id_, site_id = col(BearingSummary.bearing_id), col(BearingSummary.site_id)
        days = _or_never(col(BearingSummary.order_by)), _or_never(col(BearingSummary.replace_median))
        installed: Select[*tuple[Any, ...]] = select(
            days[0].label("order_by"), days[1].label("median"), id_.label("id")
        )
        # An item has its bearing, so an empty position is left out once its ring is out of the user's sight.
        empty = select(col(VacancyRow.order_by), col(VacancyRow.needed_on), -col(VacancyRow.installation_id))
        every = union_all(
            installed.where(site_id.in_(todays), lists.IS_INSTALLED),
            empty.where(
                col(VacancyRow.site_id).in_(todays), id_ == VacancyRow.bearing_id, site_id.in_(tx.sites)
            ),
        ).subquery()
        rows, last = rows_after(tx, select(every.c.id), list(every.c), wanted)
        ids = [row[0] for row in rows]
        vacancies = {
            -it.installation_id: it
            for it in lists.vacancies(tx.session, todays)
            if -it.installation_id in ids
        }
        fitted = [it for it in ids if it not in vacancies]
        found = plan_lines(tx, [*vacancies.values()], lines_of(tx, fitted))
        lines = dict(zip([*vacancies, *fitted], found, strict=True))
        items = []
        for line in (lines[it] for it in ids):
            need = line.need
            items.append(
                {"bearing": line.bearing and bearing_item(tx, line.bearing), "order_by": line.row.order_by}
                | {"replace_date": need and need.dates._asdict(), "cause": need and need.cause}
                | {"empty_position_on": line.row.machine if line.is_vacant else None}
                | {"spares_at": line.spares_at, "has_spare": line.has_spare, "currency": line.currency}
                | {"expected_on": line.order and line.order.detail.expected_on, "order_trouble": line.trouble}
                | line.model.model_dump(include={"lead_months", "price"})
            )
        return CursorPage(items, last)


def _finding_item(line: FindingLine) -> ApiItem:
    place = {"machine": line.machine, "site": line.site.name, "date": line.row.day}
    return line.row.model_dump() | place | {"state": line.state, "open": line.state.is_open}


def findings(ctx: Context, wanted: CursorQuery, states: Collection[FindingState]) -> CursorPage:
    with reading(ctx, wanted) as (tx, todays):
        rank = stored_findings.state_rank(todays)
        query = select(FindingRow).where(
            stored_findings.arisen(todays), stored_findings.in_states(todays, states)
        )
        rows, last = rows_after(
            tx, query, (rank, FindingRow.day, FindingRow.bearing_id, FindingRow.key), wanted
        )
        return CursorPage([_finding_item(finding_line(tx, row[0], row[1])) for row in rows], last)


def finding(ctx: Context, bearing_id: int, key: str) -> ApiItem:
    with ctx.read() as tx:
        view = finding_in(tx, bearing_id, key)
        found, row = view.finding, tx.session.get_one(FindingRow, (bearing_id, key))
        return _finding_item(finding_line(tx, row, view.state.rank)) | {
            "revision": found.revision,
            "decisions": [{"date": entry.day} | decision.model_dump() for entry, decision in found.decisions],
        }
