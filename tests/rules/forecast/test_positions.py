"""The forecast's guarantee holds from the gauge on, whichever position and kind of limit governs."""

import random
from dataclasses import replace
from datetime import date, timedelta

import pytest

from tests.rules.forecast.test_forecast import lasting
from tests.support.paper_yard import PaperYard

START = date(2020, 1, 1)
LIMITS = {"increase": 1.5}, {"absolute": 2}, {"multiple": 4}, {"increase": 1.5, "absolute": 2}


def hours_left(tests, limit, siblings):
    yard = PaperYard(START)
    yard.add_machine()
    yard.fit(meter=0)
    yard.set_limit(**limit)
    for year, readings in enumerate(tests):
        yard.on(START + timedelta(days=365 * year)).measure(readings, meter=1000 * year)
    it = yard.assessment()
    (series,) = replace(it, facts=replace(it.facts, peers={"tilt": (siblings, ())})).condition.series
    return [float("inf") if hours is None else hours for hours in series.outlook.hours_left or (0, 0, 0)]


def fleet(chance, count):
    power = chance.choice([0.6, 1, 2])
    lives = (lasting(chance.randint(6, 14), power, limit=1.6) for _ in range(count))
    return tuple(it._replace(times=tuple(1000 * year for year in it.times)) for it in lives)


@pytest.mark.parametrize("siblings", [0, 5])
@pytest.mark.parametrize("limit", LIMITS, ids=str)
def test_a_higher_reading_at_any_position_is_never_later(limit, siblings):
    chance = random.Random(str((limit, siblings)))
    for _ in range(25):
        tests, others = [[round(chance.uniform(0.3, 0.8), 2) for _ in range(4)]], fleet(chance, siblings)
        for _ in range(chance.randint(2, 4)):
            tests.append([round(mm + chance.uniform(0.03, 0.2), 2) for mm in tests[-1]])
        position, before = chance.randrange(4), hours_left(tests, limit, others)
        for _ in range(8):
            tests[-1][position] = round(tests[-1][position] + 0.06, 2)
            after = hours_left(tests, limit, others)
            assert all(now <= was for now, was in zip(after, before, strict=True)), tests
            before = after
