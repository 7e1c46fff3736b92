"""The replacement plan."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from sqlalchemy import select as select_columns
from sqlmodel import col, func, select

from schemas.plan import Need
from schemas.register import Whereabouts, currency_code
from schemas.tasks import Deadline, Task
from schemas.wear import WearState
from tracker.core.context import Context
from tracker.core.transaction import Transaction
from tracker.queries.fleet.lists import BearingLine, bearing_lines
from tracker.queries.paging import Page, page_of, window
from tracker.rules.forecast.replacement import quarter_of
from tracker.rules.forecast.spares import Claim, is_spare, served
from tracker.store.db.database import in_chunks
from tracker.store.summaries import lists
from tracker.store.summaries.summary_rows import DEADLINE_FIELDS, need_in
from tracker.store.tables import BearingModel, BearingSummary, DeadlineRow, Site, VacancyRow


@dataclass(frozen=True)
class PlanLine:
    row: BearingSummary | VacancyRow
    """The installed bearing, or the empty position."""
    bearing: BearingLine | None
    """None if the ring that left the position is at a site that the user may not see."""
    site: Site
    today: date
    need: Need | None
    model: BearingModel
    spares_at: list[str]
    """The site of each sound spare of its model."""
    has_spare: bool
    """Whether one is left for it, after the bearings that need one more urgently."""
    measure_by: date | None
    """When its clearance is next to be measured, if it has no likely date."""

    @property
    def is_vacant(self) -> bool:
        return isinstance(self.row, VacancyRow)

    @property
    def currency(self) -> str:
        return currency_code(self.model.currency)


class Demand(NamedTuple):
    model: BearingModel
    number: int

    @property
    def cost(self) -> float | None:
        return None if self.model.price is None else self.model.price * self.number

    @property
    def currency(self) -> str:
        return currency_code(self.model.currency)


@dataclass(frozen=True)
class Quarter:
    number: int
    needs: list[Demand]

    @property
    def bearings(self) -> int:
        return sum(need.number for need in self.needs)

    @property
    def unpriced(self) -> int:
        return sum(need.number for need in self.needs if need.cost is None)

    @property
    def costs(self) -> dict[str, float]:
        """By currency."""
        totals: dict[str, float] = defaultdict(float)
        for need in self.needs:
            if need.cost is not None:
                totals[need.currency] += need.cost
        return dict(totals)


@dataclass(frozen=True)
class Outline:
    quarters: list[Quarter]
    """The first is the present quarter, which also counts the replacements that are overdue."""
    later: int
    unknown: int
    """Installed bearings with no likely date."""


class Bars(NamedTuple):
    """How many bearings need replacing in each coming quarter, later, or at no known date."""

    quarters: dict[int, int]
    later: int
    unknown: int


def _slot(quarter: int | None, first: int, quarters: int) -> int:
    """Return a quarter's index in a list of the coming quarters, followed by "later" and "no date"."""
    return -1 if quarter is None else min(max(quarter - first, 0), quarters)


def bars_of(by_quarter: dict[int | None, int], today: date, quarters: int = 8) -> Bars:
    first, counts = quarter_of(today), [0] * (quarters + 2)
    for quarter, number in by_quarter.items():
        counts[_slot(quarter, first, quarters)] += number
    *coming, later, unknown = counts
    return Bars(dict(enumerate(coming, first)), later, unknown)


def _models(tx: Transaction, ids: set[int]) -> dict[int, BearingModel]:
    return {row.id: row for row in tx.session.exec(select(BearingModel).where(col(BearingModel.id).in_(ids)))}


def outline(ctx: Context, site_id: int | None = None, quarters: int = 8) -> Outline:
    with ctx.read() as tx:
        todays = tx.todays(site_id)
        first = quarter_of(min(todays.values(), default=date.min))
        group = col(BearingSummary.replace_quarter), col(BearingSummary.model_id)
        query = select(*group, func.count()).where(
            col(BearingSummary.site_id).in_(todays), lists.IS_INSTALLED
        )
        counts: list[dict[int, int]] = [defaultdict(int) for _ in range(quarters + 2)]
        for quarter, model_id, number in tx.session.exec(query.group_by(*group)):
            counts[_slot(quarter, first, quarters)][model_id] += number
        for it in lists.vacancies(tx.session, todays):
            counts[_slot(quarter_of(it.needed_on), first, quarters)][it.model_id] += 1
        *coming, later, unknown = counts
        models = _models(tx, {id_ for each in coming for id_ in each})
        needs = ([Demand(models[id_], number) for id_, number in each.items()] for each in coming)
        return Outline(
            [Quarter(first + at, sorted(it, key=lambda need: need.model.key)) for at, it in enumerate(needs)],
            sum(later.values()),
            sum(unknown.values()),
        )


def spares_in_store(tx: Transaction, model_ids: Collection[int]) -> list[BearingLine]:
    """List the sound spares of these models, at any of the user's sites."""
    stored = (
        col(BearingSummary.whereabouts) == Whereabouts.STORED,
        col(BearingSummary.model_id).in_(model_ids),
    )
    found = bearing_lines(tx, tx.todays(), list(stored), "serial", 0, None)
    return [
        it
        for it in found
        if is_spare(Whereabouts(it.summary.whereabouts), it.state, it.standing, it.summary.model)
    ]


def _vacancy_claim(row: VacancyRow) -> Claim:
    return Claim.of_vacancy(row.installation_id, row.model_id, row.order_by)


def _served(tx: Transaction, spare_models: list[int]) -> set[int]:
    it, states = BearingSummary, list(WearState)
    columns = col(it.bearing_id), col(it.model_id), col(it.used), col(it.order_by)
    query = select_columns(lists.state_rank(tx.todays()), *columns).where(
        lists.IS_INSTALLED, col(it.model_id).in_(set(spare_models)), col(it.site_id).in_(tx.sites)
    )
    claims = [
        Claim(id_, model_id, states[rank], used, order_by)
        for rank, id_, model_id, used, order_by in tx.session.connection().execute(query)
    ]
    return served([*claims, *map(_vacancy_claim, lists.vacancies(tx.session, tx.todays()))], spare_models)


def _next_tests(tx: Transaction, bearing_ids: list[int]) -> dict[int, date | None]:
    query = select(DeadlineRow).where(DeadlineRow.task == Task.CLEARANCE.value)
    return {
        row.bearing_id: Deadline(**row.model_dump(include=set(DEADLINE_FIELDS))).day
        for some in in_chunks(bearing_ids)
        for row in tx.session.exec(query.where(col(DeadlineRow.bearing_id).in_(some)))
    }


def plan_lines(tx: Transaction, vacancies: list[VacancyRow], installed: list[BearingLine]) -> list[PlanLine]:
    models = _models(tx, {it.model_id for it in vacancies} | {it.summary.model_id for it in installed})
    spares = spares_in_store(tx, models)
    have_one = _served(tx, [it.summary.model_id for it in spares])
    tests = _next_tests(tx, [it.summary.bearing_id for it in installed if not it.summary.replace_likely])
    sites: dict[int, list[str]] = defaultdict(list)
    for spare in spares:
        sites[spare.summary.model_id].append(spare.site.name)
    todays = tx.todays()
    taken_off = {
        it.summary.bearing_id: it
        for ids in in_chunks({row.bearing_id for row in vacancies})
        for it in bearing_lines(tx, todays, [col(BearingSummary.bearing_id).in_(ids)], "", 0, None)
    }

    def line(
        row: BearingSummary | VacancyRow, ring: BearingLine | None, need: Need | None, id_: int
    ) -> PlanLine:
        place, model = (tx.all_sites[row.site_id], todays[row.site_id]), models[row.model_id]
        return PlanLine(
            row, ring, *place, need, model, sorted(sites[model.id]), id_ in have_one, tests.get(id_)
        )

    return [
        *(
            line(
                it,
                taken_off.get(it.bearing_id),
                Need.taken_off(it.needed_on, it.order_by),
                _vacancy_claim(it).id,
            )
            for it in vacancies
        ),
        *(line(it.summary, it, need_in(it.summary), it.summary.bearing_id) for it in installed),
    ]


def plan(ctx: Context, site_id: int | None = None, page: int | None = 1) -> Page[PlanLine]:
    """List what cannot run, then the rest by when to order: one page, or all if `page` is None."""
    with ctx.read() as tx:
        todays, (offset, limit) = tx.todays(site_id), window(page)
        vacancies = lists.vacancies(tx.session, todays)
        shown, skipped = vacancies[offset:][:limit], max(0, offset - len(vacancies))
        found = bearing_lines(
            tx, todays, [lists.IS_INSTALLED], "order", skipped, limit and limit - len(shown)
        )
        return page_of(plan_lines(tx, shown, found), page)
