from uuid import uuid4

import pytest

from schemas.register import BearingIn
from tracker.services.register import bearings

DAY = "2025-11-30"
ROWS = {
    "/readings": {"machine": "cr-1", "date": DAY, "meter": 2004},
    "/work": {"serial": "SB-1", "date": DAY, "task": "bolt_check", "site": "North yard", "maker": None},
    "/clearances": {"serial": "SB-1", "date": DAY, "points": {"0": 0.41, "180": 0.44}},
    "/faults": {"serial": "SB-1", "date": DAY, "what": "Noise"},
}


def records(api, ring):
    return api.every(f"/machines/{ring.machine}/records", limit=2)


@pytest.mark.parametrize("path", ROWS)
def test_an_id_is_stored_once_and_refused_with_other_content(api, ring, script_of, path):
    row, before = ROWS[path] | {"id": str(uuid4())}, len(records(api, ring))
    others = [row | {"note": "More"}, row | {"site": "Nowhere"}]
    assert [api.post(path, **it).status_code for it in (row, row, *others)] == [201, 200, 409, 409]
    assert script_of("technician").post(path, **row).status_code == 200
    assert [it["id"] for it in records(api, ring)[before:]] == [row["id"]]


def test_a_row_is_known_again_after_its_record_is_withdrawn_and_its_bearing_renamed(api, ring):
    row = ROWS["/work"] | {"id": str(uuid4())}
    api.post("/work", **row)
    ring.withdraw(row["id"])
    bearings.edit_bearing(ring.ctx, ring.bearing, BearingIn(serial="SB-9", model="011.45.1250"))
    ring.later(400)
    assert api.post("/work", **row).status_code == 200
    assert records(api, ring)[-1]["withdrawn"]


def test_a_contradicting_meter_is_refused_unless_the_meter_was_replaced(api, ring):
    before, low = records(api, ring), {"date": "2025-12-02", "meter": 5}
    ring.later(2)
    for path, row in ROWS.items():
        reply = api.post(path, **row | low)
        assert (reply.status_code, reply.json["errors"][0]["field"]) == (422, "meter")
    assert records(api, ring) == before
    assert api.post("/readings", machine="CR-1", old_meter=2010, **low).status_code == 201
    assert ring.hours() == 10


def test_a_surprising_clearance_is_stored_with_a_warning(api, ring):
    assert (
        api.post("/clearances", serial="SB-1", date=DAY, clearance_mm=0.02, unit="in").json["warnings"] == []
    )
    ring.later(5)
    row = {"serial": "SB-1", "date": "2025-12-05", "clearance_mm": 5.508, "id": str(uuid4())}
    first, again = api.post("/clearances", **row), api.post("/clearances", **row)
    assert (first.status_code, len(first.json["warnings"]), again.json) == (201, 1, first.json)
    assert ring.wear().increase_mm == pytest.approx(5)


def test_a_shared_serial_needs_its_maker(api, ring):
    ring.add_machine()
    ring.fit("SB-1", maker="Other", meter=0)
    assert "ambiguous" in api.post("/work", **ROWS["/work"]).json["detail"]
    assert api.post("/work", **ROWS["/work"] | {"maker": "other"}).status_code == 201
    assert ring.deadline("bolt_check").last_done == ring.today


def test_what_is_invalid_is_refused_by_name_and_nothing_is_stored(api, ring):
    before = records(api, ring)
    for path, field, values in [
        ("/readings", "meter", [False, "2004", None, -1, float("nan"), float("inf"), 10**400, [2004]]),
        ("/readings", "date", ["30/11/2025", "2030-01-01", "0001-01-01", 20251130]),
        ("/readings", "machine", ["CR-9", "", "CR-1\0", "x" * 200, 1]),
        ("/readings", "id", ["1", 7]),
        ("/readings", "metre", [2004]),
        ("/work", "task", ["paint"]),
        ("/work", "serial", ["SB-9"]),
        ("/clearances", "points", [{}, {"0": True}, {"999": 1}, {"0": 1, "360": 1}, {"": 1}]),
        ("/clearances", "unit", ["cm"]),
    ]:
        for value in values:
            reply = api.post(path, **ROWS[path] | {field: value})
            assert (reply.status_code, reply.json["errors"][0]["field"].split(".")[0]) == (422, field), value
    assert api.post("/clearances", **ROWS["/clearances"], clearance_mm=1).status_code == 422
    assert records(api, ring) == before


def test_a_body_that_is_not_one_sound_object_is_refused(api):
    start = b'{"machine": "CR-1", "date": "2025-11-30", "meter": 2004, '
    ends = b'"note": "\\ud800"}', b'"note": "\xff"}', b'"meter": 2005}', b'"old_meter": ' + b"9" * 9000 + b"}"
    for sent in b"", b"[]", b"null", b"[" * 60_000, start, *(start + end for end in ends):
        reply = api.open("POST", "/readings", data=sent)
        assert (reply.status_code, reply.mimetype) == (422, "application/problem+json"), sent[:80]
    assert api.open("POST", "/readings", data=b" " * 100_000).status_code == 413
