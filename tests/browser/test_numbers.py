from datetime import timedelta

from playwright.sync_api import expect

from tests.browser.tablets import sign_in
from tests.browser.yards import meters, person, stored
from tests.support.chromium import violations
from tests.support.typed_numbers import CASES
from tests.support.yard import PASSWORD

MEANINGS = """async (cases) => {
    const { meanings } = await import(document.querySelector('script[src$="/numbers.js"]').src);
    return cases.map(([typed, size, last]) => meanings(typed, { size, last: last?.[0], days: last?.[1] }));
}"""


def test_the_browser_reads_numbers_as_the_server_does(world, new_page):
    page = new_page()
    page.goto(f"{world.url}/login")
    assert page.evaluate(MEANINGS, [list(case[:3]) for case in CASES]) == [case[3] for case in CASES]


def test_a_meter_is_spelled_out_where_one_meaning_fits_and_else_answered_with_a_tap(site, new_tablet):
    tablet = new_tablet(person(site))
    meter = tablet.go(f"/bearings/{site.bearing}/log?task=regrease").get_by_label("Hour meter")
    for typed in "2.100", "2,100":
        meter.fill(typed)
        meter.blur()
        expect(meter).to_have_value("2100")
    meter.fill("1.200")
    tablet.press("Save")
    tablet.shows("could be 1.2 or 1200")
    answer = tablet.page.get_by_role("button", name="1200", exact=True)
    assert answer.bounding_box()["height"] >= 48
    answer.click()
    expect(meter).to_have_value("1200")
    expect(tablet.page.locator("#problems")).to_have_count(0)
    assert meters(site) == []


def test_a_load_of_ten_thousand_kilograms_is_not_rated_as_ten(site, world, new_page):
    page = new_page()
    sign_in(page, world.url, person(site, "manager"), PASSWORD)
    page.goto(f"{world.url}/duty-check")
    page.locator('[name="case1-source"]').select_option("crane")
    typed = {"load_kg": "10.000", "radius_m": "1.250", "boom_kg": "2,100", "boom_arm_m": "five"}
    for name, text in typed.items():
        page.locator(f'[name="case1-crane-{name}"]').fill(text)
    page.locator("form.form [data-busy]").click()
    expect(page.locator("#problems")).to_contain_text("“five” is not a number")
    expect(page.locator("[data-means]")).to_have_text(["10", "10000"])
    assert not violations(page)
    page.get_by_role("button", name="10000").tap()
    expect(page.locator('[name="case1-crane-load_kg"]')).to_have_value("10000")


def test_every_doubt_is_shown_at_once_and_a_tick_covers_only_what_it_was_shown(site, new_tablet):
    site.measure([0.9] * 4, meter=2000, day=site.today - timedelta(days=30))
    tablet = new_tablet(person(site))
    page = tablet.go(f"/bearings/{site.bearing}/log?task=bolt_check&task=clearance")
    typed = {"meter": "2100", "at.0": "0.19", "at.90": "0.9", "at.180": "9", "at.270": "0.9"}
    for name, text in typed.items():
        page.locator(f'[name="{name}"]').first.fill(text)
    page.locator('[name="outer.loose"]').evaluate("field => field.value = '3, 199'")
    tablet.press("Save")
    for words in "none is 199", "0.19 mm at 0°", "9.00 mm at 180°":
        expect(page.locator("#problems")).to_contain_text(words)
    page.locator('[name="confirmed"]').check()
    page.locator('[name="at.180"]').first.fill("0.09")
    tablet.press("Save")
    expect(page.locator("#problems")).to_contain_text("0.09 mm at 180°")
    expect(page.locator('[name="confirmed"]')).not_to_be_checked()
    assert len(stored(site)) == 1
    page.locator('[name="confirmed"]').check()
    tablet.press("Save")
    page.wait_for_url("**/saved/*")
    assert meters(site) == [2000, 2100, 2100]
