import pytest
from pydantic import ValidationError

from catalogue.rating import Crane, ExcavatorDigging, ExcavatorSlewing, PortalCrane
from schemas.errors import Refused

TONNE_KN = 9.8
SIDEWAYS = {"wind_kn": 4, "wind_height_m": 5, "mesh_force_kn": 20, "mesh_angle_deg": 60}
INERTIA = {"inertia_kn": 6, "inertia_height_m": 2, "inertia_angle_deg": 60}
BODY = {"radius_m": 10, "boom_kg": 2000, "boom_arm_m": 4, "turntable_kg": 8000, "turntable_arm_m": -1}
EXCAVATOR = {"material_kg": 1500, "bucket_kg": 500, **BODY, **SIDEWAYS}
CRANE = Crane(
    **BODY | SIDEWAYS | INERTIA,
    load_kg=4500,
    hook_kg=500,
    counterweight_kg=6000,
    counterweight_arm_m=-3,
    least_radius_m=2,
    raised_boom_arm_m=1,
)


def forces(load):
    return pytest.approx((load.axial_kn, load.moment_knm, load.radial_kn))


def test_the_portal_cranes_three_cases():
    weights_kn = {"load_kg": 260, "jib_kg": 75, "house_kg": 450, "counterweight_kg": 900}
    arms = {"radius_m": 23, "jib_arm_m": 11, "house_arm_m": -0.75, "counterweight_arm_m": -3}
    masses = {name: weight / TONNE_KN * 1000 for name, weight in weights_kn.items()}
    loads = PortalCrane(**masses, **arms, wind_kn=27, wind_height_m=6.5).loads()
    assert list(map(forces, loads[:3])) == [(1685, 3943, 27), (1750, 5262.5, 0), (1685, 3767.5, 0)]


def test_the_load_factor_goes_on_a_cranes_load_and_hook_only():
    assert forces(CRANE.loads(1.2)[0]) == (22 * TONNE_KN, (60 + 8 - 8 - 18) * TONNE_KN + 6 + 20, 3 + 4 + 10)


def test_wind_adds_to_an_unloaded_cranes_back_moment():
    assert forces(CRANE.loads(1.2)[1]) == (16.5 * TONNE_KN, (1 + 2 - 8 - 18) * TONNE_KN - 26, 17)


def test_an_excavator_slewing_a_full_bucket():
    load, *_ = ExcavatorSlewing(**EXCAVATOR, **INERTIA).loads(1.5)
    assert forces(load) == (13 * TONNE_KN, 30 * TONNE_KN + 26, 17)


def test_an_excavator_digging():
    horizontal = {"horizontal_force_kn": 50, "horizontal_force_height_m": 2}
    load, *_ = ExcavatorDigging(
        **EXCAVATOR, **horizontal, vertical_force_kn=40, vertical_force_arm_m=6
    ).loads(1.5)
    assert forces(load) == (60 + 13 * TONNE_KN, 360 + 30 * TONNE_KN + 150 + 20, 4 + 10 - 50)


def test_digging_that_lifts_the_upper_structure_is_refused():
    with pytest.raises(Refused, match="only the maker"):
        ExcavatorDigging(**EXCAVATOR, vertical_force_kn=-200, vertical_force_arm_m=6).loads()


@pytest.mark.parametrize("load_factor", [0.9, float("nan")])
def test_an_impossible_load_factor_is_refused(load_factor):
    with pytest.raises(ValidationError, match="load_factor"):
        CRANE.loads(load_factor)
