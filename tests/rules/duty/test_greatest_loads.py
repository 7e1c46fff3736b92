from random import Random

import pytest

from catalogue import lookup, rating
from catalogue.rating.inputs import NO_DATA
from schemas.duty_records import DutyChange
from tests.catalogue.rating.test_unloaded import BOOMED, PORTAL, random_machine
from tests.support.duties import duty
from tracker.rules.duty.checks import check_duty, what_would_pass
from tracker.rules.duty.duty_sheet import SOURCES, DutyCase
from tracker.rules.duty.reasons import duty_reasons

CRANE = {"load_kg": 5000, "radius_m": 12, "boom_kg": 2000, "boom_arm_m": 6, "turntable_kg": 9000}


def checked(machine, **more):
    (source,) = (name for name, (_, kind) in SOURCES.items() if type(machine) is kind)
    return check_duty(
        duty(DutyCase(name="Hook", **{source: machine}), **more), lookup("011.45.1400"), NO_DATA
    )


def test_the_greatest_load_passes_and_a_kilogram_more_fails():
    draw, answered = Random(2).uniform, 0
    heavy = {"basis": "duty", "requirement": rating.by_duty("heavy")}
    for number in range(40):
        kind, figures, load, optional = random_machine(draw)
        more = heavy if number % 2 else {"bolt_class": "12.9"}
        for found in checked(kind(**figures, **optional), **more).greatest_loads()[:1]:
            most_kg = (found.load_t or 0) * 1000
            around = (kind(**figures | {load: most_kg + extra}, **optional) for extra in (0, 1))
            verdicts = [checked(each, **more).rating.verdict for each in around]
            assert verdicts == ["fail" if found.load_t is None else "pass", "fail"], figures
            answered += found.load_t is not None
    assert answered > 10


def test_shorter_radii_stop_at_the_least_and_bring_the_boom_in():
    found = checked(rating.Crane(**CRANE, least_radius_m=4, raised_boom_arm_m=2)).greatest_loads()
    assert [(it.radius_m, it.entered_t) for it in found] == [(12, 5), (9, None), (6, None), (4, None)]
    at_6_m = checked(rating.Crane(**CRANE | {"radius_m": 6, "boom_arm_m": 3})).greatest_loads()[0]
    assert found[2].load_t == at_6_m.load_t


def test_a_shorter_radius_does_not_settle_a_boom_whose_travel_is_unknown():
    check = checked(rating.Crane(**BOOMED[0][1], least_radius_m=4), bolt_class="12.9")
    assert (check.rating.verdict, {it.load_t for it in check.greatest_loads()}) == ("refer", {None})


def test_no_load_is_given_for_a_duty_that_is_referred():
    assert {it.load_t for it in checked(rating.Crane(**CRANE), mounting="suspended").greatest_loads()} == {
        None
    }


@pytest.mark.parametrize(("rotation", "is_said"), [("continuous", True), ("fast", True), ("sector", False)])
def test_continuous_rotation_says_beside_its_verdict_that_life_was_not_checked(rotation, is_said):
    reasons = checked(rating.Crane(**CRANE), rotation=rotation).rating.reasons
    assert ("Life was not checked" in reasons[-1]) == is_said


def test_no_model_is_offered_whose_raceway_would_run_too_fast():
    given = duty(1200, speed_rpm=33)
    offered = what_would_pass(check_duty(given, lookup("011.45.1250"), NO_DATA))
    assert {check_duty(given, it.model, NO_DATA).rating.verdict for it in offered} == {"pass"}


def test_a_duty_saved_as_passing_before_its_back_moment_was_rated_now_fails(yard, ring):
    given = duty(DutyCase(name="Hook", portal=rating.PortalCrane(**PORTAL)))
    passing = check_duty(duty(300), lookup("011.45.1250"), NO_DATA)
    saved = passing.model_copy(update={"duty": given})
    text = saved.model_dump_json().replace('"raised_jib_arm_m":null,', "").replace(',"is_bound":false', "")
    yard.add(DutyChange(name="Hook", number=1, verdict="pass", saved=text))
    assert [it.code.name for it in duty_reasons(yard.assessment())] == ["DUTY_FAILS"]
    assert saved.greatest_loads() == []
