"""The replacement plan."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from sqlalchemy import select as select_columns
from sqlmodel import col, func, select

from schemas.names import by_name, name_order
from schemas.orders import OpenOrder, OrderTrouble
from schemas.plan import Need
from schemas.register import Whereabouts, currency_code
from schemas.tasks import Deadline, Task
from schemas.wear import WearState
from tracker.core.context import Context
from tracker.core.orders import last_installation_in
from tracker.core.transaction import Transaction
from tracker.queries.fleet.lists import BearingLine, bearing_lines, ranked_lines
from tracker.queries.paging import Page, page_of, window
from tracker.rules.forecast.replacement import quarter_of
from tracker.rules.forecast.spares import Claim, is_spare, needs_spare, served
from tracker.store.db.database import in_chunks
from tracker.store.orders import Orders, needed_on, open_orders
from tracker.store.summaries import lists
from tracker.store.summaries.summary_rows import DEADLINE_FIELDS, need_in
from tracker.store.tables import Bearing, BearingModel, BearingSummary, DeadlineRow, Machine, Site, VacancyRow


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
    order: OpenOrder | None

    @property
    def needed_on(self) -> date | None:
        return self.need.dates.low if self.need else None

    @property
    def trouble(self) -> OrderTrouble | None:
        return self.order.trouble(self.needed_on, self.today) if self.order else None

    @property
    def cost(self) -> tuple[float | None, str]:
        """What it adds to the budget, with the currency."""
        return (0, self.currency) if self.has_spare and not self.order else price_of(self.model, self.order)

    @property
    def order_quarter(self) -> int | None:
        if self.order:
            return quarter_of(self.order.detail.ordered_on)
        return quarter_of(max(self.row.order_by, self.today)) if self.row.order_by else None

    @property
    def is_vacant(self) -> bool:
        return isinstance(self.row, VacancyRow)

    @property
    def currency(self) -> str:
        return currency_code(self.model.currency)


class OrderLine(NamedTuple):
    order: OpenOrder
    today: date
    needed_on: date | None
    """The early date of its ring's limit."""
    is_planned: bool
    """False once its position has another ring, or has left the plan."""
    price: float | None
    currency: str


class OrderView(NamedTuple):
    """What the forms of an order show."""

    machine: str
    serial: str
    model: BearingModel
    today: date
    order: OpenOrder | None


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


def models_by_id(tx: Transaction, ids: set[int]) -> dict[int, BearingModel]:
    return {row.id: row for row in tx.session.exec(select(BearingModel).where(col(BearingModel.id).in_(ids)))}


def by_quarter(ctx: Context, site_id: int | None, quarters: int = 12) -> list[tuple[int, BearingModel, int]]:
    """Count the rings by model and the quarter in which they are to be replaced. The overdue count now."""
    with ctx.read() as tx:
        todays = tx.todays(site_id)
        first = quarter_of(min(todays.values(), default=date.min))
        group = col(BearingSummary.replace_quarter), col(BearingSummary.model_id)
        query = select(*group, func.count()).where(
            col(BearingSummary.site_id).in_(todays), lists.IS_INSTALLED
        )
        empty = ((quarter_of(it.needed_on), it.model_id, 1) for it in lists.vacancies(tx.session, todays))
        counts: dict[tuple[int, int], int] = defaultdict(int)
        for quarter, model_id, number in [*tx.session.exec(query.group_by(*group)), *empty]:
            if quarter is not None and quarter < first + quarters:
                counts[max(quarter, first), model_id] += number
        models = models_by_id(tx, {id_ for _, id_ in counts})
        found = [(quarter, models[id_], number) for (quarter, id_), number in counts.items()]
        return sorted(found, key=lambda it: (it[0], name_order(it[1].name)))


def price_of(model: BearingModel, order: OpenOrder | None) -> tuple[float | None, str]:
    """Return the price paid, or else the model's, with its currency."""
    paid = order.detail if order and order.detail.price is not None else model
    return paid.price, currency_code(paid.currency)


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
        if is_spare(
            Whereabouts(it.summary.whereabouts),
            it.state,
            it.standing,
            it.summary.model,
            it.summary.removal_cause,
        )
    ]


def _vacancy_claim(row: VacancyRow) -> Claim:
    return Claim.of_vacancy(row.installation_id, row.model_id, row.order_by)


def served_claims(tx: Transaction, spare_models: list[int], orders: Orders) -> set[int]:
    """Share out the spares among the user's sites, and return the ids of the claims that get one."""
    if not spare_models:
        return set()
    it, states, todays = BearingSummary, list(WearState), tx.todays()
    columns = col(it.bearing_id), col(it.model_id), col(it.used), col(it.order_by)
    place = col(it.machine_id), col(it.site_id), col(it.replace_low)
    query = select_columns(lists.state_rank(todays), *columns, *place).where(
        lists.IS_INSTALLED, col(it.model_id).in_(set(spare_models)), col(it.site_id).in_(todays)
    )
    claims = [
        Claim(id_, model_id, states[rank], used, order_by)
        for rank, id_, model_id, used, order_by, machine, site, low in tx.session.connection().execute(query)
        if needs_spare(orders.get((machine or 0, id_)), low, todays[site])
    ]
    claims += [
        _vacancy_claim(row)
        for row in lists.vacancies(tx.session, todays)
        if needs_spare(orders.get((row.machine_id, row.bearing_id)), row.needed_on, todays[row.site_id])
    ]
    return served(claims, spare_models)


def _next_tests(tx: Transaction, bearing_ids: list[int]) -> dict[int, date | None]:
    query = select(DeadlineRow).where(DeadlineRow.task == Task.CLEARANCE.value)
    return {
        row.bearing_id: Deadline(**row.model_dump(include=set(DEADLINE_FIELDS))).day
        for some in in_chunks(bearing_ids)
        for row in tx.session.exec(query.where(col(DeadlineRow.bearing_id).in_(some)))
    }


def plan_lines(tx: Transaction, vacancies: list[VacancyRow], installed: list[BearingLine]) -> list[PlanLine]:
    models = models_by_id(tx, {it.model_id for it in vacancies} | {it.summary.model_id for it in installed})
    spares = spares_in_store(tx, models)
    orders = open_orders(tx.session)
    have_one = served_claims(tx, [it.summary.model_id for it in spares], orders)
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
        order = orders.get((row.machine_id or 0, row.bearing_id))
        return PlanLine(
            row, ring, *place, need, model, by_name(sites[model.id]), id_ in have_one, tests.get(id_), order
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
        found = lists.first_to_order(tx.session, todays, skipped, limit and limit - len(shown))
        return page_of(plan_lines(tx, shown, ranked_lines(tx, todays, found)), page)


def on_order(ctx: Context, site_id: int | None = None) -> list[OrderLine]:
    """List the rings that are awaited, those in trouble first."""
    with ctx.read() as tx:
        todays = tx.todays(site_id)
        orders = {key: it for key, it in open_orders(tx.session).items() if it.site_id in todays}
        needed, models = (
            needed_on(tx.session, orders),
            models_by_id(tx, {it.model_id for it in orders.values()}),
        )
        lines = [
            OrderLine(
                it, todays[it.site_id], needed.get(key), key in needed, *price_of(models[it.model_id], it)
            )
            for key, it in orders.items()
        ]
        return sorted(lines, key=lambda it: it.order.trouble(it.needed_on, it.today) is None)


def view_order(ctx: Context, machine_id: int, bearing_id: int) -> OrderView:
    with ctx.read() as tx:
        last_installation_in(tx, machine_id, bearing_id)
        machine, ring = tx.get(Machine, machine_id), tx.session.get_one(Bearing, bearing_id)
        model, order = (
            tx.get(BearingModel, ring.model_id),
            open_orders(tx.session).get((machine_id, bearing_id)),
        )
        return OrderView(machine.name, ring.serial, model, tx.today(machine.site_id), order)
