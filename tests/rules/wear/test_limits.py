from datetime import date

import pytest

BASELINE = [0.40, 0.42, 0.38, 0.41]
NOW = [0.90, 0.95, 1.16, 0.93]


@pytest.mark.parametrize(
    ("limit", "used", "state"),
    [
        ({"increase": 1.0}, 0.78, "warning"),
        ({"absolute": 1.6}, 0.78 / 1.22, "ok"),
        ({"absolute": 1.6, "warning_percent": 50}, 0.78 / 1.22, "warning"),
        ({"increase": 2.0, "absolute": 1.6, "multiple": 5}, 0.78 / 1.22, "ok"),
        ({"increase": 1.04}, 0.75, "warning"),
        ({"increase": 0.78}, 1, "end_of_life"),
        ({"absolute": 1.16}, 1, "end_of_life"),
    ],
    ids=str,
)
def test_used_runs_from_the_baseline_to_the_most_used_limit(ring, limit, used, state):
    ring.set_limit(**limit)
    ring.measure(BASELINE)
    ring.later(200).measure(NOW)
    assert (ring.wear().used, ring.state()) == (pytest.approx(used), state)


def test_no_limit_is_invented_and_nothing_unmeasured_is_fine(ring):
    assert ring.state() == "no_baseline"
    ring.measure(0.4)
    ring.later(200).measure(9)
    assert (ring.state(), ring.wear().used) == ("no_limit", None)


def test_a_baseline_at_an_absolute_limit_is_end_of_life(ring):
    ring.set_limit(absolute=1.6)
    ring.measure(1.6)
    assert ring.state() == "end_of_life"


@pytest.mark.parametrize("baseline", [[0.01, 0.01], [0.01, 0.3]], ids=["everywhere", "at one position"])
def test_a_models_multiple_does_not_pass_a_ring_whose_baseline_is_near_zero(ring, baseline):
    ring.set_limit("model", multiple=3)
    ring.measure(baseline)
    ring.later(200).measure([2.5, 0.3])
    assert ring.state() == "no_limit"


@pytest.mark.parametrize(
    ("mm", "due"),
    [
        (0.41, (None, date(2036, 1, 31))),
        (1.2, (22_300, date(2035, 4, 30))),
        (1.4, (22_100, date(2035, 2, 28))),
    ],
    ids=["ok", "warning", "end of life"],
)
def test_clearance_is_due_sooner_as_wear_grows(ring, mm, due):
    ring.set_limit(increase=1)
    ring.measure(0.4)
    ring.on("2035-01-31").measure(mm, meter=22_000)
    deadline = ring.deadline("clearance")
    assert deadline.due_date == due[1]
    assert deadline.due_meter == due[0] or (due[0] is None and deadline.due_meter > 25_000)


def test_a_users_shorter_interval_wins_over_that_of_a_warning(ring):
    ring.set_limit(increase=1)
    ring.set_interval("clearance", every_h=150)
    ring.measure(0.4)
    ring.on("2035-01-31").measure(1.2, meter=22_000)
    deadline = ring.deadline("clearance")
    assert (deadline.due_meter, deadline.due_date) == (22_150, date(2035, 4, 30))


def test_measuring_a_sound_method_does_not_put_off_the_worn_one(ring):
    ring.set_limit(increase=1)
    ring.measure(0.4)
    ring.on("2026-01-31").measure(1.2)
    ring.on("2026-05-01").measure(0.1, method="radial")
    assert ring.status("clearance") == "overdue"


def test_a_method_tried_once_without_a_limit_does_not_keep_clearance_overdue(ring):
    ring.set_limit(increase=1)
    ring.measure(0.4)
    ring.measure(0.1, method="radial")
    ring.on("2026-12-10").measure(0.5)
    assert ring.status("clearance") == "ok"
