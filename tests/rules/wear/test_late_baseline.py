import pytest


@pytest.mark.parametrize(("meter", "state"), [(2500, "ok"), (2500.1, "no_baseline"), (None, "no_baseline")])
def test_a_baseline_is_late_unless_known_to_be_within_500_hours(ring, meter, state):
    ring.set_limit(increase=1)
    ring.later(100).measure(0.9, meter=meter)
    assert ring.state() == state


@pytest.fixture
def old(yard):
    """First measured at 0.9 mm, who knows how long after it was fitted."""
    yard.fit(day=None)
    yard.measure(0.9)
    return yard


@pytest.mark.parametrize(
    "limit", [{"increase": 1.8}, {"multiple": 3}, {"increase": 1.8, "absolute": 9}], ids=str
)
def test_it_is_never_ok_until_the_lower_bound_itself_warns(old, limit):
    old.set_limit(**limit)
    old.later(100).measure(1.0)
    assert (old.state(), old.wear().at_least) == ("no_baseline", True)
    old.later(100).measure(2.25)
    assert old.state() == "warning"


def test_an_absolute_limit_is_then_used_from_zero(old):
    old.set_limit(absolute=1.8)
    assert (old.wear().used, old.state()) == (0.5, "ok")


def test_the_makers_as_new_value_stands_in_for_the_baseline(old):
    old.set_limit(increase=1, as_new=0.4)
    assert (old.wear().increase_mm, old.wear().at_least, old.state()) == (0.5, False, "ok")


def test_a_ring_tighter_than_the_as_new_value_is_judged_by_what_was_measured(old):
    old.set_limit(multiple=3, as_new=1.2)
    old.later(100).measure(2.7)
    assert old.state() == "end_of_life"


def test_it_stays_unknown_through_a_move(old):
    old.set_limit(increase=1)
    old.later(10).move(on_at=0)
    old.measure(0.8, meter=0)
    assert old.state() == "no_baseline"


def test_a_multiple_stays_one_of_the_as_new_value_through_a_move(old):
    old.set_limit(multiple=3, as_new=0.4)
    old.later(10).move(on_at=0)
    old.measure(0.9, meter=0)
    old.later(100).measure(1.2)
    assert old.state() == "end_of_life"
