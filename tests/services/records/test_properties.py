"""What holds for any history. Each example adds its own machines to one yard."""

from contextlib import suppress
from datetime import date, timedelta

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from schemas.errors import Refused
from tracker.services.admin import audit

START = date(2025, 1, 1)
FEW = settings(max_examples=12, suppress_health_check=[HealthCheck.function_scoped_fixture])
DEEDS = st.sampled_from(
    ["read", "regrease", "bolt_check", "bolts_replaced", "inspection", 0.4, 0.9, 1.3, 1.6]
)
# Days since the step before, hours a day, what was done, and whether the meter was written down.
STEPS = st.lists(
    st.tuples(st.integers(0, 40), st.sampled_from([0, 1.5, 8, 20]), DEEDS, st.booleans()),
    min_size=2,
    max_size=7,
)


def diary(steps):
    day, meter = START, 1000
    for days, per_day, deed, noted in steps:
        day, meter = day + timedelta(days), meter + days * per_day
        yield day, meter if noted or deed == "read" else None, deed


def new_bearing(yard):
    yard.add_machine()
    yard.fit(meter=1000, day=START)
    yard.set_limit(increase=1)


def enter(yard, day, meter, deed):
    if deed == "read":
        return yard.read(meter, day)
    return (yard.log if isinstance(deed, str) else yard.measure)(deed, meter=meter, day=day)


def distances(yard):
    view = yard.view()
    shows = view.meter.shows(view.meter.latest.hours)
    return view.hours, {
        it.task: (None if it.due_meter is None else it.due_meter - shows, it.due_date, it.status(view.today))
        for it in view.deadlines
    }


@FEW
@given(STEPS, st.randoms(use_true_random=False))
def test_the_order_of_entry_changes_nothing(yard, steps, random):
    lines, results = list(diary(steps)), []
    for order in lines, random.sample(lines, len(lines)):
        new_bearing(yard)
        for line in order:
            enter(yard, *line)
        view = yard.view()
        increases = [point.increase_mm for point in view.condition.series[0].points]
        results.append((view.deadlines, view.hours, view.state, increases))
    assert results[0] == results[1]


@FEW
@given(STEPS, st.integers(0, 20_000))
def test_replacing_a_meter_changes_no_deadlines_distance(yard, steps, new_meter):
    new_bearing(yard)
    for line in diary(steps):
        enter(yard, *line)
    last = yard.view().meter.latest.hours
    yard.read(last)
    before = distances(yard)
    yard.read(new_meter, old_meter=last)
    assert distances(yard) == before


UPSETS = {
    "withdraw": lambda yard, record: yard.withdraw(record),
    "correct": lambda yard, record: yard.correct(record, meter=1100),
    "slip": lambda yard, record: yard.log("regrease", meter=5),
    "new meter": lambda yard, record: yard.read(0, old_meter=yard.machine_view().meter.latest.hours),
    "lay up": lambda yard, record: yard.lay_up(),
    "no meter": lambda yard, record: yard.state_hours(40),
    "raise": lambda yard, record: yard.set_limit(increase=3),
    "interval": lambda yard, record: yard.set_interval("regrease", "model", every_h=yard.bearing),
    "store": lambda yard, record: yard.view().fitted and yard.remove(spare=True),
    "move": lambda yard, record: yard.view().fitted and yard.move(on_at=0),
}


@FEW
@given(STEPS, st.lists(st.sampled_from(list(UPSETS)), min_size=2, max_size=4))
def test_stored_summaries_equal_a_recomputation(yard, steps, upsets):
    new_bearing(yard)
    records = [enter(yard, *line) for line in diary(steps)]
    for upset in upsets:
        with suppress(Refused):
            UPSETS[upset](yard, records[-1])
        assert audit.check(yard.ctx).problems == []
