"""A reading at a threshold, once saved, gives the state that the form promised."""

import pytest

from tracker.rules.wear.gauges import gauges_of

BASELINE = {"0": 0.5, "90": 0.6, "180": 0.7, "270": 0.6}
STEP_MM = 1e-6
CASES = {
    "increase": ({"increase": 1.3}, "timely"),
    "in inches": ({"increase": 0.06, "unit": "in", "warning_percent": 60}, "timely"),
    "absolute": ({"absolute": 2.4}, "timely"),
    "multiple": ({"multiple": 2.5}, "timely"),
    "opposite mean": ({"increase": 1.3, "combine": "opposite_mean"}, "timely"),
    "settling": ({"increase": 0.4, "method": "settling"}, "timely"),
    "late baseline": ({"increase": 1.3}, "late"),
    "late, absolute": ({"absolute": 2.4}, "late"),
    "as new": ({"increase": 1.3, "as_new": 0.3}, "late"),
    "moved": ({"increase": 1.3, "multiple": 3}, "moved"),
}


def gauge_at_0(ring, method="tilt"):
    it = ring.assessment()
    gauges = gauges_of(it.facts, it.installations, ring.series(method), BASELINE, ring.today)
    return next(gauge for gauge in gauges if "0" in gauge.positions)


@pytest.mark.parametrize(("limit", "story"), CASES.values(), ids=CASES)
def test_a_threshold_is_the_first_reading_that_gives_its_state(ring, limit, story):
    method = limit.get("method", "tilt")
    ring.set_limit(**limit)
    if story == "moved":
        ring.measure(dict.fromkeys(BASELINE, 0.4))
        ring.later(10).measure(dict.fromkeys(BASELINE, 0.6))
        ring.move(2100, 50)
    ring.later(200 if story == "late" else 1).measure(
        BASELINE, meter=4000 if story == "late" else None, method=method
    )
    gauge = gauge_at_0(ring, method)
    assert gauge.otherwise == ("no_baseline" if (limit, story) == CASES["late baseline"] else "ok")
    tries = []
    for threshold, short, state in (
        (gauge.warning, gauge.otherwise, "warning"),
        (gauge.limit, "warning", "end_of_life"),
    ):
        tries += [(threshold.from_mm - STEP_MM, short), (threshold.from_mm, state)]
        if method == "settling":
            tries += [(threshold.down_to_mm + STEP_MM, short), (threshold.down_to_mm, state)]
    for mm, state in tries:
        test = ring.later(1).measure(BASELINE | dict.fromkeys(gauge.positions, mm), method=method)
        series = ring.series(method)
        shown_mm = max(gauge.least_mm, mm - gauge.rises_from_mm, (gauge.falls_from_mm or 0) - mm)
        assert series.state == state
        assert series.last.by_position_mm["/".join(gauge.positions)] == pytest.approx(shown_mm)
        ring.withdraw(test)  # A warning would otherwise hold through the next try.


def test_with_no_limit_nothing_is_called_fine(ring):
    ring.measure(BASELINE)
    gauge = gauge_at_0(ring)
    assert (gauge.otherwise, gauge.warning.from_mm, gauge.limit.from_mm) == ("no_limit", None, None)


def test_a_first_reading_can_already_be_past_an_absolute_limit(ring):
    ring.set_limit(absolute=2.4)
    gauge = gauge_at_0(ring)
    assert (gauge.otherwise, gauge.limit.from_mm) == ("no_baseline", 2.4)
