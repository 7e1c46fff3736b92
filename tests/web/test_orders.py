"""The plan as a budget, and rings that are on order."""

import csv
from datetime import date, timedelta

import pytest

from reports.words import quarter_text
from schemas.accounts import Role
from schemas.errors import Conflict
from schemas.orders import RingOrder
from schemas.register import BearingIn, MachineIn, Supply
from tests.imports.test_workbook import assert_carried
from tests.support.yard import BALL, ROLLER
from tests.web.test_replacement_plan import events, exported, manager_of, wearing
from tracker.queries.fleet import replacements
from tracker.queries.fleet.budget import budget
from tracker.rules.forecast.replacement import quarter_of
from tracker.services.admin import audit
from tracker.services.gate.transaction import writing
from tracker.services.records import orders
from tracker.services.records.retirement import set_retired
from tracker.services.register import bearings, machines, models


@pytest.fixture
def yard(yard):
    """A ring on watch that should have been ordered by now."""
    wearing(yard.on("2024-01-01"), "A", (0.45, 0.9, 1.4))
    models.set_supply(yard.ctx, yard.view().model.id, Supply(lead_months=24, price=9000, currency="EUR"))
    return yard


def order(yard, days=30, seen="", **more):
    given = RingOrder(ordered_on=yard.today, expected_on=yard.today + timedelta(days), **more)
    orders.place(yard.ctx, yard.machine, yard.bearing, given, seen)


def spare(yard, serial):
    return bearings.add_spare(yard.ctx, BearingIn(serial=serial, model=BALL), yard.site, yard.today)


def troubles(yard):
    return [it.order.trouble(it.needed_on, it.today) for it in replacements.on_order(yard.ctx)]


def test_the_budget_is_net_of_spares_and_says_what_it_cannot_count(yard):
    watched = yard.bearing
    wearing(yard, "B", [2.0])
    wearing(yard, "C", [2.0])
    order(yard, price=7000, currency="usd")
    wearing(yard, "Unpriced", [2.0], ROLLER)
    wearing(yard, "Undated", [])
    spare(yard, "Spare")
    manager = manager_of(yard)
    assert budget(yard.ctx).years[2024].costs == {"EUR": 9000, "USD": 7000}
    assert (
        "To order now 9,000 EUR 2 to order, 1 from storeNot counted: 1" in manager.get("/replacements").text
    )
    rows = csv.DictReader(
        manager.get("/replacements/budget.csv").response.data.decode("utf-8-sig").splitlines()
    )
    assert {(it["year"], it["bearings"], it["cost"], it["unpriced"]) for it in rows} == {
        ("2024", "2", "9000", "0"),
        ("2024", "1", "7000", "0"),
        ("2024", "1", "", "1"),
        ("", "1", "9000", "0"),
    }
    early = yard.view(watched).need.dates.low
    assert manager.get("/replacements/quarters.csv").response.data.decode("utf-8-sig").splitlines() == [
        "quarter,model,bearings,cost,currency",
        "Q1 2024,011.45.1250,2,18000,EUR",
        "Q1 2024,111.28.1000,1,,",
        f"{quarter_text(quarter_of(early))},011.45.1250,1,9000,EUR",
    ]
    costs = {it["serial"]: it["cost"] for it in exported(manager)}
    assert costs == {"A": "9000", "B": "0", "C": "7000", "Unpriced": "", "Undated": "9000"}


def test_an_order_stops_the_nagging_until_it_is_cancelled(yard):
    manager, standing = manager_of(yard), yard.view().standing
    address = f"/replacements/orders/{yard.machine}/{yard.bearing}"
    pages = "/replacements", f"/bearings/{yard.bearing}", "/account/digest"

    def nags():
        text = " ".join(manager.get(it).text for it in pages) + events(yard)[0].title
        return [it in text for it in ("Order now", "order it now", "Replacements to order", "Order a repl")]

    form = manager.get(address)
    assert "before the day it was ordered" in form.submit(expected_on="2023-01-01").problems
    for _ in "twice":
        assert form.submit(expected_on="2024-02-01", order_number="PO-7").problems == ""
    assert (nags(), yard.view().standing) == ([False] * 4, standing)
    assert budget(yard.ctx).years[2024].committed == {"EUR": 9000}
    manager.get(address).submit(expected_on="2026-01-01")
    assert all("may be too late" in manager.get(it).text for it in pages)
    manager.get(f"{address}/cancelled").submit()
    assert nags() == [True] * 4
    assert manager.get(pages[1]).text.count("(order PO-7)") == 3
    assert audit.check(yard.ctx).problems == []


def test_an_order_warns_when_its_day_passes_or_the_forecast_moves(yard):
    order(yard)
    assert troubles(yard) == [None]
    with pytest.raises(Conflict):
        order(yard, days=40)
    yard.later(1).measure(2.5, meter=3010)
    assert troubles(yard) == ["too_late"]
    yard.on(date(2024, 2, 1))
    assert troubles(yard) == ["overdue"]


def test_an_order_outlasts_the_worn_ring_and_ends_with_a_new_one(yard):
    order(yard)
    yard.remove(3000)
    (line,) = replacements.plan(yard.ctx).items
    assert (line.is_vacant, line.trouble, budget(yard.ctx).years[2024].costs) == (
        True,
        "too_late",
        {"EUR": 9000},
    )
    yard.fit("New", meter=3000)
    assert (troubles(yard), budget(yard.ctx).years[2024].costs) == ([], {})


def test_an_older_spare_that_bridges_the_wait_leaves_the_order_open(yard):
    old = spare(yard, "Old stock")
    order(yard)
    assert not replacements.plan(yard.ctx).items[0].has_spare
    yard.remove(3000)
    yard.bearing = old
    yard.refit(meter=3000)
    assert [it.is_planned for it in replacements.on_order(yard.ctx)] == [False]
    assert budget(yard.ctx).years[2024].committed == {"EUR": 9000}


@pytest.mark.parametrize("serial", ["", "New"])
def test_a_ring_that_arrives_is_counted_once(yard, serial):
    order(yard)
    if not serial:
        spare(yard, "New")
        assert troubles(yard) == ["may_have_arrived"]
    manager_of(yard).get(f"/replacements/orders/{yard.machine}/{yard.bearing}/arrived").submit(serial=serial)
    (line,) = replacements.plan(yard.ctx).items
    assert (line.order, line.has_spare, len(line.spares_at), budget(yard.ctx).now.costs) == (
        None,
        True,
        1,
        {},
    )


def test_an_order_for_a_retired_machine_stays_committed_until_it_is_cancelled(yard):
    order(yard)
    with writing(yard.ctx, Role.MANAGER) as tx:
        set_retired(tx, yard.machine, yard.today, "Sold", retired=True)
    manager = manager_of(yard)
    assert "no longer waits for it" in manager.get("/replacements").text
    assert budget(yard.ctx).years[2024].costs == {"EUR": 9000}
    manager.get(f"/replacements/orders/{yard.machine}/{yard.bearing}/cancelled").submit()
    assert troubles(yard) == []


def test_orders_travel_in_the_workbook(yard, open_another):
    empty = open_another()
    order(yard, price=7000.5, currency="USD", order_number="007")
    spare(yard, "New")
    assert_carried(yard.ctx, empty)
    before, after = (replacements.on_order(ctx)[0].order for ctx in (yard.ctx, empty))
    assert (after.detail, after.new_in_store) == (before.detail, "New")


def test_an_order_moves_with_its_machine(yard):
    order(yard)
    quay = yard.add_site("Quay")
    machines.edit_machine(yard.ctx, yard.machine, MachineIn(name="Crane A", site_id=quay))
    assert [budget(yard.ctx, it).years[2024].costs for it in (yard.site, quay)] == [{}, {"EUR": 9000}]
    assert [len(replacements.on_order(yard.ctx, it)) for it in (yard.site, quay)] == [0, 1]
    manager_of(yard).get(f"/replacements/orders/{yard.machine}/{yard.bearing}/arrived").submit(serial="New")
    assert replacements.plan(yard.ctx).items[0].spares_at == ["Quay"]
