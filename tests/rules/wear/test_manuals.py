"""Real machine manuals, each as its owner would enter it."""

from datetime import date


def test_genie_s60_allows_63_thou_and_is_measured_every_1000_hours_or_yearly(ring):
    ring.set_limit("machine_type", absolute=0.063, unit="in")
    ring.set_interval("clearance", "machine_type", every_h=1000, every_months=12)
    ring.measure(0.020, unit="in", meter=2000)
    clearance = ring.deadline("clearance")
    assert (ring.state(), clearance.due_meter, clearance.due_date) == ("ok", 3000, date(2026, 11, 30))
    ring.later(300).measure(63, unit="thou")
    assert ring.state() == "end_of_life"


def test_manitex_is_condemned_by_any_of_eight_positions_read_three_times(ring):
    ring.set_limit("machine_type", absolute=0.090, unit="in", pattern="eight", repeats=3)
    sound = [[0.030, 0.031, 0.029]] * 7
    ring.measure([*sound, [0.030] * 3], unit="in")
    ring.later(100).measure([*sound, [0.091, 0.088, 0.088]], unit="in")
    assert ring.state() == "warning"
    ring.later(30).measure([*sound, [0.089, 0.090, 0.091]], unit="in")
    assert ring.state() == "end_of_life"


def test_grove_yb4411_goes_by_the_mean_of_two_opposite_positions(ring):
    ring.set_limit("machine_type", absolute=0.035, unit="in", pattern="two", combine="opposite_mean")
    ring.measure([0.010, 0.010], unit="in")
    ring.later(100).measure([0.038, 0.012], unit="in")
    assert (ring.wear().used, ring.state()) == (0.6, "ok")
    ring.later(100).measure([0.040, 0.030], unit="in")
    assert ring.state() == "end_of_life"


def test_mitsubishi_assumes_a_baseline_only_where_none_was_recorded(ring):
    ring.set_limit("machine_type", increase=3, as_new=0.6)
    ring.set_interval("clearance", "machine_type", every_months=6)
    ring.measure(0.9)
    assert ring.wear().increase_mm == 0
    ring.add_machine(type="Deck crane")
    ring.fit(day="2012-05-01")
    ring.measure(2.1)
    assert (ring.wear().used, ring.deadline("clearance").due_date) == (0.5, date(2026, 5, 30))


def test_prinoth_t14r_allows_three_times_the_baseline_at_four_positions_read_twice(ring):
    ring.set_limit("machine_type", multiple=3, pattern="four", repeats=2)
    ring.measure([[0.4, 0.4], [0.29, 0.31], [0.4, 0.4], [0.4, 0.4]])
    ring.later(100).measure([[0.7, 0.7], [0.6, 0.6], [0.7, 0.7], [0.7, 0.7]])
    assert (ring.wear().used, ring.state()) == (0.5, "ok")
    ring.later(100).measure([[1.0, 1.0], [0.89, 0.91], [1.0, 1.0], [1.0, 1.0]])
    assert ring.state() == "end_of_life"
