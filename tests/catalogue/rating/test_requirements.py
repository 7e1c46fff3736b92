import pytest

from catalogue.rating import APPLICATIONS, by_application, by_duty
from schemas.errors import Refused


@pytest.mark.parametrize(
    ("name", "factor", "load_factor"),
    [
        ("light", 1.15, 1.25),
        ("Middle", 1.30, 1.35),
        ("heavy", 1.45, 1.50),
        ("heavy excavator", 1.45, 1.70),
        ("extreme", 1.70, 2.00),
    ],
)
def test_a_duty_class_means_the_top_of_its_range(name, factor, load_factor):
    assert (by_duty(name).factor, by_duty(name).load_factor) == (factor, load_factor)


@pytest.mark.parametrize(
    ("names", "factor", "life_factor"),
    [
        ("floating crane (cargo); truck crane (cargo); deck crane (grab); welding positioner", 1.10, 1.0),
        ("turntable", 1.10, 1.0),
        ("tower-crane-top-low; tower crane, bottom slewing", 1.25, 1.0),
        ("tower-crane-top-middle; slewing crane (cargo); shipyard crane; ship unloader", 1.25, 1.15),
        ("tower-crane-top-high", 1.25, 1.25),
        ("steel mill crane", 1.45, 1.5),
        (
            "truck crane grab; slewing crane magnet; portal crane; bridge crane; floating crane grab",
            1.45,
            1.7,
        ),
        ("bucket-wheel excavator; stacker-reclaimer; boom conveyor", 1.45, 2.15),
        ("railway crane; deck crane (cargo)", 1.0, None),
        ("stacker; conveyor", 1.10, None),
        ("cable excavator; dragline; tower crane", 1.25, None),
        ("hydraulic excavator up to 1.5 m3", 1.45, None),
        ("ladle turret", 1.75, None),
        ("offshore crane; hydraulic excavator over 1.5 m³", None, None),
    ],
)
def test_an_application_has_its_factors_and_takes_plain_loads(names, factor, life_factor):
    for found in map(by_application, names.split("; ")):
        assert (found.factor, found.life_factor, found.load_factor) == (factor, life_factor, 1), found.label


def test_every_application_is_found_by_its_key_and_its_label():
    for key, each in APPLICATIONS.items():
        assert by_application(key) == by_application(each.label) == each


@pytest.mark.parametrize("name", ["deck crane", "hydraulic excavator", "crane", "windmill", ""])
def test_an_ambiguous_or_unknown_application_is_not_guessed_at(name):
    with pytest.raises(Refused, match="Choose from"):
        by_application(name)
