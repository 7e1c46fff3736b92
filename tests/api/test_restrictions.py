from datetime import timedelta


def test_a_lubricator_that_is_not_delivering_is_reported_and_the_ring_restricted(api, ring):
    row = {"serial": "SB-1", "date": str(ring.today), "delivering": False}
    assert api.post("/work", task="regrease", **row).status_code == 422
    key = api.post("/work", task="lubricator_check", **row).json["id"]
    path = f"/bearings/{ring.bearing}/findings/{key}"
    said = {"ruling": "restricted", "reason": "Dry", "revision": api.get(path).json["revision"]}
    assert api.post(f"{path}/decisions", **said).status_code == 422
    terms = {"restriction": "No grab", "review_on": str(ring.today + timedelta(7))}
    assert api.post(f"{path}/decisions", **said, **terms).status_code == 201
    assert terms.items() <= api.get(path).json["decisions"][0].items()
    (item,) = api.get("/standing").json["items"]
    assert "“No grab”" in {it["code"]: it["text"] for it in item["reasons"]}["restricted"]
