CRANE = {"load_kg": 5000, "radius_m": 10, "boom_kg": 2000, "boom_arm_m": 5, "turntable_kg": 9000}


def test_a_machines_masses_are_answered_in_tonnes_and_bad_ones_are_refused(api):
    def post(**case):
        return api.post("/duty-checks", model="011.45.1250", factor=1.25, cases=[case])

    own, *shorter = post(crane=CRANE | {"hook_kg": None}).json["greatest_loads"]
    assert (own["radius_m"], own["entered_t"], len(shorter)) == (10, 5, 3)
    around = (CRANE | {"load_kg": own["load_t"] * 1000 + more} for more in (0, 1))
    assert [post(crane=it).json["verdict"] for it in around] == ["pass", "fail"]
    for case in (
        {},
        {"axial_kn": 5},
        {"crane": CRANE, "axial_kn": 5, "moment_knm": 5},
        {"crane": CRANE | {"load_kg": "5"}},
        {"crane": CRANE | {"least_radius_m": -1}},
        {"crane": CRANE | {"load_kg": 1e8, "radius_m": 500}},
    ):
        assert post(**case).status_code == 422, case
