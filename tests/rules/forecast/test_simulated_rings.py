import numpy as np
import pytest

from tests.rules.forecast.rings import LIMIT_MM, YEAR_H, ring, worn_siblings, young_siblings
from tracker.rules.forecast import forecast, is_accelerating


def no_siblings(_):
    return ()


def steady_siblings(rng):
    return worn_siblings(rng, accelerates=False)


def inspected(rng, **kind):
    truth = ring(rng, **kind)
    return truth, truth.seen(max(truth.year_at(rng.uniform(0.25, 0.85)), 3))


def steady(rng):
    return inspected(rng, accelerates=False)


def with_a_wild_reading(rng):
    truth, seen = inspected(rng)
    wear, at = list(seen.wear), rng.integers(1, len(seen.wear))
    wear[at] = min(wear[at] + rng.choice([-0.5, 0.5]), 0.97 * LIMIT_MM)
    return truth, seen._replace(wear=tuple(wear))


def with_a_duty_change(rng):
    truth, seen = inspected(rng, duty=(3, rng.choice([0.5, 1.5, 2])))
    return truth, seen._replace(changed_at=3 * YEAR_H)


def first_measured_in_service(rng):
    truth, seen = inspected(rng)
    wear = tuple(each - seen.wear[2] for each in seen.wear[2:])
    return truth, seen._replace(
        times=seen.times[2:], wear=wear, limit=LIMIT_MM - seen.wear[2], from_new=False
    )


@pytest.mark.parametrize(
    ("case", "fleet"),
    [
        (inspected, worn_siblings),
        (inspected, young_siblings),
        (inspected, no_siblings),
        (steady, steady_siblings),
        (with_a_wild_reading, worn_siblings),
        (with_a_duty_change, worn_siblings),
        (first_measured_in_service, worn_siblings),
        (first_measured_in_service, no_siblings),
    ],
)
def test_the_range_holds_the_truth_four_times_in_five(case, fleet):
    rng, outcomes = np.random.default_rng(1), []
    for _ in range(40):
        siblings = fleet(rng)
        for truth, seen in (case(rng) for _ in range(6)):
            low, _, high = forecast(seen, siblings).limit_at
            end_h = truth.year_at(1) * YEAR_H
            outcomes.append((end_h < low, end_h > (high or np.inf)))
    late, early = np.mean(outcomes, axis=0)
    # 0.75 is two standard errors under 0.8, for this many rings.
    assert 0.75 <= 1 - late - early <= 0.95
    assert late <= 0.2


@pytest.mark.parametrize("scatter_mm", [0.025, 0.05, 0.1])
def test_at_most_one_steady_ring_in_twenty_is_called_accelerating(scatter_mm):
    rng, kind = np.random.default_rng(2), {"accelerates": False, "scatter_mm": scatter_mm}
    flagged = [is_accelerating(inspected(rng, **kind)[1]) for _ in range(1000)]
    assert np.mean(flagged) <= 0.05


@pytest.mark.parametrize("fleet", [worn_siblings, young_siblings, no_siblings])
def test_a_ring_whose_rate_has_trebled_is_on_watch_before_three_quarters(fleet):
    rng, on_watch = np.random.default_rng(3), []
    siblings = fleet(rng)
    while len(on_watch) < 100:
        truth = ring(rng, sharpness=(2, 20))
        year = int(truth.year_at(0.75))
        if np.diff(truth.true_mm[::20])[year - 1] >= 3 * truth.steady_mm:
            seen = truth.seen(year)
            soon = forecast(seen, siblings).limit_at.low <= (year + 1) * YEAR_H
            on_watch.append(soon or is_accelerating(seen))
    assert np.mean(on_watch) >= 0.95
