import doctest
from pathlib import Path

import pytest
from pydantic import ValidationError

from catalogue import Model, lookup, models
from catalogue.rating import Load, alternatives, by_application, by_factor, installation_limits, rate
from schemas.bearings import BearingKind
from schemas.errors import Refused
from tests.catalogue.rating.checks import CURVE, rated

LIGHT = Load(axial_kn=100, moment_knm=10)


@pytest.mark.parametrize("given", [{"suspended": True}, {"axis_vertical": False}, {"continuous_fast": True}])
def test_an_unusual_mounting_is_referred_unless_it_fails_anyway(given):
    assert [rated("QUA1000.32", 100, moment, **given).verdict for moment in (10, 900)] == ["refer", "fail"]


@pytest.mark.parametrize("model", ["131.45.2000", "021.30.800"])
def test_a_radial_load_over_a_tenth_is_referred_where_the_method_ignores_it(model):
    assert [rated(model, 100, 10, radial, curve=CURVE).verdict for radial in (10, -10.1)] == ["pass", "refer"]


@pytest.mark.parametrize("model", ["111.28.1000", "021.30.800"])
def test_a_kind_without_a_formula_is_referred_but_its_bolts_can_fail(model):
    light = rated(model, 100, 10)
    assert (light.verdict, light.rated, light.governs, light.max_moment_knm) == ("refer", False, None, None)
    assert (rated(model, 100, 9000).verdict, rated(model, 100, 9000).governs) == ("fail", "bolts")


def test_an_application_without_a_factor_is_referred():
    rating = rate(lookup("QUA1000.32"), [LIGHT], by_application("offshore crane"))
    assert rating.verdict == "refer"
    assert any("bare capacity" in note for note in rating.notes)


def test_the_worst_case_governs_though_it_is_a_back_moment():
    rating = rate(lookup("QUA1000.32"), [LIGHT, Load(axial_kn=50, moment_knm=-900), LIGHT], by_factor(1))
    assert (rating.verdict, rating.governing_case) == ("fail", 1)


def test_every_catalogue_row_is_rated_with_its_bolts_and_says_what_kind_of_check_it_is():
    for model in models():
        rating = rate(model, [Load(axial_kn=10, moment_knm=1)], by_factor(1))
        has_formula = model.kind in ("four_point_ball", "three_row_roller")
        assert (rating.verdict, rating.unchecked) == ("pass" if has_formula else "refer", ()), model
        assert "static check, and not the maker's approval" in rating.notes[-1]


@pytest.mark.parametrize("value", [float("nan"), float("inf"), -float("inf"), "nan", 1e9])
@pytest.mark.parametrize(
    "name",
    [
        "axial",
        "moment",
        "radial",
        "factor",
        "tooth_force_kn",
        "service_factor",
        "balls",
        "contact_angle_deg",
        "conformance",
        "hardness_hv",
        "raceway_mm",
        "element_mm",
    ],
)
def test_an_unusable_number_is_refused_by_name(name, value):
    with pytest.raises(ValidationError) as caught:
        rated("QUA1000.32", **{name: value})
    assert caught.value.errors()[0]["loc"][0].startswith(name)


@pytest.mark.parametrize(
    "curve", [[(0, 100)], [(0, 100), (50, 200)], [(0, 100), (0, 50)], [(0, float("nan")), (50, 0)]]
)
def test_a_curve_that_is_no_load_curve_is_refused(curve):
    with pytest.raises(ValidationError, match="curve"):
        rated("QUA1000.32", curve=curve)


@pytest.mark.parametrize(
    ("model", "given", "field"),
    [
        ("QUA1000.32", {"balls": 99}, "balls"),
        ("QUA1000.32", {"element_mm": 300}, "element_mm"),
        ("QUA1000.32", {"kind": "crossed_roller"}, "kind"),
        (Model("Own", BearingKind.BALL, raceway_mm=float("nan")), {}, "raceway_mm"),
    ],
)
def test_figures_that_a_bearing_cannot_have_are_refused(model, given, field):
    with pytest.raises(Refused) as caught:
        rated(model, **given)
    assert caught.value.field == field


def test_alternatives_pass_and_those_that_fit_come_first():
    model, loads = lookup("011.30.1000"), [Load(axial_kn=1900, moment_knm=300)]
    assert rate(model, loads, by_factor(1.15)).verdict == "fail"
    found = alternatives(model, loads, by_factor(1.15))
    assert {rate(each.model, loads, by_factor(1.15)).verdict for each in found} == {"pass"}
    fits = [(each.same_bolts, each.same_gear) for each in found]
    assert (len(found), fits[0], fits) == (10, (True, True), sorted(fits, reverse=True))


def test_a_gear_with_shifted_teeth_is_not_the_same_as_one_without():
    found = alternatives(lookup("LW1094.20"), [Load(axial_kn=1, moment_knm=1)], by_factor(1))
    assert {it.same_gear for it in found if it.model.profile_shift} <= {False}
    assert found


def test_the_same_bolts_are_those_rated_on_even_where_makers_differ():
    first = alternatives(lookup("011.25.400"), [Load(axial_kn=1, moment_knm=1)], by_factor(1))[0]
    assert (first.same_bolts, first.fit.fits) == (True, False)


def test_no_alternative_trades_a_checked_gear_for_an_unchecked_one():
    loads = [Load(axial_kn=100, moment_knm=10, tooth_force_kn=330)]
    found = alternatives(lookup("131.45.2000"), loads, by_factor(1))
    assert min(each.model.tooth_force_normalised_kn for each in found) >= 330


def test_nothing_is_offered_for_a_duty_that_only_a_maker_can_rate():
    assert alternatives(lookup("QUA1000.32"), [LIGHT], by_application("offshore crane")) == []


@pytest.mark.parametrize(
    ("kind", "raceway_mm", "flatness_mm", "deflection_mm"),
    [
        ("four_point_ball", 1000, 0.15, 0.6),
        ("four_point_ball", 1001, 0.19, 0.8),
        ("double_row_ball", 3150, 0.40, 2.0),
        ("three_row_roller", 2000, 0.15, 1.0),
        ("crossed_roller", 6000, 0.30, 4.8),
        ("roller", 8000, 0.40, None),
        ("roller", 8001, None, None),
        ("ball", 1000, None, 0.6),
        ("roller", None, None, None),
    ],
)
def test_seat_limits_go_by_kind_and_size_and_end_with_their_tables(
    kind, raceway_mm, flatness_mm, deflection_mm
):
    limits = installation_limits(Model("Own", BearingKind(kind), raceway_mm=raceway_mm))
    assert (limits.flatness_mm, limits.deflection_mm) == (flatness_mm, deflection_mm)


@pytest.mark.parametrize(
    ("name", "least_mm"), [("131.45.2000", 0.48), ("133.45.2000", 0.96), ("QUA1000.32", None)]
)
def test_backlash_goes_by_the_gears_side_and_module(name, least_mm):
    assert installation_limits(lookup(name)).backlash_mm == least_mm


def test_the_manuals_example_is_true():
    outcome = doctest.testfile(str(Path(__file__).parents[3] / "docs" / "rating.md"), module_relative=False)
    assert (outcome.failed, bool(outcome.attempted)) == (0, True)


def test_every_model_offered_passes_when_it_is_looked_up_by_its_name():
    for moment_knm in 150, 400, 900, 2500:
        loads = [Load(axial_kn=100, moment_knm=moment_knm)]
        offered = alternatives(lookup("011.30.500"), loads, by_factor(1), limit=40)
        named = (lookup(it.model.designation, it.model.maker) for it in offered)
        assert {rate(it, loads, by_factor(1)).verdict for it in named} == {"pass"}
