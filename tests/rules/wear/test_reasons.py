"""What wear means for the standing, and how a qualified person settles it."""

from datetime import timedelta

import pytest

from tests.rules.wear.stories import codes, decide, measure_yearly


def test_only_a_limit_and_a_baseline_leave_no_reason(ring):
    assert codes(ring) == ["no_limit", "no_baseline"]
    ring.set_limit(increase=1.5)
    assert codes(ring) == ["no_baseline"]
    measure_yearly(ring, [0.4] * 4, [0.45] * 4, [0.48] * 4)
    assert (codes(ring), ring.status("clearance")) == ([], "ok")


def test_the_test_comes_by_halfway_to_the_early_date_and_after_that_date_wear_cannot_be_told(ring):
    ring.set_limit(increase=1.5)
    measure_yearly(ring, 0.4, 1.1)
    low = ring.series().outlook.dates.low
    assert ring.deadline("clearance").due_date == ring.today + timedelta((low - ring.today).days // 2)
    assert codes(ring.on(low)) == []
    assert codes(ring.later(1)) == ["wear_out_of_date"]


@pytest.mark.parametrize(("readings", "expected"), [((0.42, 0.41), []), ((0.6, 0.8), ["wear_watch"])])
def test_three_tests_in_two_weeks_put_a_new_ring_on_watch_only_if_they_show_wear(ring, readings, expected):
    ring.set_limit(increase=1.5)
    ring.measure([0.4] * 4, meter=2000)
    for week, reading in enumerate(readings, 1):
        ring.later(7).measure([reading] * 4, meter=2000 + 40 * week)
    assert codes(ring) == expected


def test_a_watch_that_has_been_seen_is_a_note_until_the_next_test(ring):
    ring.set_limit(increase=1.5)
    measure_yearly(ring, 0.4, 0.9, 1.4)
    assert codes(ring) == ["wear_watch"]
    decide(ring, "watch")
    assert (codes(ring), ring.state()) == (["watch_seen"], "watch")
    ring.later(30).measure(1.45, meter=6150)
    assert codes(ring) == ["wear_watch"]


@pytest.mark.parametrize(("matter", "state"), [("no_limit", "no_limit"), ("late_baseline", "no_baseline")])
def test_what_it_is_judged_by_instead_holds_until_the_next_inspection(yard, matter, state):
    yard.fit(day=None)
    if matter == "late_baseline":
        yard.set_limit(increase=1.5)
    yard.measure(0.9)
    decide(yard, matter)
    yard.log("inspection")
    assert (codes(yard.later(300)), yard.state()) == (["judged_otherwise"], state)
    yard.log("inspection")
    assert codes(yard) == [matter]


def test_a_clearance_that_cannot_be_measured_waits_for_the_next_inspection(ring):
    decide(ring.later(30), "unmeasurable", None)
    ring.later(200)
    assert (codes(ring), ring.status("clearance"), ring.state()) == (
        ["judged_otherwise"],
        "ok",
        "no_baseline",
    )
    ring.log("inspection")
    assert (codes(ring.later(1)), ring.status("clearance")) == (["no_limit", "no_baseline"], "overdue")


def test_no_record_of_a_substitute_softens_a_warning(ring):
    ring.set_limit(increase=1.5)
    measure_yearly(ring, 0.4, 1.6)
    decide(ring, "unmeasurable", None)
    assert codes(ring)[0] == "wear_warning"


def test_an_age_limit_on_the_machine_does_not_hide_an_hours_limit_on_the_model(ring):
    ring.set_life("model", hours=1000)
    ring.set_life("machine", years=20)
    ring.later(300).read(3000)
    assert ring.state() == "end_of_life"
    ring.set_life("machine", years=20, off=["hours"])
    assert ring.state() != "end_of_life"


def test_an_inherited_wear_limit_can_be_switched_off_for_one_machine(ring):
    ring.set_limit("machine_type", increase=1, absolute=3)
    ring.set_limit("machine", off=["increase"])
    assert [(it.kind, it.level) for it in ring.series().limits.limits] == [("absolute", "machine_type")]


def test_an_age_limit_warns_at_its_level(ring):
    ring.set_life(years=10, warning_percent=90)
    assert "life_warning" not in codes(ring.on("2034-11-29"))
    assert (codes(ring.later(1))[0], ring.state()) == ("life_warning", "warning")


def test_prior_hours_leave_the_age_unknown_until_a_qualified_person_judges_it(yard):
    yard.fit(meter=0, prior_hours=18_000)
    yard.set_life(hours=40_000)
    assert "life_unknown" not in codes(yard)
    yard.set_life(years=10)
    assert "life_unknown" in codes(yard)
    decide(yard, "unknown_age", None)
    assert "life_unknown" not in codes(yard.later(300))
    yard.log("inspection")
    assert "life_unknown" in codes(yard)


def test_projected_hours_warn_but_never_reach_the_limit(ring):
    ring.set_life(hours=1000)
    ring.later(50).read(2500)
    assert "life_warning" not in codes(ring)
    assert (codes(ring.later(500))[0], ring.state()) == ("life_warning", "warning")
