from datetime import timedelta

from playwright.sync_api import expect

from tests.browser.tablets import TABLET, sign_in
from tests.browser.yards import add_crane, person
from tests.support.chromium import OVERHANG, violations
from tests.support.faults import report
from tests.support.yard import PASSWORD

JOBS_IN_SIGHT = """() =>
    [...document.querySelectorAll('[data-job]')]
    .filter(it => it.getBoundingClientRect().bottom <= innerHeight).length"""


def test_jobs_are_in_sight_among_many_stops_and_saved_leads_to_the_next(site, world, new_page):
    for number in range(11):
        site.add_machine(f"Stopped {number:02} of {site.site}")
        site.fit(f"ST-{site.site}-{number}", meter=0)
        site.measure([0.4] * 4, meter=0)
        site.log("regrease", meter=0)
        report(site, tag_out=True)
    for _ in range(4):
        add_crane(site)
        site.measure([0.4] * 4, meter=2000, day=site.today - timedelta(days=30))
        site.read(2060)
        report(site, tag_out=False)
    page = new_page()
    sign_in(page, world.url, person(site), PASSWORD)
    assert (page.url, page.viewport_size) == (f"{world.url}/due", TABLET)
    assert page.locator(".place:has(.task)").count() == 5
    assert page.evaluate(JOBS_IN_SIGHT) >= 4
    expect(page.locator(".stops")).to_be_in_viewport()
    page.get_by_text("and 5 more").tap()
    expect(page.locator(".stops li a:visible")).to_have_count(11)
    assert violations(page) == []

    page.set_viewport_size({"width": 360, "height": 800})
    assert page.evaluate(OVERHANG) == 0
    assert page.locator(".filters").bounding_box()["height"] < 2 * 48, "The filters take one row."
    page.set_viewport_size(TABLET)
    first, second = (it.get_attribute("href") for it in page.locator("[data-job$=Regrease]").all()[:2])
    page.locator(f'a[href="{first}"]').tap()
    page.get_by_role("button", name="Save").tap()
    expect(page.locator(".standing")).to_contain_text("waits for a decision")
    tops = [page.locator(it).bounding_box()["y"] for it in (".standing", "#next-job", "#deadlines")]
    assert tops == sorted(tops)
    expect(page.locator("#next-job .primary")).to_have_attribute("href", second)


def test_a_bearing_opens_with_no_signal_and_shows_its_standing_and_trend(site, new_tablet):
    site.set_limit(increase=1)
    site.measure([0.4] * 4, meter=2000, day=site.today - timedelta(days=30))
    site.measure([1.5] * 4, meter=2300)
    tablet = new_tablet(person(site)).get_ready()
    tablet.signal.mode = "none"
    page = tablet.go("/due")
    page.locator(".task-name a").first.click()
    tablet.shows("No connection. This copy is")
    expect(page.locator(".standing")).to_contain_text("The ring is at end of life.")
    expect(page.locator("#wear .legend")).to_contain_text("Limit 1.00 mm")
    frame, drawing = (page.locator(it).bounding_box() for it in ("#wear .canvas", "#wear .drawing > svg"))
    assert frame["width"] / 2 < drawing["width"] < frame["width"], "The axes' labels need their margin."
    assert [each for each in tablet.signal.asked if "plotly" in each] == []
