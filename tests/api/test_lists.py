import hmac
import json
from base64 import urlsafe_b64encode
from datetime import date

import pytest

from tracker.queries.fleet import answers, standings


def printed(items):
    return json.loads(json.dumps(items, default=date.isoformat))


@pytest.mark.parametrize("as_of", [None, date(2026, 6, 1)])
def test_the_pages_add_up_to_what_the_commands_print(fleet, script_of, yard, as_of):
    yard.on("2026-11-30")
    api, asked = script_of("viewer"), {"as_of": as_of or "", "limit": 25 if as_of else 5}
    due, wear = printed(answers.due(fleet, as_of, everything=True)), printed(answers.wear(fleet, as_of))
    assert len(due) > 40
    assert api.every("/due", status="all", **asked) == due
    assert api.every("/due", status="", site="", **asked) == [it for it in due if it["status"] != "ok"]
    here = [it for it in due if it["site"] == "Yard 2" and it["status"] in ("ok", "due")]
    assert api.every("/due", status="ok,due", site="yard 2", **asked) == here
    assert api.every("/wear", status="all", **asked) == wear
    assert api.every("/wear", **asked) == [it for it in wear if it["state"] != "ok"]
    yard.add_machine()
    standing = printed(standings.standing(fleet, as_of))
    assert None in {it["serial"] for it in standing}
    assert api.every("/standing", **asked) == standing
    here = [it for it in standing if it["site"] == "Yard 2" and it["standing"] == "attend"]
    assert api.every("/standing", status="attend", site="yard 2", **asked) == here


def test_bearings_alike_in_all_but_maker_are_each_listed_once(api, ring):
    for maker in "BA":
        ring.add_machine()
        ring.fit("SB-1", maker=maker, meter=0)
    ring.measure(0.4)
    ring.measure(0.2, method="radial")
    assert api.every("/wear", status="all", limit=1) == printed(answers.wear(ring.ctx))
    assert api.every("/due", status="all", limit=1) == printed(ring.due())


def test_neither_midnight_nor_work_on_earlier_items_moves_the_rest(api, ring):
    ring.later((ring.deadline("inspection").due_from - ring.today).days - 1)
    whole, first = api.every("/due", status="all"), api.get("/due", status="all", limit=1).json
    ring.log(whole[0]["task"].replace("clearance", "regrease"))
    ring.clock.advance(hours=13)
    rest = api.get("/due", cursor=first["next_cursor"]).json["items"]
    assert [it for it in rest if it["task"] == "inspection"] == [
        it for it in whole if it["task"] == "inspection"
    ]
    assert {it["task"] for it in rest} >= {it["task"] for it in whole[1:]}


def test_a_cursor_is_refused_if_altered_misplaced_or_old(api, ring):
    cursor = api.get("/due", status="all", limit=1).json["next_cursor"]
    replies = [api.get("/due", cursor=it) for it in ("x", "é.é", cursor[1:], cursor + "0")]
    replies += [api.get("/wear", cursor=cursor), api.get("/due", cursor=cursor, status="due")]
    ring.later(2)
    for reply in *replies, api.get("/due", cursor=cursor):
        assert (reply.status_code, reply.json["errors"][0]["field"]) == (422, "cursor")


def test_an_earlier_releases_cursor_goes_on_unless_the_lists_order_has_changed(api, ring):
    def follow(path, after):
        payload = urlsafe_b64encode(json.dumps([{}, ring.ctx.clock().isoformat(), after]).encode())
        text = payload.decode().rstrip("=")
        signature = hmac.new(ring.ctx.secret().encode(), f"cursor /api/v1{path} {text}".encode(), "sha256")
        return api.get(path, cursor=f"{text}.{signature.hexdigest()[:32]}")

    assert [it["serial"] for it in follow("/bearings", [0]).json["items"]] == ["SB-1"]
    for path, after in (
        ("/due", [0, "2026-01-01", "SB-1", "regrease", ""]),
        ("/wear", [0, 0, "SB-1", "tilt", ""]),
        ("/standing", [0, "SB-1", 1, 1]),
    ):
        reply = follow(path, after)
        assert (reply.status_code, "Start again" in reply.text) == (422, True)


def test_a_mistyped_filter_never_reads_as_nothing_due(api):
    for name, value in ("site", "Nort"), ("status", "late"), ("stats", "due"), ("as_of", "May"), ("limit", 0):
        reply = api.get("/due", **{name: value})
        assert (reply.status_code, reply.json["errors"][0]["field"].split(".")[0]) == (422, name)


def test_the_plan_has_dates_where_there_is_a_limit_and_null_where_not(api, ring):
    ring.set_life(years=2)
    ring.add_machine()
    ring.fit("SB-0")
    api.post("/bearings", serial="SB-3", model="011.45.1250", site="North yard")
    first, second = api.every("/replacements", limit=1)
    assert (first["bearing"]["serial"], first["replace_date"]["median"]) == ("SB-1", "2027-11-30")
    assert (first["has_spare"], second["has_spare"], second["replace_date"]) == (True, False, None)


def test_an_empty_position_is_paged_with_the_rest_and_hides_a_ring_at_another_site(ring, script_of):
    north = ring.site
    ring.later(1).remove()
    ring.add_machine("Far crane", site=ring.add_site("South yard"))
    ring.refit()
    items = script_of("viewer").every("/replacements", limit=1)
    assert [(it["cause"], bool(it["empty_position_on"]), it["bearing"]["serial"]) for it in items] == [
        ("taken off", True, "SB-1"),
        (None, False, "SB-1"),
    ]
    assert script_of("manager", north).every("/replacements") == []
