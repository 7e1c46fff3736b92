"""The plan, and all that repeats it: pages, digest, calendar, exports and dossier."""

import csv
from datetime import date, timedelta
from functools import partial

import pytest

from reports.words import quarter_text
from schemas.accounts import Role
from schemas.register import BearingIn, Supply
from schemas.units import day_text, month_text
from tests.notify.test_mail_pages import visitor
from tests.support.pdfs import text_of
from tests.support.yard import BALL, ROLLER
from tracker.notify import calendar_events
from tracker.queries import paging
from tracker.queries.fleet import lists, replacements
from tracker.queries.fleet.budget import budget
from tracker.queries.fleet.overview import overview
from tracker.rules.forecast.replacement import quarter_of
from tracker.services.admin import audit, forecast_updates
from tracker.services.register import bearings, models
from tracker.store.tables import BearingModel


@pytest.fixture
def yard(yard):
    return yard.on("2024-01-01")


def wearing(yard, serial, increases, model=BALL, site=None, ago=0):
    """A ring with a limit of 2 mm, run 1,000 h a year and measured yearly until so many days ago."""
    start = yard.today - timedelta(days=365 * len(increases) + ago)
    yard.add_machine(f"Crane {serial}", site=site)
    yard.fit(serial, model, meter=0, day=start)
    yard.set_limit(increase=2)
    for year, mm in enumerate([0, *increases]):
        yard.measure(0.4 + mm, meter=1000 * year, day=start + timedelta(days=365 * year))


def manager_of(yard):
    yard.add_user("manager")
    return visitor(yard.ctx, "manager")


def events(yard):
    with yard.ctx.read() as tx:
        return [it for it in calendar_events.events(tx) if it.path == "/replacements"]


def exported(manager):
    return list(
        csv.DictReader(manager.get("/replacements/export.csv").response.data.decode("utf-8-sig").splitlines())
    )


def test_the_only_spare_goes_to_the_worn_out_ring_in_the_plan_and_the_digest(yard):
    wearing(yard, "Stale", (0.6, 1.2), ago=1200)
    wearing(yard, "Worn", (1.0, 2.04), site=yard.add_site("South yard"))
    bearings.add_spare(yard.ctx, BearingIn(serial="Spare", model=BALL), yard.site, yard.today)
    lines = replacements.plan(yard.ctx).items
    assert [(it.bearing.summary.serial, it.has_spare) for it in lines] == [("Worn", True), ("Stale", False)]
    orders = manager_of(yard).get("/account/digest").text.partition("Replacements to order")[2]
    orders = orders.partition("Gravest first")[0]
    assert ("Stale" in orders, "Worn" in orders) == (True, False)


def test_the_digest_does_not_doubt_that_a_worn_out_ring_needs_a_successor(yard):
    wearing(yard, "Worn", [2.04])
    assert ": needed now, and no spare" in manager_of(yard).get("/account/digest").text


def test_an_empty_position_keeps_its_row_cost_and_order_until_a_successor_is_fitted(yard):
    wearing(yard, "A", (1.0, 2.04))
    models.set_supply(yard.ctx, yard.view().model.id, Supply(price=9000, currency="EUR"))
    order_by = events(yard)[0].text
    yard.remove(2000)
    manager = manager_of(yard)
    row = manager.get("/replacements").text_of("tbody tr")
    assert all(it in row for it in ("Crane A", "its position is empty", "Order now"))
    assert budget(yard.ctx).now.costs == {"EUR": 9000}
    assert overview(yard.ctx).replacements.quarters[quarter_of(yard.today)] == 1
    assert "its position is empty" in manager.get("/account/digest").text
    assert [it.text for it in events(yard)] == [order_by]
    assert [it["machine"] for it in exported(manager)] == ["Crane A"]
    yard.fit("B", meter=2000)
    assert ([it["serial"] for it in exported(manager)], events(yard)) == (["B"], [])
    assert audit.check(yard.ctx).problems == []


def test_an_empty_position_stays_at_its_site_when_its_ring_is_fitted_at_another(yard):
    wearing(yard, "A", (0.7, 1.4))
    yard.remove(2000)
    north = yard.site
    yard.add_machine("Far crane", site=yard.add_site("South yard"))
    yard.refit(meter=0)
    lines = replacements.plan(yard.ctx).items
    assert [(it.row.machine, it.site.name, it.is_vacant) for it in lines] == [
        ("Crane A", "North yard", True),
        ("Far crane", "South yard", False),
    ]
    yard.add_user("manager", [north])
    manager = visitor(yard.ctx, "manager")
    page = manager.get("/replacements").text
    assert ("Crane A" in page, "Order now" in page, "Far crane" in page) == (True, True, False)
    assert [(it["machine"], it["state"]) for it in exported(manager)] == [("Crane A", "")]
    assert "its position is empty" in manager.get("/account/digest").text
    assert audit.check(yard.ctx).problems == []


def test_empty_positions_are_paged_with_the_installed_bearings(yard, monkeypatch):
    for serial in "ABC":
        wearing(yard, serial, [0.5])
        yard.remove(1000)
    for serial in "DE":
        wearing(yard, serial, [])
    monkeypatch.setattr(replacements, "window", partial(paging.window, size=2))
    monkeypatch.setattr(replacements, "page_of", partial(paging.page_of, size=2))
    pages = [replacements.plan(yard.ctx, page=number) for number in (1, 2, 3)]
    listed = [("".join(it.row.serial for it in page.items), page.has_more) for page in pages]
    assert listed == [("AB", True), ("CD", True), ("E", False)]


def test_a_ring_taken_off_on_watch_stays_to_order(yard):
    wearing(yard, "A", (0.45, 0.9, 1.4))
    models.set_supply(yard.ctx, yard.view().model.id, Supply(lead_months=24))
    manager = manager_of(yard)
    assert yard.state() == "watch"
    assert "A new one may not arrive in time." in manager.get(f"/bearings/{yard.bearing}").text
    yard.remove(3000)
    assert "Order now" in manager.get("/replacements").text_of("tbody tr")


def test_a_share_of_an_absolute_limit_is_no_lower_bound_in_lists(yard):
    yard.add_machine()
    yard.fit("Late", day=None)
    yard.set_limit(absolute=2)
    yard.measure(0.4, day=date(2023, 1, 1))
    yard.measure(1.6)
    manager = manager_of(yard)
    for url in "/", "/bearings", "/replacements", "/account/digest":
        text = manager.get(url).text
        assert ("80 %" in text, "at least 80 %" in text) == (True, False)


def test_a_laid_up_machine_needs_a_ring_once_its_old_one_is_condemned_on_the_bench(yard):
    wearing(yard, "A", (0.2, 0.4))
    yard.remove(2000)
    yard.lay_up()
    assert events(yard) == []
    yard.later(5).verdict(end_of_life=True)
    assert [it.day for it in events(yard)] == [yard.today]


def test_a_currency_is_one_total_however_it_was_typed_or_stored(yard):
    for serial, model in ("A", BALL), ("B", ROLLER):
        wearing(yard, serial, [2.0], model)
        models.set_supply(yard.ctx, yard.view().model.id, Supply(price=100, currency=" eur"))
    model = yard.view().model
    with yard.ctx.write(Role.MANAGER) as tx:
        tx.get(BearingModel, model.id).currency = "Eur"
    assert model.currency == "EUR"
    assert budget(yard.ctx).now.costs == {"EUR": 200}


def test_most_worn_goes_by_the_share_used_whatever_is_missing(yard):
    wearing(yard, "Most", [1.48])
    yard.add_machine()
    yard.fit("Late", day=None)
    yard.set_limit(increase=2)
    yard.measure(0.4, day=date(2023, 1, 1))
    yard.measure(0.9)
    listed = lists.search_bearings(yard.ctx, lists.BearingFilter(sort="wear")).items
    for lines in listed, overview(yard.ctx).most_worn:
        assert [it.summary.serial for it in lines] == ["Most", "Late"]


def test_every_place_gives_a_ring_the_same_dates(yard):
    wearing(yard, "A", (0.28, 0.56, 0.84, 1.12, 1.4))
    models.set_supply(yard.ctx, yard.view().model.id, Supply(lead_months=6))
    forecast_updates.catch_up(yard.ctx)
    (line,) = replacements.plan(yard.ctx).items
    it = line.bearing.summary
    yard.on(it.order_by - timedelta(days=1))
    manager = manager_of(yard)
    page = manager.get(f"/bearings/{yard.bearing}")
    dossier = text_of(manager.get(f"/bearings/{yard.bearing}/dossier.pdf").response.data)
    for text in page.text, dossier, manager.get("/replacements").text:
        for said in month_text(it.replace_low), month_text(it.replace_likely), day_text(it.order_by):
            assert said in text
    (row,) = exported(manager)
    days = it.order_by, it.replace_low, it.replace_likely, it.replace_high
    assert [row[name] for name in ("order_by", "earliest", "most_likely", "latest")] == list(map(str, days))
    assert [event.day for event in events(yard)] == [it.order_by]
    assert f"{quarter_text(quarter_of(it.replace_likely))} 1" in manager.get("/").text_of(".bars")
    yard.later(1)
    assert f"needed by {month_text(it.replace_low)}" in manager.get("/account/digest").text
