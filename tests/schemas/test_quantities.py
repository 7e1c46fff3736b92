import pytest
from hypothesis import given
from hypothesis import strategies as st

from catalogue import lookup
from catalogue.rating import Load, by_duty, rate
from schemas.quantities import from_metric, to_metric, unit_of
from schemas.units import Units

NAMES = ["raceway_mm", "arm_m", "load_kg", "axial_kn", "torque_nm", "moment_knm"]


def test_us_units_convert_by_their_definitions():
    converted = to_metric(dict.fromkeys(NAMES, "1"), Units.US)
    expected = [25.4, 0.3048, 0.45359237, 0.00444822162, 1.35581795, 0.00135581795]
    assert list(converted.values()) == pytest.approx(expected)


def test_metric_and_us_inputs_give_the_same_rating():
    typed = {
        Units.METRIC: {"axial_kn": "400", "moment_knm": "300", "radial_kn": "-20"},
        Units.US: {"axial_kn": "89923.6", "moment_knm": "221,268.6", "radial_kn": "-4496.18"},
    }
    metric, us = (
        rate(lookup("QUA1000.32"), [Load(**to_metric(load, units))], by_duty("heavy"))
        for units, load in typed.items()
    )
    assert (us.verdict, us.max_moment_knm) == (metric.verdict, pytest.approx(metric.max_moment_knm))
    assert us.cases[0].governing.factor == pytest.approx(metric.cases[0].governing.factor)


@given(st.sampled_from(NAMES), st.sampled_from(Units), st.floats(-1e7, 1e7))
def test_a_value_shown_in_a_form_comes_back_the_same(name, units, value):
    assert to_metric(from_metric({name: value}, units), units)[name] == pytest.approx(value, rel=1e-8)


def test_what_has_no_unit_or_is_no_clear_number_is_left_for_validation():
    typed = {"balls": "78", "angle_deg": "45", "axial_kn": "nan", "load_kg": "1,200", "arm_m": None}
    assert to_metric(typed, Units.US) == typed


@pytest.mark.parametrize(("units", "text"), [(Units.METRIC, "1,000 kN·m"), (Units.US, "737,562 ft·lb")])
def test_a_unit_is_found_by_a_names_ending_or_its_symbol(units, text):
    assert unit_of("moment_knm", units).text(1000) == unit_of("kN·m", units).text(1000) == text
