"""The meter round with no signal, in a real browser."""

from tests.browser.yards import add_crane, person
from tracker.queries.history import whole_history


def test_a_round_outlasts_a_reload_queries_a_slip_and_is_stored_later(site, new_tablet):
    machines = [site.machine, add_crane(site)[0], add_crane(site)[0]]
    tablet = new_tablet(person(site)).get_ready()
    tablet.signal.mode = "none"
    page = tablet.go("/due")
    page.get_by_role("link", name="Meter round").click()
    rows = page.locator("[data-row]")
    rows.first.focus()
    for typed in "2.100", "210", "2120":
        page.keyboard.type(typed)
        page.keyboard.press("Enter")
    page.get_by_role("link", name="Cancel").click()
    tablet.press("Keep it as a draft")
    page.wait_for_url("**/machines*")
    tablet.go(f"/meter-round/{site.site}")
    tablet.shows("This is your draft")
    tablet.press("Save")
    tablet.shows("210 h is lower than the reading of 2,000 h")
    assert [it.get_attribute("aria-invalid") for it in rows.all()] == [None, "true", None]
    rows.nth(1).fill("2110")
    tablet.press("Save")
    tablet.shows("Kept on this")
    tablet.comes_online()
    stored = (whole_history(site.ctx, machine_id=it)[1] for it in machines)
    assert [[line.record.meter for line in it] for it in stored] == [[2100], [2110], [2120]]
