import time
from datetime import date, timedelta

import pytest

from schemas.errors import Forbidden
from schemas.register import BearingIn, Supply
from tests.support.duties import duty, save
from tests.support.yard import BALL, ROLLER
from tracker.jobs import ticking
from tracker.queries.fleet import answers, lists, replacements
from tracker.queries.fleet.budget import budget
from tracker.services.admin import audit, forecast_updates
from tracker.services.register import bearings, models

START = date(2020, 1, 1)
STEADY = 0.2, 0.4, 0.6, 0.8


def wearing(yard, serial, increases, model=BALL, limit=2.0, site=None):
    """Fitted at the start, run 1,000 h a year, and measured yearly."""
    yard.add_machine(site=site)
    yard.fit(serial, model, meter=0, day=START)
    if limit:
        yard.set_limit(increase=limit)
    for year, mm in enumerate([0, *increases]):
        yard.measure(0.4 + mm, meter=1000 * year, day=START + timedelta(days=365 * year))
    return yard.bearing


def answer(yard, serial, as_of=None):
    return answers.wear(yard.ctx, as_of, serial)[0]


@pytest.fixture
def yard(yard):
    return yard.on("2024-01-01")


def test_a_steady_ring_is_forecast_in_hours_and_dates(yard):
    wearing(yard, "A", STEADY)
    left, dates = (answer(yard, "A")[name] for name in ("hours_left", "limit_date"))
    assert left["low"] < 6000 < left["high"]
    days = (date.fromisoformat(dates["median"]) - yard.today).days
    assert days == pytest.approx(left["median"] * 0.365, abs=3)
    assert yard.state() == "ok"


def test_watch_comes_with_the_calendar_as_the_early_date_nears(yard):
    wearing(yard, "A", STEADY)
    low = date.fromisoformat(answer(yard, "A")["limit_date"]["low"])
    states = []
    for days in 368, 364:
        yard.on(low - timedelta(days=days))
        (line,) = lists.search_bearings(yard.ctx, lists.BearingFilter()).items
        states.append({yard.state(), line.state, answer(yard, "A")["state"]})
    assert states == [{"ok"}, {"watch"}]


def test_a_long_lead_time_brings_watch_and_the_order_forward(yard):
    wearing(yard, "A", (0.3, 0.6, 0.9, 1.2))
    models.set_supply(yard.ctx, yard.view().model.id, Supply(lead_months=48))
    replacement = yard.view().need
    assert (yard.state(), replacement.dates.low.year - replacement.order_by.year) == ("watch", 4)


def test_one_measurement_after_the_baseline_is_too_few_for_watch(yard):
    wearing(yard.on("2021-01-01"), "A", [1.4])
    assert (yard.state(), bool(answer(yard, "A")["limit_date"])) == ("ok", True)


def test_on_watch_it_is_measured_by_halfway_to_the_early_date(yard):
    wearing(yard, "A", (0.1, 0.2, 0.55, 1.45))
    yard.set_interval("clearance", every_months=24)
    low_h = answer(yard, "A")["hours_left"]["low"]
    assert yard.state() == "watch"
    assert yard.deadline("clearance").due_meter == pytest.approx(4000 + max(100, low_h / 2), abs=1)
    assert "halfway" in yard.deadline("clearance").why


def test_acceleration_needs_no_limit_and_the_limit_is_still_asked_for(yard):
    wearing(yard, "A", (0.1, 0.2, 0.55, 1.45), limit=None)
    assert (yard.state(), answer(yard, "A")["hours_left"]) == ("watch", None)
    assert "limit" in yard.view().condition.series[0].lacks.advice


@pytest.mark.parametrize(("last", "state"), [(1.6, "warning"), (2.0, "end_of_life")])
def test_the_forecast_never_lowers_a_state(yard, last, state):
    wearing(yard, "A", (0.1, 0.2, 0.55, last))
    assert yard.state() == state


def test_a_heavier_duty_brings_the_early_date_forward(yard):
    wearing(yard, "A", STEADY)
    before = answer(yard, "A")["hours_left"]["low"]
    save(yard, duty(500, declared_heavier=True), meter=4000)
    assert answer(yard, "A")["hours_left"]["low"] < before


def test_a_laid_up_machine_keeps_its_dates_and_stays_on_watch(yard):
    wearing(yard, "A", (0.36, 0.72, 1.08, 1.44))
    models.set_supply(yard.ctx, yard.view().model.id, Supply(lead_months=24))
    dates = answer(yard, "A")["limit_date"]
    yard.lay_up(4000, day=START + timedelta(days=365 * 4))
    found = answer(yard, "A")
    assert (found["state"], found["limit_date"], bool(found["hours_left"])) == ("watch", dates, True)


def test_a_meter_that_is_never_read_leaves_the_calendar(yard):
    yard.fit("A", day=START)
    yard.set_limit(increase=2)
    for year in range(4):
        yard.measure(0.4 + 0.2 * year, day=START + timedelta(days=365 * year))
    found = answer(yard, "A")
    assert found["hours_left"] is None
    assert found["limit_date"]["low"] < "2030" < found["limit_date"]["high"]


@pytest.fixture
def family(yard):
    """A young ring, and four of its model that wore out suddenly."""
    young = wearing(yard, "A", (0.2, 0.4))
    alone = answer(yard, "A")
    for number in range(4):
        wearing(yard, f"S{number}", (0.2, 0.4 + number / 50, 0.9, 2.0 + number / 10))
    yard.remove(4000)
    return young, alone


def test_siblings_are_taken_in_by_the_job_and_check_agrees_before_and_after(yard, family):
    young, alone = family
    assert (answer(yard, "A"), audit.check(yard.ctx).problems) == (alone, [])
    assert [forecast_updates.catch_up(yard.ctx) for _ in range(2)] == [5, 0]
    assert answer(yard, "A")["hours_left"]["median"] < alone["hours_left"]["median"] / 2
    assert yard.view(young).condition.series[0].outlook.forecast.siblings == 4
    assert audit.check(yard.ctx).problems == []


def test_the_tick_runs_the_job(yard, family, monkeypatch):
    monkeypatch.setattr(ticking, "FIRST_AFTER", timedelta(0))
    ticker = ticking.Ticker(yard.ctx)
    ticker.start()
    try:
        for _ in range(600):
            if answer(yard, "A") != family[1]:
                break
            time.sleep(0.05)
    finally:
        ticker.stop()
    assert answer(yard, "A") != family[1]


def test_as_of_ignores_the_siblings_later_records(yard, family):
    forecast_updates.catch_up(yard.ctx)
    then, now = answer(yard, "A", date(2022, 6, 1)), answer(yard, "A", yard.today)
    assert now == answer(yard, "A")
    assert then["hours_left"]["median"] > 2 * now["hours_left"]["median"]


def test_another_kind_teaches_nothing(yard, family):
    wearing(yard, "R", (0.2, 0.4), model=ROLLER)
    forecast_updates.catch_up(yard.ctx)
    assert answer(yard, "R")["hours_left"] == family[1]["hours_left"]


def test_the_one_spare_goes_to_the_bearing_that_needs_it_first(yard):
    wearing(yard, "Slow", STEADY)
    wearing(yard, "Fast", (0.4, 0.8, 1.2, 1.6))
    wearing(yard, "Unknown", STEADY, limit=None)
    bearings.add_spare(yard.ctx, BearingIn(serial="Spare", model=BALL), yard.site, yard.today)
    lines = replacements.plan(yard.ctx).items
    assert [(it.bearing.summary.serial, it.has_spare, bool(it.bearing.summary.order_by)) for it in lines] == [
        ("Fast", True, True),
        ("Slow", False, True),
        ("Unknown", False, False),
    ]


def test_quarters_count_the_overdue_now_and_cost_what_has_a_price(yard):
    for serial, model in ("A", ROLLER), ("B", BALL), ("C", BALL):
        wearing(yard, serial, (1, 2), model)
    models.set_supply(yard.ctx, yard.view().model.id, Supply(price=9000, currency="EUR"))
    now = budget(yard.ctx).now
    assert (now.bearings, now.costs, now.unpriced) == (3, {"EUR": 18_000}, 1)


def test_an_hours_limit_that_comes_before_the_wear_sets_the_date(yard):
    wearing(yard, "A", STEADY)
    yard.set_life(hours=5000)
    replacement = yard.view().need
    assert (replacement.cause, replacement.dates.median) == ("life limit", date(2024, 12, 30))


def test_a_manager_of_one_site_cannot_set_what_all_share(yard):
    wearing(yard, "A", STEADY)
    with pytest.raises(Forbidden):
        models.set_supply(yard.as_a("manager", [yard.site]).ctx, yard.view().model.id, Supply(lead_months=1))


def test_hours_whose_wear_nobody_saw_do_not_read_as_a_pause(yard):
    wearing(yard, "A", STEADY[:2])
    yard.on("2023-01-01").move(off_at=3000, on_at=0)
    yard.set_limit(increase=2)
    yard.measure(1.0, meter=0)
    yard.on("2024-01-01").measure(1.2, meter=1000)
    history = yard.view().condition.series[0].outlook.history
    assert (history.times, history.wear) == ((1000, 2000, 3000, 3000, 4000), (0, 0.2, 0.4, 0.4, 0.6))
