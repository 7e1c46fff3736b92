"""Users' own intervals and tasks."""

from datetime import date

LEVELS = "bearing", "machine", "machine_type", "model"


def test_bearing_wins_over_machine_over_type_over_model_over_the_default(ring):
    for level, hours in zip(LEVELS, (10, 20, 30, 40), strict=True):
        ring.set_interval("regrease", level, every_h=hours)
    for level, due_meter in zip(LEVELS, (2010, 2020, 2030, 2040), strict=True):
        assert ring.deadline("regrease").due_meter == due_meter
        ring.clear("interval", "regrease", level)
    assert ring.deadline("regrease").due_meter == 2100


def test_limits_have_the_same_four_levels(ring):
    ring.measure(0.4)
    for level, mm in zip(LEVELS, (4, 3, 2, 1), strict=True):
        ring.set_limit(level, increase=mm)
    for level, mm in zip(LEVELS, (4, 3, 2, 1), strict=True):
        assert ring.wear().limit_mm == mm
        ring.clear("limit", "tilt", level)
    assert ring.state() == "no_limit"


def test_an_own_task_runs_from_the_installation_then_from_its_record(ring):
    ring.set_interval("Gear grease", "model", every_h=200, every_months=2)
    assert ring.deadline("Gear grease").due_meter == 2200
    ring.on("2025-12-31").log("gear  GREASE", meter=2150)
    gear = ring.deadline("Gear grease")
    assert (gear.due_meter, gear.due_date) == (2350, date(2026, 2, 28))


def test_a_weekly_task_is_not_always_due(ring):
    ring.set_interval("Wipe the seal", every_days=7)
    assert [ring.later(days).status("Wipe the seal") for days in (0, 6, 2)] == ["ok", "due", "overdue"]


def test_an_automatic_lubricator_is_checked_monthly_in_place_of_greasing(yard):
    yard.fit(meter=0, auto_lubricator=True)
    assert "regrease" not in yard.deadlines()
    yard.on("2025-12-20").log("lubricator_check")
    assert yard.deadline("lubricator_check").due_date == date(2026, 1, 20)
