import pytest

from catalogue import lookup
from tests.catalogue.rating.checks import check, rated, said


@pytest.mark.parametrize(("bolt_class", "moment_knm"), [("8.8", 4140), ("10.9", 5727), ("12.9", 6693)])
def test_sixty_m30_bolts_allow_the_worked_moments(bolt_class, moment_knm):
    rating = rated("131.45.2000", bolt_class=bolt_class)
    inner, outer = (check(rating, f"bolts_{ring}").moment_capacity_knm for ring in ("inner", "outer"))
    assert inner == pytest.approx(moment_knm, abs=0.5)
    assert outer == pytest.approx(inner * 2155 / 1845)


@pytest.mark.parametrize("ring", ["outer", "inner"])
def test_inch_bolts_follow_the_standard_in_its_own_units(ring):
    pattern = {"count": 24, "circle_mm": 40 * 25.4, "thread": "3/4-10"}
    rating = rated("131.45.2000", 0, 500, bolt_class="grade8", **{f"{ring}_bolts": pattern})
    foot_pounds = 120_000 * 0.785 * (0.75 - 0.097) ** 2 * 40 * 24 / 108
    assert rating.diagram.bolt_moment_knm == pytest.approx(foot_pounds * 0.001355818)
    assert (rating.verdict, rating.cases[0].governing.name) == ("fail", f"bolts_{ring}")


def test_each_ring_has_its_own_thread_and_small_bolts_a_lower_proof_stress():
    rating = rated("231.20.0414")
    assert check(rating, "bolts_outer").moment_capacity_knm == pytest.approx(84.3 * 0.58 * 0.455 * 10 / 9)
    assert check(rating, "bolts_inner").moment_capacity_knm == pytest.approx(157 * 0.58 * 0.332 * 24 / 9)
    assert "inner ring's thread is assumed" in said(rating)


def test_bolts_take_the_unfactored_moment():
    assert check(rated("131.45.2000", 0, -4140, factor=1.45), "bolts_inner").passes


@pytest.mark.parametrize(
    ("moment", "remedy"),
    [(5000, "class 10.9 would"), (6000, "class 12.9 would"), (6800, "No bolt class would")],
)
def test_an_unknown_class_is_rated_as_the_weakest_and_a_better_one_named(moment, remedy):
    rating = rated("131.45.2000", 0, moment)
    assert (rating.verdict, rating.governs) == ("fail", "bolts")
    assert remedy in said(rating)
    assert "rated as 8.8" in said(rating)


def test_a_class_of_the_other_thread_system_is_questioned():
    assert "M30 bolts are not made in grade 8" in said(rated("131.45.2000", bolt_class="grade8"))
    assert "not made in" not in said(rated("131.45.2000", bolt_class="10.9"))


@pytest.mark.parametrize("given", [{}, {"outer_bolts": {"count": 24, "circle_mm": 1300, "thread": "M24"}}])
def test_a_ring_of_unknown_pattern_is_said_to_be_unchecked(given):
    rating = rated(lookup("011.45.1250", "Acme"), 100, 10, **given)
    assert (rating.verdict, rating.unchecked) == ("pass", ("bolts",))
    assert "bolts not checked" in said(rating)


@pytest.mark.parametrize(
    ("model", "field", "allowed_kn", "given"),
    [
        ("131.45.2000", "tooth_force_kn", 322, {}),
        ("131.45.2000", "working_tooth_force_kn", 161, {}),
        ("131.45.2000", "tooth_force_kn", 445, {"tempered_gear": True}),
        ("131.45.2000", "working_tooth_force_kn", 50, {"tooth_force_max_kn": 100}),
        ("231.20.0414", "tooth_force_kn", 23.5, {}),
        ("231.20.0414", "working_tooth_force_kn", 11.75, {}),
    ],
)
def test_a_tooth_force_may_reach_what_is_printed_and_no_more(model, field, allowed_kn, given):
    assert rated(model, **given, **{field: allowed_kn}).verdict == "pass"
    over = rated(model, **given, **{field: allowed_kn + 0.01})
    assert (over.verdict, over.governs, over.max_moment_knm) == ("fail", "gear", None)


def test_a_force_beyond_even_a_tempered_gear_fails_and_one_within_is_unchecked():
    model = lookup("HSW.25.625")
    assert model.tooth_force_normalised_kn is None
    assert rated(model, tooth_force_kn=model.tooth_force_tempered_kn + 1).verdict == "fail"
    assert rated(model, tooth_force_kn=model.tooth_force_tempered_kn).unchecked == ("gear",)


@pytest.mark.parametrize("given", [{}, {"tooth_force_kn": 10}])
def test_a_gear_without_both_forces_is_said_to_be_unchecked(given):
    assert "gear not checked" in said(rated("LW414.20", **given))


@pytest.mark.parametrize(("more", "then"), [({"factor": 1.45}, "fail"), ({"suspended": True}, "be referred")])
def test_stronger_bolts_are_not_said_to_pass_where_the_duty_still_would_not(more, then):
    rating = rated("131.45.2000", 1750, 5262.5, **more)
    assert "would pass" not in said(rating)
    assert f"need class 10.9, but with those the duty would still {then}" in said(rating)
