from datetime import date, timedelta
from random import Random

import pytest

from schemas.records import Idle, LayUp, Reading, Usage, Work
from tests.support.paper_yard import PaperYard
from tracker.rules.hours.reasons import hours_reasons

FIRST_DAY = date(2024, 1, 1)


def invented_history(random):
    """A machine that runs, stands, loses its meter and gets a new one, with half the values left out."""
    day, meter, entries = FIRST_DAY, 1000, []
    for _ in range(25):
        days = random.choice([0, 0, 1, 10, 40, 70])
        day, meter = day + timedelta(days=days), meter + days * random.choice([0, 0, 3, 9])
        work = Work(task=random.choice(["regrease", "bolt_check", "bolts_replaced", "inspection"]))
        others = LayUp(laid_up=random.random() < 0.5), Usage(hours_per_week=random.choice([None, 20, 40]))
        detail = random.choice([work, work, work, Reading(), Reading(old_meter=meter), Idle(), *others])
        if getattr(detail, "old_meter", None) is not None:
            meter = random.choice([0, 500])
        entries.append((detail, meter if isinstance(detail, Reading) or random.random() < 0.5 else None, day))
    return entries, day


def results(entries, today):
    yard = PaperYard(today)
    yard.add_machine()
    yard.fit(meter=1000, day=FIRST_DAY)
    for detail, meter, day in entries:
        (yard.add if isinstance(detail, Work) else yard.add_to_machine)(detail, meter, day)
    return yard.running_hours(), yard.deadlines(), list(hours_reasons(yard.assessment()))


@pytest.mark.parametrize("seed", range(4))
def test_hours_deadlines_and_doubts_never_depend_on_the_order_of_entry(seed):
    random = Random(seed)
    for _ in range(40):
        entries, today = invented_history(random)
        assert results(random.sample(entries, len(entries)), today) == results(entries, today), entries
