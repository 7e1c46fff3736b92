"""The life that rings have achieved, by maker and model, and the removals that still lack a cause."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from statistics import median
from typing import Any, NamedTuple

from sqlalchemy import func
from sqlalchemy import select as select_columns
from sqlmodel import col, select

from reports.tables import Table
from schemas.accounts import Role
from schemas.limits import Method
from schemas.lives import Life
from schemas.names import name_order
from schemas.orders import OrderStep, RingOrder
from schemas.register import currency_code
from schemas.unknown_rings import is_unknown_model, says_unknown
from schemas.values import fold
from tracker.core.context import Context
from tracker.core.transaction import Transaction
from tracker.rules.lives import Achieved, achieved, full_life_h
from tracker.store import records
from tracker.store.tables import Bearing, BearingModel, BearingSummary, Change, Installation, Machine, Record
from tracker.store.tables.base import table_of

CAUSES_AT_ONCE = 50
_LACKS_CAUSE = (
    ~col(Installation.withdrawn)
    & col(Installation.removed_on).is_not(None)
    & col(Installation.removal_cause).is_(None)
)


@dataclass(frozen=True)
class LifeLine:
    maker: str | None
    model: str
    achieved: Achieved
    cost_per_1000_h: dict[str, float]
    """By currency, the median price of the rings that wore out, over the median life."""

    def item(self) -> dict[str, Any]:
        it = self.achieved
        counts = {"rings": it.rings, "worn_out": it.worn_out, "median_hours": it.median_h}
        return {"maker": self.maker, "model": self.model} | counts


class BareRemoval(NamedTuple):
    row: Installation
    bearing: Bearing
    machine: Machine
    said: str | None
    """What was typed when it came out."""


def _maker_key(maker: str) -> str:
    """Fold a maker's name, so that “Tong-Li” and “TONGLI” are one."""
    return "" if says_unknown(maker) else "".join(filter(str.isalnum, fold(maker)))


def _prices_paid(tx: Transaction) -> dict[tuple[int, str], RingOrder]:
    """Find the priced orders that arrived, by the model ordered and the new ring's folded serial."""
    paid = {}
    for record in records.live(tx.session, Record.kind == "order"):
        order = records.read_detail(record.detail)
        if isinstance(order, RingOrder) and order.step is OrderStep.ARRIVED and order.price is not None:
            paid[tx.session.get_one(Bearing, record.bearing_id).model_id, fold(order.new_serial)] = order
    return paid


def lives(ctx: Context, site_id: int | None = None) -> list[LifeLine]:
    """Sum up every ring that has been in a machine. A ring counts at the site where it is, or last was."""
    with ctx.read() as tx:
        todays = {id_: day for id_, day in tx.todays().items() if site_id in (None, id_)}
        c = table_of(BearingSummary).c
        query = select_columns(c.maker, c.model_id, c.serial, c.life)
        groups: dict[tuple[str, int], list[tuple[str, str, Life]]] = defaultdict(list)
        for maker, id_, serial, life in tx.session.execute(
            query.where(c.site_id.in_(todays), c.life.is_not(None)).order_by(c.bearing_id)
        ):
            groups[_maker_key(maker), id_].append((maker, serial, Life.model_validate_json(life)))
        spellings = Counter(maker for rings in groups.values() for maker, *_ in rings)
        makers = {_maker_key(it): it for it, _ in reversed(spellings.most_common()) if _maker_key(it)}
        models, paid, lines = (
            {it.id: it for it in tx.session.exec(select(BearingModel))},
            _prices_paid(tx),
            [],
        )
        for (maker_key, id_), rings in groups.items():
            model, prices = models[id_], defaultdict(list)
            found = achieved(
                [life for *_, life in rings], max(todays.values()), are_alike=not is_unknown_model(model.name)
            )
            for bought in (paid.get((id_, fold(it))) or model for _, it, life in rings if full_life_h(life)):
                if bought.price is not None:
                    prices[currency_code(bought.currency)].append(bought.price)
            costs = {
                currency: round(1000 * median(prices[currency]) / found.median_h, 2)
                for currency in sorted(prices)
                if found.median_h
            }
            lines.append(LifeLine(makers.get(maker_key), model.name, found, costs))
        return sorted(lines, key=lambda it: (not it.maker, name_order(it.maker or ""), name_order(it.model)))


def lives_table(lines: list[LifeLine]) -> Table:
    """Make a table with a row for each maker and model. A second currency takes further columns."""
    currencies = max([1, *(len(it.cost_per_1000_h) for it in lines)])
    header = ["maker", "model", "rings", "worn_out", "median_hours", "median_of_rings", "median_estimated"]
    header += ["damaged", "others_at_least_hours", *(f"{it}_wear_mm_per_1000_h" for it in Method)]
    for ending in ["", *(f"_{number}" for number in range(2, currencies + 1))]:
        header += [f"currency{ending}", f"cost_per_1000_h{ending}"]

    def row(line: LifeLine) -> list[object]:
        it = line.achieved
        cells = [*line.item().values(), len(it.full_lives_h) if it.median_h else 0, it.is_estimated]
        cells += [it.damaged, max(it.at_least_h, default=None), *map(it.wear_mm_per_1000_h.get, Method)]
        cells += [cell for cost in line.cost_per_1000_h.items() for cell in cost]
        return cells + [None] * (len(header) - len(cells))

    return Table("life achieved", header, map(row, lines))


def count_bare_removals(ctx: Context) -> int:
    with ctx.read() as tx:
        query = select(func.count()).select_from(Installation).join(Machine)
        return tx.session.exec(query.where(_LACKS_CAUSE, col(Machine.site_id).in_(tx.sites))).one()


def bare_removals(ctx: Context, page: int) -> tuple[list[BareRemoval], bool]:
    """List one page of the removals with no cause, the latest first, and tell whether more follow."""
    with ctx.read(Role.MANAGER) as tx:
        query = select(Installation, Bearing, Machine).select_from(Installation)
        query = query.join(Bearing).join(Machine).where(_LACKS_CAUSE, col(Machine.site_id).in_(tx.sites))
        query = query.order_by(col(Installation.removed_on).desc(), col(Installation.id))
        rows = tx.session.exec(query.offset((page - 1) * CAUSES_AT_ONCE).limit(CAUSES_AT_ONCE + 1)).all()
        removals = select(Change.subject_id, Change.reason).where(
            Change.subject == "installation",
            col(Change.subject_id).in_([row.id for row, *_ in rows]),
            col(Change.what).endswith(": removed"),
        )
        said = dict(tx.session.exec(removals.order_by(col(Change.id))).all())
        found = [BareRemoval(row, bearing, machine, said.get(row.id)) for row, bearing, machine in rows]
        return found[:CAUSES_AT_ONCE], len(found) > CAUSES_AT_ONCE
