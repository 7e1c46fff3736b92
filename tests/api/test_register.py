from uuid import uuid4


def test_a_fleet_is_registered_and_read_back(api):
    assert api.post("/sites", name="East yard", time_zone="Europe/Oslo").status_code == 201
    machine = api.post("/machines", name="CR-1", site="East yard", hours_per_week=20).json
    new = {"serial": "SB-2", "model": "011.45.1250", "machine": "CR-1", "installed": "2025-11-01"}
    assert "ambiguous" in api.post("/bearings", **new).json["detail"]
    bearing = api.post("/bearings", **new, site="East yard").json
    assert api.post("/bearings", **new, site="East yard").status_code == 422
    assert [it["name"] for it in api.every("/sites", limit=1)] == ["North yard", "East yard"]
    assert machine["standing"] == "unknown"
    machine["standing"] = "attend"  # Its new bearing was never greased.
    assert (
        api.every("/machines", site="East yard") == [machine] == [api.get(f"/machines/{machine['id']}").json]
    )
    assert [it["serial"] for it in api.every("/bearings", limit=1)] == ["SB-1", "SB-2"]
    assert [it["id"] for it in api.every("/bearings", serial="sb-2", machine_id=machine["id"])] == [
        bearing["id"]
    ]
    assert [(it["machine"], it["installed"]) for it in bearing["installations"]] == [("CR-1", "2025-11-01")]


def test_a_moved_bearing_does_not_name_the_other_sites_machine(ring, script_of):
    ring.later(1).remove()
    ring.add_machine("CR-2", site=(south := ring.add_site("South yard")))
    ring.refit()
    found = script_of("viewer", south).get(f"/bearings/{ring.bearing}").json
    assert [it["machine"] for it in found["installations"]] == [None, "CR-2"]


def test_only_a_qualified_person_who_has_read_a_finding_decides_it(api, places, script_of):
    path = "/bearings/{bearing_id}/findings/{key}".format(**places)
    said = {
        "id": str(uuid4()),
        "ruling": "hazard",
        "reason": "Cracked",
        "revision": api.get(path).json["revision"],
    }
    assert script_of("admin").post(f"{path}/decisions", **said).status_code == 403
    sent = said, said, said | {"id": None, "ruling": "no_fault"}
    assert [api.post(f"{path}/decisions", **it).status_code for it in sent] == [201, 200, 409]
    api.post("/faults", serial="SB-1", date="2025-11-30", what="A leak")
    assert [it["state"] for it in api.every("/findings", limit=1)] == ["hazard", "undecided"]
    assert [it["reason"] for it in api.get(path).json["decisions"]] == ["Cracked"]
    assert api.every("/machines")[0]["out_of_service"]


def test_a_duty_is_checked_and_one_that_fails_is_saved_with_a_warning(api, ring):
    path = f"/installations/{ring.view().fitted.id}/duties"
    checks, warnings = [], []
    for moment_knm in 300, 3000:
        loads = {"duty": "heavy", "cases": [{"axial_kn": 500, "moment_knm": moment_knm}]}
        checks.append(api.post("/duty-checks", model="011.45.1250", **loads).json)
        warnings.append(api.post(path, name="Grab", date="2025-11-30", **loads).json["warnings"])
    assert [(it["verdict"], it["required_factor"]) for it in checks] == [("pass", 1.45), ("fail", 1.45)]
    assert ["The verdict is fail." in each for each in warnings] == [False, True]
    saved = api.every(path, limit=1)
    assert [(it["check"], it["waits"]) for it in saved] == [(checks[0], False), (checks[1], True)]
    assert api.post("/duty-checks", model="011.45.1250", factor=1.2, **loads).status_code == 422


def test_a_condemned_rings_serial_with_a_maker_is_stored_with_a_warning(api, ring):
    ring.verdict(end_of_life=True)
    reply = api.post("/bearings", serial="SB-1", maker="Invented", model="011.45.1250", site="North yard")
    assert reply.status_code == 201
    assert "Is this the same ring?" in reply.json["warnings"][0]


def test_a_ring_is_registered_with_its_soft_zone_and_sector(api):
    api.post("/machines", name="CR-9", site="North yard")
    new = {
        "serial": "SB-9",
        "model": "011.45.1250",
        "machine": "CR-9",
        "outer_soft_zone": 90,
        "sector_from": 300,
    }
    assert api.post("/bearings", **new).status_code == 422
    (fitted,) = api.post("/bearings", **new, sector_to=0).json["installations"]
    assert (fitted["outer_soft_zone"], fitted["inner_soft_zone"], fitted["sector_to"]) == (90, None, 0)
