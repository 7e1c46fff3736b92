"""Bad news never puts a date off, and a small change is a small one. docs/forecast.md has the guarantee."""

import math

import numpy as np
import pytest

from benchmarks.forecast_families import FAMILIES, units_of
from schemas.forecast import History
from tests.rules.forecast.rings import LIMIT_MM, YEAR_H, ring, worn_siblings, young_siblings
from tracker.rules.forecast import forecast, is_accelerating


def cut(unit, share):
    """The unit up to its first reading at that share of the limit."""
    count = next((at + 1 for at, wear in enumerate(unit.wear) if at and wear >= share), None)
    return unit._replace(times=unit.times[:count], wear=unit.wear[:count])


def fleets():
    """Units of every family, some part-worn when met, with up to eight others of any age and any family."""
    rng = np.random.default_rng(4)
    anyone = [unit for family in FAMILIES.values() for unit in units_of(family, rng, 2)]
    for family in FAMILIES.values():
        for count in (0, 1, 2, 3, 8) * 2:
            own, *siblings = units_of(family, rng, count + 1)
            own = cut(own, rng.uniform(0, 0.8))._replace(from_new=rng.random() < 0.8)
            cousins = [cut(anyone[at], rng.uniform(0, 1.2)) for at in rng.choice(len(anyone), count % 3)]
            if own.wear[-1] < 0.95:
                yield own, tuple(cut(it, rng.uniform(0.1, 1.3)) for it in siblings), tuple(cousins)


FLEETS = list(fleets())


def left(own, *others):
    times = forecast(own, *others).limit_at
    return np.array([math.inf if it is None else it - own.times[-1] for it in times])


def ending_at(unit, wear):
    return unit._replace(wear=(*unit.wear[:-1], float(wear)))


def never_later(answers, slack=1e-9):
    return (np.array(answers[1:]) <= np.array(answers[:-1]) * (1 + slack)).all()


def test_a_higher_last_reading_is_never_later_and_never_takes_back_acceleration():
    for own, *others in FLEETS:
        rising = [ending_at(own, wear) for wear in np.linspace(-0.1, 0.99, 24)]
        assert never_later([left(it, *others) for it in rising])
        flags = [is_accelerating(it) for it in rising]
        assert flags == sorted(flags)


def test_a_higher_last_reading_of_a_sibling_or_cousin_is_never_later_up_to_its_failure():
    for own, siblings, cousins in FLEETS:
        levels = np.linspace(0, 1.5, 10)
        if siblings:
            fleets = [(ending_at(siblings[0], wear), *siblings[1:]) for wear in levels]
            assert never_later([left(own, it, cousins) for it in fleets])
        if cousins:
            kin = [(ending_at(cousins[0], wear), *cousins[1:]) for wear in levels]
            assert never_later([left(own, siblings, it) for it in kin])


def sooner(unit, factor):
    return unit._replace(times=tuple(time / factor for time in unit.times))


def deeper(unit, factor):
    return unit._replace(wear=tuple(wear * factor for wear in unit.wear))


@pytest.mark.parametrize("how_many", [1, 8])
@pytest.mark.parametrize(("faster", "slack"), [(sooner, 1e-9), (deeper, 0.01)])
def test_siblings_that_wear_faster_are_never_later(faster, slack, how_many):
    for own, siblings, cousins in FLEETS:
        fleets = [
            (*(faster(it, factor) for it in siblings[:how_many]), *siblings[how_many:])
            for factor in (1, 1.1, 1.3, 2)
        ]
        assert never_later([left(own, it, cousins) for it in fleets], slack)


@pytest.mark.parametrize("count", [1, 2, 4, 8])
def test_a_ring_found_failed_within_the_year_never_puts_off_its_siblings(count):
    rng = np.random.default_rng(6)
    for _ in range(40):
        own, first, *rest = (
            (it := ring(rng)).seen(max(it.year_at(rng.uniform(0.2, most)), 1))
            for most in (0.8, 0.7, *[1.1] * (count - 1))
        )
        found = (*first.times, first.times[-1] + rng.uniform(100, YEAR_H)), (*first.wear, 1.09 * LIMIT_MM)
        assert never_later([left(own, (it, *rest)) for it in (first, History(*found, LIMIT_MM))])


def test_a_change_of_duty_is_never_later():
    for own, *others in FLEETS:
        changed = (own._replace(changed_at=own.times[-1] * share) for share in (0, 0.3, 0.7, 1, 1.2))
        assert never_later([left(it, *others) for it in (own, *changed)])


@pytest.mark.parametrize("fleet", [worn_siblings, young_siblings, lambda _: ()])
def test_a_hundredth_of_a_millimetre_in_any_reading_moves_the_median_by_under_an_eighth(fleet):
    rng = np.random.default_rng(5)

    def nudged(unit):
        wear = list(unit.wear)
        wear[rng.choice([-1, rng.integers(len(wear))])] += 0.01
        return unit._replace(wear=tuple(wear))

    for _ in range(60):
        truth, siblings = ring(rng), fleet(rng)
        own = truth.seen(truth.year_at(rng.uniform(0.3, 0.8)))
        if 0.2 < own.wear[-1] / LIMIT_MM < 0.85:
            moved = left(nudged(own), siblings)[1], left(own, tuple(map(nudged, siblings)))[1]
            assert moved == pytest.approx([left(own, siblings)[1]] * 2, rel=0.125)


@pytest.mark.parametrize("power", [None, 0.5, 1, 2])
@pytest.mark.parametrize("life_h", [20_000, 45_000, 200_000])
def test_a_late_jump_leaves_no_more_than_the_old_rate_did_whatever_the_siblings(life_h, power):
    own = History((0, 8000, 16_000, 24_000, 32_900, 33_900), (0, 0.35, 0.7, 1.05, 1.44, 1.9), 2)
    shares = np.linspace(0, 1, 9)
    siblings = (History(tuple(shares * life_h), tuple(2 * shares**power), 2),) * 8 if power else ()
    assert left(own, siblings).max() <= 2400
    assert is_accelerating(own)
