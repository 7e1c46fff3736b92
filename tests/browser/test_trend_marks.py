from datetime import timedelta

from playwright.sync_api import expect

from tests.browser.tablets import sign_in
from tests.browser.yards import person
from tests.support.chromium import violations
from tests.support.yard import PASSWORD


def test_marks_are_switched_by_touch_and_keyboard_with_and_without_plotly(site, world, new_page):
    site.measure([0.4] * 4, meter=2000, day=site.today - timedelta(days=30))
    site.measure([0.5] * 4, meter=2400)
    page = new_page()
    sign_in(page, world.url, person(site), PASSWORD)
    switch = page.get_by_label("Overdue greasing")
    for plotly, shaded in ("abort", ".mark-overdue:visible"), ("continue_", "#wear .shapelayer path"):
        page.route("**/plotly*", lambda route, *_, how=plotly: getattr(route, how)())
        page.goto(f"{world.url}/bearings/{site.bearing}")
        expect(page.locator(shaded)).to_have_count(0)
        switch.tap()
        expect(page.locator(shaded)).to_have_count(1)
        switch.press("Space")
        expect(page.locator(shaded)).to_have_count(0)
    assert violations(page) == []
