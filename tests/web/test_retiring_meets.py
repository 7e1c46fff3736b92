"""Where retiring meets imports, spares, forecasts, feeds and work done on time."""

from datetime import date

import pytest

from schemas import register
from schemas.errors import Refused
from schemas.retirement import Retiring
from tests.imports.test_workbook import assert_carried, edited, exported
from tests.web.test_orders import spare
from tests.web.test_replacement_plan import wearing
from tests.web.test_retiring import retire
from tracker.imports.pipeline import import_files
from tracker.queries.fleet import lists
from tracker.queries.fleet.compliance import compliance
from tracker.queries.register import list_sites
from tracker.services.admin import forecast_updates
from tracker.services.records.retirement import close_site, reopen_site
from tracker.services.register.bearings import store_bearing


def turn(act, yard):
    act(yard.ctx, yard.site, Retiring(day=yard.today, reason="The lease"))


@pytest.mark.parametrize("site", ["North yard", ""])
def test_a_file_adds_no_machine_to_a_closed_site(yard, site):
    turn(close_site, yard)
    with pytest.raises(Refused, match="North yard is closed"):
        yard.import_csv(f"serial,model,machine,site,installed\nS-1,011.45.1250,CR-9,{site},2024-01-01\n")


def test_a_site_comes_back_with_the_spares_that_went_with_it_and_their_deadlines(yard, open_another):
    kept, scrapped, moved = (spare(yard, it) for it in ("Kept", "Scrapped", "Moved"))
    due = yard.deadlines(kept)
    store_bearing(yard.later(1).ctx, scrapped, yard.today, None)
    turn(close_site, yard.later(1))
    store_bearing(yard.later(1).ctx, moved, yard.today, yard.add_site("Quay"))
    assert_carried(yard.ctx, copy := open_another())
    for ctx in yard.ctx, copy:
        yard.ctx = ctx
        turn(reopen_site, yard.later(400))
        found = lists.search_bearings(yard.ctx, lists.BearingFilter(whereabouts="stored")).items
        assert {it.summary.serial: it.site.name for it in found} == {"Kept": "North yard", "Moved": "Quay"}
        assert yard.deadlines(kept) == due != {}


def test_a_workbook_with_a_zone_that_is_no_longer_offered_opens(yard, open_another, monkeypatch):
    files = edited(exported(yard.ctx), "sites", time_zone="Europe/Oslo")
    monkeypatch.setattr(register, "time_zones", lambda: ("UTC",))
    import_files(other := open_another(), files)
    assert [it.time_zone for it in list_sites(other)] == ["Europe/Oslo"]


def test_a_retired_sibling_still_teaches_the_forecast(yard):
    def forecast():
        forecast_updates.catch_up(yard.ctx)
        return yard.view(young).condition.series[0].outlook.forecast

    wearing(yard, "Young", (0.2, 0.4))
    young = yard.bearing
    wearing(yard, "Sold", (0.2, 0.4, 0.9, 2.0))
    before = forecast()
    retire(yard)
    assert (forecast(), before.siblings) == (before, 1)


def test_a_retired_machine_keeps_its_jobs_and_has_nothing_overdue(yard):
    def regreases(end):
        found = compliance(yard.ctx, date(2025, 1, 2), date.fromisoformat(end)).items()
        return [(it["done"], it["on_time"], it["overdue_at_end"]) for it in found if it["task"] == "regrease"]

    yard.on("2025-01-01").add_machine()
    yard.fit(meter=1000)
    yard.log("regrease", meter=1000)
    yard.on("2025-01-20").log("regrease", meter=1090)
    yard.on("2025-06-02").log("regrease", meter=1150)
    retire(yard)
    yard.on("2025-12-01")
    assert [regreases(it) for it in ("2025-06-01", "2025-12-01")] == [[(1, 1, 1)], [(2, 1, 0)]]
