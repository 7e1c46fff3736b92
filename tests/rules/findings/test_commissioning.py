import pytest

from reports.commissioning import found_text, limit_text
from schemas.commissioning import AppliedLimits, BoltFigure, Checklist, Commissioning
from schemas.quantities import to_metric
from schemas.units import Units
from tracker.rules.findings.commissioning import items, makers_figure

LIMITS = AppliedLimits(
    flatness_mm=0.19, backlash_mm=0.36, outer=BoltFigure(torque_nm=520), inner=BoltFigure(preload_kn=412)
)


def checked(limits=LIMITS, **found):
    return {item.name: item for item in items(Commissioning(found=Checklist(**found), limits=limits))}


@pytest.mark.parametrize(
    ("name", "value", "result"),
    [
        ("flatness_mm", 0, "met"),
        ("flatness_mm", 0.19, "met"),
        ("flatness_mm", 0.191, "flagged"),
        ("backlash_mm", 0.36, "met"),
        ("backlash_mm", 0, "flagged"),
        ("deflection_mm", 0.01, "no_limit"),
        ("outer_torque_nm", 520.5, "met"),
        ("outer_torque_nm", 519, "flagged"),
        ("outer_torque_nm", 521, "flagged"),
        ("inner_preload_kn", 411, "flagged"),
        ("inner_torque_nm", 412, "no_limit"),
        ("soft_zone", "yes", "met"),
        ("bare_seat", "no", "flagged"),
    ],
)
def test_a_value_is_set_against_its_own_limit(name, value, result):
    found = checked(**{name: value})
    assert found.pop(name).result == result
    assert {item.result for item in found.values()} == {"not_checked"}


def test_a_bearing_without_a_gear_has_no_backlash():
    assert "backlash_mm" not in checked(AppliedLimits(gearless=True))


def test_a_torque_says_how_it_differs():
    item = checked(outer_torque_nm=494)["outer_torque_nm"]
    assert found_text(item, Units.METRIC) == "494 N·m, 26 N·m under the figure (5.0 %)"


@pytest.mark.parametrize("units", list(Units))
@pytest.mark.parametrize("name", ["flatness_mm", "backlash_mm", "outer_torque_nm", "inner_preload_kn"])
def test_a_limit_typed_as_it_is_shown_is_met(name, units):
    shown = limit_text(checked()[name], units).split()[2].replace(",", "")
    assert checked(**to_metric({name: shown}, units))[name].result == "met"


@pytest.mark.parametrize(
    ("text", "torque_nm", "preload_kn"),
    [
        ("900Nm", 900, None),
        ("1,200 Nm", 1200, None),
        ("1.200 kN·m", 1200, None),
        ("1.2 kN·m", 1200, None),
        ("650 ft-lbs", 881.28, None),
        ("412 kN", None, 412),
        *(
            (text, None, None)
            for text in ("900", "850-900 Nm", "900 Nm dry", "1.200 Nm", "0 Nm", "M24 900 Nm")
        ),
    ],
)
def test_the_makers_words_are_a_figure_only_when_plain(text, torque_nm, preload_kn):
    figure = makers_figure(text)
    assert (figure.torque_nm, figure.preload_kn) == pytest.approx((torque_nm, preload_kn), abs=0.01)
    assert text in figure.basis
