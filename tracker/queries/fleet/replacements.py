"""The replacement plan."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from sqlmodel import col, func, select

from schemas.register import Whereabouts
from tracker.core.context import Context
from tracker.core.transaction import Transaction
from tracker.queries.fleet.lists import BearingLine, bearing_lines
from tracker.queries.paging import Page, page_of, window
from tracker.rules.forecast.replacement import quarter_of
from tracker.rules.forecast.spares import Claim, is_spare, served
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


def spares_in_store(tx: Transaction, model_ids: Collection[int]) -> list[BearingLine]:
    """List the sound spares of these models, at any of the user's sites."""
    stored = (
        col(BearingSummary.whereabouts) == Whereabouts.STORED,
        col(BearingSummary.model_id).in_(model_ids),
    )
    found = bearing_lines(tx, tx.todays(), list(stored), "serial", 0, None)
    return [it for it in found if is_spare(Whereabouts(it.summary.whereabouts), it.state, it.standing)]


def _served(tx: Transaction, spare_models: list[int]) -> set[int]:
    it = BearingSummary
    query = select(it.bearing_id, it.model_id, col(it.order_by), col(it.replace_median)).where(
        lists.IS_INSTALLED, col(it.model_id).in_(set(spare_models)), col(it.site_id).in_(tx.sites)
    )
    return served((Claim(*row) for row in tx.session.exec(query)), spare_models)


def plan_lines(tx: Transaction, found: list[BearingLine]) -> list[PlanLine]:
    models = _models(tx, {line.summary.model_id for line in found})
    spares = spares_in_store(tx, models)
    have_one = _served(tx, [it.summary.model_id for it in spares])
    sites: dict[int, list[str]] = defaultdict(list)
    for spare in spares:
        sites[spare.summary.model_id].append(spare.site.name)
    return [
        PlanLine(
            line,
            models[line.summary.model_id],
            sorted(sites[line.summary.model_id]),
            line.summary.bearing_id in have_one,
        )
        for line in found
    ]


def plan(ctx: Context, site_id: int | None = None, page: int | None = 1) -> Page[PlanLine]:
    """List installed bearings by when to order their replacements: one page, or all if `page` is None."""
    with ctx.read() as tx:
        found = bearing_lines(tx, tx.todays(site_id), [lists.IS_INSTALLED], "order", *window(page))
        return page_of(plan_lines(tx, found), page)
