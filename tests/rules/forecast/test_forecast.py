import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from schemas.forecast import History
from tracker.rules.forecast import forecast, is_accelerating


def yearly(*wear, limit=1.0, **more):
    return History(tuple(map(float, range(len(wear)))), wear, limit, **more)


def lasting(years, power=1.0, limit=1.0):
    return yearly(*(limit * (year / years) ** power for year in range(years + 1)), limit=limit)


STEADY = yearly(0, 0.1, 0.21, 0.3, 0.39, 0.5)
FLEET = tuple(lasting(years) for years in (8, 9, 10, 11, 12))


def width(answer, now):
    return (answer.limit_at.high - now) / (answer.limit_at.low - now)


def test_siblings_narrow_the_range_around_the_truth():
    among = forecast(STEADY, FLEET)
    assert (among.siblings, among.limit_at.median) == (5, pytest.approx(10, abs=0.3))
    assert width(among, 5) < width(forecast(STEADY), 5) / 1.5


@pytest.mark.parametrize(
    "history", [yearly(0), yearly(0, 1.0), yearly(0, 0.5, limit=None), yearly(), History((3, 3), (0, 0.1), 1)]
)
def test_it_declines_with_nothing_to_rest_on_or_nothing_to_tell(history):
    assert forecast(history) is None


def test_a_baseline_alone_is_forecast_from_worn_siblings_only():
    assert forecast(yearly(0), FLEET).limit_at.median == pytest.approx(10, abs=1)
    assert forecast(yearly(0), (yearly(0, 0, 0),), cousins=FLEET) is None


@pytest.mark.parametrize("siblings", [(), FLEET])
@pytest.mark.parametrize("history", [yearly(0, 0), yearly(0, 0.02, -0.02, 0.01), yearly(0, -0.05, -0.05)])
def test_no_measurable_wear_gives_only_an_early_time(history, siblings):
    low, median, high = forecast(history, siblings).limit_at
    assert (low > history.times[-1], median, high) == (True, None, None)


def test_cousins_teach_the_curve_but_not_the_pace():
    young = yearly(0, 0.15, 0.25)
    slowing = tuple(lasting(years, 0.5, limit=3) for years in (8, 9, 10))
    slower = tuple(each._replace(times=tuple(7 * time for time in each.times)) for each in slowing)
    taught = forecast(young, cousins=slowing).limit_at
    assert taught.median > forecast(young).limit_at.median
    assert forecast(young, cousins=slower).limit_at == pytest.approx(taught)


def test_a_siblings_own_limit_does_not_matter():
    assert forecast(STEADY, tuple(each._replace(limit=None) for each in FLEET)) == forecast(STEADY, FLEET)


@pytest.mark.parametrize("limit", [0.7, 0.9, 0.95, 1.1, 1.3])
def test_a_limit_unlike_the_siblings_is_kept_to(limit):
    assert forecast(STEADY._replace(limit=limit), FLEET).limit_at.median == pytest.approx(
        10 * limit, rel=0.04
    )


def test_a_ring_that_leaves_its_siblings_curve_is_believed():
    runaway = yearly(0, 0.1, 0.2, 0.3, 0.48, 0.74)
    assert forecast(runaway, FLEET).limit_at.low < 5.8


@pytest.mark.parametrize("slower", [2, 3, 5])
def test_a_steady_ring_that_outpaces_every_sibling_is_not_promised_their_life(slower):
    assert forecast(STEADY, tuple(lasting(slower * years) for years in (9, 10, 11) * 3)).limit_at.low < 10


def test_a_duty_change_widens_the_range_until_the_new_readings_lead():
    assert width(forecast(STEADY._replace(changed_at=5), FLEET), 5) > 2 * width(forecast(STEADY, FLEET), 5)
    harder = yearly(0, 0.05, 0.1, 0.15, 0.2, 0.32, 0.44, 0.56, 0.68)
    assert forecast(harder._replace(changed_at=4), FLEET) == forecast(harder, FLEET)
    assert forecast(harder, FLEET).limit_at.median == pytest.approx(10.7, abs=1)


@pytest.mark.parametrize("at", range(1, 5))
@pytest.mark.parametrize("reading", [-0.2, 0.95])
def test_one_wild_earlier_reading_hardly_moves_the_median(at, reading):
    wear = (*STEADY.wear[:at], reading, *STEADY.wear[at + 1 :])
    assert forecast(yearly(*wear), FLEET).limit_at.median == pytest.approx(10, abs=1)


def test_a_low_last_reading_counts_as_half_the_usual_wear_and_a_high_one_in_full():
    def ending(reading):
        return forecast(yearly(0, 0.1, 0.2, 0.3, 0.4, reading), FLEET).limit_at

    assert ending(-0.2) == pytest.approx(ending(0.45))
    assert ending(0.45).median < 11.5
    assert ending(0.95).high < 5.5


def test_a_leap_in_the_last_reading_sets_the_early_time():
    assert forecast(yearly(0, 0.1, 0.2, 0.3, 0.4, 0.9), FLEET).limit_at.low < 6


def test_hundreds_of_readings_at_repeated_times_are_used():
    times = np.repeat(np.linspace(0, 5, 200), 3)
    wear = times / 10 + np.random.default_rng(0).normal(0, 0.01, 600)
    answer = forecast(History(tuple(times.tolist()), tuple(wear.tolist()), 1))
    assert answer.limit_at.median == pytest.approx(10, abs=1)


@pytest.mark.parametrize("siblings", [(), FLEET])
@pytest.mark.parametrize(("hour", "start", "mm"), [(8760, 0, 1), (1, 738000, 1), (1e-3, -4, 25400)])
def test_other_units_give_the_same_answer(siblings, hour, start, mm):
    def converted(each):
        return History(tuple(start + hour * t for t in each.times), tuple(mm * w for w in each.wear), mm)

    answer = forecast(converted(STEADY), tuple(map(converted, siblings))).limit_at
    assert [(time - start) / hour for time in answer] == pytest.approx(forecast(STEADY, siblings).limit_at)


def test_acceleration_needs_no_limit_and_a_run_in_is_not_taken_for_it():
    assert is_accelerating(yearly(0, 0.2, 0.25, 0.3, 0.35, 0.5, 0.75, limit=None))
    assert not is_accelerating(yearly(0, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45, limit=None))
    assert not is_accelerating(STEADY)


@pytest.mark.parametrize(
    "wear", [(0, 0, 0, 0.05), (0, 0, 0.05), (0, 0.05, 0.05, 0.05, 0.1), (0, 0, 0, 0, 0.01)]
)
def test_one_step_of_the_gauge_is_not_acceleration(wear):
    assert not is_accelerating(yearly(*wear))


@st.composite
def histories(draw):
    numbers = st.integers(0, 30) | st.floats(-1e4, 1e6).map(lambda each: round(each, 6))
    points = sorted(draw(st.lists(st.tuples(numbers, numbers), min_size=1, max_size=18)))
    limit = draw(st.none() | st.sampled_from([1e-3, 20, 40, 2e6]))
    return History(*zip(*points, strict=True), limit, draw(st.booleans()), draw(st.none() | numbers))


@settings(max_examples=150, derandomize=True, deadline=None)
@given(histories(), st.lists(histories(), max_size=3), st.lists(histories(), max_size=1))
@pytest.mark.filterwarnings("error")
def test_any_history_gives_ordered_times_in_the_future(history, siblings, cousins):
    assert is_accelerating(history) in (True, False)
    if answer := forecast(history, tuple(siblings), tuple(cousins)):
        low, median, high = (math.inf if it is None else it for it in answer.limit_at)
        assert history.times[-1] < low <= median <= high
        assert low < math.inf
