from playwright.sync_api import expect

from tests.browser.tablets import sign_in
from tests.browser.yards import add_crane, person, stored
from tests.support.chromium import OVERHANG, violations
from tests.support.yard import PASSWORD


def test_25_greasings_take_four_actions_besides_the_ticks_on_two_pages(site, world, new_page):
    rings = [site.bearing, *(add_crane(site)[1] for _ in range(25))]
    page = new_page()
    sign_in(page, world.url, person(site), PASSWORD)
    page.goto(f"{world.url}/bearings")
    page.get_by_label("Tick this page").check()
    page.locator(".tick input").first.uncheck()
    page.get_by_role("link", name="Next").click()
    page.locator(".tick input").check()
    expect(page.locator("#ticked strong")).to_have_text("25 bearings ticked, 24 not on this page")
    for role, name in (
        ("button", "Log work"),
        ("radio", "Regrease"),
        ("button", "Next"),
        ("button", "Confirm"),
    ):
        expect(control := page.get_by_role(role, name=name)).to_be_visible()
        assert (violations(page), page.evaluate(OVERHANG) > 0) == ([], False)
        control.click()
    expect(page.locator("h1")).to_have_text("25 of 25 done")
    assert sum(line.record.kind == "work" for it in rings for line in stored(site, it)) == 25
    page.goto(f"{world.url}/bearings")
    expect(page.locator("#ticked")).to_be_hidden()
