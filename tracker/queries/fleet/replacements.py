"""The replacement plan."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from sqlmodel import col, func, select

from schemas.register import Whereabouts
from schemas.wear import WearState
from tracker.core.context import Context
from tracker.core.transaction import Transaction
from tracker.queries.fleet.lists import BearingLine, bearing_lines
from tracker.queries.paging import Page, page_of, window
from tracker.rules.forecast.replacement import quarter_of
from tracker.store.summaries import lists
from tracker.store.tables import BearingModel, BearingSummary


@dataclass(frozen=True)
class PlanLine:
    bearing: BearingLine
    model: BearingModel
    spares_at: list[str]
    """The site of each sound spare of its model."""
    has_spare: bool
    """Whether one is left for it, after the bearings that need one sooner."""


class Need(NamedTuple):
    model: BearingModel
    number: int

    @property
    def cost(self) -> float | None:
        return None if self.model.price is None else self.model.price * self.number


@dataclass(frozen=True)
class Quarter:
    number: int
    needs: list[Need]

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
                totals[need.model.currency] += need.cost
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
        *coming, later, unknown = counts
        models = _models(tx, {id_ for each in coming for id_ in each})
        needs = ([Need(models[id_], number) for id_, number in each.items()] for each in coming)
        return Outline(
            [Quarter(first + at, sorted(it, key=lambda need: need.model.key)) for at, it in enumerate(needs)],
            sum(later.values()),
            sum(unknown.values()),
        )


def _spares(tx: Transaction) -> dict[int, list[str]]:
    todays = tx.todays()
    sound = lists.state_rank(todays) > WearState.WARNING.rank
    query = select(BearingSummary.model_id, BearingSummary.site_id).where(
        BearingSummary.whereabouts == Whereabouts.STORED, col(BearingSummary.site_id).in_(todays), sound
    )
    found: dict[int, list[str]] = defaultdict(list)
    for model_id, site_id in tx.session.exec(query):
        found[model_id].append(tx.all_sites[site_id].name)
    return found


def _first_in_line(tx: Transaction, spares: dict[int, list[str]]) -> set[int]:
    """Spares go to the bearings that need them soonest, at any of the user's sites."""
    order = lists.bearing_order("order", tx.todays())
    place = func.row_number().over(partition_by=col(BearingSummary.model_id), order_by=order)
    query = select(BearingSummary.bearing_id, BearingSummary.model_id, place).where(
        lists.IS_INSTALLED,
        col(BearingSummary.model_id).in_(spares),
        col(BearingSummary.site_id).in_(tx.sites),
    )
    return {id_ for id_, model_id, number in tx.session.exec(query) if number <= len(spares[model_id])}


def plan_lines(tx: Transaction, found: list[BearingLine]) -> list[PlanLine]:
    models, spares = _models(tx, {line.summary.model_id for line in found}), _spares(tx)
    served = _first_in_line(tx, spares)
    return [
        PlanLine(
            line,
            models[line.summary.model_id],
            sorted(spares.get(line.summary.model_id, [])),
            line.summary.bearing_id in served,
        )
        for line in found
    ]


def plan(ctx: Context, site_id: int | None = None, page: int | None = 1) -> Page[PlanLine]:
    """List installed bearings by when to order their replacements: one page, or all if `page` is None."""
    with ctx.read() as tx:
        found = bearing_lines(tx, tx.todays(site_id), [lists.IS_INSTALLED], "order", *window(page))
        return page_of(plan_lines(tx, found), page)
