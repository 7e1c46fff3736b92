"""The checklist of a new installation, and the page of what is still unknown."""

from schemas.gaps import Gap
from tracker.queries.fleet.unknowns import unknowns


def ticks(visitor):
    return [badge.text.strip() for badge in visitor.get("/").soup.select("#first-steps .badge")]


def leave(visitor, step):
    token = visitor.get("/").soup.select_one("[name=csrf_token]")["value"]
    return visitor.post("/first-steps/pass-over", {"csrf_token": token, "step": step})


def test_the_checklist_ticks_itself_by_role_and_goes_away(yard, sign_in):
    admin = sign_in("admin")
    assert ticks(admin) == ["To do"] * 4
    assert "Mail is not set up" in admin.get("/").text_of("#first-steps")
    assert "Mail is not set up" not in admin.get("/due").text
    manager = sign_in("manager")
    yard.add_machine(type="Crawler")
    yard.fit(meter=0)
    assert ticks(admin) == ["Done", "To do", "Done", "To do"]
    assert (ticks(manager), ticks(sign_in("viewer"))) == (["Done", "To do"], [])
    leave(manager, "limits")
    leave(admin, "mail")
    assert (ticks(manager), ticks(admin)) == ([], ["Done", "To do", "Done", "Left"])
    page = admin.get("/").click("Set limits")
    assert "Wear limit: 1 machine" in page.text
    page.click("Set the limit").submit(increase="1.5", source="Invented manual")
    assert ticks(admin) == []


def test_hours_a_week_and_the_time_zone_are_set_for_all_that_are_ticked(yard, sign_in):
    for _ in range(3):
        yard.add_machine()
        yard.fit(day=None)
        yard.log("regrease", day="2025-06-02")
        yard.read(9000)
    assert unknowns(yard.ctx).counts()[Gap.USAGE] == 3
    yard.add_site("Elsewhere")
    assert "Nothing is left to fill in" in sign_in("manager", "Elsewhere").get("/unknown").text
    page = sign_in("manager").get("/unknown")
    ids = [box["value"] for box in page.soup.select("[name=machine]")]
    assert "Hours a week" in page.submit(hours_per_week="200").problems
    assert "2 more machines" in page.submit(hours_per_week="30", machine=ids[:2]).text
    assert "0 more machines" in page.submit(hours_per_week="30", machine=ids[:2]).text
    assert unknowns(yard.ctx).counts()[Gap.USAGE] == 1
    page = page.click("Set the time zone").submit(time_zone="Europe/Oslo")
    assert "set for 2 sites" in page.text
    assert "on UTC" not in page.text


def test_commissioning_is_not_offered_for_a_ring_fitted_long_ago_or_nobody_knows_when(yard, sign_in):
    fitter = sign_in("technician")
    for day, is_offered in (None, False), ("2020-03-02", False), ("2025-09-01", True):
        yard.add_machine()
        yard.fit(day=day)
        assert ("Fill in the checklist" in fitter.get(f"/bearings/{yard.bearing}").text) is is_offered
