import pytest

from catalogue import lookup
from catalogue.rating.inputs import NO_DATA
from schemas.duty_records import DutyChange, DutyDecision
from tests.support.duties import duty
from tests.support.yard import BALL
from tracker.rules.duty.checks import check_duty
from tracker.rules.duty.reasons import duty_reasons
from tracker.rules.duty.timeline import duties_in

WEAKER = "011.20.450"


def present(yard):
    facts = yard.facts()
    return duties_in(facts, facts.fitted.id)


def record(yard, moment_knm, **when):
    check = check_duty(duty(moment_knm), lookup(BALL), NO_DATA)
    saved = {"verdict": check.rating.verdict, "saved": check.model_dump_json()}
    return yard.add(DutyChange(name=str(moment_knm), number=len(present(yard)) + 1, **saved), **when)


def decide(yard, duty_id, outcome):
    (rating,) = (it.rating for it in present(yard) if it.record.id == duty_id)
    return yard.add(DutyDecision(duty_id=duty_id, outcome=outcome, rating=rating))


def swap(yard, model=BALL, **how):
    yard.later(1).remove()
    yard.fit(model, **how)


def waiting(yard):
    return [(it.code, it.name) for it in duty_reasons(yard.assessment())]


def heavier(yard):
    return [it.saved.name for it in present(yard) if it.is_heavier]


def test_a_duty_outlasts_a_swap_and_is_rated_for_each_ring(ring):
    record(ring, 500)
    swap(ring, WEAKER)
    assert waiting(ring) == [("duty_fails", "500")]
    swap(ring)
    assert waiting(ring) == []


def test_a_swap_does_not_end_a_failure_that_a_later_duty_replaced(ring):
    record(ring, 5000)
    record(ring, 500)
    swap(ring)
    assert waiting(ring) == [("duty_fails", "5000")]


def test_a_duty_stays_with_its_position(ring):
    record(ring, 5000)
    first = ring.bearing
    ring.fit(position="Jib")
    assert present(ring) == []
    ring.bearing = first
    ring.move()
    assert present(ring) == []


def test_a_new_ring_is_not_rated_for_a_duty_that_had_ended(ring):
    record(ring, 500)
    record(ring.later(1), 10)
    swap(ring, WEAKER)
    assert [it.saved.name for it in present(ring)] == ["10"]


@pytest.mark.parametrize("says_what_it_saw", [True, False], ids=["now", "in format 0001"])
def test_an_acceptance_covers_the_same_model_and_no_weaker_ring(yard, says_what_it_saw):
    yard.add_machine()
    yard.fit()
    failed = record(yard, 5000)
    if says_what_it_saw:
        decide(yard, failed, "accepted")
    else:
        yard.add(DutyDecision(duty_id=failed, outcome="accepted"))
    swap(yard, bolt_class="10.9")
    assert waiting(yard) == []
    swap(yard, WEAKER)
    assert waiting(yard) == [("duty_fails", "5000")]
    decide(yard, failed, "accepted")
    assert waiting(yard) == []


def test_an_acceptance_does_not_cover_weaker_bolts(yard):
    yard.add_machine()
    yard.fit(bolt_class="10.9")
    decide(yard, record(yard, 5000), "accepted")
    swap(yard, bolt_class="8.8")
    assert waiting(yard) == [("duty_fails", "5000")]


def test_a_position_that_is_filled_under_a_new_name_keeps_its_duty(ring):
    record(ring, 5000)
    swap(ring, position="Main")
    assert waiting(ring) == [("duty_fails", "5000")]


def test_giving_up_an_inherited_duty_brings_back_the_one_before(ring):
    record(ring, 10)
    grab = record(ring, 500)
    swap(ring, WEAKER)
    decide(ring, grab, "given_up")
    assert [it.saved.name for it in present(ring)] == ["10"]


def test_withdrawing_a_mistyped_duty_cancels_nothing_that_a_real_one_set_off(ring):
    ring.measure(0.4)
    record(ring, 500)
    slip = record(ring.later(5), 6000)
    record(ring, 600)
    ring.withdraw(slip)
    assert (heavier(ring), ring.status("clearance")) == (["600"], "due")


def test_a_lighter_duty_entered_late_makes_the_next_one_heavier(ring):
    first_day = ring.today
    record(ring.later(5), 600)
    record(ring, 500, day=first_day)
    assert heavier(ring) == ["600"]


def test_a_new_rings_first_duty_is_compared_with_its_positions(ring):
    record(ring, 500)
    swap(ring)
    record(ring, 600)
    assert heavier(ring) == ["600"]
