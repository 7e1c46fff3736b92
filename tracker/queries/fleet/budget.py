"""What the replacement plan costs, by the year and quarter of ordering."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from datetime import date

from sqlalchemy import case
from sqlmodel import col, func, select

from reports.budget_plot import spend_plot
from reports.plots import Figure
from reports.words import quarter_text
from schemas.names import by_name
from schemas.register import currency_code
from tracker.core.context import Context
from tracker.core.transaction import Transaction
from tracker.queries.fleet.replacements import models_by_id, price_of, served_claims, spares_in_store
from tracker.rules.forecast.replacement import quarter_of
from tracker.store.db.database import in_chunks
from tracker.store.orders import Orders, needed_on, open_orders
from tracker.store.summaries import lists
from tracker.store.tables import BearingSummary

YEARS = 4
"""The budget shows this year and the three after it."""
NOW, LATER, UNDATED = "now", "later", "no date"
When = int | str
"""A quarter's number, or one of the three words."""


@dataclass
class Spend:
    """How many rings come from where, and what they cost by currency."""

    to_order: int = 0
    ordered: int = 0
    from_store: int = 0
    unpriced: int = 0
    """Those to order or ordered that have no price, and so are in no sum."""
    planned: dict[str, float] = field(default_factory=lambda: defaultdict(float))
    committed: dict[str, float] = field(default_factory=lambda: defaultdict(float))

    @property
    def bearings(self) -> int:
        return self.to_order + self.ordered + self.from_store

    @property
    def costs(self) -> dict[str, float]:
        currencies = sorted({*self.planned, *self.committed})
        return {it: self.planned.get(it, 0) + self.committed.get(it, 0) for it in currencies}

    def add(self, source: str, number: int, price: float | None, currency: str) -> None:
        """Count rings under `source`, which names one of the first three fields."""
        setattr(self, source, getattr(self, source) + number)
        if source == "from_store":
            return
        if price is None:
            self.unpriced += number
        else:
            (self.committed if source == "ordered" else self.planned)[currency] += price * number


@dataclass
class Budget:
    first: int
    """The present quarter, which also counts what should have been ordered before it."""
    now: Spend = field(default_factory=Spend)
    """What is to be ordered today."""
    years: dict[When, Spend] = field(default_factory=lambda: defaultdict(Spend))
    quarters: dict[When, Spend] = field(default_factory=lambda: defaultdict(Spend))
    models: dict[When, dict[tuple[str, str], Spend]] = field(default_factory=dict)
    """By quarter, and then by the model's name and the currency."""

    @property
    def coming(self) -> range:
        return range(self.first, (self.first // 4 + YEARS) * 4)

    @property
    def periods(self) -> list[When]:
        """The quarters that have anything in them, and then the rest."""
        dated = sorted(it for it in self.models if isinstance(it, int))
        return [*dated, *(it for it in (LATER, UNDATED) if it in self.models)]

    def add(
        self, when: When, model: str, source: str, number: int, price: float | None, currency: str
    ) -> None:
        totals = [self.now] if when == NOW else []
        when = self.first if when == NOW else when
        totals += [self.years[when // 4 if isinstance(when, int) else when], self.quarters[when]]
        for each in *totals, self.models.setdefault(when, {}).setdefault((model, currency), Spend()):
            each.add(source, number, price, currency)

    def by_model(self, when: When) -> list[tuple[str, Spend]]:
        return by_name(((model, it) for (model, _), it in self.models[when].items()), lambda it: it[0])

    def plots(self) -> dict[str, Figure]:
        """Draw each currency by itself."""
        shown = sorted({*self.coming, *(it for it in self.models if isinstance(it, int))})
        spends = {quarter_text(it): self.quarters.get(it, Spend()) for it in shown}
        return {
            code or "No currency": spend_plot(
                code,
                {name: (it.committed.get(code, 0), it.planned.get(code, 0)) for name, it in spends.items()},
            )
            for code in sorted({code for it in spends.values() for code in it.costs})
        }


def _needs(
    tx: Transaction, todays: lists.Todays, coming: range, orders: Orders
) -> Counter[tuple[When, int, str]]:
    """Count the positions that have no order, by when to order, model and where their ring will come from."""
    it = BearingSummary
    starts = {number: date((number + 1) // 4, (number + 1) % 4 * 3 + 1, 1) for number in coming}
    quarter = case(*((col(it.order_by) < day, number) for number, day in starts.items()), else_=None)
    is_due = col(it.order_by) <= lists.today_at(col(it.site_id), todays)
    groups = col(it.model_id), quarter.label("quarter"), is_due.label("is_due"), func.count()
    query = select(*groups).where(col(it.site_id).in_(todays), lists.IS_INSTALLED)

    def when(number: int | None, due: bool | None) -> When:
        return UNDATED if due is None else NOW if due else number if number in coming and number else LATER

    def count(*conditions: lists.Filter) -> Counter[tuple[When, int]]:
        found: Counter[tuple[When, int]] = Counter()
        rows = tx.session.exec(query.where(*conditions).group_by(col(it.model_id), "quarter", "is_due"))
        for model_id, number, due, bearings in rows:
            found[when(number, due), model_id] += bearings
        return found

    def count_of(ids: list[int]) -> Counter[tuple[When, int]]:
        return sum((count(col(it.bearing_id).in_(some)) for some in in_chunks(ids)), Counter())

    every, vacancies = count(), lists.vacancies(tx.session, todays)
    model_ids = {model_id for _, model_id in every} | {row.model_id for row in vacancies}
    served = served_claims(tx, [each.summary.model_id for each in spares_in_store(tx, model_ids)], orders)
    empty = {(row.machine_id, row.bearing_id) for row in vacancies}
    ordered = {ring for _, ring in needed_on(tx.session, orders).keys() - empty}
    covered = count_of([id_ for id_ in served - ordered if id_ > 0])
    needs = Counter({(*key, "from_store"): number for key, number in covered.items()})
    needs.update(
        {(*key, "to_order"): number for key, number in (every - covered - count_of([*ordered])).items()}
    )
    for row in vacancies:
        if (row.machine_id, row.bearing_id) not in orders:
            slot = when(quarter_of(row.order_by), row.order_by <= todays[row.site_id])
            needs[slot, row.model_id, "from_store" if -row.installation_id in served else "to_order"] += 1
    return needs


def budget(ctx: Context, site_id: int | None = None) -> Budget:
    with ctx.read() as tx:
        todays = tx.todays(site_id)
        found = Budget(quarter_of(min(todays.values(), default=tx.now.date())))
        awaited = open_orders(tx.session)
        needs = _needs(tx, todays, found.coming, awaited) if todays else Counter()
        orders = [it for it in awaited.values() if it.site_id in todays]
        models = models_by_id(tx, {id_ for _, id_, _ in needs} | {it.model_id for it in orders})
        for (when, model_id, source), number in needs.items():
            model = models[model_id]
            found.add(when, model.name, source, number, model.price, currency_code(model.currency))
        for it in orders:
            model = models[it.model_id]
            found.add(quarter_of(it.detail.ordered_on), model.name, "ordered", 1, *price_of(model, it))
        return found
