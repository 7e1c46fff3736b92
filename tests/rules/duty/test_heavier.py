import pytest

from catalogue import lookup, rating
from tests.support.duties import case, duty
from tracker.rules.duty.checks import check_duty, heavier_in


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (duty(600), duty(601), "larger loads"),
        (duty(600), duty(-601), "larger loads"),
        (duty(600), duty(case(500, axial_kn=501)), "larger loads"),
        (duty(600), duty(case(500, radial_kn=5)), "larger loads"),
        (duty(case(600, 100), case(100, 600)), duty(case(500, 500)), "larger loads"),
        (duty(600), duty(600, factor=1.45), "a harder kind of use"),
        (duty(600), duty(600, requirement=rating.by_application("offshore crane")), "a harder kind of use"),
        (duty(600, hours_per_week=40), duty(600, hours_per_week=80), "more hours a week"),
        (duty(600, speed_rpm=1), duty(600, speed_rpm=2), "faster or more constant turning"),
        (duty(600), duty(600, rotation="continuous"), "faster or more constant turning"),
        (duty(600), duty(600, mounting="suspended"), "another mounting"),
        (duty(case(600, tooth_force_kn=50)), duty(case(600, tooth_force_kn=60)), "a larger tooth force"),
        (
            duty(case(600, share_percent=20), case(200)),
            duty(case(600, share_percent=70), case(200)),
            "more time under heavy load",
        ),
    ],
)
def test_what_makes_a_duty_heavier(old, new, cause):
    assert heavier_in(new, old) == (cause,)


@pytest.mark.parametrize("new", [duty(600), duty(-600), duty(300, 500), duty(case(300, 200), factor=1.45)])
def test_a_duty_that_the_old_one_covers_is_no_heavier(new):
    assert heavier_in(new, duty(600)) == ()


def test_shares_over_the_whole_are_refused():
    with pytest.raises(ValueError, match="add up to 120 %"):
        duty(case(1, share_percent=60), case(1, share_percent=60))


def check(given):
    return check_duty(given, lookup("011.45.1250"), rating.MakerData())


def test_the_worst_case_governs():
    result = check(duty(300, 5000, 400)).rating
    assert (result.verdict, result.governing_case) == ("fail", 1)


@pytest.mark.parametrize(
    "use", [{"mounting": "suspended"}, {"mounting": "tilted"}, {"rotation": "fast"}, {"speed_rpm": 60}]
)
def test_a_use_outside_the_methods_is_referred(use):
    assert [check(each).rating.verdict for each in (duty(300), duty(300, **use))] == ["pass", "refer"]


def test_great_cold_asks_for_the_makers_lubricant():
    assert [len(check(duty(300, coldest_c=cold)).remarks) for cold in (-40, -41)] == [0, 1]
