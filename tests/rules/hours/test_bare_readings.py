import random
from datetime import date, timedelta

import pytest

from schemas.records import LayUp, Reading, Usage
from tracker.rules.facts import RecordFacts
from tracker.rules.hours.meter import Meter, meter_values
from tracker.rules.hours.readings import marks_of

DAYS = [date(2025, 1, 1) + timedelta(days=number) for number in range(60)]


@pytest.mark.parametrize("seed", range(20))
def test_readings_count_the_same_as_pairs_as_they_do_as_entries(seed):
    chance = random.Random(seed)
    bare = [(DAYS[at], at * 5.1 + chance.randrange(3)) for at in chance.choices(range(60), k=25)]
    odd = (LayUp(laid_up=True), None), (Usage(hours_per_week=20), None), (Reading(old_meter=150), 0.0)
    others = [RecordFacts("other", chance.choice(DAYS), *each) for each in odd if chance.random() < 0.5]
    entries = others + [RecordFacts(str(at), day, Reading(), meter) for at, (day, meter) in enumerate(bare)]
    quick, whole = Meter(others, (), bare), Meter(entries)
    assert [mark[:2] for mark in quick.marks] == [mark[:2] for mark in marks_of(meter_values(entries, ()))[0]]
    assert (quick.pauses, quick.usage_h_per_day) == (whole.pauses, whole.usage_h_per_day)
    assert list(map(quick.hours_at, DAYS)) == list(map(whole.hours_at, DAYS))
