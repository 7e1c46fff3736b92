from itertools import pairwise

from hypothesis import assume, given, settings
from hypothesis import strategies as st

from catalogue.rating import Rating
from tests.catalogue.rating.checks import rated

BEST_FIRST = ["pass", "refer", "fail"]
MODELS = ["011.45.1250", "QUA1000.32", "021.30.800", "111.28.1000", "131.25.800", "HSW.25.625"]


@st.composite
def curves(draw):
    """Any falling curve: bulging, hollow, or short of the axes."""
    count = draw(st.integers(2, 5))
    values = st.lists(st.integers(0, 40), min_size=count, max_size=count, unique=True)
    moments, axials = sorted(draw(values)), sorted(draw(values), reverse=True)
    return [(moment * 30, axial * 150) for moment, axial in zip(moments, axials, strict=True)]


def loads(most):
    return st.integers(0, most * 10).map(lambda tenths: tenths / 10)


duties = st.fixed_dictionaries(
    {
        "model": st.sampled_from(MODELS),
        "axial": loads(3000),
        "moment": loads(700),
        "radial": loads(200),
        "factor": st.sampled_from([1, 1.15, 1.7]),
    },
    optional={
        "curve": curves(),
        "bolt_class": st.just("12.9"),
        "service_factor": st.sampled_from([1, 1.5]),
        "tooth_force_kn": loads(100),
    },
).map(lambda duty: duty | {"balls": 60, "contact_angle_deg": 45, "conformance": 0.54})
thorough = settings(max_examples=200)


@thorough
@given(duties, st.sampled_from(["axial", "moment", "radial", "tooth_force_kn", "factor"]), loads(2000))
def test_more_load_never_gives_a_better_verdict(duty, name, extra):
    before = rated(**duty)
    after = rated(**duty | {name: duty.get(name, 0) + (extra / 1000 if name == "factor" else extra)})
    if name == "axial" and duty["radial"] > duty["axial"] / 10 and before.verdict == "refer":
        # More axial load can bring the radial load back within a method's range.
        assert after.verdict != "pass" or duty["radial"] <= (duty["axial"] + extra) / 10 + 1e-9
    else:
        assert BEST_FIRST.index(after.verdict) >= BEST_FIRST.index(before.verdict)


@given(duties)
def test_the_signs_of_moment_and_radial_load_change_nothing(duty):
    mirrored = rated(**duty | {"moment": -duty["moment"], "radial": -duty["radial"]})
    assert mirrored.cases[0].checks == rated(**duty).cases[0].checks


@thorough
@given(duties, st.booleans())
def test_nothing_outside_a_methods_range_passes(duty, suspended):
    rating = rated(**duty, suspended=suspended)
    kind = rating.model.kind
    no_capacity = kind in ("crossed_roller", "double_row_ball") and "curve" not in duty
    too_radial = (
        kind in ("double_row_ball", "three_row_roller") and duty["radial"] > duty["axial"] / 10 + 1e-9
    )
    assert not (rating.verdict == "pass" and (suspended or no_capacity or too_radial))
    assert not any(each.passes for each in rating.cases[0].checks if not each.applies)


@thorough
@given(duties)
def test_the_largest_moment_is_the_boundary(duty):
    most = rated(**duty).max_moment_knm
    if most is None:
        assert rated(**duty | {"moment": 0}).verdict != "pass"
    else:
        assert [rated(**duty | {"moment": it}).verdict for it in (most, most + 0.001)] == ["pass", "fail"]


@thorough
@given(duties)
def test_a_point_lies_under_the_line_exactly_when_the_raceway_passes(duty):
    rating = rated(**duty)
    assume(rating.rated)
    counted = [each for each in rating.cases[0].checks if each.part == "raceway" and each.counts]
    ((moment, axial),) = rating.diagram.points
    under = any(
        m0 <= moment <= m1 + 1e-7 and axial <= a0 + (a1 - a0) * (moment - m0) / (m1 - m0) + 1e-7
        for (m0, a0), (m1, a1) in pairwise(rating.diagram.line)
        if m1 > m0 + 1e-7
    )
    assert under == all(each.passes for each in counted)


@given(duties)
def test_a_rating_survives_json(duty):
    rating = rated(**duty)
    assert Rating.model_validate_json(rating.model_dump_json()) == rating
