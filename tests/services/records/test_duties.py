import pytest

from catalogue.rating import MakerData
from schemas.duty_records import Outcome
from schemas.errors import Conflict, Forbidden, NotFound, Refused
from schemas.records import Stamped
from schemas.register import BearingIn, ModelIn, NewInstallation
from tests.support.duties import duty, save
from tracker.queries.duties import get_duty, preview_duty, starting_duty
from tracker.queries.fleet.lists import BearingFilter, search_bearings
from tracker.rules.duty.timeline import changes_of
from tracker.services.admin import audit
from tracker.services.records import duties
from tracker.services.register import installations, model_data, models


def alerts(yard):
    return [it.summary.duty_alert for it in search_bearings(yard.ctx, BearingFilter(duty_waits=True)).items]


@pytest.fixture
def working(ring):
    """Measured, its first bolt check done, and on a duty that passes."""
    ring.measure(0.4, meter=2000)
    save(ring, duty(500), meter=2000)
    ring.later(30).log("bolt_check", meter=2100)
    return ring.later(30)


def test_a_preview_stores_nothing(working):
    check = preview_duty(working.ctx, working.view().fitted.id, duty(5000), working.today)
    assert (check.rating.verdict, check.before_rating.verdict, alerts(working)) == ("fail", "pass", [])


def test_a_heavier_duty_asks_for_a_clearance_now_and_a_bolt_check_after_100_h(working):
    assert (working.status("clearance"), working.deadline("bolt_check").due_meter) == ("ok", 2600)
    save(working, duty(600), meter=2200)
    assert (working.status("clearance"), working.deadline("bolt_check").due_meter) == ("due", 2300)
    working.later(1).measure(0.45, meter=2205)
    working.log("bolt_check", meter=2205)
    assert (working.status("clearance"), working.deadline("bolt_check").due_meter) == ("ok", 2300)
    working.later(20).log("bolt_check", meter=2300)
    assert working.deadline("bolt_check").due_meter == 2800


def test_a_lighter_duty_moves_nothing(working):
    before = working.deadlines()
    save(working, duty(400))
    assert working.deadlines() == before


def test_a_change_is_an_event_and_a_first_duty_is_not(working):
    save(working, duty(600), meter=2200)
    assessment = working.view().history.assessment
    assert [(it.running_h, it.label) for it in changes_of(assessment.facts, assessment.installations)] == [
        (200, "Heavier duty")
    ]


def test_the_harsh_intervals_come_only_when_asked_for(working):
    save(working, duty(600))
    assert working.view().fitted.environment == "normal"
    save(working, duty(700), harsh=True)
    assert working.view().fitted.environment == "harsh"


def test_a_failure_shows_until_a_manager_decides(working):
    failed = save(working, duty(5000))
    save(working, duty(500))
    assert alerts(working) == ["fail"]
    with pytest.raises(Forbidden):
        duties.decide(working.as_a("technician", qualified=True).ctx, failed, Outcome.ACCEPTED, "Fine")
    with pytest.raises(Refused, match="Give the reason"):
        duties.decide(working.ctx, failed, Outcome.GIVEN_UP, " ")
    for _ in "a double tap", "stores one":
        duties.decide(working.ctx, failed, Outcome.GIVEN_UP, "The jib was never fitted")
    ((decision, _),) = get_duty(working.ctx, failed).decisions
    assert alerts(working) == []
    working.withdraw(decision.id)
    assert alerts(working) == ["fail"]
    assert audit.check(working.ctx).problems == []


def test_a_duty_that_was_given_up_is_not_the_one_to_compare_with(working):
    duties.decide(working.ctx, save(working, duty(5000)), Outcome.GIVEN_UP, "Never done")
    assert get_duty(working.ctx, save(working, duty(600))).check.is_heavier


def test_an_unratable_bearing_is_compared_with_its_last_accepted_duty(yard):
    own = BearingIn(serial="K-1", model="Builder's part 77", kind="ball")
    yard.bearing = installations.install(
        yard.ctx, own, yard.machine, NewInstallation(installed_on=yard.today)
    )
    first = save(yard, duty(500))
    assert (alerts(yard), get_duty(yard.ctx, first).check.accepted) == (["refer"], None)
    duties.decide(yard.ctx, first, Outcome.ACCEPTED, "The builder's load chart")
    save(yard, duty(900))
    checks = [get_duty(yard.ctx, save(yard, duty(knm))).check for knm in (700, 450)]
    assert [(it.rating.verdict, it.accepted.heavier_in) for it in checks] == [
        ("refer", ("larger loads",)),
        ("refer", ()),
    ]


def test_a_saved_check_outlives_a_change_of_model(working):
    saved = save(working, duty(600))
    before = get_duty(working.ctx, saved).check
    models.edit_model(working.ctx, working.view().model.id, ModelIn(model="011.20.450"))
    now = get_duty(working.ctx, saved)
    assert (now.check, now.rated_again.rating.verdict, alerts(working)) == (before, "fail", ["fail"])
    assert (
        preview_duty(working.ctx, working.view().fitted.id, duty(600), working.today).rating.verdict == "fail"
    )


def test_a_duty_is_rated_again_when_its_models_data_is_saved(working):
    weak = MakerData(source="An invented data sheet", curve=[(0, 2000), (400, 0)])
    model_data.save_data(working.ctx, working.view().model.name, weak, confirmed=True)
    assert alerts(working) == ["fail"]


def test_a_result_that_nobody_saw_is_not_saved(working):
    with pytest.raises(Conflict, match="changed since you saw it"):
        save(working, duty(5000), seen="pass")
    assert alerts(working) == []


def test_the_same_form_twice_is_saved_once(working):
    fitted, stamp = working.view().fitted.id, Stamped(day=working.today)
    assert len({duties.save(working.ctx, fitted, duty(600), stamp) for _ in range(2)}) == 1
    with pytest.raises(Conflict):
        duties.save(working.ctx, fitted, duty(700), stamp)


@pytest.mark.parametrize(
    ("day", "fault"), [("2020-01-01", "outside the installation"), ("2031-01-01", "future")]
)
def test_a_duty_is_dated_within_its_installation(working, day, fault):
    with pytest.raises(Refused, match=fault):
        save(working, duty(600), day=day)


def test_the_next_bearing_starts_from_its_positions_duty(working):
    working.remove(2200)
    working.fit(meter=2200)
    assert starting_duty(working.ctx, working.view().fitted.id).loads()[0].moment_knm == 500


def test_withdrawing_an_acceptance_after_a_swap_reaches_the_new_bearing(working):
    failed = save(working, duty(5000))
    duties.decide(working.ctx, failed, Outcome.ACCEPTED, "The maker's letter")
    working.remove(2200)
    working.fit(meter=2200)
    assert alerts(working) == []
    working.withdraw(get_duty(working.ctx, failed).decisions[0][0].id)
    assert alerts(working) == ["fail"]
    duties.decide(working.ctx, failed, Outcome.GIVEN_UP, "The grab is sold")
    assert (alerts(working), audit.check(working.ctx).problems) == ([], [])


def test_another_sites_duty_does_not_exist(working):
    stranger = working.as_a("manager", [working.add_site("South yard")])
    with pytest.raises(NotFound):
        get_duty(stranger.ctx, save(working, duty(600)))
