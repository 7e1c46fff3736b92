import pytest

from catalogue import Model, lookup
from catalogue.rating.asme import hardness_factor
from schemas.bearings import BearingKind
from tests.catalogue.rating.checks import BALL_DATA, CURVE, check, rated, said


def capacities(rating, name):
    return check(rating, name).axial_capacity_kn, check(rating, name).moment_capacity_knm


@pytest.mark.parametrize(
    ("method", "expected"), [("catalogue", (3394.1, 776.7)), ("catalogue_linear", (3456.0, 790.8))]
)
def test_ball_formulas_give_the_worked_capacities(method, expected):
    assert capacities(rated("QUA1000.32"), method) == pytest.approx(expected, abs=0.05)


def test_ball_formula_weighs_moment_and_radial_load():
    rating = rated("QUA1000.32", 400, -300, -50)
    assert check(rating, "catalogue").factor == pytest.approx(3394.11 / (400 + 1311 + 172), rel=1e-5)


@pytest.mark.parametrize(
    ("method", "capacity_kn", "factor"), [("catalogue", 18555.8, 1.365), ("catalogue_linear", 15480, 1.139)]
)
def test_three_row_formulas_give_the_portal_cranes_factors(method, capacity_kn, factor):
    found = check(rated("131.45.2000", 1750, 5262.5), method)
    assert found.axial_capacity_kn == pytest.approx(capacity_kn, abs=0.05)
    assert found.factor == pytest.approx(factor, abs=0.0005)


def test_the_lower_formula_governs_and_points_to_the_makers_curve():
    rating = rated("131.45.2000", 1750, 5262.5, factor=1.3, bolt_class="12.9")
    assert (rating.verdict, rating.cases[0].governing.name) == ("fail", "catalogue_linear")
    assert "curve may allow more" in said(rating)


def test_a_makers_curve_replaces_the_formulas_either_way():
    duty = {"axial": 1750, "moment": 5262.5, "factor": 1.45, "bolt_class": "12.9"}
    assert rated("131.45.2000", **duty, curve=((0, 24000), (9000, 0))).verdict == "pass"
    assert rated("131.45.2000", 1750, 1000, curve=CURVE).verdict == "fail"


def test_two_printed_capacities_are_a_straight_curve():
    rating = rated("111.28.1000", 500, 100, static_capacity_kn=2000, moment_capacity_knm=400)
    assert (rating.verdict, check(rating, "reference_load").factor) == ("pass", pytest.approx(2))


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        ("011.45.1250", [(1225 + 133.8) * 1.2, 245 * 1.2, (1000 + 252.3) * 1.2, 240]),
        ("111.28.1000", [(1000 + 102.5) * 1.2, 240]),
        ("021.30.800", [1200, 240]),
        ("131.45.2000", [1200, 240]),
    ],
)
def test_reference_loads_are_shown_for_every_kind(model, expected):
    steps = check(rated(model, 1000, 200, 50, factor=1.2), "reference_load").working.steps
    assert [step.value for step in steps] == pytest.approx(expected)


@pytest.mark.parametrize(("axial", "radial"), [(3900, 0), (0, 1400)])
def test_either_reference_point_of_a_ball_bearing_will_do(axial, radial):
    assert rated("011.45.1250", axial, 0, radial, curve=CURVE).verdict == "pass"


def test_a_point_on_the_curve_passes_and_one_beyond_fails():
    verdicts = [rated("131.45.2000", 3000, moment, curve=CURVE).verdict for moment in (600, 600.01)]
    assert verdicts == ["pass", "fail"]


@pytest.mark.parametrize(("axial", "moment"), [(3001, 0), (0, 801)])
def test_a_curve_is_not_extrapolated(axial, moment):
    assert rated("131.45.2000", axial, moment, curve=((400, 3000), (800, 2000))).verdict == "fail"


@pytest.mark.parametrize(("conformance", "axial_kn"), [(0.52, 3926), (0.54, 2829)])
def test_asme_gives_the_worked_capacities(conformance, axial_kn):
    rating = rated("QUA1000.32", **BALL_DATA | {"conformance": conformance}, service_factor=1)
    assert capacities(rating, "asme") == pytest.approx((axial_kn, axial_kn / 4.37), abs=0.5)


@pytest.mark.parametrize(("hv", "expected"), [(660, 1), (620, 0.901), (600, 0.844), (500, 0.586)])
def test_hardness_factor(hv, expected):
    assert hardness_factor(hv) == pytest.approx(expected, abs=0.0005)


def test_service_factor_and_hardness_lower_both_asme_capacities():
    plain = capacities(rated("QUA1000.32", **BALL_DATA), "asme")
    lowered = capacities(rated("QUA1000.32", **BALL_DATA, service_factor=1.25, hardness_hv=600), "asme")
    assert lowered == pytest.approx([each / 1.25 * 0.84375 for each in plain])


def test_asme_counts_two_rows_in_a_double_row_bearing():
    one, two = (capacities(rated(model), "asme")[0] for model in ("011.30.800", "021.30.800"))
    assert two == pytest.approx(2 * one)


def test_asme_counts_only_when_nothing_but_hardness_is_assumed():
    assert rated("QUA1000.32", 3000, **BALL_DATA).verdict == "pass"
    assert rated("QUA1000.32", 3000, **BALL_DATA, service_factor=1).verdict == "fail"
    assert "78 balls in a row are assumed" in check(rated("QUA1000.32"), "asme").working.assumptions[0]


@pytest.mark.parametrize(
    ("model", "given"),
    [("131.45.2000", {}), ("QUA1000.32", {"radial": 10}), ("QUA1000.32", {"suspended": True})],
)
def test_asme_gives_no_verdict_outside_its_range(model, given):
    found = check(rated(model, 100, 10, **given, **BALL_DATA, service_factor=1), "asme")
    assert (found.applies, found.passes, found.factor) == (False, None, None)


def test_a_soft_raceway_that_no_counted_method_allows_for_is_pointed_out():
    assert "softer than 58 HRC" in said(rated("131.45.2000", 100, 10, hardness_hv=500))
    assert [rated("131.45.2000", 100, 10, hardness_hv=hv).verdict for hv in (600, 599)] == ["pass", "refer"]


def test_an_own_model_is_referred_until_its_kind_and_size_are_known():
    own = Model("MTE-730", BearingKind.BALL)
    assert rated(own, 100, 10, curve=CURVE).verdict == "refer"
    assert rated(own, 100, 10, kind="four_point_ball", raceway_mm=870, element_mm=25).verdict == "pass"


@pytest.mark.parametrize("entered", [{}, {"static_capacity_kn": 3394, "moment_capacity_knm": 776}])
def test_a_printed_capacity_counts_together_with_its_makers_formula(entered):
    rating = rated("QUA1000.32", 500, 50, 560, factor=1.4, **entered)
    assert (rating.verdict, rating.cases[0].governing.factor) == ("fail", pytest.approx(1.283, abs=0.0005))
    assert not check(rating, "catalogue_linear").counts


def test_only_its_own_makers_formula_holds_an_entered_capacity_down():
    entered = {"static_capacity_kn": 24_000, "moment_capacity_knm": 9000}
    found = (rated(lookup("011.45.1250", maker), 6000, **entered) for maker in ("Tongli", "Jieheng", None))
    assert [each.verdict for each in found] == ["fail", "pass", "pass"]
